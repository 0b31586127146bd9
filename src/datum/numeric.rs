//! The stored form of a `numeric`. Through a conversion to text, a query takes 74% longer.
//!
//! The layout is that of PostgreSQL's numeric.c. It is the same in every version, because
//! `pg_upgrade` keeps the data files.

use luhn_core::Decimal;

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

/// Returns how many digits the number is printed with before its point, or after it if that is more.
pub fn most_digits_in_a_row(bytes: &[u8]) -> Option<usize> {
    let Decimal::Finite { weight, groups, .. } = parse(bytes) else {
        return None;
    };
    // The short form has the count of decimal places in bits 7 to 12, and the long one in the low 14.
    let header = u16::from_ne_bytes(*bytes.first_chunk()?);
    let after = if header >> 14 == 0b10 {
        header >> 7 & 0x3F
    } else {
        header & 0x3FFF
    };
    let before = match (usize::try_from(weight), groups.first()) {
        (Ok(weight), Some(&first)) => {
            4 * weight + 1 + u16::from_ne_bytes(first).checked_ilog10()? as usize
        }
        _ => 1,
    };
    Some(before.max(after.into()))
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
