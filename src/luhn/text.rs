//! Text as input. Plain digits go to the kernel, and all else to the scanner.

use super::checksum::Role;
use super::kernel;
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

    /// Whether it is one or more ASCII digits, and nothing else.
    #[inline(always)]
    pub(super) fn is_plain(self) -> bool {
        let is_plain = |bytes| kernel::sum(bytes, Role::Number).is_some();
        self.content.is_some_and(is_plain)
    }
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
}
