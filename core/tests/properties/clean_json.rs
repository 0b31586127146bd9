//! Cleaning JSON against the naive version, and its limits.

use allocator_api2::alloc::Global;
use fastrand::Rng;
use luhn_core::Error;

use crate::cards::card;
use crate::clean::mixed_prose;
use crate::compare::{self, body, cleaner};
use crate::naive::json::{columns, print, unescape};
use crate::rng;

/// Spells a string with any of its characters as `\u` escapes, and now and then one that only `json` takes.
fn string(rng: &mut Rng, content: &str) -> String {
    let one_in = rng.choice([3, 40, 1000]).unwrap();
    let mut spelled = String::new();
    for character in content.chars() {
        if rng.u32(..one_in) == 0 {
            spelled.extend(
                character
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .map(|unit| format!("\\u{unit:04X}")),
            );
        } else {
            spelled += str::from_utf8(&print(character.to_string().as_bytes()).0).unwrap();
        }
    }
    let extra = rng
        .choice([
            "",
            "",
            "",
            "",
            "",
            "",
            "\\u0000",
            "\\ud83d",
            "\\ud83d\\ude00",
            "\\/",
        ])
        .unwrap();
    format!("\"{spelled}{extra}\"")
}

fn number(rng: &mut Rng) -> String {
    let digits = card(rng, &[""]).replacen('0', "1", 1);
    let point = rng.usize(1..digits.len());
    let (whole, fraction) = digits.split_at(point);
    match rng.u8(..6) {
        0 => format!("{whole}.{fraction}e+{}", fraction.len()),
        1 => format!("-0.0{digits}E{}", digits.len() + rng.usize(..3)),
        2 => format!("{digits}00e-{}", rng.usize(..40)),
        3 => rng
            .choice([
                "59e14",
                "0e5",
                "1e99999999999999999999",
                "0.4111111111111111",
            ])
            .unwrap()
            .into(),
        _ => digits,
    }
}

/// Returns cards and parts of UUIDs that are joined as in a table, or wrapped as in mail.
fn numbers_in_rows(rng: &mut Rng) -> String {
    const JOINTS: [&str; 8] = ["\t", "\t", "_", "_", "-", "\n", "_=\n", "-=\n"];
    let mut text = String::from(rng.choice(["", "abcd", "1234=\n"]).unwrap());
    for _ in 0..rng.usize(1..4) {
        text += &card(rng, &JOINTS);
        text += rng.choice(JOINTS).unwrap();
        text += rng.choice(["", "", "1228", "abcdefabcdef"]).unwrap();
    }
    text
}

fn document(rng: &mut Rng, depth: usize) -> String {
    #[rustfmt::skip]
    const KEYS: [&str; 8] = [
        "k", "k", "a", "4111111111111111", "4111 1111 1111 1111", "4111-1111-1111-1111", "[****1111]", "[****1111] (2)",
    ];
    let blank = rng.choice(["", " ", "\r\n\t"]).unwrap();
    let count = rng.usize(..5);
    let content = match rng.u8(if depth == 0 {
        4..9
    } else if depth < 3 {
        0..9
    } else {
        0..5
    }) {
        0 => {
            return rng
                .choice(["true", "false", "null", "-1.5"])
                .unwrap()
                .into();
        }
        1 | 2 => return number(rng),
        3 if rng.bool() => numbers_in_rows(rng),
        3 => card(rng, &["", " ", "\n", "\u{1}", "\\\n", "\r\n"]),
        4 => String::from_utf8_lossy(&mixed_prose(rng)).into(),
        5 => document(rng, depth + 1),
        6 => {
            let items = Vec::from_iter((0..count).map(|_| document(rng, depth + 1)));
            return format!("[{blank}{}]", items.join(","));
        }
        _ => {
            let pairs = Vec::from_iter((0..count).map(|_| {
                let key = rng.choice(KEYS).unwrap();
                format!(
                    "{}{blank}:{blank}{}",
                    string(rng, key),
                    document(rng, depth + 1)
                )
            }));
            return format!("{{{}{blank}}}", pairs.join(","));
        }
    };
    string(rng, &content)
}

fn clean(document: &str, has_keep: bool) -> Result<String, Error> {
    let cleaned = cleaner(has_keep).json::<Global>(body(document.as_bytes()))?;
    Ok(cleaned.map_or(document.into(), |cleaned| {
        String::from_utf8(cleaned.to_vec()).unwrap()
    }))
}

#[test]
fn documents_are_cleaned_as_the_naive_version_does() {
    let mut rng = rng();
    let (mut keep_matters, mut has_suffix) = (0, 0);
    for _ in 0..3000 {
        let document = document(&mut rng, 0);
        let [cleaned, with_keep] =
            [false, true].map(|keep| compare::clean_json(document.as_bytes(), keep).unwrap());
        keep_matters += usize::from(cleaned != with_keep);
        has_suffix += usize::from(cleaned.windows(4).any(|part| part == b" (3)"));
    }
    assert!(
        keep_matters > 10 && has_suffix > 10,
        "{keep_matters} {has_suffix}"
    );
}

#[test]
fn numbers_in_rows_are_cleaned_as_the_naive_version_does() {
    let mut rng = rng();
    for _ in 0..5000 {
        let content = numbers_in_rows(&mut rng);
        let document = string(&mut rng, &content);
        assert!(compare::clean_json(document.as_bytes(), rng.bool()).is_some());
    }
}

#[test]
fn the_reader_takes_just_what_the_naive_parser_does() {
    let mut rng = rng();
    let mut valid = 0;
    for _ in 0..30_000 {
        let mut bytes = Vec::from(r#" {"a": [-0.5e+3, "\u00e9\n", {}, [true,false]], "": null} "#);
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..bytes.len());
            let replacement = rng
                .choice(b"[]{},:\"\\0-.eu \n\x0C".iter().copied())
                .filter(|_| rng.u8(..4) > 0);
            bytes.splice(at..at + rng.usize(..2), replacement);
        }
        bytes.truncate(rng.usize(..500));
        valid += usize::from(compare::clean_json(&bytes, false).is_some());
    }
    assert!((3000..27_000).contains(&valid), "{valid} are valid");
}

#[test]
fn a_search_of_the_printed_document_finds_nothing_afterwards() {
    let mut rng = rng();
    for _ in 0..5000 {
        let content = card(
            &mut rng,
            &[
                " ", "\n", "\u{1}", "\\\n", " \\\n", "\r\n", "=\n", "%5C\t", "\\n",
            ],
        );
        // A column of five lines stays.
        if !columns(content.as_bytes()).is_empty() {
            continue;
        }
        let printed = String::from_utf8(print(content.as_bytes()).0).unwrap();
        let cleaned = clean(&format!("\"{printed}\""), false).unwrap();
        assert!(
            !cleaner(false).has_card::<Global>(body(cleaned.as_bytes())),
            "{cleaned}"
        );
    }
}

#[test]
fn a_million_levels_need_no_stack() {
    let nested = |value| {
        format!(
            "{}{value}{}",
            "[{\"a\":".repeat(500_000),
            "}]".repeat(500_000)
        )
    };
    assert!(clean(&nested("4111111111111111"), true) == Ok(nested("\"[****1111]\"")));
}

#[test]
fn json_inside_strings_is_cleaned_to_16_levels_and_stays_small() {
    let in_strings = |levels| {
        (0..levels).fold("[4111111111111111]".to_owned(), |inner, _| {
            format!(
                "\"{}\"",
                inner.replace('\\', "\\u005c").replace('"', "\\u0022")
            )
        })
    };
    for levels in 1..=16 {
        let cleaned = clean(&in_strings(levels), false).unwrap();
        assert!(
            cleaned.contains("[****1111]") && cleaned.len() < 3000,
            "{levels} levels"
        );
        let innermost = (0..levels).fold(cleaned.into_bytes(), |outer, _| {
            unescape(&outer[1..outer.len() - 1]).0
        });
        assert_eq!(innermost, b"[\"[****1111]\"]", "{levels} levels");
    }
    assert_eq!(clean(&in_strings(17), false), Err(Error::NestedTooDeep));
}

#[test]
fn a_long_key_over_many_cards_is_an_error_only_with_keep() {
    let document = |key_length, cards| {
        format!(
            "{{\"{}\":[{}0]}}",
            "x".repeat(key_length),
            "36000000000008,".repeat(cards)
        )
    };
    assert!(clean(&document(1500, 5000), true).is_ok());
    assert!(clean(&document(100_000, 100), true).is_ok());
    assert!(clean(&document(100_000, 5000), false).is_ok());
    assert_eq!(
        clean(&document(100_000, 5000), true),
        Err(Error::KeyRepeatedTooOften)
    );
}
