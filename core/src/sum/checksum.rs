//! The Luhn sum, one character at a time and in any radix.

use super::Role;

/// The sum of some digits, read from the left.
///
/// Doubling starts from the right, so it is not known which digits are doubled until the last has
/// been read. A checksum therefore holds both sums, and each new digit swaps them.
///
/// Two checksums can be joined. That lets a table, [`Weights`], hold what each character adds.
#[derive(Clone, Copy)]
pub struct Checksum {
    /// The high 32 bits are the sum as a payload, and the low 32 bits the sum as a number. Within
    /// the size limit neither reaches 2^27.
    sums: u64,
    /// How far these digits rotate the sums of the digits before them. An odd count of digits has
    /// 32, which swaps the two sums, and an even count has 0.
    rotation: u32,
    /// Whether a character that has no value was met.
    has_invalid: bool,
}

impl Checksum {
    /// The sum of no digits. A character that is skipped adds this.
    pub const EMPTY: Checksum = Checksum {
        sums: 0,
        rotation: 0,
        has_invalid: false,
    };

    /// What a character that has no value adds.
    const INVALID: Checksum = Checksum {
        has_invalid: true,
        ..Checksum::EMPTY
    };

    /// Returns the sum of one digit, which must be less than `radix`.
    pub const fn of_digit(digit: u8, radix: u8) -> Checksum {
        let (digit, radix) = (digit as u64, radix as u64);
        let mut doubled = 2 * digit;
        if doubled >= radix {
            doubled -= radix - 1;
        }
        Checksum {
            sums: doubled << 32 | digit,
            rotation: 32,
            has_invalid: false,
        }
    }

    /// Returns the sum of these digits with the `next` ones on their right.
    pub const fn followed_by(self, next: Checksum) -> Checksum {
        Checksum {
            sums: self.sums.rotate_left(next.rotation) + next.sums,
            rotation: self.rotation ^ next.rotation,
            has_invalid: self.has_invalid | next.has_invalid,
        }
    }

    /// Returns the sum in one role.
    pub const fn sum(self, role: Role) -> u64 {
        match role {
            Role::Payload => self.sums >> 32,
            Role::Number => self.sums & u32::MAX as u64,
        }
    }
}

/// A table of what each byte adds to a sum.
#[derive(Clone, Copy)]
pub struct Weights([Checksum; 256]);

impl Weights {
    /// Gives each of `characters` its place in the list as its value. No other byte has a value.
    pub const fn of_alphabet(characters: &[u8]) -> Weights {
        let mut weights = Weights([Checksum::INVALID; 256]);
        let radix = characters.len() as u8;
        let mut value = 0;
        while value < radix {
            weights.set(characters[value as usize], Checksum::of_digit(value, radix));
            value += 1;
        }
        weights
    }

    pub const fn set(&mut self, byte: u8, weight: Checksum) {
        self.0[byte as usize] = weight;
    }

    pub fn get(&self, byte: u8) -> Checksum {
        self.0[usize::from(byte)]
    }

    pub fn has_value(&self, byte: u8) -> bool {
        !self.get(byte).has_invalid
    }

    /// Returns the sum of `bytes`, or `None` if one of them has no value.
    pub fn sum(&self, bytes: &[u8], role: Role) -> Option<u64> {
        let mut checksum = Checksum::EMPTY;
        for &byte in bytes {
            checksum = checksum.followed_by(self.get(byte));
        }
        (!checksum.has_invalid).then_some(checksum.sum(role))
    }
}
