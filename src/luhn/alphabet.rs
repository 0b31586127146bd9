//! Luhn mod N: the same sum over the characters of any alphabet. Nothing is skipped.

use super::cause::Cause;
use super::checksum::{self, Role, Weights};
use super::error::Error;
use super::limits::{MAX_ALPHABET, MIN_DIGITS};
use super::output::Output;
use super::problem::TextError;
use super::text::Text;

#[derive(Clone, Copy)]
pub struct Alphabet {
    /// The first `radix` count.
    characters: [u8; MAX_ALPHABET],
    radix: u8,
    weights: Weights,
    /// It has no digit, and so may have been meant as the name of a kind.
    pub(super) is_word: bool,
}

impl Alphabet {
    pub fn new(alphabet: Text) -> Result<Self, Error> {
        let has_no_digit = |bytes: &[u8]| !bytes.iter().any(u8::is_ascii_digit);
        let is_word = alphabet.content.is_some_and(has_no_digit);
        let bad = |fault, position| Error::BadAlphabet {
            fault,
            position,
            is_word,
        };
        let bytes = alphabet.content.ok_or(bad("is too long", None))?;
        let (mut characters, mut seen) = ([0; MAX_ALPHABET], 0_u128);
        for (index, &character) in bytes.iter().enumerate() {
            if !matches!(character, b' '..=b'~') {
                let fault = "has a character that is not printable ASCII";
                return Err(bad(fault, Some(index + 1)));
            } else if seen >> character & 1 == 1 {
                return Err(bad("repeats a character", Some(index + 1)));
            }
            // There are no more printable characters than places, and this one is new.
            characters[index] = character;
            seen |= 1 << character;
        }
        match bytes.len() as u8 {
            0 | 1 => Err(bad("has fewer than two characters", None)),
            radix => Ok(Alphabet {
                characters,
                radix,
                weights: Weights::of_alphabet(bytes),
                is_word,
            }),
        }
    }

    /// Whether `text` holds only characters of this alphabet.
    #[inline(always)]
    pub(super) fn spells(&self, text: Text) -> bool {
        let known = |&byte: &u8| self.weights.knows(byte);
        text.content.is_some_and(|bytes| bytes.iter().all(known))
    }

    #[inline(always)]
    fn read<'t>(&self, text: Text<'t>, role: Role) -> Result<(&'t [u8], u64), TextError> {
        let bytes = text.bytes(role.limit())?;
        if bytes.is_empty() {
            return Err(TextError::Empty);
        }
        let invalid = || TextError::InvalidCharacter {
            // All before it is ASCII, so bytes and characters count alike.
            position: 1 + bytes
                .iter()
                .take_while(|&&byte| self.weights.knows(byte))
                .count(),
            cause: Cause::NotInAlphabet {
                is_word: self.is_word,
            },
        };
        Ok((bytes, self.weights.sum(bytes, role).ok_or_else(invalid)?))
    }

    fn completion(&self, sum: u64) -> u8 {
        self.characters[usize::from(checksum::complement(sum, self.radix))]
    }

    pub fn check_character(&self, payload: Text) -> Result<u8, TextError> {
        Ok(self.completion(self.read(payload, Role::Payload)?.1))
    }

    pub fn append<O: Output>(&self, payload: Text) -> Result<O, TextError> {
        let (bytes, sum) = self.read(payload, Role::Payload)?;
        Ok(O::of(&[bytes, &[self.completion(sum)]]))
    }

    pub fn valid(&self, number: Text) -> bool {
        self.read(number, Role::Number).is_ok_and(|(bytes, sum)| {
            bytes.len() >= MIN_DIGITS && checksum::balances(sum, self.radix)
        })
    }
}
