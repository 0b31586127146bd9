//! How short and how long an input may be.

/// A valid number is a payload and its check digit, so it has at least this many digits.
pub const MIN_DIGITS: usize = 2;

/// The most bytes that a number may have, check digit and separators included.
pub const MAX_BYTES: usize = 1 << 20;

/// An alphabet is made of distinct printable ASCII characters, and there are this many.
pub const MAX_ALPHABET: usize = 95;
