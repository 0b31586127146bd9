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
        marks_between(text, &kept(text, round), |piece| marks(piece, round))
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

/// A match of `keep` counts if it may have a digit, and neither of its ends is between two digits.
pub fn counts(text: &[u8], span: &Range<usize>) -> bool {
    let is_digit = |at: usize| text.get(at).is_some_and(u8::is_ascii_digit);
    let is_between_digits = |at: usize| at > 0 && is_digit(at - 1) && is_digit(at);
    span.clone().any(|at| is_digit(at) || !text[at].is_ascii())
        && !is_between_digits(span.start)
        && !is_between_digits(span.end)
}

/// Returns the marks of each piece of the text that has no kept byte.
pub fn marks_between(
    text: &[u8],
    kept: &[Range<usize>],
    marks: impl Fn(&[u8]) -> Vec<Edit>,
) -> Vec<Edit> {
    let offsets = Vec::from_iter(0..text.len());
    let pieces = offsets.split(|at| kept.iter().any(|span| span.contains(at)));
    let mut edits = Vec::new();
    for piece in pieces.filter(|piece| !piece.is_empty()) {
        for (span, mark) in marks(&text[piece[0]..][..piece.len()]) {
            edits.push((piece[0] + span.start..piece[0] + span.end, mark));
        }
    }
    edits
}

pub fn marks(piece: &[u8], round: Round) -> Vec<Edit> {
    let mut found = wide::matches(piece, Excuses::AllButIbans);
    if round.is_fourth_or_later && !found.is_empty() {
        found = wide::matches(piece, Excuses::None);
    }
    cards::marks(&found)
}
