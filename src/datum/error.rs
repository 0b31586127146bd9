//! The core's errors as PostgreSQL's errors, each with its SQLSTATE, message and hint.

use luhn_core::Error;
use luhn_core::error::Cause;
use luhn_core::kind::{KINDS, Kind};
use pgrx::PgSqlErrorCode::{
    self, ERRCODE_INTERNAL_ERROR as INTERNAL, ERRCODE_INVALID_PARAMETER_VALUE as INVALID_PARAMETER,
    ERRCODE_INVALID_REGULAR_EXPRESSION as INVALID_PATTERN,
    ERRCODE_INVALID_TEXT_REPRESENTATION as INVALID_TEXT,
    ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE as OUT_OF_RANGE,
    ERRCODE_PROGRAM_LIMIT_EXCEEDED as LIMIT_EXCEEDED,
};
use pgrx::pg_sys::panic::ErrorReport;

pub trait OrRaise<T> {
    /// Returns the value, or raises the error in PostgreSQL.
    fn or_raise(self) -> T;
}

impl<T> OrRaise<T> for Result<T, Error> {
    fn or_raise(self) -> T {
        self.unwrap_or_else(|error| raise_error(error))
    }
}

#[cold]
fn raise_error(error: Error) -> ! {
    let (sqlstate, message) = sqlstate_and_message(error);
    let mut report = new_report(sqlstate, &message);
    if let Some(detail) = error.detail() {
        report = report.set_detail(detail);
    }
    if let Some(hint) = hint(error) {
        report = report.set_hint(hint);
    }
    raise(report)
}

pub fn raise_too_many_cards() -> ! {
    let hint = "Use luhn_has_card or luhn_redact_cards, or search the text in parts.";
    raise(new_report(LIMIT_EXCEEDED, "too many card numbers for one array").set_hint(hint))
}

/// `fault` is PostgreSQL's own message, which repeats neither the pattern nor the text.
pub(super) fn raise_bad_keep(fault: &str) -> ! {
    let message = format!("cannot use the argument keep: {fault}");
    raise(new_report(INVALID_PATTERN, &message))
}

/// Unwinds to pgrx's wrapper, which raises the ERROR once no Rust frame is left to jump over.
/// Unlike a panic, this takes no backtrace. With a panic, a loop that catches errors takes 9% longer,
/// and twice as long under `RUST_BACKTRACE`.
fn raise(report: ErrorReport) -> ! {
    std::panic::resume_unwind(Box::new(report))
}

fn new_report(sqlstate: PgSqlErrorCode, message: &str) -> ErrorReport {
    ErrorReport::new(sqlstate, message.to_owned(), "luhn_ext")
}

/// No message repeats an argument, not even a name: with the arguments swapped, that is the number.
fn sqlstate_and_message(error: Error) -> (PgSqlErrorCode, String) {
    let (sqlstate, message) = match error {
        Error::TooLong => (LIMIT_EXCEEDED, "Luhn number is too long"),
        Error::InvalidCharacter { position, .. } => {
            let message = format!("invalid character at position {position} of Luhn input");
            return (INVALID_TEXT, message);
        }
        Error::Empty => (INVALID_TEXT, "Luhn input has no digits"),
        Error::TooShort
        | Error::WrongLength { .. }
        | Error::WrongPayloadLength { .. }
        | Error::AllZeros
        | Error::WrongCheckDigit
        | Error::Rounded
        | Error::WrongSiren => (
            INVALID_PARAMETER,
            "no valid identifier of this kind has that payload",
        ),
        Error::Negative => (INVALID_PARAMETER, "Luhn input must not be negative"),
        Error::Fractional => (INVALID_PARAMETER, "Luhn input must be a whole number"),
        Error::NotFinite => (INVALID_PARAMETER, "Luhn input must not be NaN or infinite"),
        Error::Inexact {
            exact_bits: f32::MANTISSA_DIGITS,
        } => (OUT_OF_RANGE, "Luhn input is too large for real"),
        Error::Inexact { .. } => (OUT_OF_RANGE, "Luhn input is too large for double precision"),
        Error::BadAlphabet {
            fault, position, ..
        } => {
            let place = position.map_or(String::new(), |at| format!(" at position {at}"));
            return (INVALID_PARAMETER, format!("Luhn alphabet {fault}{place}"));
        }
        Error::UnknownKind => (INVALID_PARAMETER, "unrecognized kind of identifier"),
        Error::UnknownRule => (INVALID_PARAMETER, "unrecognized rule for cards in text"),
        Error::NoRoomForSerial { .. } => (
            INVALID_PARAMETER,
            "total_length leaves no room for a serial",
        ),
        Error::SerialTooLong { .. } => (OUT_OF_RANGE, "serial does not fit in total_length"),
        Error::NotJson => (INVALID_TEXT, "the document to clean is not valid JSON"),
        Error::NestedTooDeep => (
            LIMIT_EXCEEDED,
            "too many levels of JSON inside strings to clean",
        ),
        Error::KeyRepeatedTooOften => (
            LIMIT_EXCEEDED,
            "JSON key is too long to try keep with all its values",
        ),
        Error::TooManyZeros => (LIMIT_EXCEEDED, "jsonb numbers are too long to clean"),
        Error::TooManyRounds => (LIMIT_EXCEEDED, "cleaning does not come to an end"),
        Error::Internal => (INTERNAL, "could not sum the digits of Luhn input"),
    };
    (sqlstate, message.to_owned())
}

fn hint(error: Error) -> Option<String> {
    let hint = match error {
        Error::InvalidCharacter { cause, .. } => cause.remedy().to_owned(),
        Error::Empty => "Pass NULL for a missing value, for example with NULLIF().".into(),
        Error::Inexact { .. } => "Load the column from its source again, as text.".into(),
        Error::BadAlphabet { .. } => {
            "List two or more distinct printable ASCII characters in order of value.".into()
        }
        Error::UnknownKind => list_of_kinds(),
        Error::UnknownRule => "Valid rules are: plain, wide.".into(),
        Error::NoRoomForSerial { least_length } => {
            format!("With this prefix, total_length must be at least {least_length}.")
        }
        Error::SerialTooLong { .. } => "Use a greater total_length or a shorter prefix.".into(),
        Error::TooManyRounds => {
            "Make sure that keep does not depend on a card beside its match.".into()
        }
        _ => return None,
    };
    match error {
        Error::BadAlphabet {
            has_no_digit: true, ..
        }
        | Error::InvalidCharacter {
            cause: Cause::NotInAlphabet { has_no_digit: true },
            ..
        } => Some(format!("{hint} Or name a kind. {}", list_of_kinds())),
        _ => Some(hint),
    }
}

pub(super) fn list_of_kinds() -> String {
    let names = Vec::from_iter(KINDS.iter().map(Kind::name));
    format!("Valid kinds are: {}.", names.join(", "))
}
