//! Guesses how an invalid character got into a number, so that a message can name the cause.

use crate::error::Cause;
use crate::sum::kernel::all_digits;

/// The zeros of the digit sets in common use. A fixed list, unlike `char::is_numeric`, gives the
/// same answer whichever Unicode version the compiler knows.
const FOREIGN_ZEROS: [u32; 19] = [
    0x660, 0x6F0, 0x7C0, 0x966, 0x9E6, 0xA66, 0xAE6, 0xB66, 0xBE6, 0xC66, 0xCE6, 0xD66, 0xE50,
    0xED0, 0xF20, 0x1040, 0x17E0, 0x1810, 0xFF10,
];

/// Returns the likely cause of an invalid `character`, if it fits a known pattern.
///
/// `bytes` is that character as it is encoded, and `after` is the rest of the text.
pub fn guess_cause(
    character: char,
    bytes: &[u8],
    after: &[u8],
    digits_before: usize,
) -> Option<Cause> {
    let after = after.trim_ascii_end();
    let is_foreign_digit = |zero: &u32| (*zero..zero + 10).contains(&character.into());
    match character {
        _ if FOREIGN_ZEROS.iter().any(is_foreign_digit) => Some(Cause::ForeignDigit),
        '*' | 'x' | 'X' | '#' | '\u{2022}' if after.starts_with(bytes) => Some(Cause::Masked),
        '[' if after.starts_with(b"**") => Some(Cause::Masked),
        '\'' if digits_before == 0 => Some(Cause::LeadingApostrophe),
        _ if digits_before == 0 => None,
        'E' | 'e' if after.strip_prefix(b"+").is_some_and(all_digits) => {
            Some(Cause::ScientificNotation)
        }
        '.' | ',' if is_zero_fraction(after) => Some(Cause::TrailingZeroFraction),
        '.' | ',' if is_fraction_and_exponent(after) => Some(Cause::ScientificNotation),
        '.' | ',' | '\'' if digits_before <= 3 && is_groups_of_three(after, bytes[0]) => {
            Some(Cause::ThousandsSeparator)
        }
        _ => None,
    }
}

fn is_zero_fraction(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(|&byte| byte == b'0')
}

fn is_fraction_and_exponent(text: &[u8]) -> bool {
    let fraction_length = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    match &text[fraction_length..] {
        [b'E' | b'e', b'+', power @ ..] => all_digits(power),
        [b'E' | b'e', power @ ..] => fraction_length > 0 && all_digits(power),
        _ => false,
    }
}

/// The last group may have a fraction after it.
fn is_groups_of_three(text: &[u8], separator: u8) -> bool {
    let is_group = |group: &[u8]| match group.split_at_checked(3) {
        Some((digits, [] | [b'.' | b',', ..])) => all_digits(digits),
        _ => false,
    };
    text.split(|&byte| byte == separator).all(is_group)
}
