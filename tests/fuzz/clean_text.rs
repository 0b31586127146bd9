//! Compares the cleaning of text with the naive version, with a pattern to keep.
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
    compare::clean_text(bytes, true);
});
