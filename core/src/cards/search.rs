//! The rule for a match, as docs/reference.md states it. Users' constraints and indexes depend on
//! its answers under [`Excuses::All`], so those must never change.
//!
//! Characters that are not ASCII are only ever read forwards from an ASCII digit, since that is a
//! boundary between characters in every encoding.

use std::marker::PhantomData;
use std::ops::Range;

use super::finder::ByteFinder;
use super::starts::possible_starts;
use super::window::STRIDE;
use super::{Body, INTERRUPT_INTERVAL};
use crate::limits::MAX_CARD_DIGITS;
use crate::read::separators::{self, is_dash, is_space};
use crate::sum::{self, Role, kernel};

const MAX_GROUPS: usize = 5;
pub const MAX_SEPARATORS: usize = 3;
const MIN_HASH_LENGTH: usize = 24;

/// Test 1: the groups have the lengths that cards are printed in.
fn is_card_layout(group_lengths: &[usize]) -> bool {
    matches!(
        group_lengths,
        [_] | [4, 4, 4, 2..=4] | [4, 6, 4 | 5] | [4, 4, 4, 4, 3] | [6, 13]
    )
}

/// Test 2: the digits have the length and the start of a card, and pass Luhn.
fn are_card_digits(digits: &[u8], is_grouped: bool) -> bool {
    let [tens, ones, ..] = *digits else {
        return false;
    };
    let starts_as_card = match (digits.len(), (tens - b'0') * 10 + (ones - b'0')) {
        (14, 30 | 36 | 38 | 39) | (15, 34 | 37) | (19, 62 | 67) => true,
        (16, 22..=27 | 30..=69 | 81 | 82 | 90..=99) => true,
        (19, 40..=69) => is_grouped,
        _ => false,
    };
    starts_as_card
        && kernel::sum(digits, Role::Number).is_some_and(|sum| sum::is_valid_sum(sum, 10))
}

/// What stands between two groups. Only the wide rule has the last two.
#[derive(Clone, Copy, PartialEq)]
enum Joint {
    /// One to three spaces and dashes.
    Separators,
    /// The same, where one or more of them is a line end.
    LineEnd,
    /// One dot.
    Dot,
}

/// Which of tests 3 to 5 apply. They excuse hashes, fractions and what looks like an IBAN.
#[derive(Clone, Copy, PartialEq)]
pub enum Excuses {
    /// For the plain and the wide rule.
    All,
    /// Test 3 excuses only a match that a letter of the hash touches. Test 5 does not apply, since
    /// cleaning knows the true IBANs.
    OfCleaning,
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
    /// How many of its joints are line ends, and how many are dots.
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

    /// A card wraps once at most, which a column of numbers does not. If it has dots, it has them at
    /// every joint, and more than the one of a fraction.
    fn has_card_joints(&self) -> bool {
        let is_dotted = self.dots >= 2 && self.dots == self.group_count - 1;
        self.line_ends <= 1 && (self.dots == 0 || is_dotted)
    }
}

/// A whole stretch of hexadecimal digits and hyphens.
#[derive(Default)]
struct HexStretch {
    span: Range<usize>,
    is_hash: bool,
}

/// An iterator over the matches in a text, in order of start and then of end.
///
/// With `WIDE`, dots and line feeds join groups too. That is for text that has been decoded.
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
    /// The end of the last IBAN's four-digit groups. No match starts before it.
    iban_to: usize,
    /// The last stretches that a candidate started and ended in. Without them, a long stretch would
    /// be measured again for every candidate in it, and the time would be quadratic.
    stretches: [HexStretch; 2],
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
    pub fn new(body: Body<'a>) -> Self {
        Search {
            body,
            finder: PhantomData,
            excuses: Excuses::All,
            scanned_to: 0,
            untried_starts: 0,
            candidate: Candidate::default(),
            has_match: false,
            matched_to: 0,
            iban_to: 0,
            stretches: Default::default(),
        }
    }

    pub(super) fn allowing(mut self, excuses: Excuses) -> Self {
        self.excuses = excuses;
        self
    }

    #[inline(always)]
    fn next_start(&mut self) -> Option<usize> {
        let separators: &[u8] = if WIDE { b" -.\n" } else { b" -" };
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
        if self.excuses == Excuses::All && self.is_in_iban(start) {
            return false;
        }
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

    fn is_match(&mut self) -> bool {
        let candidate = &self.candidate;
        let is_grouped = candidate.group_count > 1;
        are_card_digits(candidate.card.digits(), is_grouped)
            && is_card_layout(&candidate.group_lengths[..candidate.group_count])
            && candidate.has_card_joints()
            && (self.excuses == Excuses::None
                || !self.is_excused(candidate.card.span.clone(), is_grouped))
    }

    fn is_excused(&mut self, span: Range<usize>, is_grouped: bool) -> bool {
        // A candidate has no letter, so a hash must reach it through its first or last digit.
        let bytes = self.body.bytes;
        let (before, after) = (bytes[..span.start].last(), bytes.get(span.end));
        (!is_grouped && self.is_fraction(span.start))
            || (self.lets_hash_excuse(before) && self.is_in_hash(span.start, 0))
            || (self.lets_hash_excuse(after) && self.is_in_hash(span.end - 1, 1))
    }

    /// Tells whether test 3 applies at the end of a match that has this neighbour. In cleaning, digits
    /// that a hyphen sets apart are judged alone, as in `charge-4111-1111-1111-1111-failed`.
    fn lets_hash_excuse(&self, neighbour: Option<&u8>) -> bool {
        // A match is made of whole groups, so its neighbour is never a decimal digit.
        self.excuses == Excuses::All || neighbour.is_some_and(u8::is_ascii_hexdigit)
    }

    /// Returns the group after the candidate's last one, and counts the joint between them.
    #[inline(always)]
    fn join_next_group(&mut self) -> Option<Range<usize>> {
        let (joint, group) = self.group_after(self.candidate.card.span.end)?;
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
        let mut joint = Joint::Separators;
        for _ in 0..MAX_SEPARATORS {
            let rest = &bytes[at..];
            let (character, size) = separators::character(*rest.first()?, rest, decode);
            if WIDE && character == '\n' {
                joint = Joint::LineEnd;
            } else if !is_space(character) && !is_dash(character) {
                return None;
            }
            at += size;
            if bytes.get(at)?.is_ascii_digit() {
                return Some((joint, self.group_at(at)));
            }
        }
        None
    }

    /// Test 3: the digit at `at` lies in a hash or a UUID. `slot` says which stretch to keep.
    #[inline(always)]
    fn is_in_hash(&mut self, at: usize, slot: usize) -> bool {
        if !self.stretches[slot].span.contains(&at) {
            let (length_before, letter_before) = self.measure_stretch((0..at).rev());
            let (length_after, letter_after) = self.measure_stretch(at..self.body.bytes.len());
            let span = at - length_before..at + length_after;
            let is_hash = span.len() >= MIN_HASH_LENGTH && (letter_before || letter_after);
            self.stretches[slot] = HexStretch { span, is_hash };
        }
        self.stretches[slot].is_hash
    }

    /// Returns how many of `offsets` continue a stretch, and whether one of those has a letter.
    fn measure_stretch(&self, offsets: impl Iterator<Item = usize>) -> (usize, bool) {
        let mut length = 0;
        let mut has_letter = false;
        let bytes = offsets.map(|at| self.body.bytes[at]);
        for byte in bytes.take_while(|&byte| byte == b'-' || byte.is_ascii_hexdigit()) {
            length += 1;
            has_letter |= byte.is_ascii_alphabetic();
            if length % INTERRUPT_INTERVAL == 0 {
                (self.body.check_interrupts)();
            }
        }
        (length, has_letter)
    }

    /// Test 4: the group at `start` follows a decimal point, and no match ends before that point.
    fn is_fraction(&self, start: usize) -> bool {
        matches!(self.body.bytes[..start], [.., b'0'..=b'9', b'.']) && self.matched_to != start - 1
    }

    /// Test 5: the group at `start` belongs to an IBAN. That is two digits after two capitals, and
    /// the four-digit groups that follow them. Starts must be asked about in order.
    fn is_in_iban(&mut self, start: usize) -> bool {
        if start >= self.iban_to && self.starts_iban(start) {
            self.iban_to = start + 2;
            while let Some((_, group)) = self.group_after(self.iban_to)
                && group.len() == 4
            {
                (self.body.check_interrupts)();
                self.iban_to = group.end;
            }
        }
        start < self.iban_to
    }

    fn starts_iban(&self, start: usize) -> bool {
        matches!(self.body.bytes[..start], [.., b'A'..=b'Z', b'A'..=b'Z'])
            && self.group_at(start).len() == 2
    }
}
