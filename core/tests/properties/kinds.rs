//! Kinds of identifier.

use luhn_core::kind::{KINDS, Kind};
use luhn_core::{Error, Text};

use crate::naive::SIZE_LIMIT;
use crate::{compare, messy, rng};

#[test]
fn messy_text_is_checked_completed_and_normalized_as_the_naive_version_does() {
    let mut rng = rng();
    for kind in KINDS {
        let (mut accepted, mut completed) = (0, 0);
        for _ in 0..100_000 {
            let bytes = messy(&mut rng);
            compare::kind(kind, &bytes);
            accepted += usize::from(kind.verify(Text::utf8(&bytes)).is_ok());
            completed += usize::from(kind.check_character(Text::utf8(&bytes)).is_ok());
        }
        assert!(
            accepted > 20 && completed > 100,
            "{}: only {accepted} were accepted, and {completed} completed",
            kind.name()
        );
    }
}

/// These are published test numbers, or made up.
const SAMPLES: [(&str, &str); 17] = [
    ("card", "4111 1111 1111 1111"),
    ("imei", "00-123456-789012-8"),
    ("se_personnummer", "121212+1212"),
    ("se_personnummer", "19121212+1212"),
    ("gr_amka", "32139900016"),
    ("il_id", "18"),
    ("ca_sin", "046 454 286"),
    ("za_id", "9913325000086"),
    ("fr_siren", "123.45678.2"),
    ("fr_siret", "356.000.000.09070"),
    ("fr_siret", "35600000000048"),
    ("us_npi", "1234567893"),
    ("isin", "au-0000XVGZA-3"),
    ("it_iva", "it-00743110157"),
    ("in_gstin", "27aapfu0939f1zv"),
    ("cusip", "12345*@#7"),
    ("figi", "BBG000BLNQ16"),
];

fn samples() -> impl Iterator<Item = (&'static Kind, &'static [u8])> {
    assert!(
        KINDS
            .iter()
            .all(|kind| SAMPLES.iter().any(|(name, _)| *name == kind.name()))
    );
    let named = |name: &str| Kind::named(Text::utf8(name.to_uppercase().as_bytes())).unwrap();
    SAMPLES
        .into_iter()
        .map(move |(name, number)| (named(name), number.as_bytes()))
}

#[test]
fn every_kind_is_described_and_has_a_valid_example() {
    for kind in KINDS {
        let example = Text::utf8(kind.example);
        assert_ne!(kind.identifier, "", "{}", kind.name());
        assert_eq!(kind.verify(example), Ok(()), "{}", kind.name());
        assert_eq!(kind.normalize(example), Ok(kind.example.to_owned()));
    }
}

#[test]
fn a_number_less_its_last_character_is_its_payload() {
    for (kind, number) in samples() {
        let appended: String = kind
            .append(Text::utf8(&number[..number.len() - 1]))
            .unwrap();
        let normalized: String = kind.normalize(Text::utf8(number)).unwrap();
        assert_eq!(appended, normalized);
    }
}

#[test]
fn every_byte_put_into_or_over_every_place_of_a_number_and_its_payload() {
    for (kind, number) in samples() {
        for text in [number, &number[..number.len() - 1]] {
            for (at, byte) in (0..=text.len()).flat_map(|at| (0..=u8::MAX).map(move |b| (at, b))) {
                let (before, after) = text.split_at(at);
                for after in [after, after.get(1..).unwrap_or_default()] {
                    compare::kind(kind, &[before, &[byte], after].concat());
                }
            }
        }
    }
}

#[test]
fn zeros_and_the_letters_of_the_name_at_every_length() {
    for kind in KINDS {
        for length in 0..=21 {
            compare::kind(kind, &vec![b'0'; length]);
            compare::kind(
                kind,
                &Vec::from_iter(kind.name().bytes().cycle().take(length)),
            );
        }
    }
}

/// A place is left out of the sum if a valid number stays valid with every digit there.
#[test]
fn zeros_are_a_placeholder_whatever_stands_in_the_places_that_are_not_summed() {
    let mut kinds_with_such_places = Vec::new();
    for (kind, number) in samples() {
        let number: String = kind.normalize(Text::utf8(number)).unwrap();
        let is_ignored = |&at: &usize| {
            (0..10).all(|digit| {
                let changed = format!("{}{digit}{}", &number[..at], &number[at + 1..]);
                kind.verify(Text::utf8(&changed)).is_ok()
            })
        };
        let places = Vec::from_iter((0..number.len()).filter(is_ignored));
        if places.is_empty() {
            continue;
        }
        kinds_with_such_places.push(kind.name());
        for filling in 0..10_usize.pow(places.len() as u32) {
            let mut zeros = vec![b'0'; number.len()];
            for (&at, digit) in places.iter().rev().zip(filling.to_string().bytes().rev()) {
                zeros[at] = digit;
            }
            let payload = Text::utf8(&zeros[..zeros.len() - 1]);
            assert_eq!(kind.verify(Text::utf8(&zeros)), Err(Error::AllZeros));
            assert_eq!(kind.check_character(payload), Err(Error::AllZeros));
            assert_eq!(kind.append::<String>(payload), Err(Error::AllZeros));
        }
    }
    assert_eq!(kinds_with_such_places, ["se_personnummer"]);
}

#[test]
fn the_size_limit_counts_separators_and_the_check_character() {
    for (kind, number) in samples().take(3) {
        for length in [SIZE_LIMIT - 1, SIZE_LIMIT, SIZE_LIMIT + 1] {
            for text in [number, &number[..number.len() - 1]] {
                compare::kind(kind, &[text, &vec![b' '; length - text.len()]].concat());
            }
        }
    }
}
