//! The functions that keep numbers in one spelling: plain digits.

use pgrx::pg_extern;

use crate::datum::{OrRaise, TextArgument, TextResult};

/// Tells whether the number is valid and holds nothing but digits.
#[pg_extern(immutable, parallel_safe, support = luhn_support)]
fn luhn_valid_strict(number: TextArgument) -> bool {
    luhn_core::valid_strict(number.text())
}

/// Returns the digits of the number, without separators.
#[pg_extern(immutable, parallel_safe)]
fn luhn_normalize(number: TextArgument) -> TextResult {
    luhn_core::normalize(number.text()).or_raise()
}

/// Builds a number from a prefix, a serial that is padded with zeros, and a check digit.
#[pg_extern(immutable, parallel_safe)]
fn luhn_make(prefix: TextArgument, serial: i64, total_length: i32) -> TextResult {
    luhn_core::make(prefix.text(), serial, total_length).or_raise()
}
