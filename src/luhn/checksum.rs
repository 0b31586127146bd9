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

/// The sum of some digits in both roles, since the length is not known until the end.
///
/// Sums can be joined, so a table can hold what each character adds, and text is then summed
/// without a branch on what its characters are.
#[derive(Clone, Copy)]
pub struct Checksum {
    /// The sum as a payload in the high half, and as a number in the low. Within the size limit
    /// neither reaches 2^27.
    sums: u64,
    /// 32 for an odd count of digits, which swaps the roles of those before them. Else 0.
    turn: u32,
    /// Whether a character that has no value was met.
    spoiled: bool,
}

impl Checksum {
    /// The sum of no digits, as for a character that is skipped.
    pub const EMPTY: Checksum = Checksum {
        sums: 0,
        turn: 0,
        spoiled: false,
    };
    pub const SPOILED: Checksum = Checksum {
        spoiled: true,
        ..Checksum::EMPTY
    };

    /// The sum of one digit, `0..radix`.
    #[inline(always)]
    pub const fn digit(digit: u8, radix: u8) -> Checksum {
        let (digit, radix) = (digit as u64, radix as u64);
        // A doubled digit of two places counts as the sum of the two.
        let carry = if 2 * digit >= radix { radix - 1 } else { 0 };
        Checksum {
            sums: (2 * digit - carry) << 32 | digit,
            turn: 32,
            spoiled: false,
        }
    }

    /// The sum of these digits with the `next` ones on their right.
    #[inline(always)]
    pub const fn then(self, next: Checksum) -> Checksum {
        Checksum {
            sums: self.sums.rotate_left(next.turn) + next.sums,
            turn: self.turn ^ next.turn,
            spoiled: self.spoiled | next.spoiled,
        }
    }

    /// Of no meaning if it is spoiled.
    #[inline(always)]
    pub const fn sum(self, role: Role) -> u64 {
        match role {
            Role::Payload => self.sums >> 32,
            Role::Number => self.sums & u32::MAX as u64,
        }
    }
}

/// What each byte adds to a sum.
#[derive(Clone, Copy)]
pub struct Weights(pub [Checksum; 256]);

impl Weights {
    /// Each character is worth its place in the list, and no other has a value.
    pub const fn of_alphabet(characters: &[u8]) -> Weights {
        let (mut weights, mut value) = ([Checksum::SPOILED; 256], 0);
        while value < characters.len() {
            weights[characters[value] as usize] =
                Checksum::digit(value as u8, characters.len() as u8);
            value += 1;
        }
        Weights(weights)
    }

    #[inline(always)]
    pub fn knows(&self, byte: u8) -> bool {
        !self.0[usize::from(byte)].spoiled
    }

    /// `None` if a byte has no value.
    #[inline(always)]
    pub fn sum(&self, bytes: &[u8], role: Role) -> Option<u64> {
        let add = |sum: Checksum, &byte: &u8| sum.then(self.0[usize::from(byte)]);
        let checksum = bytes.iter().fold(Checksum::EMPTY, add);
        (!checksum.spoiled).then_some(checksum.sum(role))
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
