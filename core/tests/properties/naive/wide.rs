//! The wide rule for cards in text, one step of decoding at a time.

use std::ops::Range;
use std::sync::LazyLock;

use super::cards::{self, Match, Options};
use super::text::{DASHES, SPACES};

/// A character, and the bytes of the text that it came from.
pub type Character = (char, Range<usize>);

/// Returns the matches of both readings, in order of start and then of end.
pub fn matches(text: &[u8], has_excuses: bool) -> Vec<Match> {
    let options = |is_decoded| Options {
        is_decoded,
        has_excuses,
    };
    let mut found = cards::matches(text, options(false));

    let decoded = decode(text);
    let ascii = Vec::from_iter(decoded.iter().map(|(character, _)| *character as u8));
    for Match { span, digits } in cards::matches(&ascii, options(true)) {
        let span = decoded[span.start].1.start..decoded[span.end - 1].1.end;
        found.push(Match { span, digits });
    }
    found.sort_by_key(|found| (found.span.start, found.span.end));
    found.dedup();
    found
}

/// Returns the span of each UUID, with hyphens or underscores. Mail may wrap one.
pub fn uuids(text: &[u8]) -> Vec<Range<usize>> {
    static UUID: LazyLock<Pattern> =
        LazyLock::new(|| pattern("~~~~~~~~_~~~~_~~~~_~~~~_~~~~~~~~~~~~"));
    let mut unwrapped = without_soft_breaks(&characters(text));
    for (character, _) in unwrapped.iter_mut().filter(|(c, _)| *c == '-') {
        *character = '_';
    }
    let uuids = unwrapped.windows(36).filter(|window| fits(window, &UUID));
    Vec::from_iter(uuids.map(|uuid| uuid[0].1.start..uuid[35].1.end))
}

/// Returns the span of any four groups in a row that have the joints of a list.
pub fn lists(text: &[u8]) -> Vec<Range<usize>> {
    let decoded = decode(text);
    let ascii = Vec::from_iter(decoded.iter().map(|(character, _)| *character as u8));
    let groups = cards::stretches(&ascii, |byte| byte.is_ascii_digit());
    let lists = groups
        .windows(4)
        .filter(|four| cards::have_list_joints(&ascii, four));
    Vec::from_iter(lists.map(|four| decoded[four[0].start].1.start..decoded[four[3].end - 1].1.end))
}

pub fn decode(text: &[u8]) -> Vec<Character> {
    let unwrapped = without_soft_breaks(&characters(text));
    let mut decoded: Vec<Character> = Vec::new();
    let mut rest = &unwrapped[..];
    while let [(first, _), ..] = rest {
        let digits_before = decoded
            .iter()
            .rev()
            .take_while(|(c, _)| c.is_ascii_digit())
            .count();
        let is_track_2 =
            (14..=19).contains(&digits_before) && TRACK_2.iter().any(|pattern| fits(rest, pattern));
        let is_decimal = DECIMALS.iter().any(|pattern| fits(rest, pattern));
        let (length, read_as) = match (escape_length(rest), *first) {
            _ if is_decimal => (1, '='),
            (Some(length), _) => (length, ' '),
            _ if is_track_2 => (1, '='),
            _ if starts_with(rest, "\r\n") => (2, '\n'),
            (_, '\r') => (1, '\n'),
            (_, '+') => (1, ' '),
            (_, '－') => (1, '-'),
            (_, c) if c.is_ascii() => (1, c),
            (_, c) if SPACES.contains(c) => (1, ' '),
            (_, c) if DASHES.contains(c) => (1, '-'),
            (_, c) => match "０１２３４５６７８９".chars().position(|digit| digit == c) {
                Some(value) => (1, char::from(b'0' + value as u8)),
                None => (1, '?'),
            },
        };
        decoded.push((read_as, rest[0].1.start..rest[length - 1].1.end));
        rest = &rest[length..];
    }
    decoded
}

fn characters(text: &[u8]) -> Vec<Character> {
    let mut characters = Vec::new();
    let mut at = 0;
    for chunk in text.utf8_chunks() {
        let valid = chunk.valid().chars().map(|c| (c, c.len_utf8()));
        let invalid = chunk.invalid().iter().map(|_| ('\u{FFFD}', 1));
        for (character, size) in valid.chain(invalid) {
            characters.push((character, at..at + size));
            at += size;
        }
    }
    characters
}

fn without_soft_breaks(mut rest: &[Character]) -> Vec<Character> {
    let mut kept = Vec::new();
    while !rest.is_empty() {
        match ["=\r\n", "=\r", "=\n"]
            .into_iter()
            .find(|soft| starts_with(rest, soft))
        {
            Some(soft) => rest = &rest[soft.len()..],
            None => {
                kept.push(rest[0].clone());
                rest = &rest[1..];
            }
        }
    }
    kept
}

/// Returns the length of the longest escape that `text` starts with.
fn escape_length(text: &[Character]) -> Option<usize> {
    if !"%\\&=".contains(text[0].0) {
        return None;
    }
    let fitting = ESCAPES.iter().filter(|pattern| fits(text, pattern));
    fitting.map(Vec::len).max()
}

/// Every escape, spelled out as a pattern.
static ESCAPES: LazyLock<Vec<Pattern>> = LazyLock::new(|| {
    let mut escapes = Vec::from(["%~~", "=20", "=09", "=3D"].map(String::from));
    escapes.extend(["%25{0-27-9a-fA-F}~", "%25~{a-fA-F}"].map(String::from));
    for continuations in 0..=3 {
        escapes.push("={A-F}{0-9A-F}".to_owned() + &"={89AB}{0-9A-F}".repeat(continuations));
    }
    for first in ["\\", "%5{Cc}"] {
        for backslashes in ["", "\\", "\\\\", "\\\\\\"] {
            escapes.extend(["u~~~~", "x~~", "{nrt}"].map(|end| [first, backslashes, end].concat()));
        }
    }
    for start in ["&", "&amp;"] {
        for digits in ["", "#", "##"] {
            escapes.extend((1..=31).map(|n| format!("{start}{}{digits};", "{a-zA-Z}".repeat(n))));
        }
        escapes.extend((1..=7).map(|n| format!("{start}{{#}}{};", "#".repeat(n))));
        escapes.extend((1..=6).map(|n| format!("{start}{{#}}{{xX}}{};", "~".repeat(n))));
    }
    escapes.iter().map(|escape| pattern(escape)).collect()
});

/// A `D`, an expiry and the first digit of a service code.
static TRACK_2: LazyLock<[Pattern; 2]> =
    LazyLock::new(|| ["D##0{1-9}{12567}", "D##1{012}{12567}"].map(pattern));

/// These look like quoted-printable, but are the start of a decimal number.
static DECIMALS: LazyLock<[Pattern; 3]> =
    LazyLock::new(|| ["=20.#", "=09.#", "=3D.#"].map(pattern));

/// The characters that each place allows.
type Pattern = Vec<Vec<char>>;

/// In `notation`, `#` is a digit, `~` is a hexadecimal digit, and braces hold a set such as `0-9AB`.
fn pattern(notation: &str) -> Pattern {
    let set = |members: &str| {
        let mut set: Vec<char> = Vec::new();
        let mut members = members.chars();
        while let Some(member) = members.next() {
            match member {
                '-' => set.extend(*set.last().unwrap()..=members.next().unwrap()),
                _ => set.push(member),
            }
        }
        set
    };
    let mut places = Vec::new();
    let mut rest = notation.chars();
    while let Some(next) = rest.next() {
        places.push(match next {
            '#' => set("0-9"),
            '~' => set("0-9a-fA-F"),
            '{' => set(&String::from_iter(rest.by_ref().take_while(|&c| c != '}'))),
            _ => vec![next],
        });
    }
    places
}

fn fits(text: &[Character], pattern: &Pattern) -> bool {
    text.len() >= pattern.len()
        && pattern
            .iter()
            .zip(text)
            .all(|(set, (c, _))| set.contains(c))
}

fn starts_with(text: &[Character], start: &str) -> bool {
    text.iter()
        .map(|(c, _)| *c)
        .take(start.len())
        .eq(start.chars())
}
