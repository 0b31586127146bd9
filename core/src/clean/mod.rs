//! Finds and redacts the cards in a text or a JSON document, but keeps account numbers and the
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
mod text;

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Range;

pub use crate::cards::memory::{Bytes, Memory};
use crate::cards::{Body, Card, Rule};
use crate::error::Error;
use crate::limits::{MAX_CLEANING_ROUNDS, MAX_KEY_REPEATS};
use edits::Edits;
pub use json::{Encoder, encode_utf8, may_change_number, may_change_string, print_string};

/// A pattern for what to keep. The caller supplies its engine.
pub trait Pattern {
    /// Calls `found` with the span of each match in `text`, in order. Matches do not overlap.
    fn for_each_match(&self, text: &[u8], found: &mut dyn FnMut(Range<usize>));
}

/// How to clean. Each method returns `None` if the value needs no change, and takes all memory that
/// grows with the value from `M`.
#[derive(Clone, Copy)]
pub struct Cleaner<'a> {
    /// Which readings of a text are searched. JSON must have the wide rule.
    pub rule: Rule,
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

impl<'a> Cleaner<'a> {
    /// Tells whether cleaning would change a text.
    #[inline(always)]
    pub fn has_card<M: Memory>(self, body: Body) -> bool {
        body.has_card_digits::<M>(self.rule) && self.round::<M>(0, body).has_card(body)
    }

    /// Cleans a text. The result is never longer. Without `keep`, it never fails.
    #[inline(always)]
    pub fn text<M: Memory>(self, body: Body) -> Result<Option<Bytes<M>>, Error> {
        self.text_and_cards(body, |_| ())
    }

    /// The same, and calls `found` for each card that goes, round by round. The span of a card is one
    /// of the text as its round found it.
    #[inline(always)]
    pub fn text_and_cards<M: Memory>(
        self,
        body: Body,
        mut found: impl FnMut(&Card),
    ) -> Result<Option<Bytes<M>>, Error> {
        // Most values end here. Without this, a query that cleans short notes takes 30% longer.
        if !body.has_card_digits::<M>(self.rule) {
            return Ok(None);
        }
        self.until_clean(
            body,
            |round, body| Ok(round.edits_of_text(body, &mut found)),
        )
    }

    /// Cleans the text of a JSON document, and keeps its layout.
    pub fn json<M: Memory>(self, body: Body) -> Result<Option<Bytes<M>>, Error> {
        self.until_clean(body, |round, body| round.edits_of_json(body))
    }

    /// A mark can expose a further card: it may cut a hash in two, or take away what `keep` looked
    /// for. So cleaning goes on until a round changes nothing, and cleaning twice equals cleaning once.
    ///
    /// Without `keep`, the late round of `text` ends any chain of such cards.
    fn until_clean<M: Memory>(
        self,
        body: Body,
        mut find_edits: impl FnMut(&Round<M>, Body) -> Result<Edits<M>, Error>,
    ) -> Result<Option<Bytes<M>>, Error> {
        let mut cleaned: Option<Bytes<M>> = None;
        let mut rounds_done = 0;
        loop {
            let round = self.round(rounds_done, body);
            let body = body.with_bytes(cleaned.as_deref().unwrap_or(body.bytes));
            let edits = find_edits(&round, body)?;
            if edits.is_empty() {
                return Ok(cleaned);
            }
            if self.keep.is_some() && rounds_done == MAX_CLEANING_ROUNDS {
                return Err(Error::TooManyRounds);
            }
            cleaned = Some(edits.apply(body));
            rounds_done += 1;
        }
    }

    fn round<M: Memory>(self, rounds_done: usize, body: Body) -> Round<'a, M> {
        Round {
            cleaner: self,
            rounds_done,
            key_budget: Cell::new(body.bytes.len().saturating_mul(MAX_KEY_REPEATS)),
            memory: PhantomData,
        }
    }
}
