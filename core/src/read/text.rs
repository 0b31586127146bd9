//! Text as input. Plain digits go to the kernel, and all other text to the scanner.

use super::scanner::Scanner;
use super::separators::{Decoder, decode_utf8};
use super::syntax::Syntax;
use super::{Collector, Output, Source, Tally};
use crate::error::Error;
use crate::sum::{Checksum, Role, Weights};

/// Text in any encoding that extends ASCII.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    /// The bytes. `None` stands for a value that is over the size limit, and so was not fetched.
    pub content: Option<&'a [u8]>,
    /// Reads the characters that are not ASCII.
    pub decode: Decoder,
}

impl<'a> Text<'a> {
    /// Wraps text in UTF-8. Bytes that are not UTF-8 are read as invalid characters.
    pub fn utf8(text: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        Text {
            content: Some(text.as_ref()),
            decode: decode_utf8,
        }
    }

    /// Returns the bytes, unless there are more than `limit`.
    pub(crate) fn bytes(self, limit: usize) -> Result<&'a [u8], Error> {
        match self.content {
            Some(bytes) if bytes.len() <= limit => Ok(bytes),
            _ => Err(Error::TooLong),
        }
    }
}

impl Source for Text<'_> {
    #[inline(always)]
    fn read<O: Output>(self, role: Role) -> Result<Tally<O>, Error> {
        let bytes = self.bytes(role.size_limit())?;
        match Tally::of_plain_digits(bytes, role) {
            Some(tally) => Ok(tally),
            None => read_with_scanner(bytes, self.decode, role),
        }
    }

    #[inline(always)]
    fn sum(self, role: Role) -> Result<Tally<()>, Error> {
        let bytes = self.bytes(role.size_limit())?;
        match Tally::of_plain_digits(bytes, role) {
            Some(tally) => Ok(tally),
            None => sum_with_separators(bytes, self.decode, role),
        }
    }
}

/// Reads any text, one character at a time.
#[cold]
fn read_with_scanner<O: Output>(
    bytes: &[u8],
    decode: Decoder,
    role: Role,
) -> Result<Tally<O>, Error> {
    let mut digits = Collector::new(bytes.len());
    let scanner = Scanner::new(bytes, decode, &Syntax::DIGITS);
    match scanner.run(role.size_limit(), |_, digit| digits.push(digit))? {
        0 => Err(Error::Empty),
        _ => Ok(digits.finish(role)),
    }
}

/// Tries two short cuts for digits with only ASCII spaces and hyphens between them, and then the
/// scanner. Without the short cuts, a query on grouped numbers takes 12 to 26% longer.
#[cold]
fn sum_with_separators(bytes: &[u8], decode: Decoder, role: Role) -> Result<Tally<()>, Error> {
    static DIGITS_AND_SEPARATORS: Weights = {
        let mut weights = Weights::of_alphabet(b"0123456789");
        weights.set(b' ', Checksum::EMPTY);
        weights.set(b'-', Checksum::EMPTY);
        weights
    };
    if let Some(digits) = ungroup(bytes)
        && let Some(tally) = Tally::of_plain_digits(&digits, role)
    {
        return Ok(tally);
    }
    if let [b'0'..=b'9', .., b'0'..=b'9'] = bytes
        && let Some(sum) = DIGITS_AND_SEPARATORS.sum(bytes, role)
    {
        return Ok(Tally::of_sum(sum, true));
    }
    read_with_scanner(bytes, decode, role)
}

/// Joins four groups of four bytes, as a card is printed. It does not check that they are digits.
pub fn ungroup(bytes: &[u8]) -> Option<[u8; 16]> {
    let bytes: &[u8; 19] = bytes.try_into().ok()?;
    let is_separator = |at: usize| matches!(bytes[at], b' ' | b'-');
    if !(is_separator(4) && is_separator(9) && is_separator(14)) {
        return None;
    }
    let mut joined = [0; 16];
    for (index, group) in joined.chunks_exact_mut(4).enumerate() {
        group.copy_from_slice(&bytes[5 * index..][..4]);
    }
    Some(joined)
}
