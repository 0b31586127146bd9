//! Copies a text, with a mark such as `[****1111]` in place of each match.

use super::{Body, Card, INTERRUPT_INTERVAL};
use crate::read::Output;

pub struct Redactor<'a, O> {
    body: Body<'a>,
    output: O,
    /// Matches that overlap share one mark, which shows the digits of the one that ends last. This
    /// is that match so far. Its mark has not been written yet.
    pending: Option<Card>,
}

impl<'a, O: Output> Redactor<'a, O> {
    pub fn new(body: Body<'a>) -> Self {
        Redactor {
            body,
            // A mark has 10 bytes and a match at least 14, so the result is never longer.
            output: O::with_capacity(body.bytes.len()),
            pending: None,
        }
    }

    /// Hides one match. Matches must come in order of their start.
    pub fn hide(&mut self, card: Card) {
        match &self.pending {
            Some(pending) if card.span.start < pending.span.end => {
                if card.span.end > pending.span.end {
                    self.pending = Some(card);
                }
            }
            _ => {
                self.write_up_to(card.span.start);
                self.pending = Some(card);
            }
        }
    }

    pub fn finish(mut self) -> O {
        self.write_up_to(self.body.bytes.len());
        self.output
    }

    /// Writes the pending mark if there is one, and then the text up to `end`.
    fn write_up_to(&mut self, end: usize) {
        let mut start = 0;
        if let Some(card) = self.pending.take() {
            self.output.write(b"[****");
            self.output.write(&card.digits()[card.digits().len() - 4..]);
            self.output.write(b"]");
            start = card.span.end;
        }
        for part in self.body.bytes[start..end].chunks(INTERRUPT_INTERVAL) {
            (self.body.check_interrupts)();
            self.output.write(part);
        }
    }
}
