//! The sentences about lists of numbers, in text and in JSON.

use fastrand::Rng;

use super::Type::{Json, Text};
use super::json::spell;
use super::planted::{groups_of_card, mark, wrapped};
use super::{CASES, assert_cleans};
use crate::clean::{clean, in_groups, number};
use crate::{digits, rng};

fn assert_cleans_as_text_and_string(rng: &mut Rng, given: &str, wanted: &str) {
    assert_cleans(Text, given, None, wanted);
    if given == wanted {
        let document = format!("[\"{}\"]", spell(rng, given));
        assert_cleans(Json, &document, None, &document);
    } else {
        assert_cleans(Json, &format!("{given:?}"), None, &format!("{wanted:?}"));
    }
}

/// Returns five or more numbers of four digits. Four of them in a row have the digits of a card.
fn list(rng: &mut Rng, joint: &str) -> String {
    let mut numbers = vec![in_groups(&number(rng, "4", 16), joint)];
    for _ in 0..rng.usize(1..6) {
        numbers.insert(rng.usize(..=numbers.len()), digits(rng, 4));
    }
    numbers.join(joint)
}

#[test]
fn a_match_is_excused_only_if_its_own_joint_leads_to_four_more_digits() {
    const JOINTS: [&str; 10] = ["_", "_", "\t", "\t", " ", "-", "__", "\t ", "+", "\\t"];
    let mut rng = rng();
    let mut counts = [0; 2];
    for _ in 0..4 * CASES {
        let card = groups_of_card(&mut rng);
        let mut joints = vec![rng.choice(JOINTS).unwrap(); card.len()];
        if rng.bool() {
            joints[rng.usize(..card.len())] = rng.choice(JOINTS).unwrap();
        }
        let (outer, inner) = (joints[0], &joints[1..]);
        let rest = inner.iter().zip(&card[1..]);
        let rest = String::from_iter(rest.flat_map(|(joint, group)| [*joint, group]));

        // No card starts with 1.
        let length = rng.choice([1, 3, 4, 4, 4, 5, 8]).unwrap();
        let further = "1".to_owned() + &digits(&mut rng, length - 1);
        let is_before = rng.bool();
        let place = |middle: &str| match is_before {
            true => format!("P{further}{outer}{middle}.png"),
            false => format!("P{middle}{outer}{further}.png"),
        };
        // By chance, the end of the card and the further group can be a second card.
        let end = format!("{} {further}", card[1..].join(" "));
        let with_cvv = format!("{} {further}", card.join(" "));
        if clean(&end) != end || !clean(&with_cvv).ends_with(&further) {
            continue;
        }

        let given = place(&(card[0].clone() + &rest));
        let has_list_joints = matches!(outer, "_" | "\t") && inner.iter().all(|it| *it == outer);
        let is_list = has_list_joints && length == 4;
        let redacted = place(&mark(&card.concat()));
        assert_cleans_as_text_and_string(
            &mut rng,
            &given,
            if is_list { &given } else { &redacted },
        );
        counts[usize::from(is_list)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

#[test]
fn a_card_with_no_joint_is_no_part_of_a_list() {
    let mut rng = rng();
    for joint in ["_", "\t"] {
        let [given, wanted] =
            ["4111111111111111", "[****1111]"].map(|card| ["2026", card, "1228"].join(joint));
        assert_cleans_as_text_and_string(&mut rng, &given, &wanted);
    }
}

#[test]
fn a_list_stays_whole_in_a_string_also_where_mail_wraps_it_or_lines_follow() {
    let mut rng = rng();
    for _ in 0..4 * CASES {
        let joint = rng.choice(["_", "\t"]).unwrap();
        let list = list(&mut rng, joint);
        // Printed, its last number and these lines would be a card. A fraction stays one.
        let lines = "\n".to_owned() + &in_groups(&digits(&mut rng, 12), "\n");
        let fraction = format!("{joint}0.4111111111111111");
        let after = rng.choice(["", &lines, &fraction]).unwrap();
        let text = wrapped(&mut rng, &list) + after;
        // With one line end, the last numbers and the first line can be a card in a text too.
        if after.starts_with('\n') && clean(&text) != text {
            continue;
        }
        assert_cleans_as_text_and_string(&mut rng, &text, &text);
    }
}

#[test]
fn a_card_on_lines_of_its_own_goes_from_a_string_that_has_a_list() {
    let mut rng = rng();
    for _ in 0..CASES {
        let (list, card) = (list(&mut rng, "\t"), groups_of_card(&mut rng));
        let [given, wanted] = [card.join("\n"), mark(&card.concat())]
            .map(|card| format!("{:?}", format!("{list}\nCard:\n{card}\nx\t{list}")));
        assert_cleans(Json, &given, None, &wanted);
    }
}

#[test]
fn what_is_kept_ends_a_list() {
    let given = "N1228_4111_1111_1111_1111";
    assert_cleans(Text, given, None, given);
    assert_cleans(Text, given, Some("N1228"), "N1228_[****1111]");
}

#[test]
fn a_fourth_round_ends_a_chain_of_lists_and_takes_the_excuse_of_any_other() {
    // Each link is a list only with the last group of the link before it.
    let links = ["_4111_1111_1111_1111", "\t4111\t1111\t1111\t1111"];
    for length in 0..20 {
        let chain = || links.into_iter().cycle().take(length);
        let given = String::from_iter(chain());
        let marks = String::from_iter(chain().map(|link| format!("{}[****1111]", &link[..1])));
        let other = if length < 3 {
            "2560_3072_3072_3584"
        } else {
            "[****3584]"
        };
        assert_cleans_as_text_and_string(
            &mut rng(),
            &format!("P0000_2560_3072_3072_3584, 4111 1111 1111 1111{given}"),
            &format!("P0000_{other}, [****1111]{marks}"),
        );
    }
}
