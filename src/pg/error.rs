//! The core's errors as PostgreSQL's errors, and the one warning.

use pgrx::PgLogLevel;
use pgrx::PgSqlErrorCode::{self, *};
use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::panic::ErrorReport;

use crate::luhn::{Cause, Error, KINDS, Kind, TextError};

pub trait OrRaise<T> {
    fn or_raise(self) -> T;
}

impl<T, E: Into<Error>> OrRaise<T> for Result<T, E> {
    #[inline(always)]
    fn or_raise(self) -> T {
        self.unwrap_or_else(|error| raise_error(error.into()))
    }
}

/// Unwinds to pgrx's wrapper, which raises the ERROR once no Rust frame is left to jump over. This
/// skips the panic hook, and so the backtrace that it would take for every bad row.
fn raise(report: ErrorReport) -> ! {
    std::panic::resume_unwind(Box::new(report))
}

#[cold]
fn raise_error(error: Error) -> ! {
    raise(report(error))
}

#[cold]
pub fn raise_too_many_cards() -> ! {
    let report = new(
        ERRCODE_PROGRAM_LIMIT_EXCEEDED,
        "too many card numbers for one array",
    )
    .set_hint("Use luhn_has_card or luhn_redact_cards, or search the text in parts.");
    raise(report)
}

pub fn warn_of_word() {
    let warning = new(
        ERRCODE_WARNING,
        "the second argument of luhn_valid was read as an alphabet",
    )
    .set_detail("It names no kind and has no digit, so no value made of digits is valid.")
    .set_hint(list_of_kinds());
    // SAFETY: reporting serves a pending cancel, whose ERROR must not jump over our callers. By then
    // `report` has dropped the warning, and the closure holds nothing else.
    unsafe { pg_guard_ffi_boundary(|| warning.report(PgLogLevel::WARNING)) }
}

fn new(code: PgSqlErrorCode, message: &str) -> ErrorReport {
    ErrorReport::new(code, message.to_owned(), "luhn_ext")
}

fn list_of_kinds() -> String {
    let names = Vec::from_iter(KINDS.iter().map(Kind::name));
    format!("Valid kinds are: {}.", names.join(", "))
}

fn alphabet_hint(hint: &str, is_word: bool) -> String {
    match is_word {
        true => format!("{hint} Or name a kind. {}", list_of_kinds()),
        false => hint.to_owned(),
    }
}

fn report(error: Error) -> ErrorReport {
    let bad_argument = |message: &str| new(ERRCODE_INVALID_PARAMETER_VALUE, message);
    let bad_text = |message: &str| new(ERRCODE_INVALID_TEXT_REPRESENTATION, message);
    match error {
        Error::Text(text) => match text {
            TextError::TooLong => new(ERRCODE_PROGRAM_LIMIT_EXCEEDED, "Luhn number is too long"),
            TextError::Empty => bad_text("Luhn input has no digits")
                .set_hint("Pass NULL for a missing value, for example with NULLIF()."),
            TextError::InvalidCharacter { position, cause } => {
                let is_word = cause == Cause::NotInAlphabet { is_word: true };
                bad_text(&format!(
                    "invalid character at position {position} of Luhn input"
                ))
                .set_hint(alphabet_hint(cause.remedy(), is_word))
            }
        }
        .set_detail(text.detail::<String>()),
        Error::Negative => bad_argument("Luhn input must not be negative"),
        Error::Fractional => bad_argument("Luhn input must be a whole number"),
        Error::NotFinite => bad_argument("Luhn input must not be NaN or infinite"),
        Error::Inexact => new(
            ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
            "Luhn input is too large for double precision",
        )
        .set_detail("From 2^53 on, digits may be lost.")
        .set_hint("Load the column from its source again, as text."),
        Error::BadAlphabet {
            fault,
            position,
            is_word,
        } => {
            let place = position.map_or(String::new(), |at| format!(" at position {at}"));
            let hint = "List two or more distinct printable ASCII characters in order of value.";
            bad_argument(&format!("Luhn alphabet {fault}{place}"))
                .set_hint(alphabet_hint(hint, is_word))
        }
        // The name is not repeated: with the arguments swapped, it is the number.
        Error::UnknownKind => {
            bad_argument("unrecognized kind of identifier").set_hint(list_of_kinds())
        }
        Error::NoSuchNumber(problem) => {
            bad_argument("no valid identifier of this kind has that payload")
                .set_detail(problem.payload_detail())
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
