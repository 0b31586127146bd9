//! What one round removes from a text: each card that overlaps nothing that is kept.

use std::ops::{ControlFlow, Range};

use super::Round;
use super::accounts::for_each_account;
use super::edits::Edits;
use super::keep_filter::KeepFilter;
use super::kept::Kept;
use crate::cards::memory::Memory;
use crate::cards::{Body, Card, Excuses, Mark, Marks, overlaps_uuid};

/// From this round on, a text that still has a card loses the excuses of hashes, fractions and lists.
/// That ends a chain in which each mark exposes the next card, which would take quadratic time.
const LATE_ROUND: usize = 4;

/// Tells whether the match at a span must stay. Unlike what is kept, it does not cut the text into gaps.
type Spare<'a> = &'a dyn Fn(&Range<usize>) -> bool;

pub(super) const SPARE_NONE: Spare = &|_| false;

impl<M: Memory> Round<'_, M> {
    pub(super) fn has_card(&self, body: Body) -> bool {
        self.has_card_in(body, self.kept_in(body).gaps(), SPARE_NONE)
    }

    /// Also calls `found` with each card.
    pub(super) fn edits_of_text(&self, body: Body, found: impl FnMut(&Card)) -> Edits<M> {
        let mut edits = Edits::new();
        // Before the first round, the `Cleaner` has made this test.
        if self.rounds_done > 0 && !body.has_card_digits::<M>(self.cleaner.rule) {
            return edits;
        }
        let kept = self.kept_in(body);
        self.for_each_card_and_mark(body, kept.gaps(), SPARE_NONE, found, |mark| {
            edits.push(mark.span, &mark.text)
        });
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

    /// Reports each card of the text, and each mark that those need, in order. `gaps` are the spans
    /// between what is kept.
    pub(super) fn for_each_card_and_mark(
        &self,
        body: Body,
        gaps: impl Iterator<Item = Range<usize>> + Clone,
        is_spared: Spare,
        mut found_card: impl FnMut(&Card),
        mut found_mark: impl FnMut(Mark),
    ) {
        let is_late = self.rounds_done + 1 >= LATE_ROUND;
        let excuses = if is_late && self.has_card_in(body, gaps.clone(), is_spared) {
            Excuses::None
        } else {
            Excuses::Apply
        };
        let mut marks = Marks::default();
        let _ = self.for_each_card(body, gaps, is_spared, excuses, |card| {
            found_card(&card);
            if let Some(completed) = marks.add(card) {
                found_mark(completed);
            }
            ControlFlow::Continue(())
        });
        if let Some(last) = marks.finish() {
            found_mark(last);
        }
    }

    fn has_card_in(
        &self,
        body: Body,
        gaps: impl Iterator<Item = Range<usize>> + Clone,
        is_spared: Spare,
    ) -> bool {
        self.for_each_card(body, gaps, is_spared, Excuses::Apply, |_| {
            ControlFlow::Break(())
        })
        .is_break()
    }

    /// Searches each gap as a text of its own, so that what is kept ends a hash or a fraction.
    fn for_each_card(
        &self,
        body: Body,
        gaps: impl Iterator<Item = Range<usize>> + Clone,
        is_spared: Spare,
        excuses: Excuses,
        mut found: impl FnMut(Card) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut has_found = false;
        let mut is_cut = false;
        for gap in gaps.clone() {
            is_cut |= gap.len() < body.bytes.len();
            self.search(body, gap, is_spared, excuses, |card| {
                has_found = true;
                found(card)
            })?;
        }
        if has_found || !is_cut {
            return ControlFlow::Continue(());
        }

        // Cutting the text into gaps can hide a card, for example when a gap starts inside the escape
        // before it. So once the gaps have no more cards, the text is searched as a whole.
        let mut gaps = gaps.peekable();
        self.search(body, 0..body.bytes.len(), is_spared, excuses, |card| {
            while gaps.next_if(|gap| gap.end <= card.span.start).is_some() {}
            match gaps.peek() {
                Some(gap) if gap.start <= card.span.start && card.span.end <= gap.end => {
                    found(card)
                }
                _ => ControlFlow::Continue(()),
            }
        })
    }

    /// Passes on the matches in that part of the text, unless they overlap a UUID or are spared.
    fn search(
        &self,
        body: Body,
        part: Range<usize>,
        is_spared: Spare,
        excuses: Excuses,
        mut found: impl FnMut(Card) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let text = body.with_bytes(&body.bytes[part.clone()]);
        text.for_each_match::<M>(self.cleaner.rule, excuses, |mut card| {
            card.span = part.start + card.span.start..part.start + card.span.end;
            if overlaps_uuid(body, &card.span) || is_spared(&card.span) {
                return ControlFlow::Continue(());
            }
            found(card)
        })
    }
}
