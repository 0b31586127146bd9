//! Text as input. Plain digits go to the kernel, and all else to the scanner.

use super::checksum::{Checksum, Role, Weights};
use super::output::Output;
use super::problem::TextError;
use super::scanner::Scanner;
use super::separators::Decoder;
use super::source::{Collector, Reading, Source};
use super::syntax::Syntax;

/// Text in any encoding that extends ASCII.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    /// `None` stands for a value over the size limit that was not worth fetching.
    pub content: Option<&'a [u8]>,
    pub decode: Decoder,
}

impl<'a> Text<'a> {
    #[inline(always)]
    pub(super) fn bytes(self, limit: usize) -> Result<&'a [u8], TextError> {
        let within = self.content.filter(|bytes| bytes.len() <= limit);
        within.ok_or(TextError::TooLong)
    }
}

/// The sixteen bytes of a card as it is printed: four groups of four.
#[inline(always)]
fn ungroup(bytes: &[u8]) -> Option<[u8; 16]> {
    let bytes: &[u8; 19] = bytes.try_into().ok()?;
    let mut joined = [0; 16];
    for (index, group) in joined.chunks_exact_mut(4).enumerate() {
        group.copy_from_slice(&bytes[5 * index..][..4]);
    }
    [4, 9, 14]
        .iter()
        .all(|&at| matches!(bytes[at], b' ' | b'-'))
        .then_some(joined)
}

/// Has two short cuts for digits with only ASCII spaces and hyphens between them.
#[cold]
fn tally_separated(bytes: &[u8], decode: Decoder, role: Role) -> Result<Reading<()>, TextError> {
    static GROUPED: Weights = {
        let mut weights = Weights::of_alphabet(b"0123456789");
        weights.0[b' ' as usize] = Checksum::EMPTY;
        weights.0[b'-' as usize] = Checksum::EMPTY;
        weights
    };
    if let Some(reading) = ungroup(bytes).and_then(|digits| Reading::of_plain(&digits, role)) {
        return Ok(reading);
    }
    if let [b'0'..=b'9', .., b'0'..=b'9'] = bytes
        && let Some(sum) = GROUPED.sum(bytes, role)
    {
        return Ok(Reading::of_sum(sum, true));
    }
    read_separated(bytes, decode, role)
}

/// Takes the parts of a [`Text`], which travel in registers where the whole would not.
#[cold]
fn read_separated<O: Output>(
    bytes: &[u8],
    decode: Decoder,
    role: Role,
) -> Result<Reading<O>, TextError> {
    let mut digits = Collector::new(bytes.len());
    let scanner = Scanner::new(bytes, decode, &Syntax::DIGITS);
    match scanner.run(role.limit(), |_, digit| digits.push(digit))? {
        0 => Err(TextError::Empty),
        _ => Ok(digits.finish(role)),
    }
}

impl Source for Text<'_> {
    type Error = TextError;

    #[inline(always)]
    fn read<O: Output>(self, role: Role) -> Result<Reading<O>, TextError> {
        let bytes = self.bytes(role.limit())?;
        match Reading::of_plain(bytes, role) {
            Some(reading) => Ok(reading),
            None => read_separated(bytes, self.decode, role),
        }
    }

    #[inline(always)]
    fn tally(self, role: Role) -> Result<Reading<()>, TextError> {
        let bytes = self.bytes(role.limit())?;
        match Reading::of_plain(bytes, role) {
            Some(reading) => Ok(reading),
            None => tally_separated(bytes, self.decode, role),
        }
    }
}
