//! Luhn mod N: the same sum over the characters of any alphabet. Nothing is skipped.

use super::cause::Cause;
use super::checksum::{self, Checksum, Role};
use super::error::Error;
use super::limits::{MAX_ALPHABET, MIN_DIGITS};
use super::output::Output;
use super::problem::TextError;
use super::text::Text;

/// Marks a byte that is not in the alphabet.
const ABSENT: u8 = u8::MAX;

#[derive(Clone, Copy)]
pub struct Alphabet {
    /// The first `radix` count.
    characters: [u8; MAX_ALPHABET],
    radix: u8,
    /// The value of each byte.
    values: [u8; 256],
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
        let (mut characters, mut values) = ([0; MAX_ALPHABET], [ABSENT; 256]);
        for (index, &character) in bytes.iter().enumerate() {
            let value = &mut values[usize::from(character)];
            if !matches!(character, b' '..=b'~') {
                let fault = "has a character that is not printable ASCII";
                return Err(bad(fault, Some(index + 1)));
            } else if *value != ABSENT {
                return Err(bad("repeats a character", Some(index + 1)));
            }
            // There are no more printable characters than places, and this one is new.
            (*value, characters[index]) = (index as u8, character);
        }
        match bytes.len() as u8 {
            0 | 1 => Err(bad("has fewer than two characters", None)),
            radix => Ok(Alphabet {
                characters,
                radix,
                values,
                is_word,
            }),
        }
    }

    /// Whether `text` holds only characters of this alphabet.
    #[inline(always)]
    pub(super) fn spells(&self, text: Text) -> bool {
        let known = |&byte: &u8| self.values[usize::from(byte)] != ABSENT;
        text.content.is_some_and(|bytes| bytes.iter().all(known))
    }

    fn read<'t>(&self, text: Text<'t>, role: Role) -> Result<(&'t [u8], u64), TextError> {
        let bytes = text.bytes(role.limit())?;
        if bytes.is_empty() {
            return Err(TextError::Empty);
        }
        let mut checksum = Checksum::default();
        for (index, &byte) in bytes.iter().enumerate() {
            match self.values[usize::from(byte)] {
                // All before it was ASCII, so bytes and characters count alike.
                ABSENT => Err(TextError::InvalidCharacter {
                    position: index + 1,
                    cause: Cause::NotInAlphabet {
                        is_word: self.is_word,
                    },
                })?,
                value => checksum.push(value, self.radix),
            }
        }
        Ok((bytes, checksum.sum(role)))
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
