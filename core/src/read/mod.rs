//! Reading text and numbers. Nothing here knows a kind of identifier by name.
//!
//! Every input is a [`Source`]. Reading one checks its characters, sums its digits and copies them
//! to an [`Output`], all in one pass.

mod diagnose;
pub(crate) mod number;
mod output;
pub(crate) mod scanner;
pub(crate) mod separators;
pub(crate) mod syntax;
pub(crate) mod text;

pub use number::Decimal;
pub use output::Output;
pub use separators::{Decoder, character, decode_utf8};
pub use text::Text;

use crate::error::Error;
use crate::limits::MIN_DIGITS;
use crate::sum::{self, Checksum, Role, kernel};

/// Something that has decimal digits: text or a number.
pub trait Source: Sized {
    /// Sums the digits, of which there must be at least one, and copies them to a new output. That
    /// output has room left for a check digit.
    fn read<O: Output>(self, role: Role) -> Result<Tally<O>, Error>;

    /// Like `read`, but produces no output, so a type can sum faster.
    fn sum(self, role: Role) -> Result<Tally<()>, Error> {
        self.read(role)
    }
}

/// What a [`Source`] adds up to, with the copy of its digits.
pub struct Tally<O> {
    /// Whether there are enough digits for a valid number.
    is_long_enough: bool,
    /// This equals the Luhn sum modulo 10.
    sum: u64,
    pub(crate) output: O,
}

impl Tally<()> {
    fn of_sum(sum: u64, is_long_enough: bool) -> Self {
        Tally {
            is_long_enough,
            sum,
            output: (),
        }
    }
}

impl<O: Output> Tally<O> {
    /// Reads `bytes` with the kernel. Returns `None` unless they are one or more ASCII digits.
    #[inline(always)]
    pub(crate) fn of_plain_digits(bytes: &[u8], role: Role) -> Option<Self> {
        let sum = kernel::sum(bytes, role)?;
        let mut output = O::with_capacity(bytes.len() + 1);
        output.write(bytes);
        Some(Tally {
            is_long_enough: bytes.len() >= MIN_DIGITS,
            sum,
            output,
        })
    }

    /// Returns the check digit of what was read as a payload.
    pub(crate) fn check_digit(&self) -> u8 {
        sum::check_value(self.sum, 10)
    }

    /// Returns the output of what was read as a payload, with its check digit added.
    pub(crate) fn with_check_digit(mut self) -> O {
        self.output.write(&[b'0' + self.check_digit()]);
        self.output
    }

    /// Succeeds if what was read as a number is valid.
    pub(crate) fn verify(&self) -> Result<(), Error> {
        if !self.is_long_enough {
            Err(Error::TooShort)
        } else if sum::is_valid_sum(self.sum, 10) {
            Ok(())
        } else {
            // With this hint the processor predicts the answer, and need not wait for the sum.
            // Without it, a query that validates integers takes 5% longer.
            std::hint::cold_path();
            Err(Error::WrongCheckDigit)
        }
    }
}

/// Builds a [`Tally`] from ASCII digits that come one at a time.
pub(crate) struct Collector<O> {
    digit_count: usize,
    checksum: Checksum,
    output: O,
}

impl<O: Output> Collector<O> {
    pub fn new(most_digits: usize) -> Self {
        Collector {
            digit_count: 0,
            checksum: Checksum::EMPTY,
            output: O::with_capacity(most_digits + 1),
        }
    }

    pub fn push(&mut self, digit: u8) {
        let next = Checksum::of_digit(digit - b'0', 10);
        self.digit_count += 1;
        self.checksum = self.checksum.followed_by(next);
        self.output.write(&[digit]);
    }

    pub fn finish(self, role: Role) -> Tally<O> {
        Tally {
            is_long_enough: self.digit_count >= MIN_DIGITS,
            sum: self.checksum.sum(role),
            output: self.output,
        }
    }
}
