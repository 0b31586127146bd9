//! Numbers as input: a whole, non-negative one acts as its decimal digits.

use super::checksum::{Checksum, Role};
use super::error::Error;
use super::output::Output;
use super::problem::TextError;
use super::source::{Collector, Reading, Source};

#[inline(always)]
pub fn digits_of(integer: i64, buffer: &mut itoa::Buffer) -> Result<&[u8], Error> {
    let unsigned = u64::try_from(integer).map_err(|_| Error::Negative)?;
    Ok(buffer.format(unsigned).as_bytes())
}

/// The sum of every four digits, in each role. An even count leaves the roles of the others alone.
static SUMS: [[u8; 2]; 10_000] = {
    let (mut sums, mut value) = ([[0; 2]; 10_000], 0);
    while value < sums.len() {
        let (mut checksum, mut unit) = (Checksum::EMPTY, 1000);
        while unit > 0 {
            checksum = checksum.then(Checksum::digit((value / unit % 10) as u8, 10));
            unit /= 10;
        }
        sums[value][Role::Payload as usize] = checksum.sum(Role::Payload) as u8;
        sums[value][Role::Number as usize] = checksum.sum(Role::Number) as u8;
        value += 1;
    }
    sums
};

impl Source for i64 {
    type Error = Error;

    #[inline(always)]
    fn read<O: Output>(self, role: Role) -> Result<Reading<O>, Error> {
        let mut buffer = itoa::Buffer::new();
        let digits = digits_of(self, &mut buffer)?;
        Reading::of_plain(digits, role).ok_or(TextError::Empty.into())
    }

    #[inline(always)]
    fn tally(self, role: Role) -> Result<Reading<()>, Error> {
        let value = u64::try_from(self).map_err(|_| Error::Negative)?;
        let four = |digits: u32| u64::from(SUMS[digits as usize % 10_000][role as usize]);
        let eight = |digits: u64| {
            four((digits % 100_000_000) as u32) + four((digits % 100_000_000) as u32 / 10_000)
        };
        let sum = eight(value)
            + eight(value / 100_000_000)
            + four((value / 10_000_000_000_000_000) as u32);
        Ok(Reading::of_sum(sum, value >= 10))
    }
}

/// The integer that a float stands for.
#[inline(always)]
fn whole(float: f64) -> Result<i64, Error> {
    // Below this, every whole number has a float of its own.
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    match float {
        _ if !float.is_finite() => Err(Error::NotFinite),
        ..0.0 => Err(Error::Negative),
        EXACT.. => Err(Error::Inexact),
        _ if float as i64 as f64 != float => Err(Error::Fractional),
        _ => Ok(float as i64),
    }
}

impl Source for f64 {
    type Error = Error;

    #[inline(always)]
    fn read<O: Output>(self, role: Role) -> Result<Reading<O>, Error> {
        whole(self)?.read(role)
    }

    #[inline(always)]
    fn tally(self, role: Role) -> Result<Reading<()>, Error> {
        whole(self)?.tally(role)
    }
}

/// A decimal number of any size.
#[derive(Clone, Copy)]
pub enum Decimal<'a> {
    NotFinite,
    Finite {
        negative: bool,
        /// The first group counts units of 10,000 to this power.
        weight: i16,
        /// Four digits each, as native-endian `u16`s. Neither end is 0, so zero has no groups.
        groups: &'a [[u8; 2]],
    },
}

impl Source for Decimal<'_> {
    type Error = Error;

    /// The largest weight gives 131,072 digits, so the size limit cannot be reached.
    #[inline(always)]
    fn read<O: Output>(self, role: Role) -> Result<Reading<O>, Error> {
        let (whole_groups, groups) = match self {
            Decimal::NotFinite => return Err(Error::NotFinite),
            Decimal::Finite { groups: [], .. } => return 0.read(role),
            Decimal::Finite { negative: true, .. } => return Err(Error::Negative),
            Decimal::Finite { weight, groups, .. } => match usize::try_from(weight) {
                Ok(weight) if groups.len() <= weight + 1 => (weight + 1, groups),
                _ => return Err(Error::Fractional),
            },
        };
        let mut digits = Collector::new(4 * whole_groups);
        for index in 0..whole_groups {
            let group = groups.get(index).map_or(0, |&g| u16::from_ne_bytes(g));
            for unit in [1000, 100, 10, 1] {
                if index > 0 || group >= unit {
                    digits.push(b'0' + (group / unit % 10) as u8);
                }
            }
        }
        Ok(digits.finish(role))
    }
}
