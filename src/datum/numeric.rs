//! The stored form of a `numeric`. Through a conversion to text, a query takes 74% longer.
//!
//! The layout is that of PostgreSQL's numeric.c. It is the same in every version, because
//! `pg_upgrade` keeps the data files.

use luhn_core::clean::Bytes;
use luhn_core::{Decimal, Output};

use super::allocator::Palloc;

/// Reads the bytes that follow the varlena header.
pub fn parse(bytes: &[u8]) -> Decimal<'_> {
    let [header, rest @ ..] = bytes.as_chunks().0 else {
        return Decimal::NotFinite;
    };
    let header = u16::from_ne_bytes(*header);
    match (header >> 14, rest) {
        // The short form has its sign in bit 13, and a signed weight in the low 7 bits.
        (0b10, groups) => Decimal::Finite {
            negative: header & 0x2000 != 0,
            weight: (header << 9).cast_signed() >> 9,
            groups,
        },
        // In the long form, the weight has a word to itself.
        (sign @ (0b00 | 0b01), [weight, groups @ ..]) => Decimal::Finite {
            negative: sign == 0b01,
            weight: i16::from_ne_bytes(*weight),
            groups,
        },
        _ => Decimal::NotFinite,
    }
}

/// Returns how many digits are printed after the point.
fn places(bytes: &[u8]) -> i32 {
    // The short form has that count in bits 7 to 12, and the long one in the low 14.
    match bytes.first_chunk().map_or(0, |&it| u16::from_ne_bytes(it)) {
        header if header >> 14 == 0b10 => i32::from(header >> 7 & 0x3F),
        header => i32::from(header & 0x3FFF),
    }
}

/// Returns how many digits the number is printed with before its point, or after it if that is more.
pub fn most_digits_in_a_row(bytes: &[u8]) -> Option<usize> {
    let Decimal::Finite { weight, groups, .. } = parse(bytes) else {
        return None;
    };
    let first = groups.first().map_or(1, |&group| u16::from_ne_bytes(group));
    let before = 4 * i32::from(weight) + 1 + first.checked_ilog10()? as i32;
    Some(before.max(places(bytes)) as usize)
}

/// Writes a finite number as its digits and an exponent. To keep its decimal places, it needs all the
/// zeros that end it. `allow_zeros` is asked for those, and returns how many it may have.
pub fn print(bytes: &[u8], allow_zeros: impl FnOnce(i32) -> i32, text: &mut Bytes<Palloc>) {
    let Decimal::Finite {
        negative,
        weight,
        groups,
    } = parse(bytes)
    else {
        return;
    };
    // Each digit counts a power of ten. Before the first group, the index wraps to one past the last.
    let digit = |power: i32| {
        let group = groups.get((i32::from(weight) - power.div_euclid(4)) as usize);
        let unit = [1, 10, 100, 1000][power.rem_euclid(4) as usize];
        b'0' + group.map_or(0, |&group| u16::from_ne_bytes(group) / unit % 10) as u8
    };
    let end = 4 * (i32::from(weight) + 1);
    let last = match (places(bytes), end - 4 * groups.len() as i32) {
        (places, _) if groups.is_empty() => -places,
        (0, last_stored) => last_stored,
        (places, last_stored) => last_stored - allow_zeros(last_stored + places),
    };
    let first = (end - 4..end)
        .rfind(|&power| digit(power) != b'0')
        .unwrap_or(last);
    text.extend(negative.then_some(b'-'));
    text.extend((last..=first).rev().map(digit));
    if last != 0 {
        text.push(b'e');
        text.write(itoa::Buffer::new().format(last).as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use luhn_core::Error;

    fn append(words: &[u16]) -> Result<String, Error> {
        let bytes = Vec::from_iter(words.iter().flat_map(|word| word.to_ne_bytes()));
        luhn_core::append(super::parse(&bytes))
    }

    #[test]
    fn the_short_and_the_long_form_read_alike() {
        assert_eq!(append(&[0x8001, 12, 3456]), Ok("1234566".into()));
        assert_eq!(append(&[0x0000, 1, 12, 3456]), Ok("1234566".into()));
    }

    #[test]
    fn signs_fractions_and_nan_are_seen() {
        assert_eq!(append(&[0xA000, 374]), Err(Error::Negative));
        assert_eq!(append(&[0x4000, 0, 374]), Err(Error::Negative));
        assert_eq!(append(&[0x80FF, 5000]), Err(Error::Fractional));
        assert_eq!(append(&[0xC000]), Err(Error::NotFinite));
    }
}
