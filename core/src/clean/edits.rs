//! A list of changes to a text.

use std::ops::Range;

use crate::cards::Body;
use crate::cards::memory::{Bytes, List, Memory, list};
use crate::read::Output;

pub struct Edits<M: Memory> {
    /// Each span of the text, and the span of `replacements` that takes its place.
    spans: List<(Range<usize>, Range<usize>), M>,
    replacements: Bytes<M>,
}

impl<M: Memory> Edits<M> {
    pub fn new() -> Self {
        Edits {
            spans: list(),
            replacements: list(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// Adds a change, whose span must overlap no other.
    pub fn push(&mut self, span: Range<usize>, replacement: &[u8]) {
        self.push_with(span, |text| text.write(replacement));
    }

    /// The same, where `write` appends the replacement.
    pub fn push_with(&mut self, span: Range<usize>, write: impl FnOnce(&mut Bytes<M>)) {
        let start = self.replacements.len();
        write(&mut self.replacements);
        self.spans.push((span, start..self.replacements.len()));
    }

    /// Puts the changes in the order of the text, which `iter` and `apply` rely on.
    pub fn sort(&mut self, check_interrupts: fn()) {
        self.spans.sort_unstable_by_key(|(span, _)| {
            check_interrupts();
            span.start
        });
    }

    pub fn iter(&self) -> impl Iterator<Item = (Range<usize>, &[u8])> {
        let spans = self.spans.iter().cloned();
        spans.map(|(span, replacement)| (span, &self.replacements[replacement]))
    }

    /// Returns a copy of the text with the changes made.
    pub fn apply(&self, body: Body) -> Bytes<M> {
        let removed: usize = self.spans.iter().map(|(span, _)| span.len()).sum();
        let mut output: Bytes<M> =
            Output::with_capacity(body.bytes.len() - removed + self.replacements.len());
        let mut done = 0;
        for (span, replacement) in self.iter() {
            (body.check_interrupts)();
            output.write(&body.bytes[done..span.start]);
            output.write(replacement);
            done = span.end;
        }
        output.write(&body.bytes[done..]);
        output
    }
}
