//! The Luhn sum, a digit at a time and in any radix. `kernel` is its fast path for plain digits.

use super::limits::MAX_BYTES;

/// Doubling starts next to the check digit, so the sum depends on whether that digit is there yet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// No check digit yet: the last digit is doubled.
    Payload,
    /// The last digit is the check digit.
    Number,
}

impl Role {
    /// The most bytes that an input may have. A payload leaves room for its check digit.
    pub const fn limit(self) -> usize {
        match self {
            Role::Payload => MAX_BYTES - 1,
            Role::Number => MAX_BYTES,
        }
    }
}

/// The sum of the digits so far in both roles, since the length is not known until the end.
#[derive(Clone, Copy, Default)]
pub struct Checksum {
    payload: u64,
    number: u64,
}

impl Checksum {
    /// Adds a digit, `0..radix`, on the right.
    #[inline(always)]
    pub fn push(&mut self, digit: u8, radix: u8) {
        let (digit, radix) = (u64::from(digit), u64::from(radix));
        // A doubled digit of two places counts as the sum of the two.
        let carry = if 2 * digit >= radix { radix - 1 } else { 0 };
        *self = Checksum {
            payload: self.number + 2 * digit - carry,
            number: self.payload + digit,
        };
    }

    #[inline(always)]
    pub fn sum(self, role: Role) -> u64 {
        match role {
            Role::Payload => self.payload,
            Role::Number => self.number,
        }
    }
}

/// The digit that completes a payload with this sum.
#[inline(always)]
pub fn complement(sum: u64, radix: u8) -> u8 {
    let radix = u64::from(radix);
    (sum * (radix - 1) % radix) as u8
}

/// Whether a number with this sum has the right check digit.
#[inline(always)]
pub fn balances(sum: u64, radix: u8) -> bool {
    sum.is_multiple_of(radix.into())
}
