//! Which bytes of a text must stay. Kept spans come from several searches, and may overlap.

use std::ops::Range;

use crate::cards::Body;
use crate::cards::memory::{List, Memory, list};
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
        let words = self.bits.len().max(span.end.div_ceil(BITS));
        self.bits.resize(words, 0);
        for at in span {
            (self.body.check_interrupts)();
            self.bits[at / BITS] |= 1 << (at % BITS);
        }
    }

    pub fn overlaps(&self, mut span: Range<usize>) -> bool {
        span.any(|at| {
            self.bits
                .get(at / BITS)
                .is_some_and(|word| word >> (at % BITS) & 1 == 1)
        })
    }

    /// Lists the spans between what is kept that have room for a card, in order.
    pub fn gaps(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        let length = self.body.bytes.len();
        let mut end = 0;
        let gaps = std::iter::from_fn(move || {
            (self.body.check_interrupts)();
            let past_bits = end.max(self.bits.len() * BITS);
            let start = self.next(end, false).unwrap_or(past_bits);
            end = self.next(start, true).unwrap_or(length);
            (start < length).then_some(start..end)
        });
        gaps.filter(|gap| gap.len() >= MIN_CARD_DIGITS)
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
