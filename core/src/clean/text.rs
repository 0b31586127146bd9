//! What one round removes from a text: each card that overlaps nothing that is kept.

use std::ops::Range;

use super::Round;
use super::accounts::for_each_account;
use super::edits::Edits;
use super::keep_filter::KeepFilter;
use super::kept::Kept;
use super::memory::{Bytes, Memory};
use crate::cards::{Body, Card, Excuses, MAX_FURTHER_ROUNDS, Mark, Marks, Rule};
use crate::limits::MIN_CARD_DIGITS;

/// Searches the text for the digits of a card, whatever may excuse or keep them. Other text is
/// never changed.
pub fn has_card_digits<M: Memory>(body: Body) -> bool {
    body.bytes.len() >= MIN_CARD_DIGITS && body.has_match::<Bytes<M>>(Rule::Wide, Excuses::None)
}

impl<M: Memory> Round<'_, M> {
    pub(super) fn edits_of_text(&self, body: Body) -> Edits<M> {
        let mut edits = Edits::new();
        // Before the first round, `Cleaner::text` has made this test.
        if self.rounds_done > 0 && !has_card_digits::<M>(body) {
            return edits;
        }
        let kept = self.kept_in(body);
        self.for_each_mark(body, kept.gaps(), |mark| edits.push(mark.span, &mark.text));
        edits
    }

    /// Finds the account numbers and the matches of `keep`.
    pub(super) fn kept_in<'b>(&self, body: Body<'b>) -> Kept<'b, M> {
        let mut kept = Kept::nothing_of(body);
        for_each_account(body, |span| kept.add(span));
        if let Some(keep) = self.cleaner.keep {
            let mut filter = KeepFilter::new(body);
            keep.for_each_match(body.bytes, &mut |span| {
                if filter.accepts(&span) {
                    kept.add(span);
                }
            });
        }
        kept
    }

    /// Calls `found` with each mark that the text needs, in order. `gaps` are the spans between what
    /// is kept.
    pub(super) fn for_each_mark(
        &self,
        body: Body,
        gaps: impl Iterator<Item = Range<usize>> + Clone,
        mut found: impl FnMut(Mark),
    ) {
        let mut marks = Marks::default();
        self.for_each_card(body, gaps, |card| {
            if let Some(completed) = marks.add(card) {
                found(completed);
            }
        });
        if let Some(last) = marks.finish() {
            found(last);
        }
    }

    fn for_each_card(
        &self,
        body: Body,
        gaps: impl Iterator<Item = Range<usize>> + Clone,
        mut found: impl FnMut(Card),
    ) {
        let mut has_found = false;
        let mut is_cut = false;
        for gap in gaps.clone() {
            is_cut |= gap.len() < body.bytes.len();
            self.search_gap(body, gap, |card| {
                has_found = true;
                found(card);
            });
        }
        // Cutting the text into gaps can hide a card, for example when a gap starts inside the escape
        // before it. So once the gaps have no more cards, the text is searched as a whole.
        if is_cut && !has_found {
            Self::search_whole_text(body, gaps, found);
        }
    }

    /// Searches a gap as a text of its own, so that what is kept ends a hash or a fraction.
    fn search_gap(&self, body: Body, gap: Range<usize>, mut found: impl FnMut(Card)) {
        let text = body.with_bytes(&body.bytes[gap.clone()]);
        let mut excuses = Excuses::OfCleaning;
        // As in the wide rule's fourth round, a text that still has a card loses its excuses.
        let is_late_round = self.rounds_done >= MAX_FURTHER_ROUNDS;
        if is_late_round && text.has_match::<Bytes<M>>(Rule::Wide, excuses) {
            excuses = Excuses::None;
        }
        text.for_each_match::<Bytes<M>>(Rule::Wide, excuses, |mut card| {
            card.span = gap.start + card.span.start..gap.start + card.span.end;
            found(card);
        });
    }

    /// Searches the whole text, and passes on the cards that lie inside a gap.
    fn search_whole_text(
        body: Body,
        gaps: impl Iterator<Item = Range<usize>>,
        mut found: impl FnMut(Card),
    ) {
        let mut gaps = gaps.peekable();
        body.for_each_match::<Bytes<M>>(Rule::Wide, Excuses::OfCleaning, |card| {
            while gaps.next_if(|gap| gap.end <= card.span.start).is_some() {}
            if let Some(gap) = gaps.peek()
                && gap.start <= card.span.start
                && card.span.end <= gap.end
            {
                found(card);
            }
        });
    }
}
