//! Luhn mod N: the same sum over the characters of any alphabet. Nothing is skipped.

use super::cause::Cause;
use super::checksum::{self, Checksum, Role};
use super::error::Error;
use super::limits::MIN_DIGITS;
use super::output::Output;
use super::problem::TextError;
use super::text::Text;

/// Marks a byte that is not in the alphabet. There are only 95 printable ASCII characters.
const ABSENT: u8 = u8::MAX;

pub struct Alphabet<'a> {
    characters: &'a [u8],
    /// The value of each byte.
    values: [u8; 256],
}

impl<'a> Alphabet<'a> {
    pub fn new(alphabet: Text<'a>) -> Result<Self, Error> {
        let bad = Error::BadAlphabet;
        let characters = alphabet.content.ok_or(bad("is too long", None))?;
        let mut values = [ABSENT; 256];
        for (index, &character) in characters.iter().enumerate() {
            let value = &mut values[usize::from(character)];
            if !matches!(character, b' '..=b'~') {
                let fault = "has a character that is not printable ASCII";
                return Err(bad(fault, Some(index + 1)));
            } else if *value != ABSENT {
                return Err(bad("repeats a character", Some(index + 1)));
            }
            *value = index as u8;
        }
        match characters.len() {
            0 | 1 => Err(bad("has fewer than two characters", None)),
            _ => Ok(Alphabet { characters, values }),
        }
    }

    fn radix(&self) -> u8 {
        self.characters.len() as u8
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
                    cause: Cause::NotInAlphabet,
                })?,
                value => checksum.push(value, self.radix()),
            }
        }
        Ok((bytes, checksum.sum(role)))
    }

    /// The payload's bytes and its check character.
    fn complete<'t>(&self, payload: Text<'t>) -> Result<(&'t [u8], u8), TextError> {
        let (bytes, sum) = self.read(payload, Role::Payload)?;
        let value = checksum::complement(sum, self.radix());
        Ok((bytes, self.characters[usize::from(value)]))
    }

    pub fn check_character<O: Output>(&self, payload: Text) -> Result<O, TextError> {
        Ok(O::of(&[&[self.complete(payload)?.1]]))
    }

    pub fn append<O: Output>(&self, payload: Text) -> Result<O, TextError> {
        let (bytes, check) = self.complete(payload)?;
        Ok(O::of(&[bytes, &[check]]))
    }

    pub fn valid(&self, number: Text) -> bool {
        self.read(number, Role::Number).is_ok_and(|(bytes, sum)| {
            bytes.len() >= MIN_DIGITS && checksum::balances(sum, self.radix())
        })
    }
}
