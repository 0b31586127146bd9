//! Arguments from which no result can be computed. No variant holds any of the number.

use super::problem::{Problem, TextError};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Error {
    Text(TextError),
    Negative,
    Fractional,
    NotFinite,
    /// A float so large that it may not hold the digits that it was given.
    Inexact,
    BadAlphabet {
        /// What it does wrong.
        fault: &'static str,
        position: Option<usize>,
        /// It has no digit, and so may have been meant as the name of a kind.
        is_word: bool,
    },
    UnknownKind,
    /// No number of the kind has this payload. The problem is that of the number it would make.
    NoSuchNumber(Problem),
    NoRoomForSerial {
        least: usize,
    },
    SerialTooLong {
        room: usize,
    },
}

impl From<TextError> for Error {
    fn from(error: TextError) -> Self {
        Error::Text(error)
    }
}
