//! Card numbers in free text.
//!
//! `starts` passes quickly over what cannot be a card, `search` applies the rule to what is left,
//! and `redact` replaces the matches. The wide rule also searches a decoded copy of the text:
//! `escapes` says what each escape is read as, `decoded` makes the copy, and `prefilter` tells when
//! none is needed. `finder` and `window` look at many bytes at a time for them.

mod decoded;
pub(crate) mod escapes;
// This and `Search` are public only so that the tests can run each finder.
#[doc(hidden)]
pub mod finder;
mod prefilter;
mod redact;
mod search;
mod starts;
mod window;

use crate::error::Error;
use crate::read::{Buffer, Decoder, Text};
use decoded::Origins;
use finder::NativeFinder;
use redact::Redactor;
pub(crate) use redact::{Mark, Marks, may_have_mark};
pub use search::Card;
pub(crate) use search::Excuses;
#[doc(hidden)]
pub use search::Search;

/// Long work checks for interrupts at least once in this many bytes.
pub(crate) const INTERRUPT_INTERVAL: usize = 1 << 16;

/// The most times that the wide rule redacts a text again, after the first.
pub(crate) const MAX_FURTHER_ROUNDS: usize = 3;

/// Which cards to find. Users' constraints and indexes depend on both rules, so neither may change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// The cards in the text as it stands.
    Plain,
    /// Those, and the cards in the text once it is decoded.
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
///
/// Each method keeps the wide rule's decoded copy in a buffer of type `B`.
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
    /// Tells whether the text holds a card number.
    #[inline(always)]
    pub fn has_card<B: Buffer>(self, rule: Rule) -> bool {
        self.has_match::<B>(rule, Excuses::All)
    }

    #[inline(always)]
    pub(crate) fn has_match<B: Buffer>(self, rule: Rule, excuses: Excuses) -> bool {
        let decoded_has_card =
            |decoded: Body| WideSearch::new(decoded).allowing(excuses).next().is_some();
        PlainSearch::new(self).allowing(excuses).next().is_some()
            || (self.needs_decoding(rule) && decoded::with_copy::<B, _>(self, decoded_has_card))
    }

    /// Calls `found` for every match, in order of start and then of end.
    #[inline(always)]
    pub fn for_each_card<B: Buffer>(self, rule: Rule, found: impl FnMut(Card)) {
        self.for_each_match::<B>(rule, Excuses::All, found);
    }

    #[inline(always)]
    pub(crate) fn for_each_match<B: Buffer>(
        self,
        rule: Rule,
        excuses: Excuses,
        found: impl FnMut(Card),
    ) {
        if self.needs_decoding(rule) {
            self.search_both_readings::<B>(excuses, found);
        } else {
            PlainSearch::new(self).allowing(excuses).for_each(found);
        }
    }

    /// Returns the text with a mark in place of each match. The result holds no match.
    #[inline(always)]
    pub fn redact<B: Buffer>(self, rule: Rule) -> B {
        let mut redactor = Redactor::new(self);
        self.for_each_card::<B>(rule, |card| redactor.hide(card));
        let redacted: B = redactor.finish();
        let has_changed = redacted.bytes().len() < self.bytes.len();
        if rule == Rule::Wide && has_changed {
            self.redact_what_marks_expose(redacted)
        } else {
            redacted
        }
    }

    /// A match of one reading can lie inside a hash or an IBAN of the other. Its mark then cuts that
    /// in two, and what is left may be a match. So the wide rule redacts again until there is none.
    ///
    /// To keep the time linear, the last round also hides what hashes, fractions and IBANs excuse.
    /// After that round no mark can expose anything.
    fn redact_what_marks_expose<B: Buffer>(self, mut redacted: B) -> B {
        for round in 1..=MAX_FURTHER_ROUNDS {
            let body = self.with_bytes(redacted.bytes());
            if !body.has_card::<B>(Rule::Wide) {
                break;
            }
            let mut redactor = Redactor::new(body);
            let excuses = if round < MAX_FURTHER_ROUNDS {
                Excuses::All
            } else {
                Excuses::None
            };
            body.search_both_readings::<B>(excuses, |card| redactor.hide(card));
            let next = redactor.finish();
            std::mem::replace(&mut redacted, next).free();
        }
        redacted
    }

    /// Merges the matches in the text with those in its decoded copy.
    fn search_both_readings<B: Buffer>(self, excuses: Excuses, mut found: impl FnMut(Card)) {
        let order = |card: &Card| (card.span.start, card.span.end);
        let mut plain = PlainSearch::new(self).allowing(excuses).peekable();
        let mut origins = Origins::new(self);
        decoded::with_copy::<B, _>(self, |decoded| {
            for mut card in WideSearch::new(decoded).allowing(excuses) {
                card.span = origins.of(card.span);
                while let Some(earlier) = plain.next_if(|other| order(other) < order(&card)) {
                    found(earlier);
                }
                // A card that both readings find is one match.
                plain.next_if(|other| other.span == card.span);
                found(card);
            }
        });
        plain.for_each(found);
    }

    fn needs_decoding(self, rule: Rule) -> bool {
        rule == Rule::Wide && prefilter::may_hold_card(self)
    }

    pub(crate) fn with_bytes<'b>(self, bytes: &'b [u8]) -> Body<'b> {
        Body {
            bytes,
            decode: self.decode,
            check_interrupts: self.check_interrupts,
        }
    }
}
