//! JSON strings: what a spelling stands for, how `jsonb` prints that, and the way between the two.

use std::ops::Range;

use crate::cards::escapes::to_ascii;
use crate::cards::memory::{Bytes, Memory};
use crate::cards::{Body, INTERRUPT_INTERVAL};
use crate::read::Output;

/// Writes a character that is not ASCII in the text's encoding, and returns its length in bytes.
/// Returns `None` if the encoding lacks it.
pub type Encoder = fn(char, &mut [u8; 4]) -> Option<usize>;

/// The [`Encoder`] for UTF-8.
pub fn encode_utf8(character: char, bytes: &mut [u8; 4]) -> Option<usize> {
    Some(character.encode_utf8(bytes).len())
}

/// Each character that has a short escape, and the letter of that escape.
const SHORT_ESCAPES: [(u8, u8); 7] = [
    (b'"', b'"'),
    (b'\\', b'\\'),
    (8, b'b'),
    (12, b'f'),
    (b'\n', b'n'),
    (b'\r', b'r'),
    (b'\t', b't'),
];

/// Each level of JSON inside a string doubles the backslashes of a new quote. From this depth on it
/// is written with `\u` escapes, which do not double, or a short document could become huge.
const LONG_ESCAPES_FROM_DEPTH: usize = 8;

/// A valid JSON string as it is written, without its quotes.
#[derive(Clone, Copy)]
pub struct Spelling<'a> {
    pub body: Body<'a>,
    pub encode: Encoder,
}

/// One escape, or two that are a surrogate pair, and the bytes that it stands for.
struct Escape {
    spelled_length: usize,
    bytes: [u8; 4],
    length: usize,
}

impl Spelling<'_> {
    /// Returns what it stands for, or `None` if that is the spelling itself.
    pub fn decode<M: Memory>(self) -> Option<Bytes<M>> {
        let bytes = self.body.bytes;
        if !bytes.contains(&b'\\') {
            return None;
        }
        let mut content: Bytes<M> = Output::with_capacity(bytes.len());
        let mut at = 0;
        loop {
            let plain = count_while(self.body, at, |byte| byte != b'\\');
            content.write(&bytes[at..at + plain]);
            let Some(escape) = self.escape_at(at + plain) else {
                return Some(content);
            };
            content.write(&escape.bytes[..escape.length]);
            at += plain + escape.spelled_length;
        }
    }

    fn escape_at(self, at: usize) -> Option<Escape> {
        let rest @ [b'\\', letter, ..] = &self.body.bytes[at..] else {
            return None;
        };
        let (character, spelled_length) = match code_unit(rest) {
            Some(first) => {
                let units = [Some(first), code_unit(&rest[6..])].into_iter().flatten();
                // Half a surrogate pair is valid in `json`, and stands for no character.
                let character = char::decode_utf16(units).next()?.unwrap_or('?');
                (character, 6 * character.len_utf16())
            }
            None => {
                let short = SHORT_ESCAPES.iter().find(|(_, escaped)| escaped == letter);
                (char::from(short.map_or(*letter, |(byte, _)| *byte)), 2)
            }
        };
        let mut bytes = [0; 4];
        let length = if character.is_ascii() {
            // A NUL would end the text for a pattern, so another control character stands in for it.
            bytes[0] = (character as u8).max(1);
            1
        } else if let Some(length) = (self.encode)(character, &mut bytes) {
            length
        } else {
            bytes[0] = to_ascii(character);
            1
        };
        Some(Escape {
            spelled_length,
            bytes,
            length,
        })
    }
}

/// Reads a `\u` escape at the start of `bytes`.
pub fn code_unit(bytes: &[u8]) -> Option<u16> {
    let digits = bytes.strip_prefix(b"\\u")?.get(..4)?;
    let append = |unit: u16, &digit: &u8| Some(unit << 4 | char::from(digit).to_digit(16)? as u16);
    digits.iter().try_fold(0, append)
}

/// A span of a spelling, in which an escape takes all its bytes. In this folder, a bare `Range` within a
/// string is a span of its content, which is what the spelling stands for.
pub struct Spelled(pub Range<usize>);

/// Leads from spans of a spelling to spans of its content, and back. Spans must come in order.
/// An end inside an escape moves to the end of it.
#[derive(Clone)]
pub struct Offsets<'a> {
    spelling: Spelling<'a>,
    spelled: usize,
    decoded: usize,
}

impl<'a> Offsets<'a> {
    pub fn new(spelling: Spelling<'a>) -> Self {
        Offsets {
            spelling,
            spelled: 0,
            decoded: 0,
        }
    }

    pub fn spelled(&mut self, content: Range<usize>) -> Spelled {
        let mut find = |at| self.advance_while(|offsets| offsets.decoded < at).spelled;
        Spelled(find(content.start)..find(content.end))
    }

    pub fn in_content(&mut self, spelled: Spelled) -> Range<usize> {
        let Spelled(span) = spelled;
        let mut find = |at| self.advance_while(|offsets| offsets.spelled < at).decoded;
        find(span.start)..find(span.end)
    }

    fn advance_while(&mut self, is_short: impl Fn(&Self) -> bool) -> &Self {
        while is_short(self) {
            (self.spelling.body.check_interrupts)();
            if let Some(escape) = self.spelling.escape_at(self.spelled) {
                self.spelled += escape.spelled_length;
                self.decoded += escape.length;
            } else {
                self.spelled += 1;
                self.decoded += 1;
            }
        }
        self
    }
}

/// A string is also cleaned as `jsonb` prints it, since a search of the document sees that. There a
/// control character is an escape, and joins groups. Without one, printing makes no difference.
pub fn print_if_it_matters<M: Memory>(content: Body) -> Option<Bytes<M>> {
    if !has_control_character(content) {
        return None;
    }
    // The extra room is for a few escapes.
    let mut printed = Output::with_capacity(content.bytes.len() + 16);
    print_string(content, &mut printed);
    Some(printed)
}

fn has_control_character(content: Body) -> bool {
    count_while(content, 0, |byte| byte >= b' ') < content.bytes.len()
}

/// Spells a string as `jsonb` prints it, without the quotes.
pub fn print_string<M: Memory>(content: Body, printed: &mut Bytes<M>) {
    let mut at = 0;
    loop {
        let plain = count_while(content, at, |byte| !matches!(byte, b'"' | b'\\' | ..b' '));
        printed.write(&content.bytes[at..at + plain]);
        let Some(&byte) = content.bytes.get(at + plain) else {
            return;
        };
        match SHORT_ESCAPES.iter().find(|(escaped, _)| *escaped == byte) {
            Some(&(_, letter)) => printed.write(&[b'\\', letter]),
            None => printed.write(&long_escape(byte)),
        }
        at += plain + 1;
    }
}

/// Spells a replacement for a string of a document that itself stands in `depth` strings.
pub fn write_at_depth(replacement: &[u8], depth: usize, output: &mut impl Output) {
    for &byte in replacement {
        match byte {
            b'"' | b'\\' if depth >= LONG_ESCAPES_FROM_DEPTH => output.write(&long_escape(byte)),
            b'"' | b'\\' => output.write(&[b'\\', byte]),
            _ => output.write(&[byte]),
        }
    }
}

fn long_escape(byte: u8) -> [u8; 6] {
    let digit = |value: u8| b"0123456789abcdef"[usize::from(value)];
    [b'\\', b'u', b'0', b'0', digit(byte >> 4), digit(byte & 15)]
}

/// Returns how many bytes from `start` on pass `test`, and checks for interrupts on the way.
pub fn count_while(body: Body, start: usize, test: impl Fn(u8) -> bool) -> usize {
    let mut count = 0;
    for part in body.bytes[start..].chunks(INTERRUPT_INTERVAL) {
        (body.check_interrupts)();
        match part.iter().position(|&byte| !test(byte)) {
            Some(place) => return count + place,
            None => count += part.len(),
        }
    }
    count
}
