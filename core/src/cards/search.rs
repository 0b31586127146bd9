//! The tests for a match, as docs/reference.md states them. Users' constraints and indexes depend on
//! them, so any change is a corrected answer.
//!
//! Characters that are not ASCII are only ever read forwards from an ASCII digit, since that is a
//! boundary between characters in every encoding.

use std::marker::PhantomData;
use std::ops::Range;

use super::finder::ByteFinder;
use super::lists::is_in_list;
use super::starts::possible_starts;
use super::window::STRIDE;
use super::{Body, INTERRUPT_INTERVAL};
use crate::limits::MAX_CARD_DIGITS;
use crate::read::separators::{self, is_dash, is_space};
use crate::sum::{self, Role, kernel};

const MAX_GROUPS: usize = 5;
pub const MAX_SEPARATORS: usize = 3;
const MIN_HASH_LENGTH: usize = 24;

/// Test 2: the digits have the length and the start of a card, and pass Luhn.
fn are_card_digits(digits: &[u8], group_count: usize) -> bool {
    let [tens, ones, ..] = *digits else {
        return false;
    };
    let starts_as_card = match (digits.len(), (tens - b'0') * 10 + (ones - b'0')) {
        (14, 30 | 36 | 38 | 39) | (15, 34 | 37) | (19, 62 | 67) => true,
        (16, 22..=27 | 30..=69 | 81 | 82 | 90..=99) => true,
        (19, 40..=69) => group_count == MAX_GROUPS,
        _ => false,
    };
    starts_as_card
        && kernel::sum(digits, Role::Number).is_some_and(|sum| sum::is_valid_sum(sum, 10))
}

/// What stands between two groups. Only the decoded text has the last two.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    /// One to three spaces.
    Spaces,
    /// The same, where one or more of them is a dash.
    Dash,
    /// Either of those, where one or more of them is a line end.
    LineEnd,
    /// One dot.
    Dot,
}

/// Whether hashes, fractions and lists excuse the digits of a card, as tests 3 to 5 say.
#[derive(Clone, Copy, PartialEq)]
pub enum Excuses {
    /// They do.
    Apply,
    /// Only tests 1 and 2 count.
    None,
}

/// A match.
#[derive(Clone, Default)]
pub struct Card {
    /// Where it stands in the text, from its first digit to its last.
    pub span: Range<usize>,
    digits: [u8; MAX_CARD_DIGITS],
    digit_count: usize,
}

impl Card {
    /// Returns its digits, in ASCII.
    pub fn digits(&self) -> &[u8] {
        &self.digits[..self.digit_count]
    }
}

/// The groups that have been read from one possible start.
#[derive(Default)]
struct Candidate {
    card: Card,
    group_lengths: [usize; MAX_GROUPS],
    group_count: usize,
    /// How many of its joints are of each sort but spaces.
    dashes: usize,
    line_ends: usize,
    dots: usize,
}

impl Candidate {
    fn has_room_for(&self, group_length: usize) -> bool {
        self.group_count < MAX_GROUPS && self.card.digit_count + group_length <= MAX_CARD_DIGITS
    }

    /// Adds a group, which ends at the offset `end` in the text.
    fn add(&mut self, group: &[u8], end: usize) {
        let mut count = self.card.digit_count;
        for &digit in group {
            self.card.digits[count] = digit;
            count += 1;
        }
        self.card.digit_count = count;
        self.card.span.end = end;
        self.group_lengths[self.group_count] = group.len();
        self.group_count += 1;
    }

    /// Test 1: the groups have the lengths and the joints that cards are printed with.
    fn has_card_layout(&self) -> bool {
        match self.group_lengths[..self.group_count] {
            [_] => true,
            // Other joints are those of an id before a timestamp, or of a fraction.
            [6, 13] => self.dashes + self.line_ends + self.dots == 0,
            // A card wraps once at most, which a column of numbers does not.
            [4, 4, 4, 2..=4] | [4, 6, 4 | 5] | [4, 4, 4, 4, 3] => {
                self.line_ends <= 1 && (self.dots == 0 || self.dots == self.group_count - 1)
            }
            _ => false,
        }
    }
}

/// An iterator over the matches in a text, in order of start and then of end.
///
/// With `WIDE`, dots, line feeds, tabs and underscores join groups too. That is for text that has been decoded.
///
/// Without the methods that are forced inline, text that is dense with cards takes 25% longer.
pub struct Search<'a, F, const WIDE: bool> {
    body: Body<'a>,
    finder: PhantomData<F>,
    excuses: Excuses,
    /// The offset up to which possible starts have been looked for.
    scanned_to: usize,
    /// A bit for each start in the last stride that has not been tried yet.
    untried_starts: u64,
    candidate: Candidate,
    /// Whether the candidate is a match. With a further group it may grow into another.
    has_match: bool,
    /// The furthest end of a match so far.
    matched_to: usize,
}

impl<F: ByteFinder, const WIDE: bool> Iterator for Search<'_, F, WIDE> {
    type Item = Card;

    #[inline(always)]
    fn next(&mut self) -> Option<Card> {
        self.has_match = self.has_match && self.finds_longer_match();
        while !self.has_match {
            let start = self.next_start()?;
            self.has_match = self.finds_match_at(start);
        }
        Some(self.candidate.card.clone())
    }
}

impl<'a, F: ByteFinder, const WIDE: bool> Search<'a, F, WIDE> {
    /// Starts a search. Every finder gives the same matches.
    pub fn new(body: Body<'a>, excuses: Excuses) -> Self {
        Search {
            body,
            finder: PhantomData,
            excuses,
            scanned_to: 0,
            untried_starts: 0,
            candidate: Candidate::default(),
            has_match: false,
            matched_to: 0,
        }
    }

    #[inline(always)]
    fn next_start(&mut self) -> Option<usize> {
        let separators: &[u8] = if WIDE { b" -.\n\t_" } else { b" -" };
        while self.untried_starts == 0 {
            if self.scanned_to >= self.body.bytes.len() {
                return None;
            }
            self.untried_starts =
                possible_starts::<F>(self.body.bytes, self.scanned_to, separators);
            self.scanned_to += STRIDE;
            if self.scanned_to % INTERRUPT_INTERVAL < STRIDE {
                (self.body.check_interrupts)();
            }
        }
        let place = self.untried_starts.trailing_zeros() as usize;
        self.untried_starts &= self.untried_starts - 1;
        Some(self.scanned_to - STRIDE + place)
    }

    /// Makes a new candidate at `start`, and tells whether it grows into a match.
    #[inline(never)]
    fn finds_match_at(&mut self, start: usize) -> bool {
        self.candidate = Candidate::default();
        self.candidate.card.span.start = start;
        self.grows_into_match(Some(self.group_at(start)))
    }

    /// Tells whether the last match grows into a longer one.
    fn finds_longer_match(&mut self) -> bool {
        let group = self.join_next_group();
        self.grows_into_match(group)
    }

    /// Adds `next`, and then the groups after it, until the candidate is a match or is too long.
    fn grows_into_match(&mut self, mut next: Option<Range<usize>>) -> bool {
        while let Some(group) = next
            && self.candidate.has_room_for(group.len())
        {
            self.candidate
                .add(&self.body.bytes[group.clone()], group.end);
            if self.is_match() {
                self.matched_to = self.matched_to.max(group.end);
                return true;
            }
            next = self.join_next_group();
        }
        false
    }

    fn is_match(&self) -> bool {
        let candidate = &self.candidate;
        are_card_digits(candidate.card.digits(), candidate.group_count)
            && candidate.has_card_layout()
            && (self.excuses == Excuses::None || !self.is_excused())
    }

    fn is_excused(&self) -> bool {
        let span = &self.candidate.card.span;
        // A candidate has no letter, so a hash must reach it through its first or last digit.
        self.is_in_hash(span.start)
            || self.is_in_hash(span.end - 1)
            || (self.candidate.group_count == 1 && self.is_fraction(span.start))
            || is_in_list(self.body.bytes, span)
    }

    /// Returns the group after the candidate's last one, and counts the joint between them.
    #[inline(always)]
    fn join_next_group(&mut self) -> Option<Range<usize>> {
        let (joint, group) = self.group_after(self.candidate.card.span.end)?;
        self.candidate.dashes += usize::from(joint == Joint::Dash);
        self.candidate.line_ends += usize::from(joint == Joint::LineEnd);
        self.candidate.dots += usize::from(joint == Joint::Dot);
        Some(group)
    }

    /// Returns the group that starts at `start`. One that is too long for a card is cut short.
    #[inline(always)]
    fn group_at(&self, start: usize) -> Range<usize> {
        let bytes = self.body.bytes[start..].iter().take(MAX_CARD_DIGITS + 1);
        start..start + bytes.take_while(|byte| byte.is_ascii_digit()).count()
    }

    /// Returns the group that is joined to the one that ends at `at`, if there is one.
    #[inline(always)]
    fn group_after(&self, mut at: usize) -> Option<(Joint, Range<usize>)> {
        let Body { bytes, decode, .. } = self.body;
        if WIDE && matches!(bytes[at..], [b'.', b'0'..=b'9', ..]) {
            return Some((Joint::Dot, self.group_at(at + 1)));
        }
        let mut joint = Joint::Spaces;
        for _ in 0..MAX_SEPARATORS {
            let rest = &bytes[at..];
            let (character, size) = separators::character(*rest.first()?, rest, decode);
            joint = joint.max(match character {
                '\n' if WIDE => Joint::LineEnd,
                '\t' if WIDE => Joint::Spaces,
                '_' if WIDE => Joint::Dash,
                _ if is_space(character) => Joint::Spaces,
                _ if is_dash(character) => Joint::Dash,
                _ => return None,
            });
            at += size;
            if bytes.get(at)?.is_ascii_digit() {
                return Some((joint, self.group_at(at)));
            }
        }
        None
    }

    /// Test 3: the digit at `at` lies in a hash. No group of a card is that long, so the hash has a letter.
    fn is_in_hash(&self, at: usize) -> bool {
        let (before, after) = self.body.bytes.split_at(at);
        let is_hexadecimal = |byte: &&u8| byte.is_ascii_hexdigit();
        let before = before.iter().rev().take_while(is_hexadecimal);
        let after = after.iter().take_while(is_hexadecimal);
        before.chain(after).nth(MIN_HASH_LENGTH - 1).is_some()
    }

    /// Test 4: the group at `start` follows a decimal point, and no match ends before that point.
    fn is_fraction(&self, start: usize) -> bool {
        matches!(self.body.bytes[..start], [.., b'0'..=b'9', b'.']) && self.matched_to != start - 1
    }
}
