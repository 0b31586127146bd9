//! How each kind gets from a payload to its check character.

use crate::luhn::checksum::{self, Checksum, Role};
use crate::luhn::kernel;

/// Sees only symbols in upper case that fit the kind's syntax, one fewer than one of its lengths.
pub type Rule = fn(&[u8]) -> Endings;

/// The characters that may end a payload, then zeros. The first is the one to append.
#[derive(Clone, Copy)]
pub struct Endings([u8; 4]);

impl Endings {
    const NONE: Endings = Endings([0; 4]);

    fn only(character: u8) -> Endings {
        Endings([character, 0, 0, 0])
    }

    fn of_sum(sum: u64) -> Endings {
        Endings::only(b'0' + checksum::complement(sum, 10))
    }

    #[inline(always)]
    pub fn allows(self, symbol: u8) -> bool {
        self.0.contains(&symbol)
    }
}

fn sum(values: impl Iterator<Item = u8>, radix: u8) -> u64 {
    let mut checksum = Checksum::default();
    values.for_each(|value| checksum.push(value, radix));
    checksum.sum(Role::Payload)
}

pub fn luhn(digits: &[u8]) -> Endings {
    kernel::sum(digits, Role::Payload).map_or(Endings::NONE, Endings::of_sum)
}

pub fn without_century(digits: &[u8]) -> Endings {
    luhn(&digits[digits.len() - 9..])
}

pub fn siret(digits: &[u8]) -> Endings {
    // La Poste has more establishments than Luhn leaves numbers for. Its head office is regular.
    if digits.starts_with(b"356000000") {
        let plain_sum = digits.iter().map(|digit| u64::from(digit - b'0')).sum();
        let low = b'0' + checksum::complement(plain_sum, 5);
        match digits {
            b"3560000000004" => Endings([b'8', low, low + 5, 0]),
            _ => Endings([low, low + 5, 0, 0]),
        }
    } else if luhn(&digits[..8]).allows(digits[8]) {
        luhn(digits)
    } else {
        Endings::NONE
    }
}

pub fn npi(digits: &[u8]) -> Endings {
    Endings::of_sum(sum(b"80840".iter().chain(digits).map(|d| d - b'0'), 10))
}

pub fn isin(symbols: &[u8]) -> Endings {
    let values = symbols.iter().filter_map(|&s| char::from(s).to_digit(36));
    let digits = values.flat_map(|v| [v / 10, v % 10].into_iter().skip(usize::from(v < 10)));
    Endings::of_sum(sum(digits.map(|digit| digit as u8), 10))
}
