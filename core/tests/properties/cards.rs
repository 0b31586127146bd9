//! Cards in free text against the naive version.

use std::cell::Cell;

use allocator_api2::alloc::Global;
use fastrand::Rng;
use luhn_core::cards::Body;
use luhn_core::cards::Rule::{self, Plain, Wide};
use luhn_core::clean::Cleaner;
use luhn_core::{Error, Text};

use crate::compare::{self, body, cleaner};
use crate::{digits, naive, rng};

/// Returns a number in a card's layout or a similar one. Nine in ten pass Luhn.
pub fn card(rng: &mut Rng, joints: &[&str]) -> String {
    const LAYOUTS: [&[usize]; 16] = [
        &[14],
        &[15],
        &[16],
        &[19],
        &[13],
        &[18],
        &[4, 4, 4, 4],
        &[4, 6, 5],
        &[4, 6, 4],
        &[4, 4, 4, 3],
        &[4, 4, 4, 2],
        &[4, 4, 4, 4, 3],
        &[6, 13],
        &[8, 8],
        &[4, 4, 4, 4, 2],
        &[4, 4, 4, 4, 4],
    ];
    let layout = rng.choice(LAYOUTS).unwrap();
    let start = rng.choice(["", "", "4", "36", "37", "62"]).unwrap();
    let payload = start.to_owned() + &digits(rng, layout.iter().sum::<usize>() - start.len() - 1);
    let mut number = match rng.u8(..10) {
        0 => payload + "0",
        _ => naive::append(&payload),
    };
    let (join, mut at) = (*rng.choice(joints).unwrap(), number.len());
    for length in layout[1..].iter().rev() {
        at -= length;
        number.insert_str(
            at,
            if rng.u8(..8) > 0 {
                join
            } else {
                rng.choice(joints).unwrap()
            },
        );
    }
    number
}

fn prose(rng: &mut Rng) -> Vec<u8> {
    #[rustfmt::skip]
    const JOINTS: [&str; 14] = [
        " ", " ", " ", " ", "-", "-", "-", " - ", "  ", "\u{A0}", "\u{3000}\u{2013}\u{202F}", "    ",
        "\u{200B}", "\u{E9}",
    ];
    const WORDS: [&str; 20] = [
        " ",
        " ",
        " ",
        "-",
        "-",
        ".",
        "0.",
        ", ",
        "AT36 ",
        "-abcdefabcdef",
        "abcdefabcdef",
        "4242 ",
        "4242-",
        "00 ",
        "abcdef",
        "F",
        "\u{E5}",
        "\n",
        "[****1111]",
        "and so on and so forth",
    ];
    let mut bytes = Vec::new();
    for _ in 0..rng.usize(..14) {
        match rng.u8(..20) {
            0..6 => bytes.extend(card(rng, &JOINTS).bytes()),
            6 => bytes.push(rng.u8(..)),
            _ => bytes.extend(rng.choice(WORDS).unwrap().bytes()),
        }
    }
    bytes
}

#[test]
fn prose_has_the_naive_matches_and_redaction() {
    let mut rng = rng();
    let found: usize = (0..100_000)
        .map(|_| compare::cards(&prose(&mut rng), Plain))
        .sum();
    assert!(found > 15_000, "only {found} cards were found");
}

const CARDS: [&str; 7] = [
    "30569309025904",
    "6205500000000000004",
    "4111 1111 1111 1111",
    "3782 - 822463 - 10005",
    "620550   0000000000004",
    "620550\u{3000}\u{202F}\u{3000}0000000000004",
    "6205\u{A0}5000\u{A0}0000\u{A0}0000\u{A0}004",
];

#[test]
fn a_card_is_found_across_every_edge_of_a_block() {
    for card in CARDS {
        for (before, after) in (0..150).flat_map(|before| (0..70).map(move |after| (before, after)))
        {
            let text = "x".repeat(before) + card + &"x".repeat(after);
            assert_eq!(compare::cards(text.as_bytes(), Plain), 1, "{text}");
        }
    }
}

#[test]
fn what_excludes_a_card_does_so_across_every_edge_of_a_block() {
    for number in [
        "94111111111111111",
        "0.4111111111111111",
        " AT70 - 4111 1111 1111 1111",
        "abcd4111-1111-1111-1111-abcdefabcdef",
        "abcdefee4111111111111111",
    ] {
        for before in 0..150 {
            let text = "x".repeat(before) + number;
            assert_eq!(compare::cards(text.as_bytes(), Plain), 0, "{text}");
        }
    }
}

#[test]
fn every_byte_at_every_position_in_and_around_a_card() {
    for card in CARDS {
        let original = format!("DE0 {card} 1").into_bytes();
        for at in 0..original.len() {
            let mut bytes = original.clone();
            for byte in 0..=u8::MAX {
                bytes[at] = byte;
                compare::cards(&bytes, Plain);
            }
        }
    }
}

#[test]
fn each_rule_has_one_name_in_either_case() {
    for (name, rule) in [
        ("plain", Ok(Plain)),
        ("PLAIN", Ok(Plain)),
        ("wide", Ok(Wide)),
        ("Wide", Ok(Wide)),
        ("wider", Err(Error::UnknownRule)),
        ("", Err(Error::UnknownRule)),
    ] {
        assert_eq!(Rule::named(Text::utf8(name)), rule, "{name}");
    }
}

#[test]
fn every_start_of_every_length() {
    for (start, length) in (0..100).flat_map(|start| (12..=20).map(move |length| (start, length))) {
        let mut number = naive::append(&format!("{start:02}{}", "7".repeat(length - 3)));
        compare::cards(number.as_bytes(), Plain);
        number.insert(6, ' ');
        compare::cards(number.as_bytes(), Plain);
    }
}

#[test]
fn long_work_checks_for_interrupts_all_the_way_through() {
    thread_local!(static CHECKS: Cell<usize> = const { Cell::new(0) });
    // Each pass over 5 MB must check once in every 64 kB.
    const CHECKS_IN_A_PASS: usize = 76;
    for (rule, start, unit, end, passes) in [
        (Plain, "", "xxxxx", "", 1),
        (Plain, "", "99999", "", 1),
        (Plain, "", "4242 ", "", 1),
        (Plain, "", "4242-", "", 2),
        (Plain, "", "aaaaa", "4111111111111111", 3),
        (Plain, "4111111111111111", "=\n=\r\n", "", 3),
        (Wide, "", "xxxxx", "", 1),
        (Wide, "", "xxxxx", "4111+1111+1111+1111", 5),
        (Wide, "4242+4242+4242", "%2520", "", 3),
        (Wide, "%", "=\n=\r\n", "20", 2),
    ] {
        let text = [start, &unit.repeat(1_000_000), end].concat();
        let body = Body {
            check_interrupts: || CHECKS.set(CHECKS.get() + 1),
            ..body(text.as_bytes())
        };
        CHECKS.set(0);
        let cleaner = Cleaner {
            rule,
            ..cleaner(false)
        };
        cleaner.text::<Global>(body).unwrap();
        let checks = CHECKS.get();
        assert!(
            checks >= CHECKS_IN_A_PASS * passes,
            "{start}{unit}{end}: only {checks} checks"
        );
        // Here the checks come by distance alone, so a crowd of them could hide a stretch with none.
        if matches!((rule, unit, end), (_, "xxxxx", "") | (_, "aaaaa", _)) {
            assert!(checks < 1000, "{start}{unit}{end}: {checks} checks");
        }
    }
}
