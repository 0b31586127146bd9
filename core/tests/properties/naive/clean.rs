//! The rule for cleaning a text.

use std::ops::Range;

use super::accounts::accounts;
use super::cards::{self, Edit, Match, Options, overlap};
use super::wide;

/// What a round of cleaning needs to know.
#[derive(Clone, Copy)]
pub struct Round {
    pub is_wide: bool,
    pub has_keep: bool,
    pub is_fourth_or_later: bool,
}

/// Returns the cleaned text, and the cards of each round.
pub fn text(text: &[u8], is_wide: bool, has_keep: bool) -> (Vec<u8>, Vec<Match>) {
    let mut found = Vec::new();
    let cleaned = until_clean(text, is_wide, has_keep, |text, round| {
        if matches(text, is_wide, false).is_empty() {
            return Vec::new();
        }
        let cards = cards_outside(text, &kept(text, round), &[], round);
        found.extend_from_slice(&cards);
        cards::marks(&cards)
    });
    (cleaned, found)
}

pub fn until_clean(
    text: &[u8],
    is_wide: bool,
    has_keep: bool,
    mut edits: impl FnMut(&[u8], Round) -> Vec<Edit>,
) -> Vec<u8> {
    let mut text = text.to_vec();
    for number in 1..=10 {
        let round = Round {
            is_wide,
            has_keep,
            is_fourth_or_later: number >= 4,
        };
        match edits(&text, round) {
            edits if edits.is_empty() => return text,
            edits => text = cards::apply(&text, edits),
        }
    }
    panic!("the late round did not end a chain of cards")
}

fn matches(text: &[u8], is_wide: bool, has_excuses: bool) -> Vec<Match> {
    let as_it_stands = Options {
        is_decoded: false,
        has_excuses,
    };
    match is_wide {
        true => wide::matches(text, has_excuses),
        false => cards::matches(text, as_it_stands),
    }
}

pub fn has_card_digits(text: &[u8]) -> bool {
    !matches(text, true, false).is_empty()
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

pub fn marks(
    text: &[u8],
    kept: &[Range<usize>],
    spared: &[Range<usize>],
    round: Round,
) -> Vec<Edit> {
    cards::marks(&cards_outside(text, kept, spared, round))
}

/// Returns the cards of each gap that has no kept byte, or else such cards of the whole text. None
/// overlaps a UUID, or what is spared.
fn cards_outside(
    text: &[u8],
    kept: &[Range<usize>],
    spared: &[Range<usize>],
    round: Round,
) -> Vec<Match> {
    let is_kept = |at: &usize| kept.iter().any(|span| span.contains(at));
    let offsets = Vec::from_iter(0..text.len());
    let uuids = wide::uuids(text);
    let search = |part: &[usize], has_excuses| {
        let mut found = matches(&text[part[0]..][..part.len()], round.is_wide, has_excuses);
        for card in &mut found {
            card.span = part[0] + card.span.start..part[0] + card.span.end;
        }
        found.retain(|card| {
            !uuids
                .iter()
                .chain(spared)
                .any(|span| overlap(span, &card.span))
        });
        found.retain(|card| !card.span.clone().any(|at| is_kept(&at)));
        found
    };
    let cards = |has_excuses| {
        let gaps = offsets.split(is_kept).filter(|gap| !gap.is_empty());
        match Vec::from_iter(gaps.flat_map(|gap| search(gap, has_excuses))) {
            none if none.is_empty() => search(&offsets, has_excuses),
            found => found,
        }
    };
    match cards(true) {
        found if round.is_fourth_or_later && !found.is_empty() => cards(false),
        found => found,
    }
}
