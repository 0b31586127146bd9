//! What one round removes from a JSON document. Only the cards are replaced, so all else keeps its
//! spelling.
//!
//! `reader` finds the keys, strings and numbers, and `strings` and `numbers` say what they stand for.
//! `value` cleans that, apart from its `columns`, and `keys` keeps the keys of an object apart.

mod columns;
mod keys;
mod numbers;
mod reader;
mod strings;
mod value;

use std::ops::Range;

use super::Round;
use super::edits::Edits;
use super::memory::Memory;
use super::text::has_card_digits;
use crate::cards::Body;
use crate::error::Error;
use crate::limits::MAX_JSON_IN_STRINGS;
use keys::Keys;
use reader::Sort;
pub use strings::{Encoder, encode_utf8, print_string};
use strings::{Offsets, Spelled, Spelling};
use value::Value;

/// Where a string or a number stands.
#[derive(Clone, Copy, Default)]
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
    numbers::with_plain_spelling::<M, _>(number, has_card_digits::<M>) == Some(true)
}

fn may_be_json(content: Body) -> bool {
    matches!(content.bytes.trim_ascii_start(), [b'[' | b'{' | b'"', ..])
}

impl<M: Memory> Round<'_, M> {
    pub(super) fn edits_of_json(&self, body: Body) -> Result<Edits<M>, Error> {
        self.edits_of_document(body, Place::default())
    }

    fn edits_of_document(&self, body: Body, outside: Place) -> Result<Edits<M>, Error> {
        let (mut edits, mut keys) = (Edits::new(), Keys::<M>::new());
        reader::for_each_token::<M>(body, |sort, span, key| {
            let token = body.with_bytes(&body.bytes[span.clone()]);
            let key = match sort {
                Sort::Key(_) => None,
                _ => key.map(|key| &body.bytes[key]).or(outside.key),
            };
            let place = Place { key, ..outside };
            if sort == Sort::Number {
                // A number with a card becomes a string.
                return numbers::with_plain_spelling::<M, _>(token, |number| {
                    let changes = self.edits_of_value(number, key, b"")?;
                    if !changes.is_empty() {
                        edits.push(span, &[b"\"", &changes.apply(number), b"\""]);
                    }
                    Ok(())
                })
                .unwrap_or(Ok(()));
            }

            let spelling = self.spelling(token);
            let decoded = spelling.decode::<M>();
            let content = body.with_bytes(decoded.as_deref().unwrap_or(token.bytes));
            let changes = self.edits_of_string(content, place)?;
            let mut offsets = Offsets::new(spelling);
            for (changed, replacement) in changes.iter() {
                let Spelled(Range { start, end }) = offsets.spelled(changed);
                edits.push_with(span.start + start..span.start + end, |text| {
                    strings::write_at_depth(replacement, place.depth, text);
                });
            }
            if let Sort::Key(object) = sort {
                keys.add(object, content, &changes, span.end);
            }
            Ok(())
        })?;
        keys.add_suffixes(&mut edits, body.check_interrupts);
        Ok(edits)
    }

    /// A string that holds an array, an object or another string is cleaned as JSON, so it stays valid.
    fn edits_of_string(&self, content: Body, place: Place) -> Result<Edits<M>, Error> {
        let is_json =
            may_be_json(content) && reader::for_each_token::<M>(content, |_, _, _| Ok(())).is_ok();
        match place.depth + 1 {
            _ if !is_json => self.edits_of_value(content, place.key, b"\""),
            depth @ ..=MAX_JSON_IN_STRINGS => {
                self.edits_of_document(content, Place { depth, ..place })
            }
            _ => Err(Error::NestedTooDeep),
        }
    }

    fn spelling<'b>(&self, body: Body<'b>) -> Spelling<'b> {
        let encode = self.cleaner.encode;
        Spelling { body, encode }
    }
}
