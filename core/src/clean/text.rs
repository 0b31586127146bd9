//! What one round removes from a text: the cards in each piece between what is kept.

use std::ops::Range;

use super::Round;
use super::accounts::for_each_account;
use super::edits::Edits;
use super::kept::Kept;
use super::memory::{Bytes, Memory};
use crate::cards::{Body, Excuses, Mark, Marks, Rule};
use crate::limits::MIN_CARD_DIGITS;
use crate::read::Output;

/// Tells whether the text has the digits of a card, whatever may excuse or keep them. Other text is
/// never changed.
pub fn may_hold_card<M: Memory>(body: Body) -> bool {
    body.bytes.len() >= MIN_CARD_DIGITS && body.has_match::<Bytes<M>>(Rule::Wide, Excuses::None)
}

impl<M: Memory> Round<'_, M> {
    pub(super) fn edits_of_text(&self, body: Body) -> Edits<M> {
        let mut edits = Edits::new();
        if may_hold_card::<M>(body) {
            for piece in self.kept_in(body).pieces_between() {
                self.for_each_mark(body, piece, |mark| {
                    edits.push(mark.span, |text| text.write(&mark.text));
                });
            }
        }
        edits
    }

    /// Finds the account numbers and the matches of `keep`.
    pub(super) fn kept_in<'b>(&self, body: Body<'b>) -> Kept<'b, M> {
        let mut kept = Kept::nothing_of(body);
        for_each_account(body, |span| kept.add(span));
        if let Some(keep) = self.cleaner.keep {
            keep.for_each_match(body.bytes, &mut |span| kept.add_match(span));
        }
        kept
    }

    /// Calls `found` for each mark that one piece of a text needs, in order.
    pub(super) fn for_each_mark(
        &self,
        body: Body,
        piece: Range<usize>,
        mut found: impl FnMut(Mark),
    ) {
        let body = body.with_bytes(&body.bytes[piece.clone()]);
        let mut excuses = Excuses::AllButIbans;
        if self.drops_excuses && body.has_match::<Bytes<M>>(Rule::Wide, excuses) {
            excuses = Excuses::None;
        }
        let mut marks = Marks::default();
        body.for_each_match::<Bytes<M>>(Rule::Wide, excuses, |mut card| {
            card.span = piece.start + card.span.start..piece.start + card.span.end;
            marks.add(card).map(&mut found);
        });
        marks.finish().map(found);
    }
}
