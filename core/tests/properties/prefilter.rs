//! The wide rule skips the decoding of prose in any script, and loses no card by it.

use std::alloc::Layout;
use std::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator, Global};
use fastrand::Rng;
use luhn_core::cards::Body;
use luhn_core::cards::Rule::Wide;

use crate::cards::card;
use crate::compare::{self, body, cleaner};
use crate::rng;

/// Fails the test if the text is decoded, since that needs memory.
#[derive(Default)]
struct NoMemory;

// SAFETY: it never hands out a block.
unsafe impl Allocator for NoMemory {
    fn allocate(&self, _: Layout) -> Result<NonNull<[u8]>, AllocError> {
        panic!("the text was decoded")
    }

    unsafe fn deallocate(&self, _: NonNull<u8>, _: Layout) {}
}

#[test]
fn prose_in_any_script_is_not_decoded() {
    for text in [
        "Order 1748503543012 of 2026, 123 4567 and 4567 123, size=42\nThanks",
        "IMG_20260115_093000_final.jpg in daily_report_2026_01_15",
        "Grüße aus Köln, die Größe paßt nicht.\nDanke für 2026–27",
        "こんにちは。２０２６年１２月２１日の注文（１２３４５）が届きません！\n",
        "１２３－４５６７、１２３４－５６７、１２３４５６７８９０１２３",
        "您好，优惠券不能用？订单号：20261221（已付款）",
        "Здравствуйте, заказ № 4512 не пришёл — верните деньги=ок",
        "مرحبا، لم يصل الطلب ١٢٣٤ ٥٦٧٨ 🙁",
    ] {
        for before in 0..16 {
            let text = " ".repeat(before) + text;
            assert!(
                !cleaner(false).has_card::<NoMemory>(body(text.as_bytes())),
                "{text}"
            );
        }
    }
}

/// Returns one card among other characters. None, a few or all of its digits are full-width.
fn card_in_prose(rng: &mut Rng) -> String {
    const JOINTS: [&str; 8] = [" ", "-", "－", "\u{3000}", "+", ".", "\n", "%20－ "];
    const WORDS: [&str; 10] = [
        "x", "é", "あ", "，", "优", "\u{FF1A}", "\u{FF0F}", "１ ", "%20", "=",
    ];
    let words = |rng: &mut Rng| -> String {
        let count = rng.usize(..9);
        (0..count).map(|_| rng.choice(WORDS).unwrap()).collect()
    };
    let (mut text, share) = (words(rng), rng.choice([0, 1, 4, 16]).unwrap());
    for character in card(rng, &JOINTS).chars() {
        text.push(match character.to_digit(10) {
            Some(digit) if rng.u8(..16) < share => char::from_u32(0xFF10 + digit).unwrap(),
            _ => character,
        });
    }
    text + &words(rng)
}

#[test]
fn cards_with_full_width_digits_have_the_naive_matches() {
    let mut rng = rng();
    let found: usize = (0..30_000)
        .map(|_| compare::cards(card_in_prose(&mut rng).as_bytes(), Wide))
        .sum();
    assert!(found > 5000, "only {found} cards were found");
}

#[test]
fn full_width_digits_are_found_in_another_encoding() {
    // This is EUC-JP, as far as the test needs it.
    let decode = |bytes: &[u8]| match *bytes {
        [0xA3, last @ 0xB0..=0xB9, ..] => (('０'..).nth(usize::from(last - 0xB0)).unwrap(), 2),
        _ => (char::REPLACEMENT_CHARACTER, bytes.len().min(2)),
    };
    for before in 0..32 {
        let mut bytes = vec![b' '; before];
        bytes.extend(b"4111111\xA3\xB111111111");
        let body = Body {
            decode,
            ..body(&bytes)
        };
        assert!(cleaner(false).has_card::<Global>(body), "{bytes:?}");
    }
}
