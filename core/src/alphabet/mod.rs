//! Luhn mod N: the same sum over the characters of any alphabet. Nothing is skipped.

mod scheme;

pub use scheme::Scheme;

use crate::error::{Cause, Error};
use crate::limits::{MAX_ALPHABET, MIN_DIGITS};
use crate::read::{Output, Text};
use crate::sum::{self, Role, Weights};

/// Two or more distinct printable ASCII characters, in order of value.
#[derive(Clone, Copy)]
pub struct Alphabet {
    /// Only the first `radix` of these are in use.
    characters: [u8; MAX_ALPHABET],
    radix: u8,
    weights: Weights,
    /// Whether it has no digit, and so may have been meant as the name of a kind.
    has_no_digit: bool,
}

impl Alphabet {
    fn new(alphabet: Text) -> Result<Self, Error> {
        let has_no_digit = alphabet
            .content
            .is_some_and(|bytes| !bytes.iter().any(u8::is_ascii_digit));
        let error = |fault, position| Error::BadAlphabet {
            fault,
            position,
            has_no_digit,
        };
        let bytes = alphabet.content.ok_or(error("is too long", None))?;

        let mut characters = [0; MAX_ALPHABET];
        let mut is_taken = [false; 128];
        for (position, &character) in (1..=u8::MAX).zip(bytes) {
            if !matches!(character, b' '..=b'~') {
                let fault = "has a character that is not printable ASCII";
                return Err(error(fault, Some(position)));
            }
            if is_taken[usize::from(character)] {
                return Err(error("repeats a character", Some(position)));
            }
            // There is a place for every printable character, and this one is new.
            characters[usize::from(position - 1)] = character;
            is_taken[usize::from(character)] = true;
        }
        if bytes.len() < 2 {
            return Err(error("has fewer than two characters", None));
        }
        Ok(Alphabet {
            characters,
            radix: bytes.len() as u8,
            weights: Weights::of_alphabet(bytes),
            has_no_digit,
        })
    }

    fn check_character(&self, payload: Text) -> Result<u8, Error> {
        let bytes = payload.bytes(Role::Payload.size_limit())?;
        let value = sum::check_value(self.sum(bytes, Role::Payload)?, self.radix);
        Ok(self.characters[usize::from(value)])
    }

    fn append<O: Output>(&self, payload: Text) -> Result<O, Error> {
        let check = self.check_character(payload)?;
        Ok(O::of(&[payload.content.unwrap_or_default(), &[check]]))
    }

    fn is_valid(&self, number: Text) -> bool {
        let Ok(bytes) = number.bytes(Role::Number.size_limit()) else {
            return false;
        };
        let sum = self.weights.sum(bytes, Role::Number);
        bytes.len() >= MIN_DIGITS && sum.is_some_and(|sum| sum::is_valid_sum(sum, self.radix))
    }

    fn sum(&self, bytes: &[u8], role: Role) -> Result<u64, Error> {
        if bytes.is_empty() {
            return Err(Error::Empty);
        }
        self.weights.sum(bytes, role).ok_or_else(|| {
            // All that comes before the invalid character is ASCII, so each byte is a character.
            let before = bytes
                .iter()
                .take_while(|&&byte| self.weights.has_value(byte));
            Error::InvalidCharacter {
                position: before.count() + 1,
                cause: Cause::NotInAlphabet {
                    has_no_digit: self.has_no_digit,
                },
            }
        })
    }
}
