//! Why a character is invalid, and what to do about it.

use super::kernel::all_digits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    Other,
    OuterDash,
    LineBreak,
    ScientificNotation,
    TrailingZeroFraction,
    ForeignDigit,
    Masked,
    LeadingApostrophe,
    ThousandsSeparator,
    LetterExpected,
    DigitExpected,
    CheckDigitExpected,
    NotInAlphabet { is_word: bool },
}

/// The zeros of the digit sets in common use. A fixed list, unlike `char::is_numeric`, gives the
/// same answer whichever Unicode version the compiler knows.
const FOREIGN_ZEROS: [u32; 19] = [
    0x660, 0x6F0, 0x7C0, 0x966, 0x9E6, 0xA66, 0xAE6, 0xB66, 0xBE6, 0xC66, 0xCE6, 0xD66, 0xE50,
    0xED0, 0xF20, 0x1040, 0x17E0, 0x1810, 0xFF10,
];

impl Cause {
    /// The likely origin of an invalid `character`, from its `bytes`, those `after` it and the
    /// `count` of digits before it.
    pub(super) fn guess(character: char, (bytes, after): (&[u8], &[u8]), count: usize) -> Cause {
        let in_set = |zero: &u32| (*zero..zero + 10).contains(&character.into());
        let after = after.trim_ascii_end();
        let (fraction, tail) =
            after.split_at(after.iter().take_while(|b| b.is_ascii_digit()).count());
        match character {
            _ if FOREIGN_ZEROS.iter().any(in_set) => Cause::ForeignDigit,
            '*' | 'x' | 'X' | '#' | '\u{2022}' if after.starts_with(bytes) => Cause::Masked,
            '[' if after.starts_with(b"**") => Cause::Masked,
            '\'' if count == 0 => Cause::LeadingApostrophe,
            _ if count == 0 => Cause::Other,
            'E' | 'e' if after.strip_prefix(b"+").is_some_and(all_digits) => {
                Cause::ScientificNotation
            }
            '.' | ',' => match tail {
                [] if all_digits(fraction) && fraction.iter().all(|&b| b == b'0') => {
                    Cause::TrailingZeroFraction
                }
                [b'E' | b'e', b'+', power @ ..] if all_digits(power) => Cause::ScientificNotation,
                [b'E' | b'e', power @ ..] if all_digits(fraction) && all_digits(power) => {
                    Cause::ScientificNotation
                }
                _ => Cause::thousands_or_other(bytes[0], after, count),
            },
            '\'' => Cause::thousands_or_other(bytes[0], after, count),
            _ => Cause::Other,
        }
    }

    /// Thousands are one to three digits and then groups of three. The last may have a fraction.
    fn thousands_or_other(separator: u8, after: &[u8], count: usize) -> Cause {
        let is_group = |group: &[u8]| match group.split_at_checked(3) {
            Some((digits, [] | [b'.' | b',', ..])) => all_digits(digits),
            _ => false,
        };
        match count <= 3 && after.split(|&byte| byte == separator).all(is_group) {
            true => Cause::ThousandsSeparator,
            false => Cause::Other,
        }
    }

    /// Completes "The character at position N ...".
    pub(super) fn predicate(self) -> &'static str {
        match self {
            Cause::Other => "is neither a digit nor an allowed separator",
            Cause::OuterDash => "is a dash or minus sign that does not stand between digits",
            Cause::LineBreak => "is a tab or line break between digits",
            Cause::ScientificNotation => "looks like part of a spreadsheet's scientific notation",
            Cause::TrailingZeroFraction => {
                "starts a trailing \".0\", as spreadsheets add to numbers"
            }
            Cause::ForeignDigit => "is a digit of another script",
            Cause::Masked => "looks like part of a masked number, whose digits are hidden",
            Cause::LeadingApostrophe => "is a leading apostrophe, as spreadsheets put before text",
            Cause::ThousandsSeparator => "looks like a thousands separator",
            Cause::DigitExpected => "stands where this kind has a digit",
            Cause::LetterExpected => "is a digit where this kind has a letter",
            Cause::CheckDigitExpected => "is a letter where this kind has its check digit",
            Cause::NotInAlphabet { .. } => "is not in the alphabet",
        }
    }

    pub fn remedy(self) -> &'static str {
        match self {
            Cause::Other => "Use only digits, with spaces or dashes between them.",
            Cause::OuterDash => {
                "Remove it, unless the value is negative and so has no check digit."
            }
            Cause::LineBreak => "Check whether the value holds more than one number.",
            Cause::ScientificNotation | Cause::TrailingZeroFraction | Cause::ThousandsSeparator => {
                "Digits may be lost. Export the column from its source again, as text."
            }
            Cause::ForeignDigit => "Convert it to an ASCII digit, for example with translate().",
            Cause::Masked => "A masked number cannot be checked. Use the whole number.",
            Cause::LeadingApostrophe => "Remove it, for example with ltrim().",
            Cause::LetterExpected | Cause::DigitExpected | Cause::CheckDigitExpected => {
                "Check the kind of identifier."
            }
            Cause::NotInAlphabet { .. } => "With an alphabet, case counts and nothing is skipped.",
        }
    }
}
