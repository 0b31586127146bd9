//! Cleaning: redacts the cards in a text or a JSON document, but keeps account numbers and the
//! matches of a pattern. docs/reference.md states the rule.
//!
//! `text` finds what one round removes from a text, and `kept` holds what must stay there. That is the
//! IBANs and creditor references that `accounts` and `countries` know, and the matches of the pattern
//! that `keep_filter` accepts. `json` does the same for each key, string and number of a document.
//! Both list `edits`, which this file applies until there are no more.

mod accounts;
mod countries;
mod edits;
mod json;
mod keep_filter;
mod kept;
mod memory;
mod text;

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Range;

use crate::cards::Body;
use crate::error::Error;
use crate::limits::{MAX_CLEANING_ROUNDS, MAX_KEY_REPEATS};
use edits::Edits;
pub use json::{Encoder, encode_utf8, may_change_number, may_change_string, print_string};
pub use memory::{Bytes, Memory};

/// A pattern for what to keep. The caller supplies its engine.
pub trait Pattern {
    /// Calls `found` with the span of each match in `text`, in order. Matches do not overlap.
    fn for_each_match(&self, text: &[u8], found: &mut dyn FnMut(Range<usize>));
}

/// How to clean. Each method returns `None` if the value needs no change, and takes all memory that
/// grows with the value from `M`.
#[derive(Clone, Copy)]
pub struct Cleaner<'a> {
    /// What to keep besides account numbers. It is tried only on a text with the digits of a card.
    pub keep: Option<&'a dyn Pattern>,
    /// Spells the characters that JSON's `\u` escapes stand for.
    pub encode: Encoder,
}

/// One pass over a value.
struct Round<'a, M> {
    cleaner: Cleaner<'a>,
    rounds_done: usize,
    /// How many more bytes of JSON keys `keep` may be tried with.
    key_budget: Cell<usize>,
    memory: PhantomData<M>,
}

impl Cleaner<'_> {
    /// Cleans a text. The result is never longer.
    pub fn text<M: Memory>(self, body: Body) -> Result<Option<Bytes<M>>, Error> {
        // Most values end here. Without this, a query that cleans short notes takes 30% longer.
        if !text::has_card_digits::<M>(body) {
            return Ok(None);
        }
        self.until_clean(body, |round, body| Ok(round.edits_of_text(body)))
    }

    /// Cleans the text of a JSON document, and keeps its layout.
    pub fn json<M: Memory>(self, body: Body) -> Result<Option<Bytes<M>>, Error> {
        self.until_clean(body, |round, body| round.edits_of_json(body))
    }

    /// A mark can expose a further card: it may cut a hash in two, or take away what `keep` looked
    /// for. So cleaning goes on until a round changes nothing, and cleaning twice equals cleaning once.
    fn until_clean<M: Memory>(
        self,
        body: Body,
        find_edits: impl Fn(&Round<M>, Body) -> Result<Edits<M>, Error>,
    ) -> Result<Option<Bytes<M>>, Error> {
        let mut cleaned: Option<Bytes<M>> = None;
        for rounds_done in 0..=MAX_CLEANING_ROUNDS {
            let round = Round {
                cleaner: self,
                rounds_done,
                key_budget: Cell::new(body.bytes.len().saturating_mul(MAX_KEY_REPEATS)),
                memory: PhantomData,
            };
            let body = body.with_bytes(cleaned.as_deref().unwrap_or(body.bytes));
            let edits = find_edits(&round, body)?;
            if edits.is_empty() {
                return Ok(cleaned);
            }
            cleaned = Some(edits.apply(body));
        }
        Err(Error::TooManyRounds {
            has_keep: self.keep.is_some(),
        })
    }
}
