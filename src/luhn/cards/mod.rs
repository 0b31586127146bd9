//! Card numbers in free text. `starts` passes over what cannot be one, and `search` applies the rule.

mod search;
mod starts;

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use super::kernel::Native;
use super::output::Output;
use super::separators::Decoder;
pub use search::{Card, search};

/// Work on more bytes than this is done in steps, with a pause before each.
const STEP: usize = 1 << 16;

/// Text of any size, in any encoding that extends ASCII.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub bytes: &'a [u8],
    pub decode: Decoder,
    /// Called often in long work. It may unwind, to stop that work.
    pub pause: fn(),
}

impl Body<'_> {
    #[inline(always)]
    pub fn has_card(self) -> bool {
        search::<Native>(self, |_| Break(())).is_break()
    }

    /// Gives `found` the digits of every match, by start and then by end.
    pub fn each_card(self, mut found: impl FnMut(&[u8])) {
        self.each(|card| found(card.digits()));
    }

    /// The text with a mark in place of each match, or of each chain of matches that overlap.
    pub fn redact<O: Output>(self) -> O {
        // A mark has 10 bytes and a match at least 14, so the result is no longer than the text.
        let mut out = O::with_capacity(self.bytes.len());
        // The last match of a chain, which has its last four digits. Its mark is still to be written.
        let mut open: Option<Card> = None;
        self.each(|card| match &open {
            Some(last) if card.span.start < last.span.end => {
                if card.span.end > last.span.end {
                    open = Some(card);
                }
            }
            _ => {
                self.write_mark_and_text(&mut out, open.take(), card.span.start);
                open = Some(card);
            }
        });
        self.write_mark_and_text(&mut out, open, self.bytes.len());
        out
    }

    fn each(self, mut found: impl FnMut(Card)) {
        let _ = search::<Native>(self, |card| {
            found(card);
            Continue(())
        });
    }

    /// Writes the mark of `card` if there is one, and the text from there up to `end`.
    fn write_mark_and_text(self, out: &mut impl Output, card: Option<Card>, end: usize) {
        let mut text = Range { start: 0, end };
        if let Some(card) = card {
            out.write(b"[****");
            out.write(&card.digits()[card.digits().len() - 4..]);
            out.write(b"]");
            text.start = card.span.end;
        }
        for step in self.bytes[text].chunks(STEP) {
            (self.pause)();
            out.write(step);
        }
    }
}
