//! Feeds every part of the core but the cards in text, and compares each with the naive version.
#![no_main]
#![allow(
    dead_code,
    reason = "the other comparisons belong to the other targets"
)]

#[path = "../../core/tests/properties/compare.rs"]
mod compare;
#[path = "../../core/tests/properties/naive/mod.rs"]
mod naive;

use luhn_core::kind::KINDS;

// The input has an allocation of exactly its size, so the sanitizer sees a read past either end.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    compare::kernels(bytes);
    compare::text(bytes);
    if let [choice, text @ ..] = bytes {
        compare::kind(&KINDS[usize::from(*choice) % KINDS.len()], text);
    }
    if let [size, rest @ ..] = bytes
        && let Some((alphabet, text)) = rest.split_at_checked(usize::from(*size % 100))
    {
        compare::alphabet(alphabet, text);
    }
    if let Some((word, prefix)) = bytes.split_first_chunk() {
        let value = u128::from_le_bytes(*word);
        compare::decimal(value);
        compare::integer(value as i64);
        compare::float(f64::from_bits(value as u64));
        compare::make(prefix, value as i64, i32::from(word[15] as i8));
    }
});
