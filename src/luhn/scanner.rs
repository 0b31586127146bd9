//! Goes through text a character at a time: which are symbols, which are skipped and where.

use super::cause::Cause;
use super::problem::TextError;
use super::separators::{self, Decoder, is_dash, is_invisible, is_space};
use super::syntax::{Mark, Syntax};

/// In each method, `at` is a character's offset and `count` the number of symbols before it.
pub struct Scanner<'a> {
    bytes: &'a [u8],
    decode: Decoder,
    syntax: &'a Syntax,
    /// The text is read as if one more symbol stood behind it.
    cut_short: bool,
    /// The offset of the last symbol, once it has been looked for.
    last: Option<usize>,
    /// Bytes so far that began no character.
    continuations: usize,
    /// The limit holds for this too, or a value that fits in LATIN1 might not restore into UTF8.
    utf8_size: usize,
    /// Whether the syntax's mark has been allowed.
    mark_seen: bool,
    /// The letters of the syntax's prefix that have been passed.
    prefix_seen: usize,
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8], decode: Decoder, syntax: &'a Syntax) -> Self {
        Scanner {
            bytes,
            decode,
            syntax,
            cut_short: false,
            last: None,
            continuations: 0,
            utf8_size: bytes.len(),
            mark_seen: false,
            prefix_seen: 0,
        }
    }

    /// For a number less its last character. What stood before that character may end the text.
    #[inline(always)]
    pub fn cut_short(self, cut_short: bool) -> Self {
        Scanner { cut_short, ..self }
    }

    /// Gives `emit` the spelling to store: each symbol with its place from 0, and a mark that is
    /// kept with none. Returns how many symbols there were, which may be none.
    #[inline(always)]
    pub fn run(
        mut self,
        limit: usize,
        mut emit: impl FnMut(Option<usize>, u8),
    ) -> Result<usize, TextError> {
        let (bytes, syntax) = (self.bytes, self.syntax);
        let is_symbol = |at| {
            bytes
                .get(at)
                .is_some_and(|&byte| syntax.symbol(byte).is_some())
        };
        let (mut at, mut count) = (0, 0);
        while let Some(&byte) = bytes.get(at) {
            if let Some(symbol) = syntax.symbol(byte) {
                let ends_number = || !self.cut_short && at == self.last();
                if !syntax.digits_only
                    && let Some(cause) = syntax.misplaced(symbol, count, ends_number)
                {
                    return Err(self.invalid(at, cause));
                }
                emit(Some(count), symbol);
                count += 1;
                at += 1;
            } else if byte == b' ' || (byte == b'-' && count > 0 && is_symbol(at + 1)) {
                // The usual separators in their usual places, and so worth a short cut.
                at += 1;
            } else {
                at += self.skip(at, count)?;
                if syntax.keeps(byte, count) {
                    emit(None, byte);
                }
            }
        }
        match self.utf8_size <= limit {
            true => Ok(count),
            false => Err(TextError::TooLong),
        }
    }

    fn last(&mut self) -> usize {
        let is_symbol = |&byte: &u8| self.syntax.symbol(byte).is_some();
        let find = || self.bytes.iter().rposition(is_symbol).unwrap_or(0);
        *self.last.get_or_insert_with(find)
    }

    fn invalid(&self, at: usize, cause: Cause) -> TextError {
        let position = at - self.continuations + 1;
        TextError::InvalidCharacter { position, cause }
    }

    /// The size of a character that may be skipped where it stands.
    #[cold]
    fn skip(&mut self, at: usize, count: usize) -> Result<usize, TextError> {
        let rest = &self.bytes[at..];
        let (character, size) =
            separators::first_character(rest, self.decode).ok_or(self.invalid(at, Cause::Other))?;
        let started = count + self.prefix_seen > 0;
        let between = started && at < self.last();
        let inside = between || (started && self.cut_short);
        let cause = match character {
            _ if is_dash(character) => (!inside).then_some(Cause::OuterDash),
            _ if is_space(character) || is_invisible(character) => None,
            '\t' | '\r' | '\n' => between.then_some(Cause::LineBreak),
            _ if inside && self.allows_mark(at) => None,
            _ if count == 0 && self.allows_prefix(at) => None,
            _ => Some(Cause::guess(character, rest.split_at(size), count)),
        };
        if let Some(cause) = cause {
            return Err(self.invalid(at, cause));
        }
        self.continuations += size - 1;
        self.utf8_size = self.utf8_size + character.len_utf8() - size;
        Ok(size)
    }

    /// For a character between the first symbol and the end of the number.
    fn allows_mark(&mut self, at: usize) -> bool {
        let end = match self.cut_short {
            true => self.bytes.len(),
            false => self.last() + 1,
        };
        let after = &self.bytes[at + 1..end];
        let symbols_after = || after.iter().filter_map(|&b| self.syntax.symbol(b)).count();
        self.mark_seen = match self.syntax.mark {
            Some(Mark::Repeated(byte)) if byte == self.bytes[at] => {
                self.mark_seen || after.contains(&byte)
            }
            Some(Mark::Once { byte, last, .. }) if byte == self.bytes[at] => {
                !self.mark_seen && symbols_after() + usize::from(self.cut_short) == last
            }
            _ => false,
        };
        self.mark_seen
    }

    /// For a character before the first symbol: whether it starts the rest of the prefix.
    fn allows_prefix(&mut self, at: usize) -> bool {
        let wanted = &self.syntax.prefix[self.prefix_seen..];
        let next = self.bytes[at..]
            .iter()
            .filter(|b| b.is_ascii_alphanumeric());
        let next = next.take(wanted.len()).map(u8::to_ascii_uppercase);
        let allowed = wanted.first() == Some(&self.bytes[at].to_ascii_uppercase())
            && next.eq(wanted.iter().copied());
        self.prefix_seen += usize::from(allowed);
        allowed
    }
}
