//! What one round removes from a JSON document. Only the cards are replaced, so all else keeps its
//! spelling.
//!
//! `reader` finds the keys, strings and numbers, and `strings` and `numbers` say what they stand for.
//! `value` cleans that content, and `columns` tells it which lines are a list of numbers and no card.
//! `keys` keeps the keys of an object apart.

mod columns;
mod keys;
mod numbers;
mod reader;
mod strings;
mod value;

use super::Round;
use super::edits::Edits;
use crate::cards::memory::Memory;
use crate::cards::{Body, Rule};
use crate::error::Error;
use crate::limits::MAX_JSON_IN_STRINGS;
use crate::read::Output;
use keys::Keys;
use numbers::PlainNumber;
use reader::{Sort, Token};
pub use strings::{Encoder, encode_utf8, print_string};
use strings::{Offsets, Spelled, Spelling};
use value::Value;

/// Where a string or a number stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    /// The spelling of the nearest key. A key itself has none.
    key: Option<&'a [u8]>,
    /// How many strings the document stands in.
    depth: usize,
}

/// Returns false only if cleaning leaves a key or a string with this content as it is. With this, a
/// caller that holds a parsed document can spare itself printing it.
pub fn may_change_string<M: Memory>(content: Body) -> bool {
    may_be_json(content) || Value::<M>::with_card_digits(content).is_some()
}

/// The same for a number, in any spelling of JSON.
pub fn may_change_number<M: Memory>(number: Body) -> bool {
    PlainNumber::<M>::of(number).is_some_and(|plain| {
        number
            .with_bytes(plain.bytes())
            .has_card_digits::<M>(Rule::Wide)
    })
}

fn may_be_json(content: Body) -> bool {
    matches!(content.bytes.trim_ascii_start(), [b'[' | b'{' | b'"', ..])
}

impl<M: Memory> Round<'_, M> {
    pub(super) fn edits_of_json(&self, body: Body) -> Result<Edits<M>, Error> {
        let top_level = Place {
            key: None,
            depth: 0,
        };
        self.edits_of_document(body, top_level)
    }

    fn edits_of_document(&self, body: Body, outside: Place) -> Result<Edits<M>, Error> {
        let mut edits = Edits::new();
        let mut keys = Keys::new();
        reader::for_each_token::<M>(body, |token| {
            let key = match token.sort {
                Sort::Key { .. } => None,
                _ => token
                    .key
                    .clone()
                    .map(|key| &body.bytes[key])
                    .or(outside.key),
            };
            let place = Place { key, ..outside };
            match token.sort {
                Sort::Number => self.clean_number(body, token, place, &mut edits),
                _ => self.clean_string(body, token, place, &mut edits, &mut keys),
            }
        })?;
        keys.add_suffixes(&mut edits, body.check_interrupts);
        Ok(edits)
    }

    /// A number with a card becomes a string.
    fn clean_number(
        &self,
        document: Body,
        token: Token,
        place: Place,
        edits: &mut Edits<M>,
    ) -> Result<(), Error> {
        let as_written = document.with_bytes(&document.bytes[token.span.clone()]);
        let Some(plain) = PlainNumber::<M>::of(as_written) else {
            return Ok(());
        };
        let number = document.with_bytes(plain.bytes());
        let changes = self.edits_of_value(number, place.key, b"")?;
        if !changes.is_empty() {
            let cleaned = changes.apply(number);
            edits.push_with(token.span, |text| {
                text.write(b"\"");
                text.write(&cleaned);
                text.write(b"\"");
            });
        }
        Ok(())
    }

    /// Cleans what a key or a string stands for, and turns each change into an edit of the document.
    fn clean_string(
        &self,
        document: Body,
        token: Token,
        place: Place,
        edits: &mut Edits<M>,
        keys: &mut Keys<M>,
    ) -> Result<(), Error> {
        let as_written = &document.bytes[token.span.clone()];
        let spelling = self.spelling(document.with_bytes(as_written));
        let decoded = spelling.decode::<M>();
        let content = document.with_bytes(decoded.as_deref().unwrap_or(as_written));
        let changes = self.edits_of_string(content, place)?;

        let mut offsets = Offsets::new(spelling);
        for (changed, replacement) in changes.iter() {
            let Spelled(in_token) = offsets.spelled(changed);
            let in_document = token.span.start + in_token.start..token.span.start + in_token.end;
            edits.push_with(in_document, |text| {
                strings::write_at_depth(replacement, place.depth, text);
            });
        }
        if let Sort::Key { object } = token.sort {
            keys.add(object, content, &changes, token.span.end);
        }
        Ok(())
    }

    /// A string that holds an array, an object or another string is cleaned as JSON, so it stays valid.
    fn edits_of_string(&self, content: Body, place: Place) -> Result<Edits<M>, Error> {
        let is_json = may_be_json(content) && reader::is_document::<M>(content);
        if !is_json {
            return self.edits_of_value(content, place.key, b"\"");
        }
        let depth = place.depth + 1;
        if depth > MAX_JSON_IN_STRINGS {
            return Err(Error::NestedTooDeep);
        }
        self.edits_of_document(content, Place { depth, ..place })
    }

    fn spelling<'b>(&self, body: Body<'b>) -> Spelling<'b> {
        let encode = self.cleaner.encode;
        Spelling { body, encode }
    }
}
