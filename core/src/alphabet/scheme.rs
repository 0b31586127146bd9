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
pub enum Scheme {
    /// It names no kind, and so is an alphabet.
    Alphabet(Alphabet),
    /// It names a kind. A name such as `card` is also a legal alphabet, and that meaning applies
    /// to text that holds only the name's own letters.
    Kind(&'static Kind, Option<Alphabet>),
}

/// The meaning that applies to one value.
enum Choice<'a> {
    Alphabet(&'a Alphabet),
    Kind(&'static Kind),
}

impl Scheme {
    /// Reads the argument. It fails if that is neither the name of a kind nor a legal alphabet.
    pub fn new(argument: Text) -> Result<Scheme, Error> {
        let alphabet = Alphabet::new(argument);
        match Kind::named(argument) {
            Ok(kind) => Ok(Scheme::Kind(kind, alphabet.ok())),
            Err(_) => alphabet.map(Scheme::Alphabet),
        }
    }

    /// Returns the character that completes `payload`.
    pub fn check_character(&self, payload: Text) -> Result<u8, Error> {
        match self.choose_for(payload) {
            Choice::Alphabet(alphabet) => alphabet.check_character(payload),
            Choice::Kind(kind) => kind.check_character(payload),
        }
    }

    /// Returns `payload` followed by its check character.
    pub fn append<O: Output>(&self, payload: Text) -> Result<O, Error> {
        match self.choose_for(payload) {
            Choice::Alphabet(alphabet) => alphabet.append(payload),
            Choice::Kind(kind) => kind.append(payload),
        }
    }

    /// Tells whether `number` is valid.
    pub fn is_valid(&self, number: Text) -> bool {
        match self.choose_for(number) {
            Choice::Alphabet(alphabet) => alphabet.is_valid(number),
            Choice::Kind(kind) => kind.verify(number).is_ok(),
        }
    }

    /// Tells whether `number` is read by an alphabet where the caller probably meant a kind.
    pub fn looks_mistaken(&self, number: Text) -> bool {
        let bytes = number.content.unwrap_or_default();
        match self {
            Scheme::Alphabet(alphabet) if !alphabet.has_no_digit => false,
            Scheme::Alphabet(alphabet) if alphabet.radix > MAX_WORD_LENGTH => {
                kernel::all_digits(bytes)
            }
            Scheme::Alphabet(_) => bytes.iter().any(u8::is_ascii_digit),
            Scheme::Kind(..) => {
                !bytes.is_empty() && matches!(self.choose_for(number), Choice::Alphabet(_))
            }
        }
    }

    fn choose_for(&self, text: Text) -> Choice<'_> {
        match self {
            Scheme::Alphabet(alphabet) => Choice::Alphabet(alphabet),
            Scheme::Kind(_, Some(name)) if name.can_spell(text) => Choice::Alphabet(name),
            Scheme::Kind(kind, _) => Choice::Kind(kind),
        }
    }
}
