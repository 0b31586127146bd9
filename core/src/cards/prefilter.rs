//! Tells quickly that a text is not worth decoding, which is so for most prose and most lines of a log.
//!
//! Without this, a search of log lines by the wide rule takes more than twice as long.

use super::escapes::{after_joint, piece_at};
use super::finder::{ByteFinder, NativeFinder};
use super::window::{self, STRIDE, places};
use super::{Body, INTERRUPT_INTERVAL};
use crate::limits::MIN_CARD_DIGITS;

/// The fewest digits of each of the first three groups of a card that has several.
const GROUP: usize = 4;

/// In UTF-8, the full-width digits differ from this only in their last byte.
const FULL_WIDTH_ZERO: [u8; 3] = [0xEF, 0xBC, 0x90];

/// Returns false only if neither reading of `body` can hold a card.
///
/// A card has 14 digits in a row, or four digits before a joint and its further groups. Those stand in
/// the text as they do in the copy, unless there is a soft line break or a full-width digit.
pub fn may_hold_card(body: Body) -> bool {
    let mut has_non_ascii = false;
    for at in (0..body.bytes.len()).step_by(STRIDE) {
        if at % INTERRUPT_INTERVAL >= INTERRUPT_INTERVAL - STRIDE {
            (body.check_interrupts)();
        }
        let [digits, letters, equals_signs, non_ascii] = window::masks(body.bytes, at, |block| {
            [
                NativeFinder::find_digits(block),
                NativeFinder::find_letters(block),
                NativeFinder::find_range(block, b'=', 1),
                NativeFinder::find_bytes_or_non_ascii(block, b""),
            ]
        });
        has_non_ascii |= non_ascii != 0;

        // Bit N of each mask says that so many digits stand from byte N on.
        let two = digits & (digits >> 1);
        let four = two & (two >> 2);
        let fourteen = four & (four >> 4) & (four >> 8) & (two >> 12);
        // No joint starts with a letter. Without that test, log lines with hashes take 10% longer.
        let last_four = four & !((digits | letters) >> 4);
        if fourteen != 0
            || places(last_four).any(|place| leads_to_groups(&body, at + place + GROUP))
            || (equals_signs != 0 && has_soft_break(&body, at, equals_signs))
            || (non_ascii != 0 && has_full_width_start(&body, at))
        {
            return true;
        }
    }
    // In other encodings than UTF-8, any character that is not ASCII could be a digit.
    has_non_ascii && (body.decode)(&FULL_WIDTH_ZERO) != ('\u{FF10}', FULL_WIDTH_ZERO.len())
}

fn has_soft_break(body: &Body, at: usize, equals_signs: u64) -> bool {
    let [line_ends] = window::masks(body.bytes, at, |block| {
        [NativeFinder::find_range(block, b'\r', 1) | NativeFinder::find_range(block, b'\n', 1)]
    });
    equals_signs & (line_ends >> 1) != 0
}

/// Tells whether the stride at `at` has a full-width digit in a group that could start a card.
fn has_full_width_start(body: &Body, at: usize) -> bool {
    let [first, second, third] = FULL_WIDTH_ZERO;
    let find = |byte, count| {
        let [mask] = window::masks(body.bytes, at, |block| {
            [NativeFinder::find_range(block, byte, count)]
        });
        mask
    };
    let firsts = find(first, 1);
    if firsts == 0 {
        return false;
    }
    let digits = firsts & (find(second, 1) >> 1) & (find(third, 10) >> 2);
    places(digits & !(digits << 3)).any(|place| starts_card(body, at + place))
}

/// Tells whether the group around the full-width digit at `at` could be the first of a card. The
/// answer is right for the first such digit of a group, which has only ASCII digits before it.
fn starts_card(body: &Body, at: usize) -> bool {
    let before = body.bytes[..at].iter().rev().take(MIN_CARD_DIGITS);
    let digits_before = before.take_while(|byte| byte.is_ascii_digit()).count();
    let (count, end) = count_digits(body.bytes, at - digits_before, MIN_CARD_DIGITS);
    count == MIN_CARD_DIGITS || (count >= GROUP && leads_to_groups(body, end))
}

/// Tells whether the groups that are joined to `at` could follow the first of a card. If only the
/// next one counted, lines with names such as `IMG_20260115_093000` would take four times as long.
fn leads_to_groups(body: &Body, at: usize) -> bool {
    let group_after = |at| {
        after_joint(body, at, piece_at).map(|end| count_digits(body.bytes, end, MIN_CARD_DIGITS))
    };
    match group_after(at) {
        Some((4 | 6, end)) => group_after(end).is_some_and(|(count, _)| count >= GROUP),
        Some((count, _)) => count == 13,
        None => false,
    }
}

/// Counts up to `most` ASCII and full-width digits from `at` on, and returns that count and their end.
fn count_digits(bytes: &[u8], mut at: usize, most: usize) -> (usize, usize) {
    for count in 0..most {
        at += match bytes[at..] {
            [b'0'..=b'9', ..] => 1,
            [0xEF, 0xBC, 0x90..=0x99, ..] => FULL_WIDTH_ZERO.len(),
            _ => return (count, at),
        };
    }
    (most, at)
}
