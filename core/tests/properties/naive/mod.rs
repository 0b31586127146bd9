//! The rules of docs/reference.md, written to be obvious and sharing no code with the core.

pub mod accounts;
pub mod cards;
pub mod clean;
pub mod json;
pub mod kinds;
pub mod text;
pub mod wide;

pub const SIZE_LIMIT: usize = 1_048_576;

/// Why a number is not valid: the code of `luhn_explain`, and the position of an invalid character.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Failure {
    pub code: &'static str,
    pub position: Option<usize>,
}

pub fn fail<T>(code: &'static str) -> Result<T, Failure> {
    let position = None;
    Err(Failure { code, position })
}

/// From the right, double every second value, and add up the digits of all the results. A number
/// is valid if the remainder of that sum is 0.
pub fn sum_mod_n(values: &[usize], radix: usize) -> usize {
    let mut sum = 0;
    for (place, &value) in values.iter().rev().enumerate() {
        let term = if place % 2 == 1 { 2 * value } else { value };
        sum += term / radix + term % radix;
    }
    sum % radix
}

/// Try every last value until one passes.
pub fn check_value(payload: &[usize], radix: usize) -> usize {
    let passes = |&last: &usize| sum_mod_n(&[payload, &[last]].concat(), radix) == 0;
    (0..radix).find(passes).unwrap()
}

pub fn digit_values(digits: &str) -> Vec<usize> {
    digits.bytes().map(|byte| (byte - b'0').into()).collect()
}

pub fn passes(digits: &str) -> bool {
    sum_mod_n(&digit_values(digits), 10) == 0
}

pub fn append(digits: &str) -> String {
    format!("{digits}{}", check_value(&digit_values(digits), 10))
}

pub fn verify(bytes: &[u8]) -> Result<(), Failure> {
    let digits = text::read_digits(bytes, SIZE_LIMIT)?;
    if digits.len() < 2 {
        return fail("wrong_length");
    }
    if !passes(&digits) {
        return fail("wrong_check_digit");
    }
    Ok(())
}

/// A spreadsheet shows every digit after the fifteenth as a zero.
pub fn looks_rounded(digits: &str) -> bool {
    digits.len() > 15 && digits[15..].chars().all(|digit| digit == '0')
}

pub fn make(prefix: &[u8], serial: i64, total_length: i32) -> Option<String> {
    let prefix = match text::read_digits(prefix, SIZE_LIMIT) {
        Err(Failure { code: "empty", .. }) => String::new(),
        other => other.ok()?,
    };
    let zeros = i64::from(total_length) - format!("{prefix}{serial}").len() as i64 - 1;
    if serial < 0 || zeros < 0 || total_length as usize > SIZE_LIMIT {
        return None;
    }
    let padding = "0".repeat(zeros as usize);
    Some(append(&format!("{prefix}{padding}{serial}")))
}

pub fn is_alphabet(alphabet: &[u8]) -> bool {
    let is_printable = alphabet.iter().all(|byte| (b' '..=b'~').contains(byte));
    let has_repeat = (0..alphabet.len()).any(|at| alphabet[..at].contains(&alphabet[at]));
    alphabet.len() >= 2 && is_printable && !has_repeat
}

/// Each character is worth its place in the alphabet. Returns `None` if one has no place there.
pub fn values_in(alphabet: &[u8], text: &[u8]) -> Option<Vec<usize>> {
    let place = |character| alphabet.iter().position(|listed| listed == character);
    text.iter().map(place).collect()
}

/// Whether reading `text` by this alphabet deserves a warning.
pub fn looks_mistaken(alphabet: &[u8], text: &[u8]) -> bool {
    let digits_in = |bytes: &[u8]| bytes.iter().filter(|byte| byte.is_ascii_digit()).count();
    if text.is_empty() || digits_in(alphabet) > 0 {
        false
    } else if alphabet.len() <= 16 {
        digits_in(text) > 0
    } else {
        digits_in(text) == text.len()
    }
}
