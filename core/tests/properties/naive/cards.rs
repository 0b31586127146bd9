//! The rule for cards in text, one test at a time.

use std::ops::Range;

use super::passes;
use super::text::{DASHES, SPACES};

#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    pub span: Range<usize>,
    pub digits: String,
}

/// How to search a text.
#[derive(Clone, Copy)]
pub struct Options {
    /// Whether the text is decoded, so that dots and line ends join groups too.
    pub is_decoded: bool,
    pub excuses: Excuses,
}

/// Which of hashes, fractions and IBANs are excused.
#[derive(Clone, Copy, PartialEq)]
pub enum Excuses {
    All,
    OfCleaning,
    None,
}

pub const PLAIN: Options = Options {
    is_decoded: false,
    excuses: Excuses::All,
};

/// Returns every match, in order of start and then of end.
pub fn matches(text: &[u8], options: Options) -> Vec<Match> {
    let groups = stretches(text, |byte| byte.is_ascii_digit());
    let are_joined = |left: &Range<usize>, right: &Range<usize>| {
        is_joint(&text[left.end..right.start], options.is_decoded)
    };
    let mut found = Vec::new();
    for run in groups.chunk_by(are_joined) {
        for first in 0..run.len() {
            for last in first..run.len().min(first + 6) {
                let groups = &run[first..=last];
                let span = run[first].start..run[last].end;
                let digits = digits_in(&text[span.clone()]);
                let is_grouped = groups.len() > 1;
                let is_excused = || {
                    touches_hash(text, &span, options.excuses)
                        || (!is_grouped && is_fraction(&text[..span.start], &found))
                        || (options.excuses == Excuses::All && first < iban_groups(text, run))
                };
                if (!is_grouped || has_card_layout(groups))
                    && has_card_joints(text, groups)
                    && has_card_start(&digits, is_grouped)
                    && passes(&digits)
                    && (options.excuses == Excuses::None || !is_excused())
                {
                    found.push(Match { span, digits });
                }
            }
        }
    }
    found
}

/// Replaces each set of overlapping matches by one mark, with the last digits of the set.
pub fn redact(text: &[u8], matches: &[Match]) -> Vec<u8> {
    apply(text, marks(matches))
}

/// A span of a text, and what replaces it.
pub type Edit = (Range<usize>, Vec<u8>);

pub fn apply(text: &[u8], mut edits: Vec<Edit>) -> Vec<u8> {
    edits.sort_by_key(|(span, _)| span.start);
    let mut result = text.to_vec();
    for (span, replacement) in edits.into_iter().rev() {
        result.splice(span, replacement);
    }
    result
}

pub fn marks(matches: &[Match]) -> Vec<Edit> {
    let mut sets: Vec<Match> = Vec::new();
    for next in matches {
        match sets.last_mut() {
            Some(set) if next.span.end <= set.span.end => {}
            Some(set) if next.span.start < set.span.end => {
                set.span.end = next.span.end;
                set.digits = next.digits.clone();
            }
            _ => sets.push(next.clone()),
        }
    }
    let mark = |digits: &str| format!("[****{}]", &digits[digits.len() - 4..]).into_bytes();
    Vec::from_iter(sets.into_iter().map(|set| (set.span, mark(&set.digits))))
}

/// Returns the whole stretches of bytes that pass `test`.
fn stretches(text: &[u8], test: fn(u8) -> bool) -> Vec<Range<usize>> {
    let mut stretches: Vec<Range<usize>> = Vec::new();
    for at in (0..text.len()).filter(|&at| test(text[at])) {
        match stretches.last_mut() {
            Some(stretch) if stretch.end == at => stretch.end += 1,
            _ => stretches.push(at..at + 1),
        }
    }
    stretches
}

fn digits_in(text: &[u8]) -> String {
    let characters = text.iter().map(|&byte| char::from(byte));
    characters.filter(char::is_ascii_digit).collect()
}

fn is_joint(between: &[u8], is_decoded: bool) -> bool {
    let between = String::from_utf8_lossy(between);
    let is_separator = |c| SPACES.contains(c) || DASHES.contains(c) || (is_decoded && c == '\n');
    (between.chars().count() <= 3 && between.chars().all(is_separator))
        || (is_decoded && between == ".")
}

fn has_card_joints(text: &[u8], groups: &[Range<usize>]) -> bool {
    let joints = Vec::from_iter(
        groups
            .windows(2)
            .map(|pair| &text[pair[0].end..pair[1].start]),
    );
    let joints_with = |byte| joints.iter().filter(|joint| joint.contains(&byte)).count();
    match joints_with(b'.') {
        0 => joints_with(b'\n') <= 1,
        1 => false,
        dots => dots == joints.len(),
    }
}

fn has_card_layout(groups: &[Range<usize>]) -> bool {
    let lengths = Vec::from_iter(groups.iter().map(Range::len));
    let layouts: [&[usize]; 7] = [
        &[4, 4, 4, 4],
        &[4, 6, 5],
        &[4, 6, 4],
        &[4, 4, 4, 3],
        &[4, 4, 4, 2],
        &[4, 4, 4, 4, 3],
        &[6, 13],
    ];
    layouts.contains(&&lengths[..])
}

fn has_card_start(digits: &str, is_grouped: bool) -> bool {
    let starts = match digits.len() {
        14 => "30 36 38 39",
        15 => "34 37",
        16 => "22 23 24 25 26 27 3 4 5 6 81 82 9",
        19 if is_grouped => "4 5 6",
        19 => "62 67",
        _ => return false,
    };
    starts.split(' ').any(|start| digits.starts_with(start))
}

fn touches_hash(text: &[u8], span: &Range<usize>, excuses: Excuses) -> bool {
    let hex_stretches = stretches(text, |byte| byte.is_ascii_hexdigit() || byte == b'-');
    hex_stretches.into_iter().any(|stretch| {
        let is_letter = |at: usize| text[at].is_ascii_alphabetic();
        let overlaps = stretch.start < span.end && span.start < stretch.end;
        let mut letters = stretch.clone().filter(|&at| is_letter(at));
        let has_letter = match excuses {
            Excuses::OfCleaning => letters.any(|at| at + 1 == span.start || at == span.end),
            _ => letters.next().is_some(),
        };
        overlaps && stretch.len() >= 24 && has_letter
    })
}

fn is_fraction(before: &[u8], found: &[Match]) -> bool {
    let follows_point = matches!(before, [.., b'0'..=b'9', b'.']);
    follows_point && !found.iter().any(|other| other.span.end + 1 == before.len())
}

/// Returns how many groups at the start of `run` belong to an IBAN.
fn iban_groups(text: &[u8], run: &[Range<usize>]) -> usize {
    let follows_capitals = matches!(text[..run[0].start], [.., b'A'..=b'Z', b'A'..=b'Z']);
    if follows_capitals && run[0].len() == 2 {
        1 + run[1..].iter().take_while(|group| group.len() == 4).count()
    } else {
        0
    }
}
