//! What looks like a card number in free text. [`clean`](crate::clean) decides which of those go.
//!
//! `starts` passes quickly over what cannot be a card, `search`, `uuid` and `lists` apply the five tests
//! to what is left, and `marks` says what replaces the matches. The wide rule also searches a decoded
//! copy of the text: `escapes` says what each escape is read as, `decoded` makes the copy, and
//! `prefilter` tells when none is needed. `finder` and `window` look at many bytes at a time for them.

mod decoded;
pub(crate) mod escapes;
// This and `Search` are public only so that the tests can run each finder.
#[doc(hidden)]
pub mod finder;
mod lists;
mod marks;
pub(crate) mod memory;
mod prefilter;
mod search;
mod starts;
mod uuid;
pub(crate) mod window;

use std::ops::ControlFlow;

use crate::error::Error;
use crate::limits::MIN_CARD_DIGITS;
use crate::read::{Decoder, Text};
use decoded::Origins;
use finder::NativeFinder;
pub(crate) use lists::for_each_part_of_list;
pub(crate) use marks::{Mark, Marks, may_have_mark};
use memory::Memory;
pub use search::Card;
#[doc(hidden)]
pub use search::{Excuses, Search};
pub(crate) use uuid::{for_each_uuid, overlaps_uuid};

/// Long work checks for interrupts at least once in this many bytes.
pub(crate) const INTERRUPT_INTERVAL: usize = 1 << 16;

/// Which readings of a text are searched.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Rule {
    /// The text as it stands.
    Plain,
    /// That, and the text once it is decoded.
    #[default]
    Wide,
}

impl Rule {
    /// Finds a rule by its name, in either case.
    pub fn named(name: Text) -> Result<Rule, Error> {
        match name.content {
            Some(name) if name.eq_ignore_ascii_case(b"plain") => Ok(Rule::Plain),
            Some(name) if name.eq_ignore_ascii_case(b"wide") => Ok(Rule::Wide),
            _ => Err(Error::UnknownRule),
        }
    }
}

/// Text of any size, in any encoding that extends ASCII.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    /// The text.
    pub bytes: &'a [u8],
    /// Reads the characters that are not ASCII.
    pub decode: Decoder,
    /// Is called often during long work. It may unwind, to stop that work.
    pub check_interrupts: fn(),
}

type PlainSearch<'a> = Search<'a, NativeFinder, false>;
type WideSearch<'a> = Search<'a, NativeFinder, true>;

impl Body<'_> {
    /// Tells whether the text has the digits of a card, whatever may excuse or keep them. Other text
    /// is never changed.
    #[inline(always)]
    pub(crate) fn has_card_digits<M: Memory>(self, rule: Rule) -> bool {
        if self.bytes.len() < MIN_CARD_DIGITS {
            return false;
        }
        let as_it_stands = || PlainSearch::new(self, Excuses::None).next().is_some();
        let once_decoded = || {
            let copy = decoded::copy::<M>(self);
            let mut search = WideSearch::new(self.with_bytes(&copy), Excuses::None);
            search.next().is_some()
        };
        match rule {
            Rule::Plain => as_it_stands(),
            Rule::Wide => prefilter::may_hold_card(self) && (as_it_stands() || once_decoded()),
        }
    }

    /// Calls `found` for every match, in order of start and then of end, until it breaks. The caller
    /// leaves out those that overlap a UUID.
    pub(crate) fn for_each_match<M: Memory>(
        self,
        rule: Rule,
        excuses: Excuses,
        mut found: impl FnMut(Card) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut plain = PlainSearch::new(self, excuses).peekable();
        if rule == Rule::Wide && prefilter::may_hold_card(self) {
            let order = |card: &Card| (card.span.start, card.span.end);
            let copy = decoded::copy::<M>(self);
            let mut origins = Origins::new(self);
            for mut card in WideSearch::new(self.with_bytes(&copy), excuses) {
                card.span = origins.of(card.span);
                while let Some(earlier) = plain.next_if(|other| order(other) < order(&card)) {
                    found(earlier)?;
                }
                // A card that both readings find is one match.
                plain.next_if(|other| other.span == card.span);
                found(card)?;
            }
        }
        plain.try_for_each(found)
    }

    pub(crate) fn with_bytes<'b>(self, bytes: &'b [u8]) -> Body<'b> {
        Body {
            bytes,
            decode: self.decode,
            check_interrupts: self.check_interrupts,
        }
    }
}
