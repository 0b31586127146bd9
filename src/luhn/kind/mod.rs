//! Kinds of identifier. `table` lists them, `rules` has their sums, and this file applies both.

mod rules;
mod table;

pub use table::KINDS;

use super::checksum::Role;
use super::error::Error;
use super::output::Output;
use super::problem::{Problem, Size, TextError, Verdict};
use super::scanner::Scanner;
use super::syntax::Syntax;
use super::text::Text;
use rules::{Endings, Rule};

/// No kind is longer. A longer number is counted, but not kept.
const LONGEST: usize = 19;

pub struct Kind {
    size: Size,
    syntax: Syntax,
    rule: Rule,
}

impl Kind {
    pub fn name(&self) -> &'static str {
        self.size.kind
    }

    pub fn named(name: Text) -> Result<&'static Kind, Error> {
        let name = name.content.unwrap_or_default();
        let matches = |kind: &&Kind| kind.name().as_bytes().eq_ignore_ascii_case(name);
        KINDS.iter().find(matches).ok_or(Error::UnknownKind)
    }

    /// Whether `number` is a valid identifier of this kind, and why not.
    #[inline(always)]
    pub fn verify(&'static self, number: Text) -> Verdict {
        let mut buffer = [0; LONGEST];
        let symbols = self.symbols(number, Role::Number, &mut buffer)?;
        let (&check, payload) = symbols.split_last().ok_or(TextError::Empty)?;
        judge(payload, check, (self.rule)(payload))
    }

    /// The character that completes `payload` to a number that [`Self::verify`] accepts.
    pub fn check_character(&'static self, payload: Text) -> Result<u8, Error> {
        let mut buffer = [0; LONGEST];
        let checked = self.symbols(payload, Role::Payload, &mut buffer);
        let checked = checked.and_then(|payload| {
            let endings = (self.rule)(payload);
            let check = endings.first().ok_or(Problem::WrongCheckDigit)?;
            judge(payload, check, endings).map(|()| check)
        });
        checked.map_err(|problem| match problem {
            Problem::Unreadable(error) => Error::Text(error),
            problem => Error::NoSuchNumber(problem),
        })
    }

    /// The whole number, normalized.
    pub fn append<O: Output>(&'static self, payload: Text) -> Result<O, Error> {
        let check = self.check_character(payload)?;
        let mut out: O = self.spell(payload, Role::Payload)?;
        out.write(&[check]);
        Ok(out)
    }

    /// The spelling to store, whatever its length and check digit.
    pub fn normalize<O: Output>(&self, number: Text) -> Result<O, TextError> {
        self.spell(number, Role::Number)
    }

    /// The output has room left for a check character.
    fn spell<O: Output>(&self, text: Text, role: Role) -> Result<O, TextError> {
        let bytes = text.bytes(role.limit())?;
        let mut out = O::with_capacity(bytes.len() + 1);
        if self.syntax.is_stored_form(bytes) {
            out.write(bytes);
        } else {
            self.scan(text, role, |_, byte| out.write(&[byte]))?;
        }
        Ok(out)
    }

    /// The symbols of `text`, if they are as many as its role needs.
    #[inline(always)]
    fn symbols<'a>(
        &'static self,
        text: Text<'a>,
        role: Role,
        buffer: &'a mut [u8; LONGEST],
    ) -> Result<&'a [u8], Problem> {
        let bytes = text.bytes(role.limit())?;
        let (symbols, count) = match self.syntax.is_stored_form(bytes) {
            true => (bytes, bytes.len()),
            false => {
                let count = self.scan(text, role, |place, symbol| {
                    if let Some(slot) = place.and_then(|place| buffer.get_mut(place)) {
                        *slot = symbol;
                    }
                })?;
                (&buffer[..], count)
            }
        };
        let (size, found) = (&self.size, count + usize::from(role == Role::Payload));
        match size.lengths.contains(found) {
            true => Ok(&symbols[..count]),
            false => Err(Problem::WrongLength { size, found }),
        }
    }

    /// As [`Scanner::run`], but there must be a symbol.
    #[inline(never)]
    fn scan(
        &self,
        text: Text,
        role: Role,
        emit: impl FnMut(Option<usize>, u8),
    ) -> Result<usize, TextError> {
        let scanner = Scanner::new(text.bytes(role.limit())?, text.decode, &self.syntax);
        match scanner
            .cut_short(role == Role::Payload)
            .run(role.limit(), emit)?
        {
            0 => Err(TextError::Empty),
            count => Ok(count),
        }
    }
}

#[inline(always)]
fn judge(payload: &[u8], check: u8, endings: Endings) -> Verdict {
    if payload.iter().all(|&symbol| symbol == b'0') && check == b'0' {
        Err(Problem::AllZeros)
    } else if endings.allows(check) {
        Ok(())
    } else {
        Err(Problem::WrongCheckDigit)
    }
}
