//! Seeded property tests of the core. They need no server.

mod cards;
mod compare;
mod kinds;
mod naive;
mod naive_cards;

use fastrand::Rng;

use super::{Scheme, Text, TextError};
use crate::luhn;
use compare::{Fixed, utf8};
use naive::LIMIT;

fn rng() -> Rng {
    Rng::with_seed(1954)
}

fn digits(rng: &mut Rng, length: usize) -> String {
    (0..length).map(|_| rng.digit(10)).collect()
}

/// Digits with a few other things among them, as people paste them.
fn messy(rng: &mut Rng) -> Vec<u8> {
    const STARTS: [&str; 10] = [
        "",
        "",
        "",
        "",
        "US",
        "it",
        "I-T ",
        "x",
        "356000000",
        "000000000",
    ];
    const EXTRAS: [&str; 20] = [
        " ", " ", "-", "-", ".", ".", "+", "\t", "\r\n", "\u{A0}", "\u{2013}", "\u{FEFF}", "E",
        "z", "\u{FF15}", ",", "*", "#", "'", "Q",
    ];
    let length = rng.usize(..20);
    let mut bytes = (rng.choice(STARTS).unwrap().to_owned() + &digits(rng, length)).into_bytes();
    for _ in 0..rng.usize(..4) {
        let at = rng.usize(..=bytes.len());
        bytes.splice(at..at, rng.choice(EXTRAS).unwrap().bytes());
    }
    bytes
}

fn valid(number: &[u8]) -> bool {
    luhn::verify(utf8(number)).is_ok()
}

#[test]
fn the_naive_version_knows_published_test_numbers() {
    for number in ["79927398713", "4111111111111111", "378282246310005"] {
        assert_eq!(naive::append(&number[..number.len() - 1]), number);
    }
}

#[test]
fn every_byte_at_every_position_of_every_length() {
    let mut rng = rng();
    for length in 1..=50 {
        let original = digits(&mut rng, length).into_bytes();
        for at in 0..length {
            let mut bytes = original.clone();
            for byte in 0..=u8::MAX {
                bytes[at] = byte;
                compare::kernels(&bytes);
                compare::text(&bytes);
            }
        }
    }
}

#[test]
fn every_byte_at_every_position_of_a_grouped_number() {
    for original in [
        "4111 1111 1111 1111",
        "5555-5555 5555-4444",
        "3782-822463 - 10005",
        "1 8",
    ] {
        for at in 0..original.len() {
            let mut bytes = original.as_bytes().to_vec();
            for byte in 0..=u8::MAX {
                bytes[at] = byte;
                compare::text(&bytes);
            }
        }
    }
}

#[test]
fn every_length_at_every_alignment_ignores_its_neighbours() {
    let mut rng = rng();
    for length in (0..=200).chain([1023, 1024, 1025, 65_537]) {
        for offset in 0..16 {
            let buffer = digits(&mut rng, offset + length + 16);
            compare::kernels(&buffer.as_bytes()[offset..offset + length]);
        }
        compare::kernels(&vec![b'9'; length]);
    }
}

#[test]
fn every_unicode_character_before_between_and_after_digits() {
    for c in (char::MIN..='\u{FFFF}').chain(('\u{10000}'..=char::MAX).step_by(101)) {
        for text in [format!("{c}18"), format!("1{c}8"), format!("18{c}")] {
            compare::text(text.as_bytes());
        }
    }
}

/// `luhn_valid` and `luhn_explain` are two views of `verify`; this holds both to the naive verdict.
#[test]
fn messy_text_gets_the_naive_verdict_and_reason() {
    let mut rng = rng();
    for _ in 0..200_000 {
        compare::text(&messy(&mut rng));
    }
    for zeros in 0..8 {
        for length in (10..20).cycle().take(200) {
            compare::text((digits(&mut rng, length) + &" 0".repeat(zeros)).as_bytes());
        }
    }
}

#[test]
fn every_one_digit_error_is_caught() {
    let mut rng = rng();
    for length in (1..=40).cycle().take(400) {
        let number = naive::append(&digits(&mut rng, length)).into_bytes();
        for at in 0..number.len() {
            let mut typo = number.clone();
            for digit in b'0'..=b'9' {
                typo[at] = digit;
                assert_eq!(valid(&typo), digit == number[at], "{typo:?}");
            }
        }
    }
}

#[test]
fn every_adjacent_swap_is_caught_except_09_and_90() {
    let mut rng = rng();
    for length in (1..=40).cycle().take(4000) {
        let number = naive::append(&digits(&mut rng, length)).into_bytes();
        for at in 0..length {
            let mut typo = number.clone();
            typo.swap(at, at + 1);
            let missed = typo == number || matches!(&typo[at..at + 2], b"09" | b"90");
            assert_eq!(valid(&typo), missed, "{typo:?}");
        }
    }
}

#[test]
fn numbers_act_as_their_digits() {
    let mut rng = rng();
    let near_powers =
        (0..39).flat_map(|n| [10_u128.pow(n) - 1, 10_u128.pow(n), 10_u128.pow(n) + 1]);
    let random = (0..50_000).map(|_| rng.u128(..) >> rng.u32(..128));
    for value in near_powers.chain(0..20_000).chain(random) {
        compare::decimal(value);
        compare::integer(value as i64);
        compare::float(value as f64);
        compare::float(value as f64 / 4.0);
        compare::float(f64::from_bits(value as u64));
    }
    let edge = 2_f64.powi(53);
    for value in [
        0.0,
        1.0,
        edge - 1.0,
        edge,
        f64::MIN_POSITIVE,
        f64::INFINITY,
        f64::NAN,
    ] {
        compare::float(value);
        compare::float(-value);
    }
    [i64::MIN, -1, i64::MAX]
        .into_iter()
        .for_each(compare::integer);
}

#[test]
fn the_size_limit_counts_the_check_digit() {
    for length in [LIMIT - 1, LIMIT, LIMIT + 1] {
        let mut bytes = vec![b'9'; length];
        compare::text(&bytes);
        bytes[1] = b' ';
        compare::text(&bytes);
        compare::make(b"4", 7, length as i32);
    }
    let longest: Fixed = luhn::append(utf8(&vec![b'9'; LIMIT - 1])).unwrap();
    assert!(valid(longest.text.as_bytes()));
}

#[test]
fn the_size_limit_is_the_same_in_a_narrower_encoding() {
    let latin1 = |zeros| {
        let bytes = [vec![b'0'; zeros], vec![0xA0]].concat();
        let text = Text {
            content: Some(&bytes),
            decode: |_| Some(('\u{A0}', 1)),
        };
        luhn::normalize::<()>(text)
    };
    assert_eq!(latin1(LIMIT - 2), Ok(()));
    assert_eq!(latin1(LIMIT - 1), Err(TextError::TooLong));
}

#[test]
fn make_pads_or_refuses() {
    let mut rng = rng();
    for _ in 0..50_000 {
        let serial = rng.i64(..) >> rng.u32(..64);
        compare::make(&messy(&mut rng), serial, rng.i32(-2..45));
    }
    compare::make(b"", 0, i32::MIN);
    compare::make(b"", 0, i32::MAX);
}

#[test]
fn alphabets_of_every_size() {
    let mut rng = rng();
    let mut printable: Vec<u8> = (b' '..=b'~').collect();
    for size in (0..=95).cycle().take(9600) {
        rng.shuffle(&mut printable);
        // Now and then the text holds a character from outside, or the alphabet a bad one.
        let pool = &printable[..(size + rng.usize(..2)).clamp(1, 95)];
        let text: Vec<u8> = (0..rng.usize(..12))
            .map(|_| *rng.choice(pool).unwrap())
            .collect();
        compare::alphabet(&printable[..size], &text);
        compare::alphabet(&[&printable[..size], &[rng.u8(..)]].concat(), &text);
    }
    // The greatest sum that there can be.
    compare::alphabet(&printable, &vec![printable[94]; LIMIT - 1]);
}

#[test]
fn only_odd_sized_alphabets_miss_one_character_errors() {
    for size in 2..=26 {
        let characters = &b"abcdefghijklmnopqrstuvwxyz"[..size];
        let alphabet = Scheme::new(utf8(characters)).unwrap();
        let check = |c: &u8| alphabet.check_character::<Fixed>(utf8(&[*c])).unwrap().text;
        let distinct = std::collections::HashSet::<_>::from_iter(characters.iter().map(check));
        assert_eq!(distinct.len() == size, size % 2 == 0, "{size}");
    }
}
