//! The Luhn rules, in plain Rust that knows nothing of PostgreSQL.
//!
//! Every input is a [`source::Source`]. Reading one checks it, sums its digits and copies them to an
//! [`Output`] in one pass. The modules stand in three tiers, and none imports from a tier above.

// What can be asked.
mod alphabet;
pub mod cards;
mod kind;
mod operations;
mod scheme;

// The readers of text and of numbers. They know no kind by name.
mod number;
mod scanner;
mod separators;
pub mod source;
mod syntax;
mod text;

// Sums, errors and limits.
mod cause;
pub mod checksum;
mod error;
pub mod kernel;
mod limits;
mod output;
pub mod problem;

#[cfg(test)]
mod tests;

pub use cards::Body;
pub use cause::Cause;
pub use error::Error;
pub use kind::{KINDS, Kind};
pub use limits::{MAX_ALPHABET, MAX_BYTES};
pub use number::Decimal;
pub use operations::*;
pub use output::Output;
pub use problem::{TextError, Verdict};
pub use scheme::Scheme;
pub use separators::decode_utf8;
pub use text::Text;
