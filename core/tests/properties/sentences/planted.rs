//! Texts that know where their cards and their digits are.

use std::ops::Range;

use fastrand::Rng;

use crate::clean::number;

#[rustfmt::skip]
const JOINTS: [&str; 17] = [
    " ", "-", "_", " - ", "+", "\t", "\u{A0}", "\u{2013}", "\u{3000}", "\u{FF0D}", "%20", "%2520", "%C2%A0",
    "&#160;", "=C2=A0", "=20", "\\u00a0",
];

/// A card's digits follow this in one of the words, and are excused as a fraction.
const FRACTION_START: &str = "0.";

/// None of these is a card, or could be a part of one.
#[rustfmt::skip]
const WORDS: [&str; 10] = [
    "SIRET", "paid", "défi", "カード", "off 10", "No 7", "ID12", "4111111111111112 x", "0.4111111111111111 x", "z",
];

#[derive(Default)]
pub struct Planted {
    pub text: String,
    /// Each card, and its mark.
    cards: Vec<(Range<usize>, String)>,
    /// Each character or escape but the soft line breaks, and whether it is a digit.
    symbols: Vec<(Range<usize>, bool)>,
    /// The span of each planted `FRACTION_START`.
    fraction_starts: Vec<Range<usize>>,
}

/// Returns the groups of a card.
pub fn groups_of_card(rng: &mut Rng) -> Vec<String> {
    let layouts: [(&str, &[usize]); 3] =
        [("4", &[4, 4, 4, 4]), ("37", &[4, 6, 5]), ("36", &[4, 6, 4])];
    let (start, layout) = rng.choice(layouts).unwrap();
    let mut rest = number(rng, start, layout.iter().sum());
    Vec::from_iter(layout.iter().map(|&size| rest.drain(..size).collect()))
}

pub fn mark(digits: &str) -> String {
    format!("[****{}]", &digits[digits.len() - 4..])
}

/// Puts up to three soft line breaks between the characters of a text.
pub fn wrapped(rng: &mut Rng, text: &str) -> String {
    let mut parts = Vec::from_iter(text.chars().map(String::from));
    for _ in 0..rng.usize(..4) {
        let soft_break = rng.choice(["=\n", "=\r\n"]).unwrap();
        parts.insert(rng.usize(1..parts.len()), soft_break.into());
    }
    parts.concat()
}

impl Planted {
    /// Plants cards after words, with any joints, digits of either width, and soft line breaks.
    pub fn prose(rng: &mut Rng) -> Self {
        let mut planted = Planted::default();
        for _ in 0..rng.usize(1..4) {
            planted.add_word(rng.choice(WORDS).unwrap());
            // As it stands, `%2520` would be the start of another card.
            planted.add(&rng.choice(JOINTS).unwrap().replace("%25", "%"), false);
            planted.add_card(rng);
            planted.add_word(", ");
        }
        planted
    }

    fn add_card(&mut self, rng: &mut Rng) {
        let (groups, start) = (groups_of_card(rng), self.text.len());
        let (has_joints, one_in) = (rng.u8(..3) > 0, rng.choice([4, 1000]).unwrap());
        for group in &groups {
            if has_joints && self.text.len() > start {
                self.add(rng.choice(JOINTS).unwrap(), false);
            }
            for digit in group.chars() {
                if self.text.len() > start && rng.u32(..2 * one_in) == 0 {
                    self.text += rng.choice(["=\n", "=\r\n"]).unwrap();
                }
                let shift = if rng.u32(..one_in) == 0 { 0xFEE0 } else { 0 };
                let digit = char::from_u32(u32::from(digit) + shift).unwrap();
                self.add(&digit.to_string(), true);
            }
        }
        self.cards
            .push((start..self.text.len(), mark(&groups.concat())));
    }

    fn add_word(&mut self, word: &str) {
        if word.starts_with(FRACTION_START) {
            let start = self.text.len();
            self.fraction_starts
                .push(start..start + FRACTION_START.len());
        }
        for character in word.chars() {
            self.add(&character.to_string(), character.is_ascii_digit());
        }
    }

    fn add(&mut self, symbol: &str, is_digit: bool) {
        let start = self.text.len();
        self.text += symbol;
        self.symbols.push((start..self.text.len(), is_digit));
    }

    /// Returns a span that starts and ends at any character, and whose text stands only there. It
    /// does not end just after the `0` or the point of a planted fraction, whose digits would then be a card.
    pub fn any_span(&self, rng: &mut Rng) -> Option<Range<usize>> {
        let mut edges = Vec::from_iter(self.text.char_indices().map(|(at, _)| at));
        edges.push(self.text.len());
        let first = rng.usize(..edges.len() - 1);
        let longest = rng.choice([3, 12, 40]).unwrap();
        let span = edges[first]..edges[(first + rng.usize(1..=longest)).min(edges.len() - 1)];
        let matched = &self.text[span.clone()];
        let is_unique = self.text.find(matched) == self.text.rfind(matched);
        let ends_fraction = self
            .fraction_starts
            .iter()
            .any(|start| start.contains(&(span.end - 1)));
        (is_unique && !ends_fraction).then_some(span)
    }

    /// Of `keep`: "What it finds is ignored if it has no digit once the text is decoded, or if it starts or
    /// ends between two digits in either reading."
    pub fn is_ignored(&self, span: &Range<usize>) -> bool {
        let is_between_digits = |at: usize| {
            let before = self.symbols.iter().rfind(|(symbol, _)| symbol.start < at);
            let after = self.symbols.iter().find(|(symbol, _)| symbol.end > at);
            let (head, tail) = self.text.split_at(at);
            let is_digit = |character: char| character.is_ascii_digit();
            matches!((before, after), (Some((_, true)), Some((_, true))))
                || (head.ends_with(is_digit) && tail.starts_with(is_digit))
        };
        let mut symbols = self.symbols.iter();
        !symbols.any(|(symbol, is_digit)| *is_digit && span.contains(&symbol.start))
            || is_between_digits(span.start)
            || is_between_digits(span.end)
    }

    /// Returns the text, and the same with a mark for each card that does not overlap `kept`. Both are
    /// written by `spell`, which sees each part once.
    pub fn before_and_after(
        &self,
        kept: Range<usize>,
        mut spell: impl FnMut(&str) -> String,
    ) -> (String, String) {
        let (mut before, mut after, mut done) = (String::new(), String::new(), 0);
        for (card, mark) in &self.cards {
            if card.end <= kept.start || kept.end <= card.start {
                let between = spell(&self.text[done..card.start]);
                before += &(between.clone() + &spell(&self.text[card.clone()]));
                after += &(between + mark);
                done = card.end;
            }
        }
        let rest = spell(&self.text[done..]);
        (before + &rest, after + &rest)
    }
}
