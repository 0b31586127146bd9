//! Compares the wide rule for cards in text with the naive version. That version is slow, so the
//! rule has a target of its own.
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
    compare::cards(bytes, luhn_core::cards::Rule::Wide);
});
