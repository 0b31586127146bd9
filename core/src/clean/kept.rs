//! Which bytes of a text must stay. Kept spans come from several searches, and may overlap.

use std::ops::Range;

use super::memory::{List, Memory, list};
use crate::cards::Body;
use crate::limits::MIN_CARD_DIGITS;

const BITS: usize = u64::BITS as usize;

pub struct Kept<'a, M: Memory> {
    body: Body<'a>,
    /// One bit for each byte, up to the last one that is kept.
    bits: List<u64, M>,
}

impl<'a, M: Memory> Kept<'a, M> {
    pub fn nothing_of(body: Body<'a>) -> Self {
        Kept { body, bits: list() }
    }

    pub fn add(&mut self, span: Range<usize>) {
        self.bits
            .resize(self.bits.len().max(span.end.div_ceil(BITS)), 0);
        for at in span {
            (self.body.check_interrupts)();
            self.bits[at / BITS] |= 1 << (at % BITS);
        }
    }

    /// Adds a match of `keep`, unless it could only split a card: it has no digit, or ends inside a number.
    pub fn add_match(&mut self, span: Range<usize>) {
        let bytes = self.body.bytes;
        let splits_number =
            |at: usize| matches!(bytes.split_at(at), ([.., b'0'..=b'9'], [b'0'..=b'9', ..]));
        // A character that is not ASCII may be a full-width digit.
        let may_be_digit = |byte: &u8| byte.is_ascii_digit() || !byte.is_ascii();
        if bytes[span.clone()].iter().any(may_be_digit)
            && !splits_number(span.start)
            && !splits_number(span.end)
        {
            self.add(span);
        }
    }

    /// Lists the spans between what is kept that have room for a card, in order.
    pub fn pieces_between(&self) -> impl Iterator<Item = Range<usize>> {
        let (mut end, length) = (0, self.body.bytes.len());
        let pieces = std::iter::from_fn(move || {
            (self.body.check_interrupts)();
            let start = self
                .next(end, false)
                .unwrap_or(end.max(self.bits.len() * BITS));
            end = self.next(start, true).unwrap_or(length);
            (start < length).then_some(start..end)
        });
        pieces.filter(|piece| piece.len() >= MIN_CARD_DIGITS)
    }

    /// Returns the first offset from `at` on whose bit is `is_kept`, if `bits` has one.
    fn next(&self, mut at: usize, is_kept: bool) -> Option<usize> {
        loop {
            let word = *self.bits.get(at / BITS)?;
            match (if is_kept { word } else { !word }) >> (at % BITS) {
                0 => at += BITS - at % BITS,
                found => return Some(at + found.trailing_zeros() as usize),
            }
        }
    }
}
