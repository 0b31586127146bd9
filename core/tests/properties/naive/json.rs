//! The rule for cleaning JSON, on a tree of the whole document.

use std::collections::BTreeSet;
use std::ops::Range;

use super::accounts::accounts;
use super::cards::{Edit, apply};
use super::clean::{self, Round};
use super::wide;

enum Value {
    Literal,
    /// A number, or a string without its quotes.
    Number(Range<usize>),
    String(Range<usize>),
    Array(Vec<Value>),
    Object(Vec<(Range<usize>, Value)>),
}

/// Returns `None` if the text is no JSON.
pub fn clean(text: &[u8], has_keep: bool) -> Option<Vec<u8>> {
    parse(text)?;
    Some(clean::until_clean(text, true, has_keep, |text, round| {
        edits(text, &parse(text).unwrap(), None, round)
    }))
}

/// Describes the arrays and objects, and which keys of each object are the same.
pub fn shape(text: &[u8]) -> String {
    fn of(text: &[u8], value: &Value) -> String {
        match value {
            Value::Array(items) => format!(
                "[{}]",
                String::from_iter(items.iter().map(|item| of(text, item)))
            ),
            Value::Object(pairs) => {
                let name = |key: &Range<usize>| unescape(&text[key.clone()]).0;
                let first_with = |key| pairs.iter().position(|(other, _)| name(other) == name(key));
                let pairs = pairs
                    .iter()
                    .map(|(key, value)| format!("{:?}:{}", first_with(key), of(text, value)));
                format!("{{{}}}", String::from_iter(pairs))
            }
            _ => "_".into(),
        }
    }
    of(text, &parse(text).unwrap())
}

fn edits(text: &[u8], value: &Value, key: Option<&[u8]>, round: Round) -> Vec<Edit> {
    match value {
        Value::Literal => Vec::new(),
        Value::Number(span) => {
            let plain = without_exponent(str::from_utf8(&text[span.clone()]).unwrap()).into_bytes();
            match marks_of_value(&plain, key, b"", round) {
                marks if marks.is_empty() => marks,
                marks => vec![(
                    span.clone(),
                    [b"\"", &apply(&plain, marks)[..], b"\""].concat(),
                )],
            }
        }
        Value::String(span) => {
            let (content, origins) = unescape(&text[span.clone()]);
            let spell = |(changed, replacement): Edit| {
                let spelled =
                    span.start + origins[changed.start]..span.start + origins[changed.end];
                (spelled, print(&replacement).0)
            };
            Vec::from_iter(
                edits_of_content(&content, key, round)
                    .into_iter()
                    .map(spell),
            )
        }
        Value::Array(items) => items
            .iter()
            .flat_map(|item| edits(text, item, key, round))
            .collect(),
        Value::Object(pairs) => {
            let mut all = suffixes(text, pairs, round);
            for (key, value) in pairs {
                all.extend(edits(text, &Value::String(key.clone()), None, round));
                all.extend(edits(
                    text,
                    value,
                    Some(&unescape(&text[key.clone()]).0),
                    round,
                ));
            }
            all
        }
    }
}

fn edits_of_content(content: &[u8], key: Option<&[u8]>, round: Round) -> Vec<Edit> {
    match parse(content) {
        None | Some(Value::Literal | Value::Number(_)) => {
            marks_of_value(content, key, b"\"", round)
        }
        Some(inner) => edits(content, &inner, key, round),
    }
}

fn suffixes(text: &[u8], pairs: &[(Range<usize>, Value)], round: Round) -> Vec<Edit> {
    let name = |key: &Range<usize>| unescape(&text[key.clone()]).0;
    let cleaned = |name: &[u8]| apply(name, edits_of_content(name, None, round));
    let old_names = BTreeSet::from_iter(pairs.iter().map(|(key, _)| name(key)));
    let new_names = BTreeSet::from_iter(old_names.iter().map(|old| cleaned(old)));
    let mut taken = Vec::from_iter(
        old_names
            .iter()
            .filter(|&old| cleaned(old) == *old)
            .cloned(),
    );
    let mut edits = Vec::new();
    for old in old_names.iter().filter(|&old| cleaned(old) != *old) {
        let (mut new, mut suffix, mut number) = (cleaned(old), Vec::new(), 1);
        while taken.contains(&new) || (number > 1 && new_names.contains(&new)) {
            number += 1;
            suffix = format!(" ({number})").into_bytes();
            new = [cleaned(old), suffix.clone()].concat();
        }
        taken.push(new);
        let keys = pairs.iter().filter(|(key, _)| name(key) == *old);
        edits.extend(keys.map(|(key, _)| (key.end..key.end, suffix.clone())));
    }
    edits
}

fn marks_of_value(content: &[u8], key: Option<&[u8]>, quote: &[u8], round: Round) -> Vec<Edit> {
    let has_control = content.iter().any(|&byte| byte < b' ');
    let (printed, origins) = print(content);
    if !(clean::has_card_digits(content) || (has_control && clean::has_card_digits(&printed))) {
        return Vec::new();
    }
    let mut kept = clean::kept(content, round);
    if let Some(key) = key.filter(|_| round.has_keep) {
        let before = [b"\"", &print(key).0[..], b"\": ", quote].concat();
        let origin = |at: usize| origins[at.saturating_sub(before.len()).min(printed.len())];
        let matches = clean::keep_matches(&[&before, &printed, quote].concat()).into_iter();
        let in_value = matches.map(|span| origin(span.start)..origin(span.end));
        kept.extend(in_value.filter(|span| clean::counts(content, span)));
    }
    if has_control {
        kept.extend(
            accounts(&printed)
                .into_iter()
                .map(|span| origins[span.start]..origins[span.end]),
        );
    }
    let marks = clean::marks(content, &kept, &[], round);
    if !has_control || !marks.is_empty() {
        return marks;
    }
    kept.extend(columns(content));
    let in_printed = |at: usize| origins.iter().rposition(|&origin| origin == at).unwrap();
    let spared = [wide::uuids(content), wide::lists(content)].concat();
    let [kept, spared] = [kept, spared].map(|spans| {
        Vec::from_iter(
            spans
                .iter()
                .map(|it| in_printed(it.start)..in_printed(it.end)),
        )
    });
    let marks = clean::marks(&printed, &kept, &spared, round).into_iter();
    Vec::from_iter(marks.map(|(span, mark)| (origins[span.start]..origins[span.end], mark)))
}

/// Returns the span of any five lines in a row that have just four digits each.
pub fn columns(content: &[u8]) -> Vec<Range<usize>> {
    let is_line_end = |at: &usize| match content[at - 1] {
        b'\r' => content[*at] != b'\n',
        byte => byte == b'\n',
    };
    let ends = (1..content.len()).filter(is_line_end);
    let edges = Vec::from_iter([0].into_iter().chain(ends).chain([content.len()]));
    let has_four_digits = |line: &[usize]| {
        let decoded = wide::decode(&content[line[0]..line[1]]).into_iter();
        let line = String::from_iter(decoded.map(|(character, _)| character));
        let digits = line.trim_matches([' ', '\t', '-', '_', '\n']);
        digits.len() == 4 && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    let fives = edges.windows(6);
    let columns = fives.filter(|five| five.windows(2).all(has_four_digits));
    Vec::from_iter(columns.map(|five| five[0]..five[5]))
}

/// Moves the point one place at a time. A card cannot outlast a thousand places, in a short document.
fn without_exponent(number: &str) -> String {
    let Some((mantissa, exponent)) = number.split_once(['e', 'E']) else {
        return number.into();
    };
    let sign = if number.starts_with('-') { "-" } else { "" };
    let unsigned = &mantissa[sign.len()..];
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let (mut whole, mut fraction) = (whole.to_owned(), fraction.to_owned());
    let exponent = exponent.parse::<f64>().unwrap().clamp(-1000.0, 1000.0) as i32;
    for _ in 0..exponent {
        whole.push(if fraction.is_empty() {
            '0'
        } else {
            fraction.remove(0)
        });
    }
    for _ in exponent..0 {
        fraction.insert(0, whole.pop().unwrap_or('0'));
    }
    let point = if fraction.is_empty() { "" } else { "." };
    format!(
        "{sign}{:0>1}{point}{fraction}",
        whole.trim_start_matches('0')
    )
}

/// Returns the string as `jsonb` prints it, and for each offset in that the offset in `content`.
pub fn print(content: &[u8]) -> (Vec<u8>, Vec<usize>) {
    let (mut printed, mut origins) = (Vec::new(), vec![0]);
    for (at, &byte) in content.iter().enumerate() {
        match b"\"\\\x08\x0C\n\r\t"
            .iter()
            .position(|&special| special == byte)
        {
            Some(index) => printed.extend([b'\\', b"\"\\bfnrt"[index]]),
            None if byte < b' ' => printed.extend(format!("\\u{byte:04x}").bytes()),
            None => printed.push(byte),
        }
        origins.resize(printed.len() + 1, at + 1);
    }
    (printed, origins)
}

/// Returns what a valid spelling stands for, and for each offset in that the offset in `spelling`.
pub fn unescape(spelling: &[u8]) -> (Vec<u8>, Vec<usize>) {
    let (mut content, mut origins, mut at) = (Vec::new(), vec![0], 0);
    while at < spelling.len() {
        let (bytes, size) = match (unit(spelling, at), unit(spelling, at + 6), &spelling[at..]) {
            (Some(high @ 0xD800..=0xDBFF), Some(low @ 0xDC00..=0xDFFF), _) => {
                (String::from_utf16(&[high, low]).unwrap().into_bytes(), 12)
            }
            (Some(unit), ..) => (
                String::from_utf16(&[unit.max(1)])
                    .unwrap_or("?".into())
                    .into_bytes(),
                6,
            ),
            (.., [b'\\', letter, ..]) => {
                let index = b"\"\\/bfnrt"
                    .iter()
                    .position(|known| known == letter)
                    .unwrap();
                (vec![b"\"\\/\x08\x0C\n\r\t"[index]], 2)
            }
            _ => (vec![spelling[at]], 1),
        };
        content.extend(bytes);
        at += size;
        origins.resize(content.len() + 1, at);
    }
    (content, origins)
}

fn unit(text: &[u8], at: usize) -> Option<u16> {
    let digits = text.get(at..at + 6)?.strip_prefix(b"\\u")?;
    digits
        .iter()
        .all(u8::is_ascii_hexdigit)
        .then(|| u16::from_str_radix(str::from_utf8(digits).unwrap(), 16).unwrap())
}

fn parse(text: &[u8]) -> Option<Value> {
    let mut parser = Parser { text, at: 0 };
    parser.value().filter(|_| parser.at == text.len())
}

struct Parser<'a> {
    text: &'a [u8],
    at: usize,
}

impl Parser<'_> {
    /// Reads a value and the blanks around it.
    fn value(&mut self) -> Option<Value> {
        self.many(" \t\r\n");
        let start = self.at;
        let value = if self.word("true") || self.word("false") || self.word("null") {
            Value::Literal
        } else if self.word("[") {
            Value::Array(self.items("]", Self::value)?)
        } else if self.word("{") {
            Value::Object(
                self.items("}", |parser| match (parser.value()?, parser.word(":")) {
                    (Value::String(key), true) => Some((key, parser.value()?)),
                    _ => None,
                })?,
            )
        } else if self.word("\"") {
            while !self.word("\"") {
                self.at += match self.text[self.at..] {
                    _ if unit(self.text, self.at).is_some() => 6,
                    [b'\\', letter, ..] if b"\"\\/bfnrt".contains(&letter) => 2,
                    [byte, ..] if byte >= b' ' && byte != b'\\' => 1,
                    _ => return None,
                };
            }
            Value::String(start + 1..self.at - 1)
        } else {
            const DIGITS: &str = "0123456789";
            self.word("-");
            let is_number = (self.word("0") || self.many(DIGITS))
                && (!self.word(".") || self.many(DIGITS))
                && (!["e+", "e-", "e", "E+", "E-", "E"]
                    .iter()
                    .any(|start| self.word(start))
                    || self.many(DIGITS));
            is_number.then_some(Value::Number(start..self.at))?
        };
        self.many(" \t\r\n");
        Some(value)
    }

    fn items<T>(&mut self, end: &str, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        self.many(" \t\r\n");
        while !self.word(end) {
            if !items.is_empty() && !self.word(",") {
                return None;
            }
            items.push(item(self)?);
        }
        Some(items)
    }

    fn word(&mut self, word: &str) -> bool {
        let is_next = self.text[self.at..].starts_with(word.as_bytes());
        self.at += if is_next { word.len() } else { 0 };
        is_next
    }

    fn many(&mut self, set: &str) -> bool {
        let count = self.text[self.at..]
            .iter()
            .take_while(|byte| set.as_bytes().contains(byte))
            .count();
        self.at += count;
        count > 0
    }
}
