//! The second argument of the three main functions, which is an alphabet or the name of a kind.

use super::Alphabet;
use crate::error::Error;
use crate::kind::Kind;
use crate::read::{Output, Text};
use crate::sum::kernel;

/// A longer alphabet is no misspelled name, even if it has no digit.
const MAX_WORD_LENGTH: u8 = 16;

/// What the second argument stands for.
#[derive(Clone, Copy)]
#[expect(
    clippy::large_enum_variant,
    reason = "a call site keeps it in PostgreSQL's memory, where a Box would never be freed"
)]
pub enum Scheme {
    /// It names no kind, and so is an alphabet.
    Alphabet(Alphabet),
    /// It names a kind. That holds even for a name such as `card`, which would be a legal alphabet.
    Kind(&'static Kind),
}

impl Scheme {
    /// Reads the argument. It fails if that is neither the name of a kind nor a legal alphabet.
    pub fn new(argument: Text) -> Result<Scheme, Error> {
        match Kind::named(argument) {
            Ok(kind) => Ok(Scheme::Kind(kind)),
            Err(_) => Alphabet::new(argument).map(Scheme::Alphabet),
        }
    }

    /// Returns the character that completes `payload`.
    pub fn check_character(&self, payload: Text) -> Result<u8, Error> {
        match self {
            Scheme::Alphabet(alphabet) => alphabet.check_character(payload),
            Scheme::Kind(kind) => kind.check_character(payload),
        }
    }

    /// Returns `payload` followed by its check character.
    pub fn append<O: Output>(&self, payload: Text) -> Result<O, Error> {
        match self {
            Scheme::Alphabet(alphabet) => alphabet.append(payload),
            Scheme::Kind(kind) => kind.append(payload),
        }
    }

    /// Tells whether `number` is valid.
    pub fn is_valid(&self, number: Text) -> bool {
        match self {
            Scheme::Alphabet(alphabet) => alphabet.is_valid(number),
            Scheme::Kind(kind) => kind.verify(number).is_ok(),
        }
    }

    /// Tells whether `number` is read by an alphabet where the caller probably meant a kind.
    pub fn looks_mistaken(&self, number: Text) -> bool {
        let bytes = number.content.unwrap_or_default();
        match self {
            Scheme::Kind(_) => false,
            Scheme::Alphabet(alphabet) if !alphabet.has_no_digit => false,
            Scheme::Alphabet(alphabet) if alphabet.radix > MAX_WORD_LENGTH => {
                kernel::all_digits(bytes)
            }
            Scheme::Alphabet(_) => bytes.iter().any(u8::is_ascii_digit),
        }
    }
}
