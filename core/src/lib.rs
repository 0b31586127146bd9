//! Luhn check digits. This crate holds every rule of luhn_ext, and knows nothing of PostgreSQL.
//!
//! # The algorithm
//!
//! A *number* is a *payload* followed by one *check digit*. To test a number:
//!
//! 1. Starting from the right, double every second digit. The check digit itself is not doubled.
//! 2. Where a doubled digit is over 9, subtract 9.
//! 3. Add up all the digits. The number is valid if the sum ends in 0.
//!
//! ```text
//! number       3   7   4   9
//! doubled      6       8
//! sum          6 + 7 + 8 + 9 = 30, so 3749 is valid
//! ```
//!
//! To compute a check digit, sum the payload as if a 0 followed it, and take the digit that brings
//! that sum up to a multiple of 10. For 374 the sum is 21, so the check digit is 9.
//!
//! This loop is the whole algorithm. The rest of the crate reads messy input and runs faster, but
//! must give the same answers:
//!
//! ```
//! use luhn_core::Text;
//!
//! fn is_valid(number: &str) -> bool {
//!     let mut sum = 0;
//!     for (place, character) in number.chars().rev().enumerate() {
//!         let mut digit = character.to_digit(10).unwrap();
//!         if place % 2 == 1 {
//!             digit *= 2;
//!             if digit > 9 {
//!                 digit -= 9;
//!             }
//!         }
//!         sum += digit;
//!     }
//!     sum % 10 == 0
//! }
//!
//! assert!(is_valid("3749"));
//! assert_eq!(luhn_core::check_digit(Text::utf8("374")), Ok(9));
//! assert_eq!(luhn_core::append(374_i64), Ok(String::from("3749")));
//!
//! for number in 10..100_000 {
//!     let digits = number.to_string();
//!     assert_eq!(luhn_core::verify(Text::utf8(&digits)).is_ok(), is_valid(&digits));
//! }
//! ```
//!
//! # Layout
//!
//! Each tier imports only from those below it.
//!
//! | Tier | Modules |
//! |---|---|
//! | What can be asked | This file, `digits`, [`kind`], [`alphabet`], [`cards`] and, built on that, [`clean`] |
//! | Reading text and numbers | [`read`] |
//! | The sum | [`sum`] |
//! | What can be wrong | [`error`] and [`limits`] |
//!
//! A few small functions are marked `#[inline(always)]`. The compiler would otherwise pass their
//! results through memory. That costs up to 6% of a query that validates or appends,
//! 12% on text that is dense with cards, and 16% of one that explains wrong lengths.

#![deny(unsafe_code, missing_docs)]

pub mod alphabet;
pub mod cards;
pub mod clean;
mod digits;
pub mod error;
pub mod kind;
pub mod limits;
pub mod read;
pub mod sum;

pub use digits::{explain, make, normalize, valid_strict};
pub use error::Error;
pub use read::{Decimal, Output, Source, Text};
use sum::Role;

/// Returns the digit, 0 to 9, that completes `payload`.
pub fn check_digit(payload: impl Source) -> Result<u8, Error> {
    Ok(payload.sum(Role::Payload)?.check_digit())
}

/// Returns the digits of `payload`, followed by its check digit.
#[inline(always)]
pub fn append<O: Output>(payload: impl Source) -> Result<O, Error> {
    Ok(payload.read(Role::Payload)?.with_check_digit())
}

/// Succeeds if `number` is valid. Otherwise the error says why it is not.
#[inline(always)]
pub fn verify(number: impl Source) -> Result<(), Error> {
    number.sum(Role::Number)?.verify()
}
