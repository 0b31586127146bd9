//! Which matches of `keep` count. One that could only split a card is ignored: it has no digit once
//! the text is decoded, or it starts or ends between two digits.

use std::iter::Peekable;
use std::ops::Range;

use crate::cards::Body;
use crate::cards::escapes::Symbols;

/// Judges the matches in one text. It reads the text only once, so they must come in order.
pub struct KeepFilter<'a> {
    bytes: &'a [u8],
    digits: Peekable<Digits<'a>>,
}

impl<'a> KeepFilter<'a> {
    pub fn new(body: Body<'a>) -> Self {
        let digits = Digits {
            symbols: Symbols::of(body),
            last_was_digit: false,
        };
        KeepFilter {
            bytes: body.bytes,
            digits: digits.peekable(),
        }
    }

    pub fn accepts(&mut self, span: &Range<usize>) -> bool {
        !self.is_between_digits(span.start)
            && self.has_digit(span)
            && !self.is_between_digits(span.end)
    }

    fn has_digit(&mut self, span: &Range<usize>) -> bool {
        self.first_digit_from(span.start)
            .is_some_and(|digit| digit.start < span.end)
    }

    /// The text counts both as it stands and decoded.
    fn is_between_digits(&mut self, at: usize) -> bool {
        let (before, after) = self.bytes.split_at(at);
        let as_it_stands = before.last().is_some_and(u8::is_ascii_digit)
            && after.first().is_some_and(u8::is_ascii_digit);
        let once_decoded = self
            .first_digit_from(at)
            .is_some_and(|digit| digit.follows_digit);
        as_it_stands || once_decoded
    }

    fn first_digit_from(&mut self, at: usize) -> Option<&Digit> {
        while self.digits.next_if(|digit| digit.start < at).is_some() {}
        self.digits.peek()
    }
}

/// A digit of the decoded text.
struct Digit {
    /// Where it starts in the text as it stands.
    start: usize,
    follows_digit: bool,
}

/// An iterator over the digits of the decoded text.
struct Digits<'a> {
    symbols: Symbols<'a>,
    last_was_digit: bool,
}

impl Iterator for Digits<'_> {
    type Item = Digit;

    fn next(&mut self) -> Option<Digit> {
        loop {
            let symbol = self.symbols.next()?;
            let follows_digit = self.last_was_digit;
            self.last_was_digit = symbol.read_as.is_ascii_digit();
            if self.last_was_digit {
                return Some(Digit {
                    start: symbol.start,
                    follows_digit,
                });
            }
        }
    }
}
