//! Arguments from which no result can be computed. No variant holds any of the number.

use super::problem::TextError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Error {
    Text(TextError),
    Negative,
    Fractional,
    NotFinite,
    /// What the alphabet does wrong, and at which position.
    BadAlphabet(&'static str, Option<usize>),
    UnknownKind,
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
