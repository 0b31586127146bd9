//! The sentences about JSON.

use fastrand::Rng;

use super::Type::Json;
use super::planted::{Planted, groups_of_card, mark, wrapped};
use super::{CASES, assert_cleans};
use crate::clean::{clean, in_groups, number};
use crate::{digits, naive, rng};

/// Spells the content of a string, with any of its characters as `\u` escapes.
pub fn spell(rng: &mut Rng, content: &str) -> String {
    let spell_one = |character: char| match character {
        _ if rng.u8(..10) == 0 => format!("\\u{:04x}", u32::from(character)),
        '"' | '\\' | '\n' | '\r' | '\t' => character.escape_default().to_string(),
        _ => character.to_string(),
    };
    content.chars().map(spell_one).collect()
}

#[test]
fn each_key_and_string_is_cleaned_by_what_it_stands_for_and_the_layout_stays() {
    let mut rng = rng();
    for _ in 0..CASES {
        let [key, value] = [(); 2].map(|()| {
            Planted::prose(&mut rng).before_and_after(0..0, |part| spell(&mut rng, part))
        });
        let blank = rng.choice(["", " ", "\r\n\t"]).unwrap();
        let document =
            |key, value| format!("{{{blank}\"{key}\"{blank}:[1.50,{blank}\"{value}\"]}}");
        assert_cleans(
            Json,
            &document(key.0, value.0),
            None,
            &document(key.1, value.1),
        );
    }
}

#[test]
fn keep_works_in_a_string_as_in_text_also_after_a_nul() {
    let mut rng = rng();
    for _ in 0..4 * CASES {
        let planted = Planted::prose(&mut rng);
        let Some(span) = planted.any_span(&mut rng) else {
            continue;
        };
        let is_ignored = planted.is_ignored(&span);
        let kept = if is_ignored { 0..0 } else { span.clone() };
        let (given, wanted) = planted.before_and_after(kept, |part| spell(&mut rng, part));
        let start = rng.choice(["", "\\u0000", "\\ud83d"]).unwrap();
        let [given, wanted] = [given, wanted].map(|text| format!("[\"{start}{text}\"]"));
        assert_cleans(Json, &given, Some(&planted.text[span]), &wanted);
    }
}

#[test]
fn a_number_becomes_a_string_if_its_whole_part_is_a_card() {
    let mut rng = rng();
    for _ in 0..CASES {
        let card = groups_of_card(&mut rng).concat();
        // The point is written at one place, and the exponent moves it to another.
        let (written, length) = (rng.usize(1..=card.len()), card.len() as isize);
        let moved = rng.choice([-20, -1, 0, 0, 1, 9, length, length, length + 25]);
        let (whole, fraction) = card.split_at(written);
        let point = if fraction.is_empty() { "" } else { "." };
        let exponent = moved.unwrap() - written as isize;
        let sign = rng.choice(["", "-"]).unwrap();
        let given = format!("[{sign}{whole}{point}{fraction}e{exponent}]");
        let wanted = match moved == Some(length) {
            true => format!("[\"{sign}{}\"]", mark(&card)),
            false => given.clone(),
        };
        assert_cleans(Json, &given, None, &wanted);
    }
}

#[test]
fn a_card_on_lines_of_its_own_goes_and_five_lines_of_four_digits_fare_as_in_text() {
    let mut rng = rng();
    for _ in 0..CASES {
        let line_end = rng
            .choice(["\n", "\r\n", "\r", " \n", "\n\t", "\n- "])
            .unwrap();
        let card = number(&mut rng, "4", 16);
        let mut lines = vec![in_groups(&card, line_end)];
        for _ in 0..rng.usize(1..7) {
            lines.insert(rng.usize(..=lines.len()), digits(&mut rng, 4));
        }
        let column = lines.join(line_end);
        assert_eq!(clean(&column), column);

        // None of these lines has just four digits, so the card's are only four.
        let before = rng.choice(["", "Order 0012\n", "\n"]).unwrap();
        let after = rng.choice(["", "\n2026-03-28", "\n3/28"]).unwrap();
        // The digits of the next line could complete a second card.
        let more = ["2026", "202603"].map(|next| format!("{card}{next}"));
        if naive::passes(&more[0][4..]) || naive::passes(&more[1][8..]) {
            continue;
        }
        let [column, before, after, lines] =
            [&column, before, after, &in_groups(&card, line_end)].map(|part| spell(&mut rng, part));
        let [given, wanted] = [lines, mark(&card)]
            .map(|card| format!("[\"{column}\", \"{column}\\nx\\n{before}{card}{after}\"]"));
        assert_cleans(Json, &given, None, &wanted);
    }
}

#[test]
fn a_uuid_that_mail_wraps_stays_in_a_string() {
    let mut rng = rng();
    for _ in 0..4 * CASES {
        let joint = rng.choice(["-", "_"]).unwrap();
        let card = in_groups(&number(&mut rng, "4", 16), joint);
        let [head, tail] = [4, 12].map(|length| {
            let radix = rng.choice([10, 16]).unwrap();
            String::from_iter((0..length).map(|_| rng.digit(radix)))
        });
        let uuid = wrapped(&mut rng, &format!("{head}{card}{joint}{tail}"));
        let document = format!("[\"id {}\"]", spell(&mut rng, &uuid));
        assert_cleans(Json, &document, None, &document);
    }
}

#[test]
fn keys_that_become_equal_get_a_suffix() {
    let mut rng = rng();
    for _ in 0..CASES {
        let card = number(&mut rng, "4", 16);
        // These are in the order of their bytes, as the suffixes are.
        let joints = &[" ", "+", "-", "."][..rng.usize(1..=4)];
        let (mut given, mut wanted) = (Vec::new(), Vec::new());
        for (place, joint) in joints.iter().enumerate() {
            let suffix = ["", " (2)", " (3)", " (4)"][place];
            given.push(format!("\"{}\":{place}", in_groups(&card, joint)));
            wanted.push(format!("\"{}{suffix}\":{place}", mark(&card)));
        }
        let [given, wanted] = [given, wanted].map(|pairs| format!("{{{}}}", pairs.join(",")));
        assert_cleans(Json, &given, None, &wanted);
    }
}

#[test]
fn a_string_that_is_one_whole_document_stays_valid() {
    let mut rng = rng();
    for _ in 0..CASES {
        let card = groups_of_card(&mut rng).concat();
        let mut pair = [format!("[{card}]"), format!("[\"{}\"]", mark(&card))];
        // Two documents, as in JSON Lines, are cleaned as text.
        if rng.bool() {
            pair = [&card, &mark(&card)].map(|number| format!("[{number}] [1]"));
            pair = pair.map(|lines| format!("\"{lines}\""));
        }
        for _ in 0..rng.usize(..5) {
            pair = pair.map(|inner| format!("{{\"a\": {inner:?}}}"));
        }
        assert_cleans(Json, &pair[0], None, &pair[1]);
    }
}

#[test]
fn keep_sees_a_value_with_its_nearest_key_and_never_the_next_value() {
    let mut rng = rng();
    for _ in 0..CASES {
        let siret = number(&mut rng, "36", 14);
        let quote = rng.choice(["\"", ""]).unwrap();
        let (value, key) = (format!("{quote}{siret}{quote}"), spell(&mut rng, "siret"));
        let (open, close) = rng.choice([("", ""), ("[1,", "]"), ("[[", "]]")]).unwrap();
        let marked = format!("\"{}\"", mark(&siret));
        let document = |own: &str, other: &str| {
            format!(
                "{{\"{key}\":{open}{own}{close}, \"b\": {other},\"c\":{{\"{key}\":{{\"d\":{other}}}}}}}"
            )
        };
        let given = document(&value, &value);
        let keep = format!("\"siret\": {value}");
        assert_cleans(Json, &given, Some(&keep), &document(&value, &marked));
        let keep = format!("{value}, \"b\": {value}");
        assert_cleans(Json, &given, Some(&keep), &document(&marked, &marked));
    }
}
