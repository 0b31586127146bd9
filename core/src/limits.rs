//! How short and how long an input may be.

/// A valid number is a payload and its check digit, so it has at least this many digits.
pub const MIN_DIGITS: usize = 2;

/// A card in text has at least this many digits.
pub const MIN_CARD_DIGITS: usize = 14;

/// A card in text has at most this many digits.
pub const MAX_CARD_DIGITS: usize = 19;

/// The most bytes that a number may have, check digit and separators included.
pub const MAX_BYTES: usize = 1 << 20;

/// An alphabet is made of distinct printable ASCII characters, and there are this many.
pub const MAX_ALPHABET: usize = 95;

/// The most levels of JSON inside strings of JSON. Each level is read from a copy of its string.
pub const MAX_JSON_IN_STRINGS: usize = 16;

/// An array's key is tried once with each of its elements. So that time stays linear, those keys may
/// add up to this many times the size of the document.
pub const MAX_KEY_REPEATS: usize = 100;

/// A `jsonb` does not store the zeros at the end of a number that has decimal places, but cleaning must
/// write them out. A run of this many shows that they are part of no card, and counts towards no limit.
pub const FREE_ZEROS: i32 = 40;

/// The most that longer runs of those zeros may add up to, in a document with a card.
pub const MAX_ZEROS: i64 = 1_000_000;

/// The most rounds of cleaning that may change one value, if there is a pattern to keep.
pub const MAX_CLEANING_ROUNDS: usize = 10;
