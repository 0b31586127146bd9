//! Kinds of identifier. `table` lists them, `rules` has their sums, and this file applies both.

mod rules;
mod table;

pub use table::KINDS;

use super::error::Error;
use super::limits::MAX_BYTES;
use super::problem::{Problem, Size, TextError};
use super::syntax::Syntax;
use super::text::Text;
use rules::Rule;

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

    #[inline(always)]
    pub fn is_named(&self, name: Text) -> bool {
        let name = name.content.unwrap_or_default();
        self.name().as_bytes().eq_ignore_ascii_case(name)
    }

    pub fn named(name: Text) -> Result<&'static Kind, Error> {
        let found = KINDS.iter().find(|kind| kind.is_named(name));
        found.ok_or(Error::UnknownKind)
    }

    /// Whether `number` is a valid identifier of this kind, and why not.
    pub fn verify(&'static self, number: Text) -> Result<(), Problem> {
        let mut buffer = [0; LONGEST];
        let found = number.scan(MAX_BYTES, &self.syntax, |place, symbol| {
            if let Some(slot) = buffer.get_mut(place) {
                *slot = symbol;
            }
        })?;
        let size = &self.size;
        if found == 0 {
            Err(TextError::Empty.into())
        } else if !size.lengths.contains(found) {
            Err(Problem::WrongLength { size, found })
        } else if buffer[..found].iter().all(|&symbol| symbol == b'0') {
            Err(Problem::AllZeros)
        } else if (self.rule)(&buffer[..found - 1]).allows(buffer[found - 1]) {
            Ok(())
        } else {
            Err(Problem::WrongCheckDigit)
        }
    }
}
