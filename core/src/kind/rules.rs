//! How each kind gets from a payload to its check character.

use crate::error::Error;
use crate::sum::{self, Checksum, Role, Weights, kernel};

/// Returns the characters that may follow a payload, or the reason why none may.
///
/// The payload has been checked: it holds upper-case symbols that fit the kind's syntax, and is one
/// shorter than one of the kind's lengths. Any part that the kind does not sum has been cut off.
pub type CheckRule = fn(&[u8]) -> Result<CheckCharacters, Error>;

/// The symbols of all kinds, in order of value.
const SYMBOLS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ*@#";
const DIGITS: &[u8] = SYMBOLS.split_at(10).0;
const DIGITS_AND_LETTERS: &[u8] = SYMBOLS.split_at(36).0;
pub const CUSIP_SIGNS: &[u8] = SYMBOLS.split_at(36).1;

/// The characters that may end a number. Only La Poste's SIRETs have more than one.
#[derive(Clone, Copy)]
pub struct CheckCharacters([u8; 3]);

impl CheckCharacters {
    fn only(character: u8) -> Self {
        CheckCharacters([character; 3])
    }

    /// Returns the one to append.
    pub fn preferred(self) -> u8 {
        self.0[0]
    }

    pub fn allows(self, character: u8) -> bool {
        self.0.contains(&character)
    }
}

/// Turns the sum of a payload into its one check character. A payload that has been checked
/// always has a sum.
fn from_sum(sum: Option<u64>, radix: u8) -> Result<CheckCharacters, Error> {
    let value = sum::check_value(sum.ok_or(Error::Internal)?, radix);
    Ok(CheckCharacters::only(SYMBOLS[usize::from(value)]))
}

pub fn luhn(digits: &[u8]) -> Result<CheckCharacters, Error> {
    from_sum(kernel::sum(digits, Role::Payload), 10)
}

/// A SIRET starts with a SIREN, which has a check digit of its own.
pub fn siret(digits: &[u8]) -> Result<CheckCharacters, Error> {
    const LA_POSTE: &[u8] = b"356000000";
    const LA_POSTE_HEAD_OFFICE: &[u8] = b"3560000000004";

    if !luhn(&digits[..8])?.allows(digits[8]) {
        return Err(Error::WrongSiren);
    }
    if !digits.starts_with(LA_POSTE) {
        return luhn(digits);
    }
    // La Poste has more establishments than Luhn leaves numbers for. It gives all but its head
    // office a plain digit sum that is a multiple of 5, and two digits achieve that.
    let by_luhn = luhn(digits)?.preferred();
    let plain_sum = digits.iter().map(|digit| u64::from(digit - b'0')).sum();
    let lower = b'0' + sum::check_value(plain_sum, 5);
    if digits == LA_POSTE_HEAD_OFFICE {
        Ok(CheckCharacters([by_luhn, lower, lower + 5]))
    } else {
        Ok(CheckCharacters([lower, lower + 5, by_luhn]))
    }
}

/// An NPI is summed as if 80840 stood before it.
pub fn npi(digits: &[u8]) -> Result<CheckCharacters, Error> {
    let mut prefixed = *b"80840.........";
    prefixed[5..].copy_from_slice(digits);
    luhn(&prefixed)
}

/// In an ISIN, a letter is summed as the two digits of its value, 10 to 35.
pub fn isin(symbols: &[u8]) -> Result<CheckCharacters, Error> {
    static WEIGHTS: Weights = {
        let mut weights = Weights::of_alphabet(DIGITS);
        let mut value = 10;
        while value < 36 {
            let tens = Checksum::of_digit(value / 10, 10);
            let ones = Checksum::of_digit(value % 10, 10);
            weights.set(SYMBOLS[value as usize], tens.followed_by(ones));
            value += 1;
        }
        weights
    };
    from_sum(WEIGHTS.sum(symbols, Role::Payload), 10)
}

pub fn luhn_mod_36(symbols: &[u8]) -> Result<CheckCharacters, Error> {
    static WEIGHTS: Weights = Weights::of_alphabet(DIGITS_AND_LETTERS);
    from_sum(WEIGHTS.sum(symbols, Role::Payload), 36)
}

/// In a CUSIP, every second value from the left is doubled, and the decimal digits of all are added.
pub fn cusip(symbols: &[u8]) -> Result<CheckCharacters, Error> {
    static WEIGHTS: Weights = Weights::of_alphabet(SYMBOLS);
    let mut sum = 0;
    for (place, &symbol) in symbols.iter().enumerate() {
        // The sum of one symbol, read as a number, is its value.
        let value = WEIGHTS.get(symbol).sum(Role::Number);
        let term = if place % 2 == 1 { 2 * value } else { value };
        sum += term / 10 + term % 10;
    }
    from_sum(Some(sum), 10)
}
