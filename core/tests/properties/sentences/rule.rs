//! The sentences about layouts, hashes, UUIDs and marks.

use fastrand::Rng;

use super::Type::{Json, Text};
use super::planted::{groups_of_card, mark};
use super::{CASES, assert_cleans};
use crate::clean::{clean, in_groups, number};
use crate::{digits, naive, rng};

fn hexadecimal(rng: &mut Rng, length: usize) -> String {
    (0..length).map(|_| rng.digit(16)).collect()
}

#[test]
fn words_and_dates_around_a_card_do_not_excuse_it() {
    const BEFORE: [&str; 8] = [
        "visa",
        "card",
        "charge-",
        "visa_",
        "DE12-",
        "2026-01-03-",
        "deadbeefdeadbeefdeadbeef-",
        "",
    ];
    const AFTER: [&str; 7] = [
        "-2026-01-15.pdf",
        "-12-28",
        "-failed",
        "EUR",
        "_copy.pdf",
        "-deadbeefdeadbeefdeadbeef",
        "",
    ];
    let mut rng = rng();
    for _ in 0..CASES {
        let card = groups_of_card(&mut rng);
        let (before, after) = (rng.choice(BEFORE).unwrap(), rng.choice(AFTER).unwrap());
        let spelled = card.join(rng.choice(["", "-", "_", " "]).unwrap());
        // By chance, a part of the card and of the date can be a second card, or all of it an IBAN.
        let digits = card.concat();
        let with_date = [(4, "2026"), (4, "12"), (8, "202601")]
            .map(|(from, next)| digits[from..].to_owned() + next);
        if with_date.iter().any(|digits| naive::passes(digits)) {
            continue;
        }
        let [given, wanted] =
            [spelled, mark(&digits)].map(|middle| format!("{before}{middle}{after}"));
        if !naive::accounts::accounts(given.as_bytes()).is_empty() {
            continue;
        }
        assert_cleans(Text, &given, None, &wanted);

        let [given, wanted] = [given, wanted].map(|text| format!(r#"{{"{text}": ["{text}"]}}"#));
        assert_cleans(Json, &given, None, &wanted);
    }
}

#[test]
fn a_hash_has_24_hexadecimal_digits_with_no_hyphen() {
    let mut rng = rng();
    for _ in 0..CASES {
        let card = groups_of_card(&mut rng).concat();
        let length = rng.usize(22..26);
        let before = "a".repeat(rng.usize(..=length - card.len()));
        let after = "F".repeat(length - card.len() - before.len());
        let [given, redacted] =
            [&card, &mark(&card)].map(|middle| format!("ab-{before}{middle}{after}-ab"));
        assert_cleans(
            Text,
            &given,
            None,
            if length >= 24 { &given } else { &redacted },
        );
    }
}

#[test]
fn the_layout_6_13_starts_with_62_or_67_and_has_no_dash_and_no_line_end() {
    let mut rng = rng();
    for _ in 0..CASES {
        let start = rng.choice(["62", "67", "45", "55", "60"]).unwrap();
        let card = number(&mut rng, start, 19);
        #[rustfmt::skip]
        let (joint, is_space) = rng.choice([
            (" ", true), ("\u{A0}", true), ("+", true), ("%20", true), ("-", false), (" - ", false), ("_", false),
            ("\u{2013}", false), ("\u{FF0D}", false), ("+\u{2212}", false), ("\n", false), (" \r\n", false), (".", false),
        ]).unwrap();
        let given = format!("avatar-{}{joint}{}.jpg", &card[..6], &card[6..]);
        let is_card = is_space && matches!(start, "62" | "67");
        let redacted = format!("avatar-{}.jpg", mark(&card));
        assert_cleans(Text, &given, None, if is_card { &redacted } else { &given });
    }
}

#[test]
fn a_card_that_starts_with_30_to_69_goes_after_an_encoded_percent_sign() {
    let mut rng = rng();
    for start in 30..=69 {
        let card = number(&mut rng, &start.to_string(), 16);
        for joint in ["", "+", "%20", "%2520", "-"] {
            let [given, wanted] =
                [in_groups(&card, joint), mark(&card)].map(|card| format!("?search=%25{card}%25"));
            assert_cleans(Text, &given, None, &wanted);
        }
    }
}

#[test]
fn any_other_code_after_an_encoded_percent_sign_belongs_to_its_escape() {
    for code in (0..=255).map(|byte| format!("{byte:02X}")) {
        let given = format!("%25{code}4111111111111111");
        let starts_number = matches!(code.parse(), Ok(30..=69));
        let redacted = format!("%25{code}[****1111]");
        assert_cleans(
            Text,
            &given,
            None,
            if starts_number { &given } else { &redacted },
        );
    }
}

#[test]
fn a_shared_mark_shows_the_digits_of_its_first_match() {
    let mut rng = rng();
    for _ in 0..CASES {
        let card = number(&mut rng, "4", 16);
        let with_cvv = naive::append(&(card.clone() + &digits(&mut rng, 2)));
        let given = in_groups(&with_cvv, rng.choice([" ", "-", "+"]).unwrap());
        assert_cleans(Text, &given, None, &mark(&card));
    }
}

#[test]
fn a_card_beside_a_uuid_is_judged_like_any_other_number() {
    let mut rng = rng();
    for _ in 0..CASES {
        let groups = [7, 4, 4, 4, 11].map(|length| hexadecimal(&mut rng, length));
        let uuid = format!("a{}a", groups.join("-"));
        let card = groups_of_card(&mut rng);
        let [given, wanted] = [
            card.join(rng.choice(["", "-"]).unwrap()),
            mark(&card.concat()),
        ]
        .map(|card| format!("{card}-{uuid}-{card}"));
        assert_cleans(Text, &given, None, &wanted);
    }
}

/// Few random ids hold the digits of a card, so every second one is made mostly of decimal digits.
fn id(rng: &mut Rng, layout: &[usize], joint: &str) -> String {
    let is_random = rng.bool();
    let mut symbol = || {
        let radix = if is_random || rng.u8(..3) == 0 {
            16
        } else {
            10
        };
        rng.digit(radix)
    };
    let groups = layout
        .iter()
        .map(|&size| (0..size).map(|_| symbol()).collect());
    Vec::<String>::from_iter(groups).join(joint)
}

/// `spell` makes a text of an id.
fn assert_a_million_stay(
    layout: &[usize],
    joint: &str,
    spell: impl Fn(&mut Rng, String) -> String,
) {
    let mut rng = rng();
    let mut with_card_digits = 0;
    for case in 0..1_000_000 {
        let id = id(&mut rng, layout, joint);
        // Other letters take the excuse away, and so show whether it was needed.
        if case % 20 == 0 {
            let bare = id.replace(char::is_alphabetic, "x");
            with_card_digits += usize::from(clean(&bare) != bare);
        }
        let text = spell(&mut rng, id);
        assert_eq!(clean(&text), text);
    }
    assert!(with_card_digits > 20, "{layout:?}: {with_card_digits}");
}

const UUID: [usize; 5] = [8, 4, 4, 4, 12];

#[test]
fn no_uuid_changes_in_a_million_of_each_form() {
    for joint in ["-", "_"] {
        for before in ["", "id="] {
            assert_a_million_stay(&UUID, joint, |_, uuid| format!("{before}{uuid}"));
            assert_a_million_stay(&UUID, joint, |_, uuid| {
                format!("{before}{}", uuid.to_uppercase())
            });
        }
    }
}

#[test]
fn no_uuid_changes_after_what_starts_an_escape_or_where_mail_wraps_it() {
    assert_a_million_stay(&UUID, "-", |rng, mut uuid| {
        uuid.insert_str(
            rng.usize(..uuid.len()),
            rng.choice(["", "=\n", "=\r\n"]).unwrap(),
        );
        rng.choice(["%", "%20", "\\u", "\\x", "=", "id"])
            .unwrap()
            .to_owned()
            + &uuid
    });
}

#[test]
fn no_unbroken_hash_changes_in_a_million_of_each() {
    for length in [32, 40, 64] {
        assert_a_million_stay(&[length], "", |rng, hash| {
            // A capital `D` between that many digits can be the one of track 2 data.
            let may_be_track_2 = hash
                .split(['a', 'b', 'c', 'e', 'f'])
                .any(|part| part.contains('d') && part.len() >= 20);
            if rng.bool() && !may_be_track_2 {
                hash.to_uppercase()
            } else {
                hash
            }
        });
    }
}
