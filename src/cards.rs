//! The functions for card numbers in free text.

use pgrx::pg_extern;

use crate::datum::{CardArray, TextArgument, TextResult};

/// Tells whether the text holds a card number.
#[pg_extern(immutable, parallel_safe, support = luhn_support)]
fn luhn_has_card(body: TextArgument) -> bool {
    body.body().has_card()
}

/// Returns the digits of every card number in the text.
#[pg_extern(immutable, parallel_safe)]
fn luhn_find_cards(body: TextArgument) -> CardArray {
    CardArray::of(body.body())
}

/// Returns the text with a mark in place of each card number.
#[pg_extern(immutable, parallel_safe)]
fn luhn_redact_cards(body: TextArgument) -> TextResult {
    body.body().redact()
}
