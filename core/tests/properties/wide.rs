//! The wide rule against the naive version. tests/cards/carriers.py tries it on what real encoders write.

use fastrand::Rng;
use luhn_core::cards::Rule::{Plain, Wide};

use crate::cards::card;
use crate::compare;
use crate::rng;

#[rustfmt::skip]
pub const JOINTS: [&str; 33] = [
    " ", " ", "-", "-", "_", "\u{2013}", "+", "+", "\t", ".", ".", ".", "\n", "\r\n", " \r", "%20", "%2520", "%C2%A0",
    "\\u00a0", "\\\\xa0", "\\n", "&nbsp;", "&amp;#160;", "&#xA0;", "&emsp13;", "=20", "=E2=80=AF",
    "=20\n", "\u{FF0D}", "\u{A0}", "++++", "&nbsp", "%5Cu00a0",
];

#[rustfmt::skip]
const WORDS: [&str; 39] = [
    " ", " ", "-", ".", "0.", "\n", "+", "%", "%2", "%25", "%B", "%5c", "=20.", "\\", "\\u00", "\\x", "&", "&#", "amp;",
    ";", "=", "=3", "=A", "=C2", "D28031", "D2813", "DE00", "4242+", "4242-", "abcdef", "\u{FF14}",
    "[****1111]", "=ABCD", "_abcdefabcdef", "1228_", "_1228", "1228\t", "\t1228", "_",
];

pub fn encoded_prose(rng: &mut Rng) -> Vec<u8> {
    let mut bytes = Vec::new();
    let most_parts = rng.choice([2, 12]).unwrap();
    for _ in 0..rng.usize(1..=most_parts) {
        match rng.u8(..20) {
            0..7 => bytes.extend(card(rng, &JOINTS).bytes()),
            7 => bytes.push(rng.u8(..)),
            8..11 => bytes.extend(rng.choice(JOINTS).unwrap().bytes()),
            _ => bytes.extend(rng.choice(WORDS).unwrap().bytes()),
        }
    }
    for _ in 0..rng.usize(..3) {
        let at = rng.usize(..=bytes.len());
        bytes.splice(at..at, rng.choice(["=\n", "=\r\n"]).unwrap().bytes());
    }
    bytes
}

#[test]
fn encoded_prose_has_the_naive_matches_and_redaction() {
    let mut rng = rng();
    let (mut plain, mut wide) = (0, 0);
    for _ in 0..15_000 {
        let text = encoded_prose(&mut rng);
        plain += compare::cards(&text, Plain);
        wide += compare::cards(&text, Wide);
    }
    assert!(
        wide > plain + 500,
        "the plain rule found {plain}, and the wide one only {wide}"
    );
}

#[test]
fn a_soft_line_break_may_stand_anywhere() {
    for text in [
        "%25224111%25201111%201111+1111",
        "\\\\u00a03782&amp;nbsp;822463&#xA0;10005",
        "=204111=E2=80=AF1111\r\n1111=091111",
        "4111111111111111D28031010000000",
    ] {
        for at in 0..=text.len() {
            let wrapped = [&text[..at], "=\r\n", &text[at..]].concat();
            assert_eq!(compare::cards(wrapped.as_bytes(), Wide), 1, "{wrapped:?}");
        }
    }
}

#[test]
fn every_byte_at_every_place_of_each_escape() {
    for original in [
        &b"4111%25201111\\u00a01111=C2=A01111"[..],
        b"3782&amp;sup2;822463&#xA0;10005",
        b"4111111111111111D28031010000000",
    ] {
        for at in 0..original.len() {
            let mut bytes = original.to_vec();
            for byte in 0..=0x80 {
                bytes[at] = byte;
                compare::cards(&bytes, Wide);
            }
        }
    }
}

fn redact(text: &str) -> String {
    String::from_utf8(compare::clean_text(text.as_bytes(), false)).unwrap()
}

#[test]
fn a_card_that_a_mark_exposes_is_listed_and_redacted_too() {
    // Decoded, the two are one group. As it stands, only the first card is a match.
    let text = "4111111111111111=\n5555+5555+5555+4444";
    assert_eq!(compare::cards(text.as_bytes(), Wide), 2);
    assert_eq!(redact(text), "[****1111]=\n[****4444]");
}

#[test]
fn a_chain_of_marks_that_each_expose_a_card_comes_to_an_end() {
    // Each 14-digit card lies in a hash of both readings, until the card before it is redacted.
    let link = "D28031a30569309025904a=\na30569309025904";
    let text = format!("4111111111111111{}", link.repeat(10));
    assert_eq!(compare::cards(text.as_bytes(), Wide), 21);
    assert_eq!(redact(&text).matches("[****5904]").count(), 20);
}

#[test]
fn only_a_fourth_round_redacts_hashes_and_fractions_but_no_uuid_or_iban() {
    const EXCUSED: &str = " abcdefab4111111111111111 0.4111111111111111";
    const REDACTED: &str = " abcdefab[****1111] 0.[****1111]";
    const KEPT: &str = "abcd4111-1111-1111-1111-abcdefabcdef DK6400000000000045 ";
    // Each link adds a card that only the mark of a neighbour exposes, so a round takes one from each end.
    let links = ["D28031a30569309025904a", "=\na30569309025904"];
    for (rounds, ending) in [
        (1, EXCUSED),
        (2, EXCUSED),
        (3, EXCUSED),
        (4, REDACTED),
        (5, REDACTED),
    ] {
        let length = 2 * rounds - 1;
        let chain: String = links.into_iter().cycle().take(length).collect();
        let redacted = redact(&format!("{KEPT}4111111111111111{chain}{EXCUSED}"));
        assert!(redacted.starts_with(KEPT), "{rounds} rounds: {redacted:?}");
        assert_eq!(
            redacted.matches("[****5904]").count(),
            length,
            "{redacted:?}"
        );
        assert!(redacted.ends_with(ending), "{rounds} rounds: {redacted:?}");
    }
}

#[test]
fn an_encoded_card_is_found_across_every_edge_of_a_block() {
    for card in [
        "%2030569309025904",
        "3056%20930902&nbsp;%20-5904",
        "620550+0000000000004",
        "411=\n1 11=\n11 1=\r\n111 11=\n11",
        "\u{FF14}11111111111\u{FF11}111",
    ] {
        for (before, after) in (0..50).flat_map(|before| (0..17).map(move |after| (before, after)))
        {
            let text = "x".repeat(before) + card + &"x".repeat(after);
            assert_eq!(compare::cards(text.as_bytes(), Wide), 1, "{text:?}");
        }
    }
}
