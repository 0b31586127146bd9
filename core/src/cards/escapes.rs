//! What the wide rule reads each character or escape as, following the table in docs/reference.md.
//!
//! An escape is read as a space whatever it stands for, since encoders leave digits as they are.

use std::ops::RangeInclusive;

use super::Body;
use super::search::MAX_SEPARATORS;
use crate::read::separators::{is_dash, is_space};

/// One character or escape of a text.
pub struct Piece {
    /// The offset just after it.
    pub end: usize,
    /// The ASCII character that it is read as. A soft line break has none.
    pub read_as: Option<u8>,
}

/// A piece is read as itself unless it starts with one of these, or is not ASCII.
pub const STARTS: &[u8] = b"%\\&=+\rD";

/// Tells whether a byte of the decoded text is a space, a dash or a line end. A tab counts as a space
/// and an underscore as a dash, but each is read as itself, since it can also join a list.
pub fn is_separator(read_as: u8) -> bool {
    matches!(read_as, b' ' | b'\t' | b'-' | b'_' | b'\n')
}

/// Reads the piece that starts at `at`, which must be inside the text.
pub fn piece_at(body: &Body, at: usize) -> Piece {
    if let Some(end) = after_soft_break(body.bytes, at) {
        return Piece { end, read_as: None };
    }
    let first = body.bytes[at];
    let rest = Reader { body, at: at + 1 };
    let as_space = |escape: Option<Reader>| escape.map_or((rest.at, first), |end| (end.at, b' '));
    let (end, read_as) = match first {
        b'%' => as_space(percent_escape(rest)),
        b'\\' => as_space(backslash_escape(rest)),
        b'&' => as_space(entity(rest)),
        b'=' => as_space(quoted_printable(rest)),
        b'+' => (rest.at, b' '),
        b'\r' => (rest.text(b"\n").unwrap_or(rest).at, b'\n'),
        0x80.. => {
            let (character, size) = (body.decode)(&body.bytes[at..]);
            (at + size, to_ascii(character))
        }
        _ => (rest.at, first),
    };
    Piece {
        end,
        read_as: Some(read_as),
    }
}

/// A piece that is no soft line break, and so is one byte of the decoded text.
pub struct Symbol {
    /// Its offset in the text as it stands.
    pub start: usize,
    pub read_as: u8,
}

/// An iterator over the symbols of a text.
pub struct Symbols<'a> {
    body: Body<'a>,
    at: usize,
}

impl<'a> Symbols<'a> {
    pub fn of(body: Body<'a>) -> Self {
        Symbols { body, at: 0 }
    }
}

impl Iterator for Symbols<'_> {
    type Item = Symbol;

    fn next(&mut self) -> Option<Symbol> {
        (self.body.check_interrupts)();
        let start = after_soft_breaks(&self.body, self.at);
        if start >= self.body.bytes.len() {
            return None;
        }
        let piece = piece_at(&self.body, start);
        self.at = piece.end;
        piece.read_as.map(|read_as| Symbol { start, read_as })
    }
}

/// Returns the end of the joint that starts at `at`: one dot, or as many spaces, dashes and line ends
/// as may join two groups. `read` reads one piece, as [`piece_at`] does.
pub fn after_joint(
    body: &Body,
    mut at: usize,
    read: impl Fn(&Body, usize) -> Piece,
) -> Option<usize> {
    let mut end = None;
    for _ in 0..MAX_SEPARATORS {
        at = after_soft_breaks(body, at);
        match (at < body.bytes.len()).then(|| read(body, at)) {
            Some(piece) if piece.read_as == Some(b'.') && end.is_none() => return Some(piece.end),
            Some(piece) if piece.read_as.is_some_and(is_separator) => at = piece.end,
            _ => break,
        }
        end = Some(at);
    }
    end
}

/// Returns the first offset from `at` on where no soft line break starts.
pub fn after_soft_breaks(body: &Body, mut at: usize) -> usize {
    while let Some(end) = after_soft_break(body.bytes, at) {
        (body.check_interrupts)();
        at = end;
    }
    at
}

/// Tells whether the text from `at` on is what follows the card in track 2 data: an expiry as `YYMM`,
/// and the first digit of a service code.
pub fn is_track_2_data(body: &Body, at: usize) -> bool {
    let read = || {
        let after_year = Reader { body, at }.repeat(2..=2, u8::is_ascii_digit)?;
        let early_month = || after_year.text(b"0")?.one_of(b"123456789");
        let late_month = || after_year.text(b"1")?.one_of(b"012");
        early_month().or_else(late_month)?.one_of(b"12567")
    };
    read().is_some()
}

/// Returns what a character that is not ASCII is read as.
pub fn to_ascii(character: char) -> u8 {
    match character {
        '\u{FF10}'..='\u{FF19}' => b'0' + (u32::from(character) - 0xFF10) as u8,
        '\u{FF0D}' => b'-',
        _ if is_dash(character) => b'-',
        _ if is_space(character) => b' ',
        _ => b'?',
    }
}

/// Mail wraps a long line with `=` and a line end, anywhere at all.
fn after_soft_break(bytes: &[u8], at: usize) -> Option<usize> {
    match bytes[at..] {
        [b'=', b'\r', b'\n', ..] => Some(at + 3),
        [b'=', b'\r' | b'\n', ..] => Some(at + 2),
        _ => None,
    }
}

/// Tells whether the byte at `at` belongs to a soft line break.
pub fn is_in_soft_break(body: &Body, at: usize) -> bool {
    if !matches!(body.bytes[at], b'=' | b'\r' | b'\n') {
        return false;
    }
    (body.check_interrupts)();
    let mut starts = at.saturating_sub(2)..=at;
    starts.any(|start| after_soft_break(body.bytes, start).is_some_and(|end| at < end))
}

// Each of the next four starts after the first character of its escape, and returns the end of it.

/// `%20`, or `%2520` if it was encoded twice. In JSON inside a URL, `%5C` starts a backslash escape.
fn percent_escape(rest: Reader) -> Option<Reader> {
    let once = rest.hexadecimal(2..=2)?;
    let twice = || {
        let code = rest.text(b"25")?;
        // Most cards start with 30 to 69, and encoders write only two of those codes.
        let card_start = code
            .one_of(b"3456")
            .and_then(|it| it.one(u8::is_ascii_digit));
        code.hexadecimal(2..=2).filter(|_| card_start.is_none())
    };
    let backslash = || backslash_escape(rest.text(b"5")?.one_of(b"Cc")?);
    twice().or_else(backslash).or(Some(once))
}

/// `\u00a0`, `\x22`, `\n`, `\r` or `\t`. Each level of JSON inside JSON doubles the backslash.
fn backslash_escape(rest: Reader) -> Option<Reader> {
    let rest = rest.repeat(0..=3, |&byte| byte == b'\\')?;
    let unicode = || rest.text(b"u")?.hexadecimal(4..=4);
    let byte = || rest.text(b"x")?.hexadecimal(2..=2);
    rest.one_of(b"nrt").or_else(unicode).or_else(byte)
}

/// `&nbsp;`, `&#160;` or `&#xA0;`, or `&amp;nbsp;` if it was encoded twice.
fn entity(rest: Reader) -> Option<Reader> {
    fn name_or_number(rest: Reader) -> Option<Reader> {
        let name = || {
            rest.repeat(1..=31, u8::is_ascii_alphabetic)?
                .repeat(0..=2, u8::is_ascii_digit)
        };
        let decimal = || rest.text(b"#")?.repeat(1..=7, u8::is_ascii_digit);
        let hexadecimal = || rest.text(b"#")?.one_of(b"xX")?.hexadecimal(1..=6);
        name().or_else(decimal).or_else(hexadecimal)?.text(b";")
    }
    let twice = rest.text(b"amp;").and_then(name_or_number);
    twice.or_else(|| name_or_number(rest))
}

/// `=20`, `=09`, `=3D`, or a byte from `=A0` up with its UTF-8 continuations. No card starts with
/// any of these, so `card=4111...` keeps its digits.
fn quoted_printable(rest: Reader) -> Option<Reader> {
    const HEXADECIMAL: &[u8] = b"0123456789ABCDEF";
    let Some(high_byte) = rest.one_of(b"ABCDEF") else {
        let end = [b"20", b"09", b"3D"]
            .into_iter()
            .find_map(|code| rest.text(code))?;
        // In `lat=20.5` the 20 is part of a number, and its fraction must stay one.
        let fraction = end.text(b".").and_then(|dot| dot.one(u8::is_ascii_digit));
        return fraction.is_none().then_some(end);
    };
    let mut end = high_byte.one_of(HEXADECIMAL)?;
    for _ in 0..3 {
        let continuation = || end.text(b"=")?.one_of(b"89AB")?.one_of(HEXADECIMAL);
        end = continuation().unwrap_or(end);
    }
    Some(end)
}

/// A place in a text. Each method returns the place after what it asks for, if that comes next.
/// Soft line breaks are passed over, since mail also wraps lines inside an escape.
#[derive(Clone, Copy)]
struct Reader<'a> {
    body: &'a Body<'a>,
    at: usize,
}

impl Reader<'_> {
    fn one(self, test: impl Fn(&u8) -> bool) -> Option<Self> {
        let body = self.body;
        let at = after_soft_breaks(body, self.at);
        test(body.bytes.get(at)?).then_some(Reader { body, at: at + 1 })
    }

    fn one_of(self, bytes: &[u8]) -> Option<Self> {
        self.one(|byte| bytes.contains(byte))
    }

    fn text(self, text: &[u8]) -> Option<Self> {
        text.iter()
            .try_fold(self, |rest, wanted| rest.one(|byte| byte == wanted))
    }

    /// Takes as many bytes that pass `test` as `counts` allows.
    fn repeat(mut self, counts: RangeInclusive<usize>, test: impl Fn(&u8) -> bool) -> Option<Self> {
        let mut count = 0;
        while count < *counts.end()
            && let Some(next) = self.one(&test)
        {
            self = next;
            count += 1;
        }
        counts.contains(&count).then_some(self)
    }

    fn hexadecimal(self, counts: RangeInclusive<usize>) -> Option<Self> {
        self.repeat(counts, u8::is_ascii_hexdigit)
    }
}
