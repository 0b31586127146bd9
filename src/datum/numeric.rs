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
fn decimal_places(bytes: &[u8]) -> i32 {
    let header = bytes
        .first_chunk()
        .map_or(0, |&header| u16::from_ne_bytes(header));
    // The short form has that count in bits 7 to 12, and the long one in the low 14.
    let is_short_form = header >> 14 == 0b10;
    if is_short_form {
        i32::from(header >> 7 & 0x3F)
    } else {
        i32::from(header & 0x3FFF)
    }
}

/// Returns how many digits the number is printed with before its point, or after it if that is more.
pub fn most_digits_in_a_row(bytes: &[u8]) -> Option<usize> {
    let Decimal::Finite { weight, groups, .. } = parse(bytes) else {
        return None;
    };
    // Zero has no group, and is printed with one digit.
    let digits_in_first_group = match groups.first() {
        Some(&group) => u16::from_ne_bytes(group).checked_ilog10()? as i32 + 1,
        None => 1,
    };
    // For a number under 1, this is 0 or less.
    let before_point = 4 * i32::from(weight) + digits_in_first_group;
    Some(before_point.max(decimal_places(bytes)) as usize)
}

/// Writes a finite number as its digits and an exponent, as in `150e-2` for 1.50.
///
/// To keep its decimal places, a number needs zeros after its last stored group. `allow_zeros` is asked
/// for that count, and returns how many it may have. The count is negative, down to -3, where the last
/// group reaches past the last decimal place: 0.5 is stored as the group 5000. `allow_zeros` must return
/// such a count as it is, which drops that padding.
pub fn print(bytes: &[u8], allow_zeros: impl FnOnce(i32) -> i32, text: &mut Bytes<Palloc>) {
    let Decimal::Finite {
        negative,
        weight,
        groups,
    } = parse(bytes)
    else {
        return;
    };
    // Each digit is named by the power of ten that it counts.
    let first_group_power = 4 * i32::from(weight);
    let last_stored_power = first_group_power + 4 - 4 * groups.len() as i32;
    let places = decimal_places(bytes);
    let last_power = if groups.is_empty() {
        -places
    } else if places == 0 {
        last_stored_power
    } else {
        last_stored_power - allow_zeros(last_stored_power + places)
    };
    // JSON allows no leading zero, but zero itself needs one digit.
    let first_power = (first_group_power..first_group_power + 4)
        .rfind(|&power| digit_at(power, weight, groups) != b'0')
        .unwrap_or(last_power);

    if negative {
        text.push(b'-');
    }
    for power in (last_power..=first_power).rev() {
        text.push(digit_at(power, weight, groups));
    }
    if last_power != 0 {
        text.push(b'e');
        text.write(itoa::Buffer::new().format(last_power).as_bytes());
    }
}

/// Returns the ASCII digit that counts that power of ten. Outside the stored groups, it is 0.
fn digit_at(power: i32, weight: i16, groups: &[[u8; 2]]) -> u8 {
    let index = usize::try_from(i32::from(weight) - power.div_euclid(4)).ok();
    let Some(&group) = index.and_then(|index| groups.get(index)) else {
        return b'0';
    };
    let unit = [1, 10, 100, 1000][power.rem_euclid(4) as usize];
    b'0' + (u16::from_ne_bytes(group) / unit % 10) as u8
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
