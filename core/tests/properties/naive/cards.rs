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
    /// Whether the text is decoded, so that dots, line ends, tabs and underscores join groups too.
    pub is_decoded: bool,
    /// Whether hashes, fractions and lists are excused.
    pub has_excuses: bool,
}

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
                    overlaps_hash(text, &span)
                        || (!is_grouped && is_fraction(&text[..span.start], &found))
                        || is_in_list(text, run, first, last)
                };
                if (!is_grouped || has_card_layout(groups))
                    && has_card_joints(text, groups)
                    && has_card_start(&digits, groups.len())
                    && passes(&digits)
                    && !(options.has_excuses && is_excused())
                {
                    found.push(Match { span, digits });
                }
            }
        }
    }
    found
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

/// Gives each set of overlapping matches one mark, with the last digits of its first.
pub fn marks(matches: &[Match]) -> Vec<Edit> {
    let mut sets: Vec<Match> = Vec::new();
    for next in matches {
        match sets.last_mut() {
            Some(set) if next.span.start < set.span.end => {
                set.span.end = set.span.end.max(next.span.end);
            }
            _ => sets.push(next.clone()),
        }
    }
    let mark = |digits: &str| format!("[****{}]", &digits[digits.len() - 4..]).into_bytes();
    Vec::from_iter(sets.into_iter().map(|set| (set.span, mark(&set.digits))))
}

/// Returns the whole stretches of bytes that pass `test`.
pub fn stretches(text: &[u8], test: fn(u8) -> bool) -> Vec<Range<usize>> {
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
    let is_separator =
        |c| SPACES.contains(c) || DASHES.contains(c) || (is_decoded && "\n\t_".contains(c));
    (between.chars().count() <= 3 && between.chars().all(is_separator))
        || (is_decoded && between == ".")
}

fn has_card_joints(text: &[u8], groups: &[Range<usize>]) -> bool {
    let joints = Vec::from_iter(
        groups
            .windows(2)
            .map(|pair| &text[pair[0].end..pair[1].start]),
    );
    if groups.len() == 2 {
        let joint = String::from_utf8_lossy(joints[0]);
        return joint.chars().all(|c| SPACES.contains(c) || c == '\t');
    }
    let joints_with = |byte| joints.iter().filter(|joint| joint.contains(&byte)).count();
    match joints_with(b'.') {
        0 => joints_with(b'\n') <= 1,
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

fn has_card_start(digits: &str, group_count: usize) -> bool {
    let starts = match digits.len() {
        14 => "30 36 38 39",
        15 => "34 37",
        16 => "22 23 24 25 26 27 3 4 5 6 81 82 9",
        19 if group_count == 5 => "4 5 6",
        19 => "62 67",
        _ => return false,
    };
    starts.split(' ').any(|start| digits.starts_with(start))
}

pub fn overlap(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}

fn overlaps_hash(text: &[u8], span: &Range<usize>) -> bool {
    let hex_stretches = stretches(text, |byte| byte.is_ascii_hexdigit());
    hex_stretches.into_iter().any(|stretch| {
        overlap(&stretch, span)
            && stretch.len() >= 24
            && text[stretch].iter().any(u8::is_ascii_alphabetic)
    })
}

/// Tells whether the groups from `first` to `last` of a run are part of a list.
fn is_in_list(text: &[u8], run: &[Range<usize>], first: usize, last: usize) -> bool {
    let has_four_digits = |at: usize| run.get(at).is_some_and(|group| group.len() == 4);
    let with_group_before =
        first > 0 && has_four_digits(first - 1) && have_list_joints(text, &run[first - 1..=last]);
    let with_group_after =
        has_four_digits(last + 1) && have_list_joints(text, &run[first..=last + 1]);
    first < last && (with_group_before || with_group_after)
}

/// Tells whether one underscore stands between each two groups, or one tab.
pub fn have_list_joints(text: &[u8], groups: &[Range<usize>]) -> bool {
    let are_all = |joint: &[u8]| {
        groups
            .windows(2)
            .all(|pair| &text[pair[0].end..pair[1].start] == joint)
    };
    are_all(b"_") || are_all(b"\t")
}

fn is_fraction(before: &[u8], found: &[Match]) -> bool {
    let follows_point = matches!(before, [.., b'0'..=b'9', b'.']);
    follows_point && !found.iter().any(|other| other.span.end + 1 == before.len())
}
