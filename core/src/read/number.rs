//! Numbers as input. A whole number that is not negative acts as its decimal digits.

use super::{Collector, Output, Source, Tally};
use crate::error::Error;
use crate::sum::{Checksum, Role};

/// Writes the decimal digits of `integer` into `buffer`, and returns them.
pub fn digits_of(integer: i64, buffer: &mut itoa::Buffer) -> Result<&[u8], Error> {
    let unsigned = u64::try_from(integer).map_err(|_| Error::Negative)?;
    Ok(buffer.format(unsigned).as_bytes())
}

/// The sum of each of 0000 to 9999, in both roles. Four digits are an even count, so the sums of
/// several such groups simply add up.
///
/// Without this table, a query that validates integers takes 10 to 13% longer.
static SUMS_OF_FOUR_DIGITS: [[u8; 2]; 10_000] = {
    let mut sums = [[0; 2]; 10_000];
    let mut value = 0;
    while value < sums.len() {
        let mut checksum = Checksum::EMPTY;
        let mut unit = 1000;
        while unit > 0 {
            checksum = checksum.followed_by(Checksum::of_digit((value / unit % 10) as u8, 10));
            unit /= 10;
        }
        sums[value][Role::Payload as usize] = checksum.sum(Role::Payload) as u8;
        sums[value][Role::Number as usize] = checksum.sum(Role::Number) as u8;
        value += 1;
    }
    sums
};

impl Source for i64 {
    #[inline(always)]
    fn read<O: Output>(self, role: Role) -> Result<Tally<O>, Error> {
        let mut buffer = itoa::Buffer::new();
        let digits = digits_of(self, &mut buffer)?;
        Tally::of_plain_digits(digits, role).ok_or(Error::Internal)
    }

    fn sum(self, role: Role) -> Result<Tally<()>, Error> {
        let value = u64::try_from(self).map_err(|_| Error::Negative)?;
        let sum_last_four =
            |digits: u32| u64::from(SUMS_OF_FOUR_DIGITS[digits as usize % 10_000][role as usize]);
        let sum_last_eight = |digits: u64| {
            let eight = (digits % 10_u64.pow(8)) as u32;
            sum_last_four(eight) + sum_last_four(eight / 10_000)
        };
        let sum = sum_last_eight(value)
            + sum_last_eight(value / 10_u64.pow(8))
            + sum_last_four((value / 10_u64.pow(16)) as u32);
        Ok(Tally::of_sum(sum, value >= 10))
    }
}

/// Returns the integer that a float stands for. Its type must hold every whole number below 2 to
/// the power of `exact_bits`.
fn whole_number(float: f64, exact_bits: u32) -> Result<i64, Error> {
    if !float.is_finite() {
        Err(Error::NotFinite)
    } else if float < 0.0 {
        Err(Error::Negative)
    } else if float >= (1_u64 << exact_bits) as f64 {
        Err(Error::Inexact { exact_bits })
    } else if float as i64 as f64 != float {
        Err(Error::Fractional)
    } else {
        Ok(float as i64)
    }
}

impl Source for f64 {
    #[inline(always)]
    fn read<O: Output>(self, role: Role) -> Result<Tally<O>, Error> {
        whole_number(self, f64::MANTISSA_DIGITS)?.read(role)
    }

    fn sum(self, role: Role) -> Result<Tally<()>, Error> {
        whole_number(self, f64::MANTISSA_DIGITS)?.sum(role)
    }
}

impl Source for f32 {
    fn read<O: Output>(self, role: Role) -> Result<Tally<O>, Error> {
        whole_number(self.into(), f32::MANTISSA_DIGITS)?.read(role)
    }

    fn sum(self, role: Role) -> Result<Tally<()>, Error> {
        whole_number(self.into(), f32::MANTISSA_DIGITS)?.sum(role)
    }
}

/// A decimal number of any size, in base 10,000.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decimal<'a> {
    /// NaN or an infinity.
    NotFinite,
    /// Any other number.
    Finite {
        /// Whether it is below zero.
        negative: bool,
        /// The first group counts units of 10,000 to this power.
        weight: i16,
        /// Groups of four digits, each a native-endian `u16`. Neither the first nor the last is 0,
        /// so zero has no groups.
        groups: &'a [[u8; 2]],
    },
}

impl Source for Decimal<'_> {
    // The largest weight gives 131,072 digits, so the size limit cannot be reached.
    #[inline(always)]
    fn read<O: Output>(self, role: Role) -> Result<Tally<O>, Error> {
        let (whole_groups, groups) = match self {
            Decimal::NotFinite => return Err(Error::NotFinite),
            Decimal::Finite { groups: [], .. } => return 0_i64.read(role),
            Decimal::Finite { negative: true, .. } => return Err(Error::Negative),
            Decimal::Finite { weight, groups, .. } => match usize::try_from(weight) {
                Ok(weight) if groups.len() <= weight + 1 => (weight + 1, groups),
                _ => return Err(Error::Fractional),
            },
        };
        let mut digits = Collector::new(4 * whole_groups);
        for index in 0..whole_groups {
            // Groups of zeros at the end are not stored.
            let group = groups.get(index).copied().map_or(0, u16::from_ne_bytes);
            for unit in [1000, 100, 10, 1] {
                let is_leading_zero = index == 0 && group < unit;
                if !is_leading_zero {
                    digits.push(b'0' + (group / unit % 10) as u8);
                }
            }
        }
        Ok(digits.finish(role))
    }
}
