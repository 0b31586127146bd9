//! Which bytes of a text must stay. Kept spans come from several searches, and may overlap.

use std::ops::Range;

use super::memory::{List, Memory, list};
use crate::cards::Body;
use crate::cards::escapes::symbols;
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

    /// Returns a function that takes the matches of `keep`, in order. It ignores one that could only
    /// split a card: it has no digit once decoded, or it starts or ends between two digits.
    pub fn match_adder(&mut self) -> impl FnMut(Range<usize>) {
        let (bytes, mut follows_digit) = (self.body.bytes, false);
        // Where each digit of the decoded text starts, and whether it continues a number.
        let digits = symbols(self.body).filter_map(move |(start, symbol)| {
            let continues = std::mem::replace(&mut follows_digit, symbol.is_ascii_digit());
            follows_digit.then_some((start, continues))
        });
        let mut digits = digits.peekable();
        // Returns the start of the first digit from `at` on, unless `at` splits a number.
        let mut next_digit = move |at: usize| {
            while digits.next_if(|&(start, _)| start < at).is_some() {}
            let (start, continues) = digits.peek().map_or((bytes.len(), false), |&digit| digit);
            let as_written = matches!(bytes.split_at(at), ([.., b'0'..=b'9'], [b'0'..=b'9', ..]));
            (!continues && !as_written).then_some(start)
        };
        move |span| {
            let has_digit = next_digit(span.start).is_some_and(|start| start < span.end);
            if has_digit && next_digit(span.end).is_some() {
                self.add(span);
            }
        }
    }

    /// Lists the spans between what is kept that have room for a card, in order.
    pub fn gaps(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        let (mut end, length) = (0, self.body.bytes.len());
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
