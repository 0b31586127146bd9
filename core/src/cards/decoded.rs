//! The decoded copy that the wide rule searches, and the way back from it to the text.
//!
//! The copy is ASCII, and has one byte for each character or escape, so it is never longer.

use std::ops::Range;

use super::escapes::{self, STARTS, piece_at};
use super::finder::{ByteFinder, NativeFinder};
use super::memory::{Bytes, Memory};
use super::{Body, INTERRUPT_INTERVAL};
use crate::limits::{MAX_CARD_DIGITS, MIN_CARD_DIGITS};
use crate::read::Output;

/// Returns the decoded text.
pub fn copy<M: Memory>(body: Body) -> Bytes<M> {
    let mut copy: Bytes<M> = Output::with_capacity(body.bytes.len());
    let mut at = 0;
    while at < body.bytes.len() {
        (body.check_interrupts)();
        let unchanged = unchanged_length(&body.bytes[at..]);
        if unchanged > 0 {
            copy.write(&body.bytes[at..at + unchanged]);
            at += unchanged;
        } else if body.bytes[at] == b'D'
            && escapes::is_track_2_data(&body, at + 1)
            && ends_in_card_length(&copy)
        {
            // With its `D`, track 2 data would look like a hash.
            copy.push(b'=');
            at += 1;
        } else {
            let piece = piece_at(&body, at);
            copy.extend(piece.read_as);
            at = piece.end;
        }
    }
    copy
}

/// Returns how many of `bytes` can be copied as they are, up to the interval between interrupt checks.
/// Looking at one byte at a time, a search that decodes log lines takes 80% longer.
fn unchanged_length(bytes: &[u8]) -> usize {
    let (blocks, rest) = bytes[..bytes.len().min(INTERRUPT_INTERVAL)].as_chunks();
    for (index, block) in blocks.iter().enumerate() {
        let starts = NativeFinder::find_bytes_or_non_ascii(u128::from_le_bytes(*block), STARTS);
        if starts != 0 {
            return 16 * index + starts.trailing_zeros() as usize;
        }
    }
    let is_unchanged = |byte: &&u8| byte.is_ascii() && !STARTS.contains(byte);
    16 * blocks.len() + rest.iter().take_while(is_unchanged).count()
}

fn ends_in_card_length(bytes: &[u8]) -> bool {
    let last = bytes.iter().rev().take(MAX_CARD_DIGITS + 1);
    let count = last.take_while(|byte| byte.is_ascii_digit()).count();
    (MIN_CARD_DIGITS..=MAX_CARD_DIGITS).contains(&count)
}

/// Finds where a span of the copy came from, by reading the text once more. A table of offsets
/// would take several times the memory of the text.
#[derive(Clone, Copy)]
pub struct Origins<'a> {
    body: Body<'a>,
    /// An offset in the text, and the offset in the copy that it leads to.
    in_text: usize,
    in_copy: usize,
}

impl<'a> Origins<'a> {
    pub fn new(body: Body<'a>) -> Self {
        Origins {
            body,
            in_text: 0,
            in_copy: 0,
        }
    }

    /// Returns the span of the text that `span` was decoded from. Spans must come in order of start.
    pub fn of(&mut self, span: Range<usize>) -> Range<usize> {
        let start = self.piece_read_as(span.start).start;
        let mut ahead = *self;
        start..ahead.piece_read_as(span.end - 1).end
    }

    /// Moves up to the piece that gave the byte at `offset` in the copy, and returns its span.
    fn piece_read_as(&mut self, offset: usize) -> Range<usize> {
        loop {
            (self.body.check_interrupts)();
            // The copy is never longer than the text, so the text has these bytes.
            let ahead = &self.body.bytes[self.in_text..][..offset - self.in_copy];
            let unchanged = unchanged_length(ahead);
            self.in_text += unchanged;
            self.in_copy += unchanged;

            let piece = piece_at(&self.body, self.in_text);
            if piece.read_as.is_some() {
                if self.in_copy == offset {
                    return self.in_text..piece.end;
                }
                self.in_copy += 1;
            }
            self.in_text = piece.end;
        }
    }
}
