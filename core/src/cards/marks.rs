//! The marks, such as `[****1111]`, that take the place of matches.

use std::ops::Range;

use super::Card;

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

/// Turns matches into marks. Matches that overlap share one, which shows the digits of the first.
/// A later one may end in a CVV or an expiry.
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
                pending.span.end = pending.span.end.max(span.end);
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
