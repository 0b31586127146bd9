//! How short and how long a number may be.

/// A valid number is a payload and its check digit, so it has at least this many digits.
pub const MIN_DIGITS: usize = 2;

/// The size limit for a number, check digit included.
pub const MAX_BYTES: usize = 1 << 20;

/// An alphabet is made of the printable ASCII characters, and there are this many.
pub const MAX_ALPHABET: usize = 95;
