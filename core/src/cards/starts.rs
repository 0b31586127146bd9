//! Finds the few places where a match could start, 48 bytes at a time.

use super::finder::ByteFinder;
use super::window::{self, IN_STRIDE};

/// Returns a bit for each byte of the stride from `at` on. The bit is set where a group of
/// digits starts that is long enough for a card, or is joined to a further group as in a card.
/// `separators` lists the ASCII bytes that can join groups.
#[inline(always)]
pub fn possible_starts<F: ByteFinder>(bytes: &[u8], at: usize, separators: &[u8]) -> u64 {
    let [digits, separators] = window::masks(bytes, at, |block| {
        [
            F::find_digits(block),
            F::find_bytes_or_non_ascii(block, separators),
        ]
    });

    // Bit N of each mask says that so many digits stand from byte N on.
    let two = digits & (digits >> 1);
    let four = two & (two >> 2);
    let six = four & (two >> 4);
    let fourteen = six & (four >> 6) & (four >> 10);

    // Bit N says that one to three separator bytes stand from byte N on, and then four digits. Four
    // separator bytes count too, since a separator that is not ASCII has several bytes.
    let mut joint = separators;
    for _ in 0..3 {
        joint = separators & ((four | joint) >> 1);
    }

    // The first group of a card has four or six digits.
    let first_of_several = (four & (joint >> 4)) | (six & (joint >> 6));
    let follows_digit = (digits << 1) | u64::from(at > 0 && bytes[at - 1].is_ascii_digit());
    (fourteen | first_of_several) & !follows_digit & IN_STRIDE
}
