//! JSON numbers, spelled without an exponent as `jsonb` prints them. So `json` loses the same cards.

use super::strings::count_while;
use crate::cards::Body;
use crate::cards::memory::{Bytes, Memory};
use crate::limits::MAX_CARD_DIGITS;
use crate::read::Output;

/// If an exponent adds more zeros than this, the number's digits are too many for a card, or start with 0.
const ZEROS: &[u8] = &[b'0'; MAX_CARD_DIGITS];

/// A number without an exponent.
pub enum PlainNumber<'a, M: Memory> {
    AsWritten(&'a [u8]),
    WithPointMoved(Bytes<M>),
}

impl<'a, M: Memory> PlainNumber<'a, M> {
    /// Spells a valid number plainly. Returns `None` if its zeros rule out a card.
    pub fn of(number: Body<'a>) -> Option<Self> {
        let mantissa_length = count_while(number, 0, |byte| !matches!(byte, b'e' | b'E'));
        match number.bytes.split_at(mantissa_length) {
            (mantissa, [_, exponent @ ..]) => {
                move_point(mantissa, exponent).map(Self::WithPointMoved)
            }
            _ => Some(Self::AsWritten(number.bytes)),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::AsWritten(bytes) => bytes,
            Self::WithPointMoved(bytes) => bytes,
        }
    }
}

fn move_point<M: Memory>(mantissa: &[u8], exponent: &[u8]) -> Option<Bytes<M>> {
    let exponent: isize = str::from_utf8(exponent).ok()?.parse().ok()?;
    let (sign, unsigned) = mantissa.split_at(usize::from(mantissa.starts_with(b"-")));
    let mut parts = unsigned.split(|&byte| byte == b'.');
    let whole = parts.next()?;
    let fraction = parts.next().unwrap_or_default();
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
