//! The reasons for an invalid character, each with its description and its remedy.

/// The likely reason for [`Error::InvalidCharacter`](super::Error::InvalidCharacter).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// The character is no digit, and nothing more is known.
    NotADigit,
    /// The same for a kind that takes letters too.
    NotADigitOrLetter,
    /// The same for a kind whose digits may have a prefix of letters.
    NotADigitOrPrefix,
    /// A dash stands before the first digit or after the last.
    OuterDash,
    /// A tab or a line break stands between digits.
    LineBreak,
    /// The text looks like `4.11111E+15`.
    ScientificNotation,
    /// The text looks like `3749.0`.
    TrailingZeroFraction,
    /// The character is a digit, but not an ASCII one.
    ForeignDigit,
    /// The text looks like `4111 **** **** 1111`.
    Masked,
    /// The text looks like `'3749`.
    LeadingApostrophe,
    /// The text looks like `3,749`.
    ThousandsSeparator,
    /// The kind has a letter in this place.
    LetterExpected,
    /// The kind has a digit in this place.
    DigitExpected,
    /// The kind has its check digit in this place.
    CheckDigitExpected,
    /// The alphabet does not have the character.
    NotInAlphabet {
        /// Whether the alphabet has no digit, and so may have been meant as the name of a kind.
        has_no_digit: bool,
    },
}

impl Cause {
    /// Returns the end of the sentence "The character at position N ...".
    pub(super) fn describe(self) -> &'static str {
        match self {
            Cause::NotADigit => "is neither a digit nor an allowed separator",
            Cause::NotADigitOrLetter => "is not a letter, a digit or an allowed separator",
            Cause::NotADigitOrPrefix => "is not a digit, an allowed separator or the prefix",
            Cause::OuterDash => "is a dash or minus sign that does not stand between digits",
            Cause::LineBreak => "is a tab or line break between digits",
            Cause::ScientificNotation => {
                "looks like part of scientific notation, as from a spreadsheet or a float cast to text"
            }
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

    /// Returns what to do about it, in whole sentences.
    pub fn remedy(self) -> &'static str {
        match self {
            Cause::NotADigit => "Use only digits, with spaces or dashes between them.",
            Cause::NotADigitOrLetter => {
                "Use ASCII letters and digits, with spaces or dashes between them."
            }
            Cause::NotADigitOrPrefix => {
                "Use digits, with spaces or dashes between them. The letters of the country may stand before them."
            }
            Cause::OuterDash => {
                "Remove it, unless the value is negative and so has no check digit."
            }
            Cause::LineBreak => "Check whether the value holds more than one number.",
            Cause::ScientificNotation => {
                "Digits may be lost. Export a spreadsheet's column again, as text. Cast a float \
                column to bigint before text."
            }
            Cause::TrailingZeroFraction | Cause::ThousandsSeparator => {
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
