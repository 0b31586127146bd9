//! What one round removes from a JSON document. Only the cards are replaced, so all else keeps its
//! spelling.
//!
//! `reader` finds the keys, strings and numbers, `strings` and `numbers` say what they stand for, and
//! `keys` keeps the keys of an object apart.

mod keys;
mod numbers;
mod reader;
mod strings;

use std::ops::Range;

use super::Round;
use super::accounts::for_each_account;
use super::edits::Edits;
use super::kept::Kept;
use super::memory::{Bytes, Memory};
use super::text::may_hold_card;
use crate::cards::Body;
use crate::error::Error;
use crate::limits::{MAX_JSON_IN_STRINGS, MIN_CARD_DIGITS};
use crate::read::Output;
use keys::Keys;
use reader::{Sort, Token};
pub use strings::{Encoder, encode_utf8};
use strings::{Offsets, Spelling};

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
    may_be_json(content) || may_hold_card_in_either_reading::<M>(content)
}

fn may_be_json(content: Body) -> bool {
    matches!(content.bytes.trim_ascii_start(), [b'[' | b'{' | b'"', ..])
}

fn may_hold_card_in_either_reading<M: Memory>(content: Body) -> bool {
    let printed_may_hold_card =
        |printed: Bytes<M>| may_hold_card::<M>(content.with_bytes(&printed));
    has_enough_digits(content)
        && (may_hold_card::<M>(content)
            || second_reading(content).is_some_and(printed_may_hold_card))
}

/// A byte that is not ASCII may be part of a digit. Without this, small documents take 40% longer.
fn has_enough_digits(content: Body) -> bool {
    let count = |part: &[u8]| {
        part.iter()
            .map(|byte| u8::from(byte.is_ascii_digit() | !byte.is_ascii()))
            .sum::<u8>()
    };
    // The count is a byte, which is quick, and so only for a short string.
    match content.bytes.len() {
        ..MIN_CARD_DIGITS => false,
        MIN_CARD_DIGITS..256 => usize::from(count(content.bytes)) >= MIN_CARD_DIGITS,
        _ => true,
    }
}

/// A string is also read as `jsonb` prints it, since a search of the document would. There a control
/// character is an escape, and joins groups. Without one, both readings have the same cards.
fn second_reading<M: Memory>(content: Body) -> Option<Bytes<M>> {
    strings::has_control_character(content).then(|| strings::print(content))
}

impl<M: Memory> Round<'_, M> {
    pub(super) fn edits_of_json(&self, body: Body) -> Result<Edits<M>, Error> {
        self.edits_of_document(
            body,
            Place {
                key: None,
                depth: 0,
            },
        )
    }

    fn edits_of_document(&self, body: Body, outside: Place) -> Result<Edits<M>, Error> {
        let (mut edits, mut keys) = (Edits::new(), Keys::<M>::new());
        reader::for_each_token::<M>(body, |Token { sort, span, key }| {
            let token = body.with_bytes(&body.bytes[span.clone()]);
            let key = match sort {
                Sort::Key { .. } => None,
                _ => key.map(|key| &body.bytes[key]).or(outside.key),
            };
            let place = Place { key, ..outside };
            if sort == Sort::Number {
                return self.clean_number(token, place, span, &mut edits);
            }

            let spelling = self.spelling(token);
            let decoded = spelling.decode::<M>();
            let content = body.with_bytes(decoded.as_deref().unwrap_or(token.bytes));
            let changes = self.edits_of_string(content, place)?;
            let mut offsets = Offsets::new(spelling);
            for (changed, replacement) in changes.iter() {
                let Range { start, end } = offsets.spelled(changed);
                edits.push(span.start + start..span.start + end, |text| {
                    strings::write_at_depth(replacement, place.depth, text);
                });
            }
            if let Sort::Key { object } = sort {
                keys.add(object, content, &changes, span.end);
            }
            Ok(())
        })?;
        keys.add_suffixes(&mut edits, body.check_interrupts);
        Ok(edits)
    }

    /// A number with a card becomes a string.
    fn clean_number(
        &self,
        token: Body,
        place: Place,
        span: Range<usize>,
        edits: &mut Edits<M>,
    ) -> Result<(), Error> {
        numbers::with_plain_spelling::<M>(token, |number| {
            let changes = self.edits_of_value(number, place, b"")?;
            if !changes.is_empty() {
                let cleaned = changes.apply(number);
                edits.push(span, |text| {
                    [b"\"", &cleaned[..], b"\""]
                        .into_iter()
                        .for_each(|part| text.write(part))
                });
            }
            Ok(())
        })
    }

    /// A string that holds an array, an object or another string is cleaned as JSON, so it stays valid.
    fn edits_of_string(&self, content: Body, place: Place) -> Result<Edits<M>, Error> {
        let is_json =
            may_be_json(content) && reader::for_each_token::<M>(content, |_| Ok(())).is_ok();
        match place.depth + 1 {
            _ if !is_json => self.edits_of_value(content, place, b"\""),
            depth @ ..=MAX_JSON_IN_STRINGS => {
                self.edits_of_document(content, Place { depth, ..place })
            }
            _ => Err(Error::NestedTooDeep),
        }
    }

    /// Cleans what a string or a number stands for, as a text.
    fn edits_of_value(&self, content: Body, place: Place, quote: &[u8]) -> Result<Edits<M>, Error> {
        let mut edits = Edits::new();
        if !may_hold_card_in_either_reading::<M>(content) {
            return Ok(edits);
        }
        let printed = second_reading::<M>(content);
        let printed = printed.as_deref().map(|bytes| content.with_bytes(bytes));

        let mut kept = self.kept_in(content);
        self.keep_with_key(content, place, quote, &mut kept)?;
        if let Some(printed) = printed {
            let mut offsets = Offsets::new(self.spelling(printed));
            for_each_account(printed, |span| kept.add(offsets.decoded(span)));
        }
        for piece in kept.pieces_between() {
            self.for_each_mark(content, piece, |mark| {
                edits.push(mark.span, |text| text.write(&mark.text))
            });
        }
        // The two readings take turns, so that their marks never overlap.
        if printed.is_some() && edits.is_empty() {
            for piece in kept.pieces_between() {
                let printed =
                    strings::print::<M>(content.with_bytes(&content.bytes[piece.clone()]));
                let printed = content.with_bytes(&printed);
                let mut offsets = Offsets::new(self.spelling(printed));
                self.for_each_mark(printed, 0..printed.bytes.len(), |mark| {
                    let Range { start, end } = offsets.decoded(mark.span);
                    edits.push(piece.start + start..piece.start + end, |text| {
                        text.write(&mark.text)
                    });
                });
            }
        }
        Ok(edits)
    }

    /// Tries `keep` on the value together with its key, as `jsonb` prints the pair.
    fn keep_with_key(
        &self,
        content: Body,
        place: Place,
        quote: &[u8],
        kept: &mut Kept<M>,
    ) -> Result<(), Error> {
        let (Some(keep), Some(key)) = (self.cleaner.keep, place.key) else {
            return Ok(());
        };
        let budget = self.key_budget.get().checked_sub(key.len());
        self.key_budget
            .set(budget.ok_or(Error::KeyRepeatedTooOften)?);

        let decoded_key = self.spelling(content.with_bytes(key)).decode::<M>();
        let key = strings::print::<M>(content.with_bytes(decoded_key.as_deref().unwrap_or(key)));
        let value = strings::print::<M>(content);
        let pair = <Bytes<M>>::of(&[b"\"", &key, b"\": ", quote, &value, quote]);
        let value_start = pair.len() - quote.len() - value.len();
        let in_value = |at: usize| at.saturating_sub(value_start).min(value.len());
        let mut offsets = Offsets::new(self.spelling(content.with_bytes(&value)));
        keep.for_each_match(&pair, &mut |span| {
            kept.add_match(offsets.decoded(in_value(span.start)..in_value(span.end)));
        });
        Ok(())
    }

    fn spelling<'b>(&self, body: Body<'b>) -> Spelling<'b> {
        let encode = self.cleaner.encode;
        Spelling { body, encode }
    }
}
