//! How each kind gets from a payload to its check character.

use crate::luhn::checksum::{self, Checksum, Role, Weights};
use crate::luhn::kernel;

/// Sees only symbols in upper case that fit the kind's syntax, one fewer than one of its lengths.
pub type Rule = fn(&[u8]) -> Endings;

/// Every kind's symbols, in order of value.
const SYMBOLS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ*@#";
pub const CUSIP_SIGNS: &[u8] = SYMBOLS.split_at(36).1;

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

    pub fn first(self) -> Option<u8> {
        self.0.into_iter().find(|&character| character != 0)
    }

    #[inline(always)]
    pub fn allows(self, symbol: u8) -> bool {
        self.0.contains(&symbol)
    }
}

pub fn luhn(digits: &[u8]) -> Endings {
    kernel::sum(digits, Role::Payload).map_or(Endings::NONE, Endings::of_sum)
}

pub fn without_century(digits: &[u8]) -> Endings {
    luhn(&digits[digits.len() - 9..])
}

pub fn siret(digits: &[u8]) -> Endings {
    let regular = luhn(digits);
    if digits.starts_with(b"356000000") {
        // La Poste has more establishments than Luhn leaves numbers for. It gives all but its head
        // office a plain sum that is a multiple of 5.
        let plain_sum = digits.iter().map(|digit| u64::from(digit - b'0')).sum();
        let low = b'0' + checksum::complement(plain_sum, 5);
        match digits {
            b"3560000000004" => Endings([regular.0[0], low, low + 5, 0]),
            _ => Endings([low, low + 5, regular.0[0], 0]),
        }
    } else if luhn(&digits[..8]).allows(digits[8]) {
        regular
    } else {
        Endings::NONE
    }
}

pub fn npi(digits: &[u8]) -> Endings {
    let mut prefixed = *b"80840.........";
    prefixed[5..].copy_from_slice(digits);
    luhn(&prefixed)
}

pub fn isin(symbols: &[u8]) -> Endings {
    // A letter counts as the two digits of its value.
    static WEIGHTS: Weights = {
        let (mut weights, mut value) = (Weights::of_alphabet(SYMBOLS.split_at(10).0), 10);
        while value < 36 {
            let (tens, ones) = (
                Checksum::digit(value / 10, 10),
                Checksum::digit(value % 10, 10),
            );
            weights.0[SYMBOLS[value as usize] as usize] = tens.then(ones);
            value += 1;
        }
        weights
    };
    WEIGHTS
        .sum(symbols, Role::Payload)
        .map_or(Endings::NONE, Endings::of_sum)
}

pub fn mod_36(symbols: &[u8]) -> Endings {
    static WEIGHTS: Weights = Weights::of_alphabet(SYMBOLS.split_at(36).0);
    let ending = |sum| Endings::only(SYMBOLS[usize::from(checksum::complement(sum, 36))]);
    WEIGHTS
        .sum(symbols, Role::Payload)
        .map_or(Endings::NONE, ending)
}

/// Every second value is doubled, and the decimal digits of all are summed.
pub fn cusip(symbols: &[u8]) -> Endings {
    // A symbol's value is its sum as a number of one digit.
    static VALUES: Weights = Weights::of_alphabet(SYMBOLS);
    let values = symbols
        .iter()
        .map(|&symbol| VALUES.0[usize::from(symbol)].sum(Role::Number));
    let products = values.enumerate().map(|(at, value)| value << (at % 2));
    Endings::of_sum(products.map(|product| product / 10 + product % 10).sum())
}
