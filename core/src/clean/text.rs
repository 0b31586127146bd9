//! What one round removes from a text: each card that overlaps nothing that is kept.

use std::ops::Range;

use super::Round;
use super::accounts::for_each_account;
use super::edits::Edits;
use super::kept::Kept;
use super::memory::{Bytes, Memory};
use crate::cards::{Body, Excuses, MAX_FURTHER_ROUNDS, Mark, Marks, Rule};
use crate::limits::MIN_CARD_DIGITS;

/// Searches the text for the digits of a card, whatever may excuse or keep them. Other text is
/// never changed.
pub fn has_card_digits<M: Memory>(body: Body) -> bool {
    body.bytes.len() >= MIN_CARD_DIGITS && body.has_match::<Bytes<M>>(Rule::Wide, Excuses::None)
}

impl<M: Memory> Round<'_, M> {
    /// Before the first round, the caller has asked [`has_card_digits`].
    pub(super) fn edits_of_text(&self, body: Body) -> Edits<M> {
        let mut edits = Edits::new();
        if self.rounds_done == 0 || has_card_digits::<M>(body) {
            let kept = self.kept_in(body);
            self.for_each_mark(body, kept.gaps(), |span, mark| edits.push(span, &[mark]));
        }
        edits
    }

    /// Finds the account numbers and the matches of `keep`.
    pub(super) fn kept_in<'b>(&self, body: Body<'b>) -> Kept<'b, M> {
        let mut kept = Kept::nothing_of(body);
        for_each_account(body, |span| kept.add(span));
        if let Some(keep) = self.cleaner.keep {
            keep.for_each_match(body.bytes, &mut kept.match_adder());
        }
        kept
    }

    /// Calls `found` with the span and the text of each mark for the cards in the gaps between what is kept, in order.
    pub(super) fn for_each_mark(
        &self,
        body: Body,
        gaps: impl Iterator<Item = Range<usize>> + Clone,
        mut found: impl FnMut(Range<usize>, &[u8]),
    ) {
        let mut found = |mark: Mark| found(mark.span, &mark.text);
        let (mut marks, mut is_cut) = (Marks::default(), false);
        let is_late = self.rounds_done >= MAX_FURTHER_ROUNDS;
        // Each gap is a text of its own, so that what is kept ends a hash or a fraction.
        for gap in gaps.clone() {
            is_cut = gap.len() < body.bytes.len();
            let text = body.with_bytes(&body.bytes[gap.clone()]);
            let mut excuses = Excuses::AllButIbans;
            // As in the wide rule's fourth round, a text that still has a card loses its excuses.
            if is_late && text.has_match::<Bytes<M>>(Rule::Wide, excuses) {
                excuses = Excuses::None;
            }
            text.for_each_match::<Bytes<M>>(Rule::Wide, excuses, |mut card| {
                card.span = gap.start + card.span.start..gap.start + card.span.end;
                marks.add(card).map(&mut found);
            });
        }
        // A cut can also hide a card, as one inside the escape before it does. So the whole text has
        // the last word.
        if is_cut && marks.is_empty() {
            let mut gaps = gaps.peekable();
            body.for_each_match::<Bytes<M>>(Rule::Wide, Excuses::AllButIbans, |card| {
                let Range { start, end } = card.span;
                while gaps.next_if(|gap| gap.end <= start).is_some() {}
                if matches!(gaps.peek(), Some(gap) if gap.start <= start && end <= gap.end) {
                    marks.add(card).map(&mut found);
                }
            });
        }
        marks.finish().map(found);
    }
}
