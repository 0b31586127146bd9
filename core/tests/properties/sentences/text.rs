//! The sentences about text, account numbers and `keep`.

use super::Type::Text;
use super::planted::{Planted, groups_of_card, mark};
use super::{CASES, assert_cleans};
use crate::clean::{account, clean, in_groups, number, with_check_digits};
use crate::naive::accounts::passes_mod_97;
use crate::{digits, rng};

#[test]
fn every_card_of_the_wide_rule_goes_and_nothing_else_changes() {
    let mut rng = rng();
    for _ in 0..CASES {
        let (given, wanted) = Planted::prose(&mut rng).before_and_after(0..0, str::to_owned);
        assert_cleans(Text, &given, None, &wanted);
    }
}

#[test]
fn a_card_stays_only_if_it_overlaps_a_match_that_is_not_ignored() {
    let mut rng = rng();
    let mut counts = [0; 2];
    while counts.iter().any(|&count| count < 2 * CASES) {
        let planted = Planted::prose(&mut rng);
        let Some(span) = planted.any_span(&mut rng) else {
            continue;
        };
        let is_ignored = planted.is_ignored(&span);
        let kept = if is_ignored { 0..0 } else { span.clone() };
        let (given, wanted) = planted.before_and_after(kept, str::to_owned);
        assert_cleans(Text, &given, Some(&given[span]), &wanted);
        counts[usize::from(is_ignored)] += 1;
    }
}

#[test]
fn a_card_goes_although_a_match_has_taken_what_made_it_one() {
    let mut rng = rng();
    for _ in 0..CASES {
        let [card, other] = [(); 2].map(|()| number(&mut rng, "4", 16));
        let other = in_groups(&other, " ");
        let (before, spelled, after, keep) = match rng.u8(..3) {
            // After another card, it is no fraction.
            0 => (format!("x{other}."), card.clone(), "", &other[..4]),
            // Before track 2 data, the D is no letter of a hash.
            1 => ("abcdefa".into(), card.clone(), "D2803101", "2803101"),
            // After a whole escape, it touches no other digit.
            _ => ("x1 %20".into(), card.clone(), "", "x1 %"),
        };
        let [given, wanted] =
            [spelled, mark(&card)].map(|middle| format!("{before}{middle}{after}"));
        if given.matches(keep).count() == 1 {
            assert_cleans(Text, &given, Some(keep), &wanted);
        }
    }
}

#[test]
fn what_is_kept_ends_a_hash_or_a_fraction() {
    let mut rng = rng();
    for _ in 0..CASES {
        let card = groups_of_card(&mut rng).concat();
        let excuse = rng.choice(["ab12cdefab12cdef", "x 3."]).unwrap();
        let [given, wanted] = [&card, &mark(&card)].map(|end| format!("{excuse}{end}"));
        assert_cleans(Text, &given, None, &given);
        assert_cleans(Text, &given, Some(excuse), &wanted);
    }
}

#[test]
fn an_account_number_stays_unbroken_or_in_groups_and_a_card_beside_it_goes() {
    let mut rng = rng();
    for _ in 0..CASES {
        let joint = rng.choice(["", " ", "-", ".", "\n", "%20", "\u{A0}"]);
        let account = in_groups(&account(&mut rng), joint.unwrap());
        let card = groups_of_card(&mut rng);
        let [given, wanted] = [card.join(" "), mark(&card.concat())]
            .map(|card| format!("{card} to {account}, {card}"));
        assert_cleans(Text, &given, None, &wanted);
    }
}

#[test]
fn only_an_ascii_letter_or_digit_continues_a_word() {
    let mut rng = rng();
    for _ in 0..CASES {
        let iban = with_check_digits("SA", &(number(&mut rng, "4", 16) + "0000"));
        let [before, after] =
            [(); 2].map(|()| rng.choice(["،", "ל", "โอน", "é", "ж", "_"]).unwrap());
        let text = [before, &in_groups(&iban, " "), after].concat();
        assert_cleans(Text, &text, None, &text);
    }
}

#[test]
fn what_lacks_one_mark_of_an_account_number_keeps_no_card() {
    let mut rng = rng();
    for _ in 0..CASES {
        let card = number(&mut rng, "4", 16);
        // An Austrian IBAN has room for just a card, and a German one is longer.
        let [valid, too_short, no_country] =
            ["AT", "DE", "QQ"].map(|letters| with_check_digits(letters, &card)[..4].to_owned());
        let mistyped = format!("AT{}", digits(&mut rng, 2));
        let (before, after) = match rng.u8(..8) {
            0 => (format!("x{valid} "), ""),
            1 => (format!("{valid} "), "x"),
            2 => (format!("AT {} ", &valid[2..]), ""),
            3 => (format!("{valid}\n> "), ""),
            4 => (too_short + " ", ""),
            5 => (no_country + " ", ""),
            // A reference has at most 21 symbols after its check digits.
            6 => {
                let head = with_check_digits("RF", &format!("XXXXXXXX{card}"));
                if passes_mod_97(&head[..24]) {
                    continue;
                }
                (format!("{} XXXX XXXX ", &head[..4]), "")
            }
            _ if passes_mod_97(&(mistyped.clone() + &card)) => continue,
            _ => (mistyped + " ", ""),
        };
        let [given, wanted] =
            [in_groups(&card, " "), mark(&card)].map(|middle| format!("{before}{middle}{after}"));
        assert_cleans(Text, &given, None, &wanted);

        let whole = format!("{valid} {}", in_groups(&card, " "));
        assert_cleans(Text, &whole, None, &whole);
    }
}

#[test]
fn a_reference_in_groups_ends_with_its_last_digit_or_with_letters_in_its_case() {
    let mut rng = rng();
    for _ in 0..CASES {
        let card = number(&mut rng, "4", 16);
        let (end, after) = rng
            .choice([("", " paid"), ("", " EUR"), ("XY", " 12"), ("7", " 12")])
            .unwrap();
        let reference = in_groups(&with_check_digits("RF", &(card.clone() + end)), " ");
        assert_cleans(
            Text,
            &(reference.clone() + after),
            None,
            &(reference + after),
        );

        // A short number after a whole group is taken for its end.
        let reference = with_check_digits("RF", &card);
        let spoiler = digits(&mut rng, 2);
        if !passes_mod_97(&(reference.clone() + &spoiler)) {
            let given = format!("{} {spoiler}", in_groups(&reference, " "));
            let cleaned = clean(&given);
            assert!(
                cleaned.starts_with(&format!("{} [", &given[..4])),
                "{given}"
            );
        }
    }
}
