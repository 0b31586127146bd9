//! Copies a text, with a mark such as `[****1111]` in place of each match.

use std::ops::Range;

use super::{Body, Card, INTERRUPT_INTERVAL};
use crate::read::Output;

const BLANK_MARK: [u8; 10] = *b"[****0000]";

/// Returns false only if the text holds no mark, since every mark has a star.
pub fn may_have_mark(text: &[u8]) -> bool {
    text.contains(&b'*')
}

/// What replaces one match, or several that overlap.
pub struct Mark {
    pub span: Range<usize>,
    pub text: [u8; 10],
}

/// Turns matches into marks. Matches that overlap share one, which shows the digits of the one that
/// ends last.
#[derive(Default)]
pub struct Marks {
    /// The mark that a further match could still overlap.
    pending: Option<Mark>,
}

impl Marks {
    /// Adds a match, and returns the mark before it, if it completes one. Matches must come in order
    /// of their start.
    pub fn add(&mut self, card: Card) -> Option<Mark> {
        let mut text = BLANK_MARK;
        text[5..9].copy_from_slice(&card.digits()[card.digits().len() - 4..]);
        let span = card.span;
        match &mut self.pending {
            Some(pending) if span.start < pending.span.end => {
                if span.end > pending.span.end {
                    pending.span.end = span.end;
                    pending.text = text;
                }
                None
            }
            pending => pending.replace(Mark { span, text }),
        }
    }

    /// Returns the last mark.
    pub fn finish(&mut self) -> Option<Mark> {
        self.pending.take()
    }
}

pub struct Redactor<'a, O> {
    body: Body<'a>,
    output: O,
    marks: Marks,
    /// The output stands for the text up to this offset.
    written_to: usize,
}

impl<'a, O: Output> Redactor<'a, O> {
    pub fn new(body: Body<'a>) -> Self {
        Redactor {
            body,
            // A mark has 10 bytes and a match at least 14, so the result is never longer.
            output: O::with_capacity(body.bytes.len()),
            marks: Marks::default(),
            written_to: 0,
        }
    }

    /// Hides one match. Matches must come in order of their start.
    pub fn hide(&mut self, card: Card) {
        if let Some(mark) = self.marks.add(card) {
            self.write(mark);
        }
    }

    pub fn finish(mut self) -> O {
        if let Some(mark) = self.marks.finish() {
            self.write(mark);
        }
        self.copy_up_to(self.body.bytes.len());
        self.output
    }

    fn write(&mut self, mark: Mark) {
        self.copy_up_to(mark.span.start);
        self.output.write(&mark.text);
        self.written_to = mark.span.end;
    }

    fn copy_up_to(&mut self, end: usize) {
        for part in self.body.bytes[self.written_to..end].chunks(INTERRUPT_INTERVAL) {
            (self.body.check_interrupts)();
            self.output.write(part);
        }
    }
}
