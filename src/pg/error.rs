//! The core's errors as PostgreSQL errors.

use pgrx::PgSqlErrorCode::*;
use pgrx::pg_sys::panic::ErrorReport;

use crate::luhn::{Error, KINDS, TextError};

pub trait OrRaise<T> {
    fn or_raise(self) -> T;
}

impl<T, E: Into<Error>> OrRaise<T> for Result<T, E> {
    #[inline(always)]
    fn or_raise(self) -> T {
        self.unwrap_or_else(|error| raise(error.into()))
    }
}

/// Unwinds to pgrx's wrapper, which raises the ERROR once no Rust frame is left to jump over. This
/// skips the panic hook, and so the backtrace that it would take for every bad row.
#[cold]
fn raise(error: Error) -> ! {
    std::panic::resume_unwind(Box::new(report(error)))
}

fn report(error: Error) -> ErrorReport {
    let new = |code, message: &str| ErrorReport::new(code, message.to_owned(), "luhn_ext");
    let bad_argument = |message: &str| new(ERRCODE_INVALID_PARAMETER_VALUE, message);
    let bad_text = |message: &str| new(ERRCODE_INVALID_TEXT_REPRESENTATION, message);
    match error {
        Error::Text(text) => match text {
            TextError::TooLong => new(ERRCODE_PROGRAM_LIMIT_EXCEEDED, "Luhn number is too long"),
            TextError::Empty => bad_text("Luhn input has no digits")
                .set_hint("Pass NULL for a missing value, for example with NULLIF()."),
            TextError::InvalidCharacter { position, cause } => bad_text(&format!(
                "invalid character at position {position} of Luhn input"
            ))
            .set_hint(cause.remedy()),
        }
        .set_detail(text.detail::<String>()),
        Error::Negative => bad_argument("Luhn input must not be negative"),
        Error::Fractional => bad_argument("Luhn input must be a whole number"),
        Error::NotFinite => bad_argument("Luhn input must not be NaN or infinite"),
        Error::BadAlphabet(fault, position) => {
            let place = position.map_or(String::new(), |at| format!(" at position {at}"));
            bad_argument(&format!("Luhn alphabet {fault}{place}"))
                .set_hint("List two or more distinct printable ASCII characters in order of value.")
        }
        // The name is not repeated: with the arguments swapped, it is the number.
        Error::UnknownKind => {
            let names = Vec::from_iter(KINDS.iter().map(|kind| kind.name())).join(", ");
            bad_argument("unrecognized kind of identifier")
                .set_hint(format!("Valid kinds are: {names}."))
        }
        Error::NoRoomForSerial { least } => {
            bad_argument("total_length leaves no room for a serial").set_hint(format!(
                "With this prefix, total_length must be at least {least}."
            ))
        }
        Error::SerialTooLong { room } => new(
            ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
            "serial does not fit in total_length",
        )
        .set_detail(format!(
            "The prefix and check digit leave room for a {room}-digit serial."
        ))
        .set_hint("Use a greater total_length or a shorter prefix."),
    }
}
