//! What every input type has in common: it is read into a digit count, a sum and an output.

use super::checksum::{self, Checksum, Role};
use super::kernel;
use super::limits::MIN_DIGITS;
use super::output::Output;
use super::problem::Problem;

/// Something that has decimal digits: text or a number.
pub trait Source: Sized {
    type Error;

    /// Reads at least one digit. The output has room left for a check digit.
    fn read<O: Output>(self, role: Role) -> Result<Reading<O>, Self::Error>;

    /// The same for those who want no digits, which leaves room for a quicker way.
    #[inline(always)]
    fn tally(self, role: Role) -> Result<Reading<()>, Self::Error> {
        self.read(role)
    }
}

/// A source that has been read.
pub struct Reading<O> {
    /// Whether there are enough digits for a valid number.
    long_enough: bool,
    /// Equal to the Luhn sum modulo 10.
    sum: u64,
    pub(super) out: O,
}

impl Reading<()> {
    #[inline(always)]
    pub(super) fn of_sum(sum: u64, long_enough: bool) -> Self {
        Reading {
            long_enough,
            sum,
            out: (),
        }
    }
}

impl<O: Output> Reading<O> {
    /// The fast path. `None` unless `bytes` is one or more ASCII digits and nothing else.
    #[inline(always)]
    pub(super) fn of_plain(bytes: &[u8], role: Role) -> Option<Self> {
        let sum = kernel::sum(bytes, role)?;
        let digits = bytes.len();
        let mut out = O::with_capacity(digits + 1);
        out.write(bytes);
        Some(Reading {
            long_enough: digits >= MIN_DIGITS,
            sum,
            out,
        })
    }

    #[inline(always)]
    pub(super) fn check_digit(&self) -> u8 {
        checksum::complement(self.sum, 10)
    }

    /// Ends a payload's output with its check digit.
    #[inline(always)]
    pub(super) fn complete(mut self) -> O {
        self.out.write(&[b'0' + self.check_digit()]);
        self.out
    }

    /// The verdict on a number.
    #[inline(always)]
    pub(super) fn judge<E>(&self) -> Result<(), Problem<E>> {
        if !self.long_enough {
            Err(Problem::NoPayload)
        } else if checksum::balances(self.sum, 10) {
            Ok(())
        } else {
            Err(Problem::WrongCheckDigit)
        }
    }
}

/// Builds a [`Reading`] from ASCII digits that come one at a time.
pub struct Collector<O> {
    digits: usize,
    checksum: Checksum,
    out: O,
}

impl<O: Output> Collector<O> {
    #[inline(always)]
    pub fn new(most_digits: usize) -> Self {
        Collector {
            digits: 0,
            checksum: Checksum::EMPTY,
            out: O::with_capacity(most_digits + 1),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, digit: u8) {
        self.digits += 1;
        self.checksum = self.checksum.then(Checksum::digit(digit - b'0', 10));
        self.out.write(&[digit]);
    }

    #[inline(always)]
    pub fn finish(self, role: Role) -> Reading<O> {
        Reading {
            long_enough: self.digits >= MIN_DIGITS,
            sum: self.checksum.sum(role),
            out: self.out,
        }
    }
}
