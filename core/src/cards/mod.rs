//! Card numbers in free text.
//!
//! `starts` passes quickly over what cannot be a card, `search` applies the rule to what is left,
//! and `redact` replaces the matches.

mod redact;
mod search;
mod starts;

use crate::read::{Decoder, Output};
use crate::sum::NativeKernel;
pub use search::{Card, Search};

/// Long work checks for interrupts at least once in this many bytes.
const INTERRUPT_INTERVAL: usize = 1 << 16;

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

impl Body<'_> {
    /// Tells whether the text holds a card number.
    pub fn has_card(self) -> bool {
        Search::<NativeKernel>::new(self).next().is_some()
    }

    /// Calls `found` for every match, in order of start and then of end.
    pub fn for_each_card(self, found: impl FnMut(Card)) {
        Search::<NativeKernel>::new(self).for_each(found);
    }

    /// Returns the text with a mark in place of each match.
    pub fn redact<O: Output>(self) -> O {
        let mut redactor = redact::Redactor::new(self);
        self.for_each_card(|card| redactor.hide(card));
        redactor.finish()
    }
}
