//! Cleaning text, against the naive version and against what was planted in it.

use std::ops::Range;

use allocator_api2::alloc::Global;
use fastrand::Rng;
use luhn_core::Error;
use luhn_core::cards::Rule::Plain;
use luhn_core::clean::{Cleaner, Pattern};

use crate::cards::card;
use crate::compare::{self, body, cleaner};
use crate::naive::accounts::{IBAN_LENGTHS, passes_mod_97};
use crate::wide::{JOINTS, encoded_prose};
use crate::{digits, naive, rng};

/// Returns a number that passes Luhn.
pub fn number(rng: &mut Rng, start: &str, length: usize) -> String {
    naive::append(&(start.to_owned() + &digits(rng, length - start.len() - 1)))
}

pub fn with_check_digits(letters: &str, rest: &str) -> String {
    let mut numbers = (2..99).map(|check| format!("{letters}{check:02}{rest}"));
    numbers.find(|number| passes_mod_97(number)).unwrap()
}

pub fn in_groups(symbols: &str, joint: &str) -> String {
    let groups = symbols
        .as_bytes()
        .chunks(4)
        .map(|group| str::from_utf8(group).unwrap());
    Vec::from_iter(groups).join(joint)
}

/// Returns a valid IBAN or creditor reference, which starts with a card's digits if it has room.
pub fn account(rng: &mut Rng) -> String {
    let entry = rng.choice(Vec::from_iter(IBAN_LENGTHS.split(' '))).unwrap();
    let (letters, length) = match rng.u8(..3) {
        0 => ("RF", rng.usize(5..=25)),
        _ => (&entry[..2], entry[2..].parse().unwrap()),
    };
    let [before, after] = [(); 2].map(|()| rng.choice(["", "", "", "ABCD", "X1Y2"]).unwrap());
    let rest = [before, &number(rng, "4", 16), after, &digits(rng, 13)].concat();
    let number = with_check_digits(letters, &rest[..length - 4]);
    if rng.u8(..5) == 0 {
        number.to_lowercase()
    } else {
        number
    }
}

/// Returns cards, account numbers and what is nearly one, with anything between and inside them.
pub fn mixed_prose(rng: &mut Rng) -> Vec<u8> {
    #[rustfmt::skip]
    const WORDS: [&str; 16] = [
        " ", " ", " ", ", ", "-", "ID12 ", "DE12-", "RF12 ", " paid ", " EUR ", "N", "é", "カ", "=0A", "iban=", "\u{1}",
    ];
    let mut bytes = Vec::new();
    for _ in 0..rng.usize(1..6) {
        let joint = if rng.bool() {
            rng.choice(["", " ", "-"])
        } else {
            rng.choice(JOINTS)
        };
        match rng.u8(..10) {
            0..3 => bytes.extend(in_groups(&account(rng), joint.unwrap()).bytes()),
            3..5 => bytes.extend(card(rng, &[joint.unwrap()]).bytes()),
            5 => bytes.extend(encoded_prose(rng).into_iter().take(60)),
            _ => {}
        }
        bytes.extend(rng.choice(WORDS).unwrap().bytes());
    }
    for _ in 0..rng.usize(..3) {
        let at = rng.usize(..=bytes.len());
        bytes.splice(
            at..at,
            rng.choice(["=\n", "=\r\n", "\u{FF14}", " "])
                .unwrap()
                .bytes(),
        );
    }
    bytes
}

pub fn clean(text: &str) -> String {
    let cleaned = cleaner(false)
        .text::<Global>(body(text.as_bytes()))
        .unwrap();
    cleaned.map_or(text.into(), |cleaned| {
        String::from_utf8(cleaned.to_vec()).unwrap()
    })
}

#[test]
fn mixed_prose_is_cleaned_as_the_naive_version_does() {
    let mut rng = rng();
    let (mut plain_cards, mut keep_matters) = (0, 0);
    for _ in 0..6000 {
        let text = mixed_prose(&mut rng);
        plain_cards += compare::cards(&text, Plain);
        let [cleaned, with_keep] = [false, true].map(|keep| compare::clean_text(&text, keep));
        keep_matters += usize::from(with_keep != cleaned);
    }
    assert!(plain_cards > 500, "only {plain_cards} cards were found");
    assert!(keep_matters > 10, "keep mattered {keep_matters} times");
}

#[test]
fn an_account_number_stays_wherever_mail_breaks_its_line() {
    let mut rng = rng();
    for _ in 0..3000 {
        let joint = rng
            .choice([
                "", " ", " ", "-", "_", ".", "+", "%20", "&nbsp;", "=C2=A0", "\r\n",
            ])
            .unwrap();
        let before = rng
            .choice([
                "",
                "to ",
                "to%20",
                "iban=",
                "Hello=0D=0A",
                "振込先",
                "ל",
                "โอน",
            ])
            .unwrap();
        let number = account(&mut rng);
        let after = rng
            .choice([
                "",
                ".",
                "،",
                " today",
                ", 12 EUR",
                if number.starts_with("RF") {
                    " paid"
                } else {
                    "\n"
                },
            ])
            .unwrap();
        let spelled = in_groups(&number, joint);
        // Inside a CRLF, a break would make two line ends of one.
        for at in (0..=spelled.len()).filter(|&at| !spelled[..at].ends_with('\r')) {
            let text = format!("{before}{}=\r\n{}{after}", &spelled[..at], &spelled[at..]);
            assert_eq!(clean(&text), text);
        }
    }
}

#[test]
fn an_account_number_with_full_width_digits_stays() {
    let text = "ＩＢＡＮ DK６４００００００００００００４５";
    assert_eq!(clean(text), text);
}

#[test]
fn a_reference_stays_before_a_word_in_capitals() {
    let text = in_groups(&with_check_digits("RF", "4111111111111111"), " ") + " EUR 12";
    assert_eq!(clean(&text), text);
}

#[test]
fn a_card_stays_after_rf12_as_rarely_as_after_at12() {
    const CARDS: usize = 20_000;
    let mut rng = rng();
    let mut share_left = |before: &str, after: &str| {
        let texts = (0..CARDS).map(|_| {
            format!(
                "{before} {}{after}",
                in_groups(&number(&mut rng, "4", 16), " ")
            )
        });
        texts.filter(|text| !clean(text).contains('*')).count() * 970 / CARDS
    };
    // The shares are in tenths of one in 97.
    for (before, after, most) in [
        ("AT12", "", 12),
        ("BE12", "", 12),
        ("RF12", "", 12),
        ("RF12", " paid by card", 12),
        ("RF12", " 0328 1", 12),
        ("RF12", " 03/28", 12),
        ("RF12", " CVV 123", 23),
    ] {
        let share = share_left(before, after);
        assert!(
            (8..=most).contains(&share),
            "{before} and {after:?}: {share}"
        );
    }
}

#[test]
fn a_pattern_that_gives_up_one_card_each_round_ends_in_an_error() {
    /// Keeps all but the first card of a list.
    struct AllButFirst;
    impl Pattern for AllButFirst {
        fn for_each_match(&self, text: &[u8], found: &mut dyn FnMut(Range<usize>)) {
            let comma = text.windows(2).position(|pair| pair == b"1,");
            found(comma.map_or(0, |at| at + 1)..text.len());
        }
    }
    let cleaner = Cleaner {
        keep: Some(&AllButFirst),
        ..cleaner(false)
    };
    let clean = |count| cleaner.text::<Global>(body("4111111111111111,".repeat(count).as_bytes()));
    assert_eq!(
        clean(10).unwrap().unwrap(),
        "[****1111],".repeat(10).as_bytes()
    );
    assert_eq!(clean(11), Err(Error::TooManyRounds));
}

#[test]
fn a_chain_of_account_numbers_comes_to_an_end() {
    // The Belgian IBAN starts a word only once the card before it is a mark. It ends with the start of
    // the Austrian one, which would keep the next card.
    let austrian = with_check_digits("AT", "0000411111111111");
    let belgian = with_check_digits("BE", &format!("00000000{}", &austrian[..4]));
    let start = in_groups(&format!("{belgian}0000"), " ");
    let [given, wanted] = ["4111 1111 1111 1111", "[****1111]"]
        .map(|card| format!("{card}{}", format!("{start} {card}").repeat(12)));
    assert_eq!(
        compare::clean_text(given.as_bytes(), false),
        wanted.as_bytes()
    );
}
