//! Compares the JSON reader and the cleaning of documents with the naive version. An odd length turns
//! `keep` on.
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
    compare::clean_json(bytes, bytes.len() % 2 == 1);
});
