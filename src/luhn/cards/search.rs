//! The rule for a match, as docs/reference.md gives it. It is stored in users' CHECKs and indexes,
//! so it must not change.
//!
//! Characters are only ever read forwards from an ASCII digit, which is a boundary in any encoding.

use std::ops::{ControlFlow, Range};

use super::starts::{STRIDE, starts};
use super::{Body, STEP};
use crate::luhn::checksum::{self, Role};
use crate::luhn::kernel::{self, Lanes};
use crate::luhn::separators::{self, is_dash, is_space};

const MOST_DIGITS: usize = 19;
const MOST_GROUPS: usize = 5;
const MOST_SEPARATORS: usize = 3;
const SHORTEST_HASH: usize = 24;

fn is_layout(groups: &[usize]) -> bool {
    matches!(
        groups,
        [_] | [4, 4, 4, 2..=4] | [4, 6, 4 | 5] | [4, 4, 4, 4, 3] | [6, 13]
    )
}

fn starts_as_card(digits: &[u8], groups: usize) -> bool {
    let [tens, ones, ..] = *digits else {
        return false;
    };
    match (digits.len(), (tens - b'0') * 10 + (ones - b'0')) {
        (14, 30 | 36 | 38 | 39) | (15, 34 | 37) | (19, 62 | 67) => true,
        (16, 22..=27 | 30..=69 | 81 | 82 | 90..=99) => true,
        (19, 40..=69) => groups > 1,
        _ => false,
    }
}

/// A match.
#[derive(Clone)]
pub struct Card {
    pub span: Range<usize>,
    digits: [u8; MOST_DIGITS],
    length: usize,
}

impl Card {
    pub fn digits(&self) -> &[u8] {
        &self.digits[..self.length]
    }
}

/// Gives `found` every match, by start and then by end, until it breaks.
#[inline(always)]
pub fn search<L: Lanes>(
    body: Body,
    mut found: impl FnMut(Card) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut search = Search {
        body,
        matched_to: 0,
        iban_to: 0,
        stretches: Default::default(),
    };
    for at in (0..body.bytes.len()).step_by(STRIDE) {
        if at % STEP >= STEP - STRIDE {
            (body.pause)();
        }
        let mut places = starts::<L>(body.bytes, at);
        while places != 0 {
            search.try_at(at + places.trailing_zeros() as usize, &mut found)?;
            places &= places - 1;
        }
    }
    ControlFlow::Continue(())
}

/// A whole stretch of hexadecimal digits and hyphens.
#[derive(Default)]
struct Stretch {
    span: Range<usize>,
    is_hash: bool,
}

struct Search<'a> {
    body: Body<'a>,
    /// The furthest end of a match so far.
    matched_to: usize,
    /// No match starts before this, the end of the last IBAN's four-digit groups.
    iban_to: usize,
    /// The last stretches that a match would start and end in. Keeping them keeps the time linear.
    stretches: [Stretch; 2],
}

impl Search<'_> {
    /// Finds the matches that start with the group at `start`.
    #[inline(never)]
    fn try_at(
        &mut self,
        start: usize,
        found: &mut impl FnMut(Card) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if start < self.iban_to || self.passes_iban(start) {
            return ControlFlow::Continue(());
        }
        let mut card = Card {
            span: start..start,
            digits: [0; MOST_DIGITS],
            length: 0,
        };
        let (mut lengths, mut next) = ([0; MOST_GROUPS], Some(self.group_at(start)));
        for count in 1..=MOST_GROUPS {
            let Some(group) = next.filter(|group| card.length + group.len() <= MOST_DIGITS) else {
                break;
            };
            for &digit in &self.body.bytes[group.clone()] {
                card.digits[card.length] = digit;
                card.length += 1;
            }
            (lengths[count - 1], card.span.end) = (group.len(), group.end);
            if starts_as_card(card.digits(), count)
                && is_layout(&lengths[..count])
                && kernel::sum(card.digits(), Role::Number).is_some_and(|sum| checksum::balances(sum, 10))
                && !(count == 1 && self.is_fraction(start))
                // Only these two stretches reach outside the match, and inside it there is no letter.
                && !self.is_in_hash(0, start)
                && !self.is_in_hash(1, group.end - 1)
            {
                self.matched_to = self.matched_to.max(group.end);
                found(card.clone())?;
            }
            next = self.group_after(group.end);
        }
        ControlFlow::Continue(())
    }

    /// A group that is too long for any match is cut off once that shows.
    #[inline(always)]
    fn group_at(&self, start: usize) -> Range<usize> {
        let bytes = self.body.bytes[start..].iter().take(MOST_DIGITS + 1);
        start..start + bytes.take_while(|byte| byte.is_ascii_digit()).count()
    }

    /// The next group of the run, after one that ends at `at`.
    #[inline(always)]
    fn group_after(&self, mut at: usize) -> Option<Range<usize>> {
        let Body { bytes, decode, .. } = self.body;
        for _ in 0..MOST_SEPARATORS {
            let (character, size) = separators::first_character(&bytes[at..], decode)?;
            at += (is_space(character) || is_dash(character)).then_some(size)?;
            if bytes.get(at)?.is_ascii_digit() {
                return Some(self.group_at(at));
            }
        }
        None
    }

    /// Whether the group at `start` is two digits behind two capitals. If so, its groups are passed.
    fn passes_iban(&mut self, start: usize) -> bool {
        let is_iban = matches!(self.body.bytes[..start], [.., b'A'..=b'Z', b'A'..=b'Z'])
            && self.group_at(start).len() == 2;
        if is_iban {
            self.iban_to = start + 2;
            while let Some(group) = self
                .group_after(self.iban_to)
                .filter(|group| group.len() == 4)
            {
                (self.body.pause)();
                self.iban_to = group.end;
            }
        }
        is_iban
    }

    fn is_fraction(&self, start: usize) -> bool {
        matches!(self.body.bytes[..start], [.., b'0'..=b'9', b'.']) && self.matched_to != start - 1
    }

    /// Whether the digit at `at` lies in a hash or UUID. `side` is the stretch to keep.
    fn is_in_hash(&mut self, side: usize, at: usize) -> bool {
        if !self.stretches[side].span.contains(&at) {
            let (before, after) = self.body.bytes.split_at(at);
            let (back, letter_before) = self.stretch_over(before.iter().rev());
            let (on, letter_after) = self.stretch_over(after.iter());
            self.stretches[side] = Stretch {
                span: at - back..at + on,
                is_hash: back + on >= SHORTEST_HASH && (letter_before || letter_after),
            };
        }
        self.stretches[side].is_hash
    }

    /// How many of `bytes` go on with a stretch, and whether one of those is a letter.
    fn stretch_over<'b>(&self, bytes: impl Iterator<Item = &'b u8>) -> (usize, bool) {
        let (mut length, mut has_letter) = (0, false);
        for byte in bytes.take_while(|&&byte| byte.is_ascii_hexdigit() || byte == b'-') {
            length += 1;
            has_letter |= byte.is_ascii_alphabetic();
            if length % STEP == 0 {
                (self.body.pause)();
            }
        }
        (length, has_letter)
    }
}
