//! Kinds of identifier. `table` lists them, `rules` has their sums, and this file applies both.

mod rules;
mod table;

pub use table::KINDS;

use crate::error::{Error, Shape};
use crate::read::scanner::Scanner;
use crate::read::syntax::Syntax;
use crate::read::text::ungroup;
use crate::read::{Output, Tally, Text};
use crate::sum::Role;
use rules::{CheckCharacters, CheckRule};

/// No kind has more symbols than this. The symbols of a longer number are counted, but not kept.
const MAX_SYMBOLS: usize = 19;

/// A kind of identifier, such as a payment card or an ISIN.
pub struct Kind {
    shape: Shape,
    syntax: Syntax,
    /// `None` stands for plain Luhn over all the digits, which most kinds use.
    own_rule: Option<CheckRule>,
    /// How many symbols at the end of a payload are summed. Those before them are ignored.
    summed_length: usize,
    short_name: Option<&'static str>,
    /// What it identifies, in a few words.
    pub identifier: &'static str,
    /// A valid number, in the spelling to store.
    pub example: &'static str,
}

impl Kind {
    /// Finds a kind by its full or short name, in either case.
    pub fn named(name: Text) -> Result<&'static Kind, Error> {
        let name = name.content.unwrap_or_default();
        let is_name = |other: &str| other.as_bytes().eq_ignore_ascii_case(name);
        let has_name = |kind: &&Kind| is_name(kind.name()) || kind.short_name.is_some_and(is_name);
        KINDS.iter().find(has_name).ok_or(Error::UnknownKind)
    }

    /// Returns its full name, in lower case.
    pub fn name(&self) -> &'static str {
        self.shape.kind
    }

    /// Succeeds if `number` is a valid identifier of this kind. Otherwise the error says why not.
    #[inline(always)]
    pub fn verify(&'static self, number: Text) -> Result<(), Error> {
        match self.read_usual_spelling(number) {
            Some(tally) => tally.verify(),
            None => self.verify_any_spelling(number),
        }
    }

    /// Checks and sums in one pass the commonest input: a number of a plain Luhn kind, with a right
    /// length, as plain digits or four groups of four. Without this, a query on grouped cards takes
    /// about 20% longer.
    #[inline(always)]
    fn read_usual_spelling(&self, number: Text) -> Option<Tally<()>> {
        let bytes = number.content.filter(|_| self.own_rule.is_none())?;
        let read = |digits: &[u8]| {
            // A number that starts with a zero may be all zeros, which `reject_all_zeros` must see.
            let is_usual = self.shape.lengths.contains(digits.len()) && digits[0] != b'0';
            is_usual.then(|| Tally::of_plain_digits(digits, Role::Number))?
        };
        match ungroup(bytes) {
            Some(digits) => read(&digits),
            None => read(bytes),
        }
    }

    #[inline(always)]
    fn verify_any_spelling(&'static self, number: Text) -> Result<(), Error> {
        let mut buffer = [0; MAX_SYMBOLS];
        let symbols = self.symbols(number, Role::Number, &mut buffer)?;
        let (&check, payload) = symbols.split_last().ok_or(Error::Internal)?;
        let payload = self.summed(payload);
        reject_all_zeros(payload, check)?;
        if self.check_characters(payload)?.allows(check) {
            Ok(())
        } else {
            Err(Error::WrongCheckDigit)
        }
    }

    /// Returns the character that completes `payload` to a number that [`Self::verify`] accepts.
    pub fn check_character(&'static self, payload: Text) -> Result<u8, Error> {
        let mut buffer = [0; MAX_SYMBOLS];
        let payload = self.summed(self.symbols(payload, Role::Payload, &mut buffer)?);
        let check = self.check_characters(payload)?.preferred();
        reject_all_zeros(payload, check)?;
        Ok(check)
    }

    /// Returns `payload` in the spelling to store, followed by its check character.
    pub fn append<O: Output>(&'static self, payload: Text) -> Result<O, Error> {
        let check = self.check_character(payload)?;
        let mut output: O = self.stored_form(payload, Role::Payload)?;
        output.write(&[check]);
        Ok(output)
    }

    /// Returns `number` in the spelling to store, whatever its length and check digit are.
    pub fn normalize<O: Output>(&self, number: Text) -> Result<O, Error> {
        self.stored_form(number, Role::Number)
    }

    /// Returns the part of a payload that decides its check character.
    fn summed<'a>(&self, payload: &'a [u8]) -> &'a [u8] {
        &payload[payload.len().saturating_sub(self.summed_length)..]
    }

    fn check_characters(&self, payload: &[u8]) -> Result<CheckCharacters, Error> {
        self.own_rule.unwrap_or(rules::luhn)(payload)
    }

    /// Writes the spelling to store, and leaves room for a check character.
    fn stored_form<O: Output>(&self, text: Text, role: Role) -> Result<O, Error> {
        let bytes = text.bytes(role.size_limit())?;
        let mut output = O::with_capacity(bytes.len() + 1);
        if self.syntax.is_stored_form(bytes) {
            output.write(bytes);
        } else {
            self.scan(text, role, |_, byte| output.write(&[byte]))?;
        }
        Ok(output)
    }

    /// Returns the symbols of `text`, if there are as many as this kind has.
    #[inline(always)]
    fn symbols<'a>(
        &'static self,
        text: Text<'a>,
        role: Role,
        buffer: &'a mut [u8; MAX_SYMBOLS],
    ) -> Result<&'a [u8], Error> {
        let bytes = text.bytes(role.size_limit())?;
        let (symbols, count) = if self.syntax.is_stored_form(bytes) {
            (bytes, bytes.len())
        } else {
            let count = self.scan(text, role, |place, symbol| {
                if let Some(slot) = place.and_then(|place| buffer.get_mut(place)) {
                    *slot = symbol;
                }
            })?;
            (&buffer[..], count)
        };

        let shape = &self.shape;
        let found = count + usize::from(role == Role::Payload);
        match role {
            _ if shape.lengths.contains(found) => Ok(&symbols[..count]),
            Role::Number => Err(Error::WrongLength { shape, found }),
            Role::Payload => Err(Error::WrongPayloadLength { shape, found }),
        }
    }

    /// Runs the scanner as [`Scanner::run`] does, but fails if there is no symbol.
    #[inline(never)]
    fn scan(
        &self,
        text: Text,
        role: Role,
        emit: impl FnMut(Option<usize>, u8),
    ) -> Result<usize, Error> {
        let scanner = Scanner::new(text.bytes(role.size_limit())?, text.decode, &self.syntax)
            .lacking_last_symbol(role == Role::Payload);
        match scanner.run(role.size_limit(), emit)? {
            0 => Err(Error::Empty),
            count => Ok(count),
        }
    }
}

/// All zeros are a placeholder and no identifier, whatever stands in the part that is not summed.
fn reject_all_zeros(payload: &[u8], check: u8) -> Result<(), Error> {
    if payload.iter().all(|&symbol| symbol == b'0') && check == b'0' {
        return Err(Error::AllZeros);
    }
    Ok(())
}
