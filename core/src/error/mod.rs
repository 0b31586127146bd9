//! What can be wrong, and how to say it.
//!
//! There is one type for failure, [`Error`]. No variant holds any part of the number, so no message
//! can repeat it.

mod cause;
mod shape;

pub use cause::Cause;
pub use shape::{Lengths, Shape};

use crate::limits::{
    MAX_BYTES, MAX_CLEANING_ROUNDS, MAX_JSON_IN_STRINGS, MAX_KEY_REPEATS, MAX_ZEROS,
};

/// Why a number is not valid, or why no result can be computed from an argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Error {
    /// The text is over the size limit.
    TooLong,
    /// The text holds a character that is not allowed where it stands.
    InvalidCharacter {
        /// The place of the first such character, counted in characters from 1.
        position: usize,
        /// The likely reason for it.
        cause: Cause,
    },
    /// The text has no digits.
    Empty,

    /// The number has one digit, and so no payload.
    TooShort,
    /// No identifier of the kind has this length.
    WrongLength {
        /// The lengths that the kind has.
        shape: &'static Shape,
        /// The length of the number.
        found: usize,
    },
    /// No identifier of the kind has the length that this payload would give it.
    WrongPayloadLength {
        /// The lengths that the kind has.
        shape: &'static Shape,
        /// The length of the payload with its check digit.
        found: usize,
    },
    /// Every digit that is summed is zero, which no kind allows.
    AllZeros,
    /// The check digit does not match.
    WrongCheckDigit,
    /// The check digit does not match, and a spreadsheet seems to have rounded the number.
    Rounded,
    /// The first nine digits of a SIRET fail their own check.
    WrongSiren,

    /// The number is below zero.
    Negative,
    /// The number is not whole.
    Fractional,
    /// The number is NaN or infinite.
    NotFinite,
    /// The float is so large that it may have lost digits.
    Inexact {
        /// Its type holds every whole number below 2 to this power.
        exact_bits: u32,
    },

    /// The second argument is not a legal alphabet.
    BadAlphabet {
        /// What is wrong with it, as the end of a sentence that starts "The alphabet".
        fault: &'static str,
        /// The place of the character at fault, if there is one, counted from 1.
        position: Option<u8>,
        /// Whether it has no digit, and so may have been meant as the name of a kind.
        has_no_digit: bool,
    },
    /// No kind has that name.
    UnknownKind,
    /// No rule for cards in text has that name.
    UnknownRule,
    /// The prefix and the check digit fill the total length.
    NoRoomForSerial {
        /// The least total length that leaves room.
        least_length: usize,
    },
    /// The serial has more digits than there is room for.
    SerialTooLong {
        /// The digits that the prefix and the check digit leave over.
        room: usize,
    },

    /// The document to clean is not valid JSON.
    NotJson,
    /// JSON stands inside strings of JSON to too many levels.
    NestedTooDeep,
    /// A long key would have to be tried with too many values.
    KeyRepeatedTooOften,
    /// The numbers of a document would have to be written with too many zeros.
    TooManyZeros,
    /// Each round of cleaning exposes a further card.
    TooManyRounds,

    /// Symbols that this crate had checked or written itself could not be summed. No input causes
    /// this: it would be a bug.
    Internal,
}

impl Error {
    /// Returns a stable code to group invalid numbers by.
    ///
    /// Errors of input that verifying text cannot give are all `invalid_argument`.
    pub fn code(self) -> &'static str {
        match self {
            Error::TooLong => "too_long",
            Error::InvalidCharacter { .. } => "invalid_character",
            Error::Empty => "empty",
            Error::TooShort | Error::WrongLength { .. } => "wrong_length",
            Error::AllZeros => "all_zeros",
            Error::WrongCheckDigit | Error::Rounded | Error::WrongSiren => "wrong_check_digit",
            Error::Internal => "internal_error",
            _ => "invalid_argument",
        }
    }

    /// Returns one sentence that describes the problem to a person, if there is more to say than
    /// its name.
    pub fn detail(self) -> Option<String> {
        Some(match self {
            Error::TooLong => {
                format!("A number may have at most {MAX_BYTES} bytes, check digit included.")
            }
            Error::InvalidCharacter { position, cause } => {
                format!("The character at position {position} {}.", cause.describe())
            }
            Error::Empty => "The value is empty or blank.".into(),
            Error::TooShort => {
                "A number needs at least two digits: a payload and its check digit.".into()
            }
            Error::WrongLength { shape, found } => match shape.guess_at_length(found) {
                Some(guess) => format!("{shape} and this value has {found}, so it may {guess}."),
                None => format!("{shape} and this value has {found}."),
            },
            Error::WrongPayloadLength { shape, found } => {
                format!("{shape} and this payload with its check digit has {found}.")
            }
            Error::AllZeros => "Every digit is zero, as in a placeholder.".into(),
            Error::WrongCheckDigit => {
                "The check digit does not match, so a digit is probably mistyped or swapped.".into()
            }
            Error::Rounded => "The check digit does not match and the value ends in zeros from \
                the sixteenth digit on, so a spreadsheet may have rounded it."
                .into(),
            Error::WrongSiren => {
                "The first nine digits are a SIREN, and its own check digit does not match.".into()
            }
            Error::Inexact { exact_bits } => format!("From 2^{exact_bits} on, digits may be lost."),
            Error::SerialTooLong { room } => {
                format!("The prefix and check digit leave room for a {room}-digit serial.")
            }
            Error::NestedTooDeep => {
                format!("JSON may stand inside a string of JSON to {MAX_JSON_IN_STRINGS} levels.")
            }
            Error::KeyRepeatedTooOften => format!(
                "The keys that keep is tried with may add up to {MAX_KEY_REPEATS} times the size of the document."
            ),
            Error::TooManyZeros => format!(
                "In a document with a card, numbers with a point may end in {MAX_ZEROS} zeros in all."
            ),
            Error::TooManyRounds => format!(
                "After {MAX_CLEANING_ROUNDS} rounds, each mark still exposed a further card."
            ),
            Error::Internal => "This is a bug in luhn_ext, and no fault of the value.".into(),
            Error::Negative
            | Error::Fractional
            | Error::NotFinite
            | Error::BadAlphabet { .. }
            | Error::UnknownKind
            | Error::UnknownRule
            | Error::NotJson
            | Error::NoRoomForSerial { .. } => return None,
        })
    }
}
