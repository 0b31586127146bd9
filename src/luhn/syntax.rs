//! How an identifier is spelled, as data for the scanner.
//!
//! A *symbol* is a character that belongs to the identifier: a digit, and for some a letter or sign.

use super::cause::Cause;
use super::kernel;

pub struct Syntax {
    /// The symbol that each byte stands for, in upper case, or 0.
    symbols: [u8; 256],
    pub digits_only: bool,
    /// What the first symbols must be.
    pub start: &'static [Class],
    /// A number of this many symbols must end in a digit.
    digit_ends: Option<usize>,
    pub mark: Option<Mark>,
    /// Letters that may stand before the symbols, in upper case. They are not kept.
    pub prefix: &'static [u8],
}

#[derive(Clone, Copy)]
pub enum Class {
    Digit,
    Letter,
}

/// A character that may stand between symbols, beside the common separators.
#[derive(Clone, Copy)]
pub enum Mark {
    /// Allowed if there are two or more. One alone may be a decimal point.
    Repeated(u8),
    /// Allowed once, before the `last` so many symbols. It is stored with a number of the length
    /// `kept_in`, where it carries meaning.
    Once {
        byte: u8,
        last: usize,
        kept_in: usize,
    },
}

impl Syntax {
    pub const DIGITS: Syntax = Syntax::of(b"0123456789");
    pub const ALPHANUMERIC: Syntax = Syntax::DIGITS.and(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ");

    const fn of(digits: &[u8]) -> Syntax {
        let empty = Syntax {
            symbols: [0; 256],
            digits_only: true,
            start: &[],
            digit_ends: None,
            mark: None,
            prefix: b"",
        };
        empty.and(digits)
    }

    /// Adds symbols. Letters count in either case.
    pub const fn and(mut self, mut symbols: &[u8]) -> Syntax {
        while let [symbol, rest @ ..] = symbols {
            self.symbols[*symbol as usize] = *symbol;
            self.symbols[symbol.to_ascii_lowercase() as usize] = *symbol;
            self.digits_only &= symbol.is_ascii_digit();
            symbols = rest;
        }
        self
    }

    pub const fn starting(mut self, start: &'static [Class]) -> Syntax {
        self.start = start;
        self
    }

    pub const fn with_check_digit_at(mut self, length: usize) -> Syntax {
        self.digit_ends = Some(length);
        self
    }

    pub const fn with_mark(mut self, mark: Mark) -> Syntax {
        self.mark = Some(mark);
        self
    }

    pub const fn with_prefix(mut self, prefix: &'static [u8]) -> Syntax {
        self.prefix = prefix;
        self
    }

    /// Whether a byte that was allowed behind `count` symbols is a mark to store.
    #[inline(always)]
    pub fn keeps(&self, allowed: u8, count: usize) -> bool {
        matches!(self.mark, Some(Mark::Once { byte, last, kept_in })
            if byte == allowed && count + last == kept_in)
    }

    #[inline(always)]
    pub fn symbol(&self, byte: u8) -> Option<u8> {
        Some(self.symbols[usize::from(byte)]).filter(|&symbol| symbol != 0)
    }

    /// Whether `bytes` are symbols as they are stored, each in a place that takes it, and nothing
    /// else. Such text needs no scan.
    #[inline(always)]
    pub fn is_stored_form(&self, bytes: &[u8]) -> bool {
        if self.digits_only {
            return kernel::all_digits(bytes);
        }
        let is_stored = |&byte: &u8| byte != 0 && self.symbols[usize::from(byte)] == byte;
        let fits = |at| {
            bytes
                .get(at)
                .is_some_and(|&symbol| self.misplaced(symbol, at, || true).is_none())
        };
        bytes.iter().all(is_stored)
            && (0..self.start.len()).all(fits)
            && fits(bytes.len().wrapping_sub(1))
    }

    /// Why `symbol` may not follow `count` others, if it may not.
    #[inline(always)]
    pub fn misplaced(
        &self,
        symbol: u8,
        count: usize,
        ends_number: impl FnOnce() -> bool,
    ) -> Option<Cause> {
        match self.start.get(count) {
            Some(Class::Digit) => (!symbol.is_ascii_digit()).then_some(Cause::DigitExpected),
            Some(Class::Letter) => symbol.is_ascii_digit().then_some(Cause::LetterExpected),
            None if self.digit_ends == Some(count + 1) && !symbol.is_ascii_digit() => ends_number()
                .then_some(match symbol.is_ascii_alphabetic() {
                    true => Cause::CheckDigitExpected,
                    false => Cause::DigitExpected,
                }),
            None => None,
        }
    }
}
