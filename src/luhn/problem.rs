//! Why a number is not valid. No variant holds any of the number, so no message can repeat it.

use itoa::Buffer;

use super::cause::Cause;
use super::limits::MAX_BYTES;
use super::output::Output;

/// Text that cannot be read as digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TextError {
    TooLong,
    /// The first invalid character. Its position is in characters, from 1.
    InvalidCharacter {
        position: usize,
        cause: Cause,
    },
    Empty,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Problem<E = TextError> {
    Unreadable(E),
    NoPayload,
    WrongLength {
        size: &'static Size,
        found: usize,
    },
    AllZeros,
    WrongCheckDigit,
    /// A wrong check digit, in a number that a spreadsheet seems to have rounded.
    Rounded,
}

/// Whether text is a valid number, and why not.
pub type Verdict = Result<(), Problem>;

/// How long the identifiers of one kind are.
#[derive(Debug)]
pub struct Size {
    pub kind: &'static str,
    pub lengths: Lengths,
    /// What a length counts.
    pub unit: &'static str,
    /// Whether one may start with a zero, which a numeric column would drop.
    pub leading_zero: bool,
    /// Other lengths that are often met, each with an end for "so it may ...".
    pub lookalikes: &'static [(usize, &'static str)],
}

/// Each kind has one, so its place tells it apart.
impl PartialEq for Size {
    fn eq(&self, other: &Size) -> bool {
        std::ptr::eq(self, other)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Lengths {
    Only(usize),
    Either(usize, usize),
    Between(usize, usize),
}

impl Lengths {
    #[inline(always)]
    pub fn contains(self, length: usize) -> bool {
        match self {
            Lengths::Only(only) => length == only,
            Lengths::Either(least, most) => length == least || length == most,
            Lengths::Between(least, most) => (least..=most).contains(&length),
        }
    }

    /// The least and the most.
    pub const fn bounds(self) -> (usize, usize) {
        match self {
            Lengths::Only(only) => (only, only),
            Lengths::Either(least, most) | Lengths::Between(least, most) => (least, most),
        }
    }
}

impl<E> From<E> for Problem<E> {
    fn from(error: E) -> Self {
        Problem::Unreadable(error)
    }
}

impl TextError {
    /// One sentence for a person.
    pub fn detail<O: Output>(self) -> O {
        match self {
            TextError::TooLong => O::of(&[
                "A number may have at most ",
                Buffer::new().format(MAX_BYTES),
                " bytes, check digit included.",
            ]),
            TextError::InvalidCharacter { position, cause } => O::of(&[
                "The character at position ",
                Buffer::new().format(position),
                " ",
                cause.predicate(),
                ".",
            ]),
            TextError::Empty => O::of(&["The value is empty or blank."]),
        }
    }
}

impl Problem {
    /// A stable code to group by.
    pub fn code(self) -> &'static str {
        match self {
            Problem::Unreadable(TextError::TooLong) => "too_long",
            Problem::Unreadable(TextError::InvalidCharacter { .. }) => "invalid_character",
            Problem::Unreadable(TextError::Empty) => "empty",
            Problem::NoPayload | Problem::WrongLength { .. } => "wrong_length",
            Problem::AllZeros => "all_zeros",
            Problem::WrongCheckDigit | Problem::Rounded => "wrong_check_digit",
        }
    }

    /// One sentence for a person.
    pub fn detail<O: Output>(self) -> O {
        O::of(&[match self {
            Problem::Unreadable(error) => return error.detail(),
            Problem::WrongLength { size, found } => {
                return size.mismatch("this value", found, size.guess(found));
            }
            Problem::NoPayload => {
                "A number needs at least two digits: a payload and its check digit."
            }
            Problem::AllZeros => "Every digit is zero, as in a placeholder.",
            Problem::WrongCheckDigit => {
                "The check digit does not match, so a digit is probably mistyped or swapped."
            }
            Problem::Rounded => {
                "The check digit does not match and the value ends in zeros from the sixteenth \
                 digit on, so a spreadsheet may have rounded it."
            }
        }])
    }

    /// The same for a payload that no check digit completes, since the number would have this problem.
    pub fn payload_detail(self) -> String {
        match self {
            Problem::WrongLength { size, found } => {
                size.mismatch("this payload with its check digit", found, None)
            }
            Problem::WrongCheckDigit => "A check digit within the payload does not match.".into(),
            _ => self.detail(),
        }
    }
}

impl Size {
    /// What a value of the wrong length may be.
    fn guess(&self, found: usize) -> Option<&'static str> {
        let one_short = found + 1 == self.lengths.bounds().0;
        match self.lookalikes.iter().find(|(length, _)| *length == found) {
            Some((_, guess)) => Some(guess),
            None if self.leading_zero => one_short.then_some("have lost a leading zero"),
            None => one_short.then_some("lack its check digit"),
        }
    }

    fn mismatch<O: Output>(&self, subject: &str, found: usize, guess: Option<&str>) -> O {
        let (least, most) = self.lengths.bounds();
        let [a, b, c] = &mut [Buffer::new(); 3];
        let (least, link) = match self.lengths {
            Lengths::Only(_) => ("", ""),
            Lengths::Either(..) => (a.format(least), " or "),
            Lengths::Between(..) => (a.format(least), " to "),
        };
        let (so, guess) = guess.map_or(("", ""), |guess| (", so it may ", guess));
        #[rustfmt::skip]
        let parts = [
            "Kind ", self.kind, " has ", least, link, b.format(most), " ", self.unit,
            " and ", subject, " has ", c.format(found), so, guess, ".",
        ];
        O::of(&parts)
    }
}
