//! The rule for cleaning a text.

use std::ops::Range;

use super::accounts::accounts;
use super::cards::{self, Edit, Excuses};
use super::wide;

/// What a round of cleaning needs to know.
#[derive(Clone, Copy)]
pub struct Round {
    pub has_keep: bool,
    pub is_fourth_or_later: bool,
}

pub fn text(text: &[u8], has_keep: bool) -> Vec<u8> {
    until_clean(text, has_keep, |text, round| {
        if !has_card_digits(text) {
            return Vec::new();
        }
        marks(text, &kept(text, round), round)
    })
}

pub fn until_clean(
    text: &[u8],
    has_keep: bool,
    edits: impl Fn(&[u8], Round) -> Vec<Edit>,
) -> Vec<u8> {
    let mut text = text.to_vec();
    for number in 1.. {
        let round = Round {
            has_keep,
            is_fourth_or_later: number >= 4,
        };
        match edits(&text, round) {
            edits if edits.is_empty() => break,
            edits => text = cards::apply(&text, edits),
        }
    }
    text
}

pub fn has_card_digits(text: &[u8]) -> bool {
    !wide::matches(text, Excuses::None).is_empty()
}

pub fn kept(text: &[u8], round: Round) -> Vec<Range<usize>> {
    let matches = keep_matches(text)
        .into_iter()
        .filter(|span| round.has_keep && counts(text, span));
    accounts(text).into_iter().chain(matches).collect()
}

/// Stands for the pattern `(N|"k": "?)[0-9 ]{0,19}`.
pub fn keep_matches(text: &[u8]) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    for at in 0..text.len() {
        let starts = ["N", "\"k\": \"", "\"k\": "];
        if let Some(rest) = starts
            .iter()
            .find_map(|start| text[at..].strip_prefix(start.as_bytes()))
        {
            let more = rest
                .iter()
                .take(19)
                .take_while(|byte| b"0123456789 ".contains(byte));
            found.push(at..text.len() - rest.len() + more.count());
        }
    }
    found
}

/// A match of `keep` counts if it has a digit once decoded, and neither of its ends is between two digits.
pub fn counts(text: &[u8], span: &Range<usize>) -> bool {
    let decoded = wide::decode(text);
    let is_digit = |(character, _): &wide::Character| character.is_ascii_digit();
    let is_between_digits = |at: usize| {
        let (before, after) = decoded.split_at(decoded.partition_point(|(_, it)| it.start < at));
        (before.last().is_some_and(is_digit) && after.first().is_some_and(is_digit))
            || matches!(text.split_at(at), ([.., b'0'..=b'9'], [b'0'..=b'9', ..]))
    };
    let mut digits = decoded.iter().filter(|character| is_digit(character));
    digits.any(|(_, digit)| span.contains(&digit.start))
        && !is_between_digits(span.start)
        && !is_between_digits(span.end)
}

/// Returns the marks of each gap that has no kept byte, or else those for such cards of the whole text.
pub fn marks(text: &[u8], kept: &[Range<usize>], round: Round) -> Vec<Edit> {
    let is_kept = |at: &usize| kept.iter().any(|span| span.contains(at));
    let offsets = Vec::from_iter(0..text.len());
    let mut found = Vec::new();
    for gap in offsets.split(is_kept).filter(|gap| !gap.is_empty()) {
        let bytes = &text[gap[0]..][..gap.len()];
        let mut in_gap = wide::matches(bytes, Excuses::OfCleaning);
        if round.is_fourth_or_later && !in_gap.is_empty() {
            in_gap = wide::matches(bytes, Excuses::None);
        }
        for mut card in in_gap {
            card.span = gap[0] + card.span.start..gap[0] + card.span.end;
            found.push(card);
        }
    }
    if found.is_empty() {
        found = wide::matches(text, Excuses::OfCleaning);
        found.retain(|card| !card.span.clone().any(|at| is_kept(&at)));
    }
    cards::marks(&found)
}
