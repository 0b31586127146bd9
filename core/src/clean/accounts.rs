//! Finds the account numbers that cleaning keeps: IBANs (ISO 13616) and creditor references
//! (ISO 11649). Both are two letters, two check digits, and letters or digits that pass mod 97.

use std::ops::Range;

use super::countries::iban_length;
use crate::cards::escapes::{self, Piece, after_joint, after_soft_breaks};
use crate::cards::finder::{ByteFinder, NativeFinder};
use crate::cards::window::{self, STRIDE, places};
use crate::cards::{Body, INTERRUPT_INTERVAL};

const GROUP: usize = 4;
const MAX_REFERENCE: usize = 25;

/// Calls `found` for each account number that starts a word, in order. None starts inside another.
///
/// As with cards, the text counts both as it stands and decoded: in `iban=DE38...` the `=DE` only
/// looks like an escape, and in `to%20DE38...` the word starts after one.
pub fn for_each_account(body: Body, mut found: impl FnMut(Range<usize>)) {
    let mut escapes = EscapeEnds::default();
    let mut taken_to = 0;
    for stride in (0..body.bytes.len()).step_by(STRIDE) {
        if stride % INTERRUPT_INTERVAL < STRIDE {
            (body.check_interrupts)();
        }
        for at in places(possible_heads(body.bytes, stride)).map(|place| stride + place) {
            let before = body.bytes[..at].last().unwrap_or(&b' ');
            let starts_word = !before.is_ascii_alphanumeric() || escapes.has_one_at(&body, at);
            // One after a digit is not kept, but takes its place, since a mark may replace that digit.
            // Otherwise each round could expose one more card of a chain.
            if at >= taken_to
                && (starts_word || before.is_ascii_digit())
                && let Some(end) = end_of_account(&body, at)
            {
                taken_to = end;
                if starts_word {
                    found(at..end);
                }
            }
        }
    }
}

/// Returns a bit for each byte of the stride at `at` where two letters and two digits may start.
/// If every word is tried, cleaning long prose takes 75% longer.
fn possible_heads(bytes: &[u8], at: usize) -> u64 {
    // A soft line break or a full-width digit starts with one of the `others`.
    let [letters, digits, others] = window::masks(bytes, at, |block| {
        [
            NativeFinder::find_letters(block),
            NativeFinder::find_digits(block),
            NativeFinder::find_bytes_or_non_ascii(block, b"="),
        ]
    });
    let check_digits = others | (digits & ((digits | others) >> 1));
    letters & ((others >> 1) | ((letters >> 1) & (check_digits >> 2)))
}

/// Finds the escapes that can end in a letter or a digit. It reads the text only once, so offsets
/// must be asked about in order.
#[derive(Default)]
struct EscapeEnds {
    read_to: usize,
    last_end: usize,
}

impl EscapeEnds {
    fn has_one_at(&mut self, body: &Body, at: usize) -> bool {
        while self.read_to < at {
            if self.read_to.is_multiple_of(INTERRUPT_INTERVAL) {
                (body.check_interrupts)();
            }
            if matches!(body.bytes[self.read_to], b'%' | b'\\' | b'=') {
                (body.check_interrupts)();
                self.last_end = piece_at(body, self.read_to).end;
            }
            self.read_to = self.last_end.max(self.read_to + 1);
        }
        self.last_end == at
    }
}

/// Reads a piece as the wide rule does, but takes every quoted-printable escape for a space. That
/// rule leaves out those such as `=0A`, since a card could start with their digits.
fn piece_at(body: &Body, at: usize) -> Piece {
    let piece = escapes::piece_at(body, at);
    let is_escape = matches!(
        body.bytes[at..],
        [b'=', b'0'..=b'9', b'0'..=b'9' | b'A'..=b'F', ..]
    );
    if is_escape && piece.read_as == Some(b'=') {
        return Piece {
            end: at + 3,
            read_as: Some(b' '),
        };
    }
    piece
}

/// Only an ASCII letter or digit continues a word. Many scripts put no space beside a number.
fn continues_word(body: &Body, at: usize) -> bool {
    body.bytes.get(at).is_some_and(u8::is_ascii_alphanumeric)
}

fn end_of_account(body: &Body, start: usize) -> Option<usize> {
    let mut number = Number {
        body,
        end: start,
        head: [0; GROUP],
        length: 0,
        remainder: 0,
    };
    let [first, second, ..] = number.read_head()?;
    match &[first, second].map(|letter| letter.to_ascii_uppercase()) {
        b"RF" => number.end_of_reference(),
        country => number.end_of_iban(iban_length(country)?),
    }
}

/// The letters and digits that have been read from one possible start.
#[derive(Clone, Copy)]
struct Number<'a> {
    body: &'a Body<'a>,
    /// The offset after the last of them.
    end: usize,
    head: [u8; GROUP],
    length: usize,
    /// That of all but the head, mod 97.
    remainder: u32,
}

impl Number<'_> {
    /// An IBAN has no joint, or one after each group of four. A soft line break may take its place.
    fn end_of_iban(mut self, length: usize) -> Option<usize> {
        let (mut has_joint, mut lacks_joint) = (false, false);
        while self.length < length {
            if self.length.is_multiple_of(GROUP) {
                let is_wrapped = after_soft_breaks(self.body, self.end) > self.end;
                match self.read_joint() {
                    Some(()) => has_joint = true,
                    None => lacks_joint |= !is_wrapped,
                }
            }
            self.read_symbol()?;
        }
        self.end_if_valid().filter(|_| !(has_joint && lacks_joint))
    }

    /// A reference has no fixed length. Each end that is tried would keep one card in 97, so it takes
    /// all the groups that it can, and ends with the last that has a digit. Groups of letters after
    /// that may be its end, or words such as `EUR`, so they get the only other try.
    fn end_of_reference(mut self) -> Option<usize> {
        let unbroken = self.read_word(MAX_REFERENCE - GROUP);
        if self.length > GROUP {
            return unbroken.and(self.end_if_valid());
        }
        let mut to_last_digit = self;
        while self.length.is_multiple_of(GROUP) {
            let mut longer = self;
            let group = longer.read_joint().and_then(|()| longer.read_word(GROUP));
            match group {
                Some(_) if longer.length > MAX_REFERENCE => break,
                Some(Word::WithDigit) => (self, to_last_digit) = (longer, longer),
                Some(Word::OfLetters) => self = longer,
                Some(Word::InOtherCase) | None => break,
            }
        }
        self.end_if_valid().or_else(|| to_last_digit.end_if_valid())
    }

    fn end_if_valid(self) -> Option<usize> {
        // For the check, the head goes to the end.
        let remainder = self.head.into_iter().fold(self.remainder, append_mod_97);
        let is_account =
            self.length > GROUP && remainder == 1 && !continues_word(self.body, self.end);
        is_account.then_some(self.end)
    }

    fn read_head(&mut self) -> Option<[u8; GROUP]> {
        for place in 0..GROUP {
            let symbol = self.read_symbol()?;
            self.head[place] = (symbol.is_ascii_digit() == (place >= 2)).then_some(symbol)?;
        }
        self.remainder = 0;
        Some(self.head)
    }

    /// Reads the rest of a word, if that has one to `most` letters and digits.
    fn read_word(&mut self, most: usize) -> Option<Word> {
        let mut word = None;
        for _ in 0..=most {
            let Some(symbol) = self.read_symbol() else {
                return word.filter(|_| !continues_word(self.body, self.end));
            };
            let sort = match symbol {
                b'0'..=b'9' => Word::WithDigit,
                _ if symbol.is_ascii_uppercase() == self.head[0].is_ascii_uppercase() => {
                    Word::OfLetters
                }
                _ => Word::InOtherCase,
            };
            word = word.max(Some(sort));
        }
        None
    }

    fn read_joint(&mut self) -> Option<()> {
        self.end = after_joint(self.body, self.end, piece_at)?;
        Some(())
    }

    fn read_symbol(&mut self) -> Option<u8> {
        let at = after_soft_breaks(self.body, self.end);
        let (symbol, end) = match *self.body.bytes.get(at)? {
            byte @ ..0x80 => (byte, at + 1),
            _ => {
                let piece = escapes::piece_at(self.body, at);
                (piece.read_as?, piece.end)
            }
        };
        symbol.is_ascii_alphanumeric().then(|| {
            self.remainder = append_mod_97(self.remainder, symbol);
            self.end = end;
            self.length += 1;
            symbol
        })
    }
}

/// What a group of a reference is made of. A later sort wins over an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Word {
    /// Letters in the case of the `R`.
    OfLetters,
    InOtherCase,
    WithDigit,
}

/// The letters count as 10 to 35.
fn append_mod_97(remainder: u32, symbol: u8) -> u32 {
    let value = char::from(symbol).to_digit(36).unwrap_or(0);
    (remainder * if value < 10 { 10 } else { 100 } + value) % 97
}
