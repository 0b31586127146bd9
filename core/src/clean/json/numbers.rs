//! JSON numbers, spelled without an exponent as `jsonb` prints them. So `json` loses the same cards.

use super::strings::count_while;
use crate::cards::Body;
use crate::clean::memory::{Bytes, Memory};
use crate::limits::MAX_CARD_DIGITS;
use crate::read::Output;

/// If an exponent adds more zeros than this, the number's digits are too many for a card, or start with 0.
const ZEROS: &[u8] = &[b'0'; MAX_CARD_DIGITS];

/// Calls `read` with the plain spelling of a valid number, unless its zeros rule out a card.
pub fn with_plain_spelling<M: Memory, T>(number: Body, read: impl FnOnce(Body) -> T) -> Option<T> {
    let mantissa_length = count_while(number, 0, |byte| !matches!(byte, b'e' | b'E'));
    let (mantissa, [_, exponent @ ..]) = number.bytes.split_at(mantissa_length) else {
        return Some(read(number));
    };
    move_point::<M>(mantissa, exponent).map(|plain| read(number.with_bytes(&plain)))
}

fn move_point<M: Memory>(mantissa: &[u8], exponent: &[u8]) -> Option<Bytes<M>> {
    let exponent: isize = str::from_utf8(exponent).ok()?.parse().ok()?;
    let (sign, unsigned) = mantissa.split_at(usize::from(mantissa.starts_with(b"-")));
    let mut parts = unsigned.split(|&byte| byte == b'.');
    let (whole, fraction) = (parts.next()?, parts.next().unwrap_or_default());
    let all_digits = <Bytes<M>>::of(&[whole, fraction]);
    let digits = &all_digits[all_digits.iter().position(|&digit| digit != b'0')?..];

    // The number is `digits` times ten to this power.
    let power = exponent.checked_sub_unsigned(fraction.len())?;
    let places = power.unsigned_abs();
    Some(if power >= 0 {
        Bytes::of(&[sign, digits, ZEROS.get(..places)?])
    } else if places < digits.len() {
        let (whole, fraction) = digits.split_at(digits.len() - places);
        Bytes::of(&[sign, whole, b".", fraction])
    } else {
        Bytes::of(&[sign, b"0.", ZEROS.get(..places - digits.len())?, digits])
    })
}
