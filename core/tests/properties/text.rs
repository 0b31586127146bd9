//! Text of no kind.

use luhn_core::{Error, Text};

use crate::naive::{self, SIZE_LIMIT};
use crate::{compare, digits, messy, rng};

fn is_valid(number: &[u8]) -> bool {
    luhn_core::verify(Text::utf8(number)).is_ok()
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
                assert_eq!(is_valid(&typo), digit == number[at], "{typo:?}");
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
            assert_eq!(is_valid(&typo), missed, "{typo:?}");
        }
    }
}

#[test]
fn the_size_limit_counts_the_check_digit() {
    for length in [SIZE_LIMIT - 1, SIZE_LIMIT, SIZE_LIMIT + 1] {
        let mut bytes = vec![b'9'; length];
        compare::text(&bytes);
        bytes[1] = b' ';
        compare::text(&bytes);
        compare::make(b"4", 7, length as i32);
    }
    let longest: String = luhn_core::append(Text::utf8(&vec![b'9'; SIZE_LIMIT - 1])).unwrap();
    assert!(is_valid(longest.as_bytes()));
}

#[test]
fn the_size_limit_is_the_same_in_a_narrower_encoding() {
    let latin1 = |zeros| {
        let bytes = [vec![b'0'; zeros], vec![0xA0]].concat();
        let text = Text {
            content: Some(&bytes),
            decode: |_| ('\u{A0}', 1),
        };
        luhn_core::normalize::<()>(text)
    };
    assert_eq!(latin1(SIZE_LIMIT - 2), Ok(()));
    assert_eq!(latin1(SIZE_LIMIT - 1), Err(Error::TooLong));
}
