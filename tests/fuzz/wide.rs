//! Compares the cards in a text with the naive version, and asserts that testing, listing and redacting
//! agree. That version is slow, so the rules have a target of their own.
#![no_main]
#![allow(
    dead_code,
    reason = "the other comparisons belong to the other targets"
)]

#[path = "../../core/tests/properties/compare.rs"]
mod compare;
#[path = "../../core/tests/properties/naive/mod.rs"]
mod naive;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    compare::cards(bytes, luhn_core::cards::Rule::Plain);
    compare::cards(bytes, luhn_core::cards::Rule::Wide);
});
