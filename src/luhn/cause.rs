//! Why a character is invalid, and what to do about it.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    Other,
    OuterDash,
    LineBreak,
    ScientificNotation,
    TrailingZeroFraction,
    ForeignDigit,
    LetterExpected,
    CheckDigitExpected,
    NotInAlphabet,
}

/// The zeros of the digit sets in common use. A fixed list, unlike `char::is_numeric`, gives the
/// same answer whichever Unicode version the compiler knows.
const FOREIGN_ZEROS: [u32; 19] = [
    0x660, 0x6F0, 0x7C0, 0x966, 0x9E6, 0xA66, 0xAE6, 0xB66, 0xBE6, 0xC66, 0xCE6, 0xD66, 0xE50,
    0xED0, 0xF20, 0x1040, 0x17E0, 0x1810, 0xFF10,
];

impl Cause {
    /// The likely origin of an invalid `character`, with which `rest` starts.
    pub(super) fn guess(character: char, rest: &[u8], follows_digit: bool) -> Cause {
        let in_set = |zero: &u32| (*zero..zero + 10).contains(&character.into());
        if FOREIGN_ZEROS.iter().any(in_set) {
            return Cause::ForeignDigit;
        }
        let rest = rest.trim_ascii_end();
        let (fraction, exponent) = match rest {
            [b'.' | b',', after @ ..] => {
                after.split_at(after.iter().take_while(|b| b.is_ascii_digit()).count())
            }
            _ => rest.split_at(0),
        };
        let digits = |bytes: &[u8]| !bytes.is_empty() && bytes.iter().all(u8::is_ascii_digit);
        match exponent {
            _ if !follows_digit => Cause::Other,
            [] if digits(fraction) && fraction.iter().all(|&b| b == b'0') => {
                Cause::TrailingZeroFraction
            }
            [b'E' | b'e', b'+', power @ ..] if digits(power) => Cause::ScientificNotation,
            [b'E' | b'e', power @ ..] if digits(fraction) && digits(power) => {
                Cause::ScientificNotation
            }
            _ => Cause::Other,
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
            Cause::LetterExpected => "is a digit where this kind has a letter",
            Cause::CheckDigitExpected => "is a letter where this kind has its check digit",
            Cause::NotInAlphabet => "is not in the alphabet",
        }
    }

    pub fn remedy(self) -> &'static str {
        match self {
            Cause::Other => "Use only digits, with spaces or dashes between them.",
            Cause::OuterDash => {
                "Remove it, unless the value is negative and so has no check digit."
            }
            Cause::LineBreak => "Check whether the value holds more than one number.",
            Cause::ScientificNotation | Cause::TrailingZeroFraction => {
                "Digits may be lost. Export the column from its source again, as text."
            }
            Cause::ForeignDigit => "Convert it to an ASCII digit, for example with translate().",
            Cause::LetterExpected | Cause::CheckDigitExpected => "Check the kind of identifier.",
            Cause::NotInAlphabet => "With an alphabet, case counts and nothing is skipped.",
        }
    }
}
