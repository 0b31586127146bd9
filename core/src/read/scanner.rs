//! Goes through text one character at a time, and decides which are symbols, which are skipped and
//! which are invalid.

use super::diagnose::guess_cause;
use super::separators::{self, Decoder, is_dash, is_invisible, is_space};
use super::syntax::{Punctuation, Syntax};
use crate::error::{Cause, Error};

/// In each method, `at` is the offset of a character and `count` is the number of symbols before it.
pub struct Scanner<'a> {
    bytes: &'a [u8],
    decode: Decoder,
    syntax: &'a Syntax,
    /// Whether to read the text as if one more symbol followed it.
    lacks_last_symbol: bool,
    /// The offset of the last symbol, once it has been looked for.
    last_symbol: Option<usize>,
    /// How many bytes so far were not the first of their character.
    continuation_bytes: usize,
    /// The size that the text would have in UTF-8. The limit holds for this too, or else a value
    /// that fits in LATIN1 might not restore into a UTF8 database.
    utf8_size: usize,
    has_passed_punctuation: bool,
    prefix_letters_passed: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], decode: Decoder, syntax: &'a Syntax) -> Self {
        Scanner {
            bytes,
            decode,
            syntax,
            lacks_last_symbol: false,
            last_symbol: None,
            continuation_bytes: 0,
            utf8_size: bytes.len(),
            has_passed_punctuation: false,
            prefix_letters_passed: 0,
        }
    }

    /// Reads the text as a number whose last symbol was cut off, so it may end in a dash or a dot.
    pub fn lacking_last_symbol(mut self, lacks_last_symbol: bool) -> Self {
        self.lacks_last_symbol = lacks_last_symbol;
        self
    }

    /// Calls `emit` for each character to store, and returns the number of symbols, which may be 0.
    ///
    /// A symbol comes with its place, counted from 0. Stored punctuation comes with `None`.
    pub fn run(
        mut self,
        size_limit: usize,
        mut emit: impl FnMut(Option<usize>, u8),
    ) -> Result<usize, Error> {
        let bytes = self.bytes;
        let syntax = self.syntax;
        let is_symbol_at = |at| {
            bytes
                .get(at)
                .and_then(|&byte| syntax.symbol(byte))
                .is_some()
        };
        let mut at = 0;
        let mut count = 0;
        while let Some(&byte) = bytes.get(at) {
            if let Some(symbol) = syntax.symbol(byte) {
                let is_last = || !self.lacks_last_symbol && at == self.last_symbol();
                if !syntax.digits_only
                    && let Some(cause) = syntax.why_misplaced(symbol, count, is_last)
                {
                    return Err(self.invalid(at, cause));
                }
                emit(Some(count), symbol);
                count += 1;
                at += 1;
            } else if byte == b' ' || (byte == b'-' && count > 0 && is_symbol_at(at + 1)) {
                // These are the usual separators in their usual places. Without this short cut,
                // a query that normalizes grouped numbers takes 10 to 15% longer.
                at += 1;
            } else {
                at += self.skip(byte, at, count)?;
                if syntax.is_stored_punctuation(byte, count) {
                    emit(None, byte);
                }
            }
        }
        if self.utf8_size > size_limit {
            return Err(Error::TooLong);
        }
        Ok(count)
    }

    /// Passes over a character that is no symbol, if it may stand there, and returns its size. `byte`
    /// is its first byte.
    #[cold]
    fn skip(&mut self, byte: u8, at: usize, count: usize) -> Result<usize, Error> {
        let rest = &self.bytes[at..];
        let (character, size) = separators::character(byte, rest, self.decode);
        let has_started = count + self.prefix_letters_passed > 0;
        let is_between_symbols = has_started && at < self.last_symbol();
        let is_inside_number = is_between_symbols || (has_started && self.lacks_last_symbol);

        let cause = match character {
            _ if is_dash(character) => (!is_inside_number).then_some(Cause::OuterDash),
            _ if is_space(character) || is_invisible(character) => None,
            '\t' | '\r' | '\n' => is_between_symbols.then_some(Cause::LineBreak),
            _ if is_inside_number && self.pass_punctuation(at) => None,
            _ if count == 0 && self.pass_prefix_letter(at) => None,
            _ => {
                let (bytes, after) = rest.split_at(size);
                guess_cause(character, bytes, after, count).or(Some(self.syntax.general_cause()))
            }
        };
        if let Some(cause) = cause {
            return Err(self.invalid(at, cause));
        }
        self.continuation_bytes += size - 1;
        self.utf8_size = self.utf8_size + character.len_utf8() - size;
        Ok(size)
    }

    /// Passes over the character at `at`, inside the number, if it is the syntax's punctuation.
    fn pass_punctuation(&mut self, at: usize) -> bool {
        let end = if self.lacks_last_symbol {
            self.bytes.len()
        } else {
            self.last_symbol() + 1
        };
        let after = &self.bytes[at + 1..end];
        self.has_passed_punctuation = match self.syntax.punctuation {
            Some(Punctuation::Repeated(byte)) if byte == self.bytes[at] => {
                self.has_passed_punctuation || after.contains(&byte)
            }
            Some(Punctuation::Once {
                byte,
                symbols_after,
                ..
            }) if byte == self.bytes[at] && !self.has_passed_punctuation => {
                let written = after.iter().filter_map(|&byte| self.syntax.symbol(byte));
                written.count() + usize::from(self.lacks_last_symbol) == symbols_after
            }
            _ => false,
        };
        self.has_passed_punctuation
    }

    /// Passes over the character at `at`, before the first symbol, if the rest of the syntax's
    /// prefix starts there.
    fn pass_prefix_letter(&mut self, at: usize) -> bool {
        let wanted = &self.syntax.prefix[self.prefix_letters_passed..];
        let found = self.bytes[at..]
            .iter()
            .filter(|byte| byte.is_ascii_alphanumeric())
            .map(u8::to_ascii_uppercase)
            .take(wanted.len());
        let is_prefix = wanted.first() == Some(&self.bytes[at].to_ascii_uppercase())
            && found.eq(wanted.iter().copied());
        self.prefix_letters_passed += usize::from(is_prefix);
        is_prefix
    }

    fn last_symbol(&mut self) -> usize {
        let is_symbol = |&byte: &u8| self.syntax.symbol(byte).is_some();
        let find = || self.bytes.iter().rposition(is_symbol).unwrap_or(0);
        *self.last_symbol.get_or_insert_with(find)
    }

    fn invalid(&self, at: usize, cause: Cause) -> Error {
        let position = at - self.continuation_bytes + 1;
        Error::InvalidCharacter { position, cause }
    }
}
