//! The lengths of a kind of identifier, and what to say of a number that has another.

use std::fmt;

/// The lengths that one kind of identifier may have.
#[derive(Clone, Copy, Debug)]
pub enum Lengths {
    /// Exactly this many symbols.
    Only(usize),
    /// One of two lengths, the shorter first.
    Either(usize, usize),
    /// Any length from the first to the second.
    Between(usize, usize),
}

impl Lengths {
    pub(crate) fn contains(self, length: usize) -> bool {
        match self {
            Lengths::Only(only) => length == only,
            Lengths::Either(shortest, longest) => length == shortest || length == longest,
            Lengths::Between(shortest, longest) => (shortest..=longest).contains(&length),
        }
    }

    pub(crate) const fn shortest(self) -> usize {
        let (Lengths::Only(length) | Lengths::Either(length, _) | Lengths::Between(length, _)) =
            self;
        length
    }

    pub(crate) const fn longest(self) -> usize {
        let (Lengths::Only(length) | Lengths::Either(_, length) | Lengths::Between(_, length)) =
            self;
        length
    }
}

/// What a message about a wrong length needs to know of a kind.
///
/// It is displayed as the start of a sentence, such as "Kind card has 12 to 19 digits".
#[derive(Debug)]
pub struct Shape {
    pub(crate) kind: &'static str,
    pub(crate) lengths: Lengths,
    pub(crate) has_letters: bool,
    /// Whether an identifier may start with a zero, which a numeric column would drop.
    pub(crate) may_start_with_zero: bool,
    /// Wrong lengths that are often met, each with the end of the sentence "so it may ...".
    pub(crate) common_mistakes: &'static [(usize, &'static str)],
}

/// Each kind has one static shape, so comparing addresses is enough.
impl PartialEq for Shape {
    fn eq(&self, other: &Shape) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Shape {
    /// Guesses how a value came to have the wrong length.
    pub(super) fn guess_at_length(&self, found: usize) -> Option<&'static str> {
        let mut mistakes = self.common_mistakes.iter();
        if let Some((_, guess)) = mistakes.find(|(length, _)| *length == found) {
            Some(guess)
        } else if found + 1 != self.lengths.shortest() {
            None
        } else if self.may_start_with_zero {
            Some("have lost a leading zero")
        } else {
            Some("lack its check digit")
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Kind {} has ", self.kind)?;
        match self.lengths {
            Lengths::Only(only) => write!(out, "{only}")?,
            Lengths::Either(shortest, longest) => write!(out, "{shortest} or {longest}")?,
            Lengths::Between(shortest, longest) => write!(out, "{shortest} to {longest}")?,
        }
        if self.has_letters {
            write!(out, " letters and digits")
        } else {
            write!(out, " digits")
        }
    }
}
