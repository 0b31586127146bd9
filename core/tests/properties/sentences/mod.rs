//! The sections on cards in docs/reference.md, one sentence at a time. Each expected answer follows
//! from the sentence and from what was planted, so these tests use no naive version of cleaning.

mod json;
mod lists;
mod planted;
mod rule;
mod text;

use std::ops::Range;

use allocator_api2::alloc::Global;
use luhn_core::cards::Rule;
use luhn_core::clean::{Cleaner, Pattern, encode_utf8};

use crate::compare::body;

const CASES: usize = 5000;

/// A pattern that matches one string. Like PostgreSQL's engine, it takes a NUL for the end of the text.
struct Literal<'a>(&'a str);

impl Pattern for Literal<'_> {
    fn for_each_match(&self, text: &[u8], found: &mut dyn FnMut(Range<usize>)) {
        let text = str::from_utf8(text).unwrap().split('\0').next().unwrap();
        for (at, matched) in text.match_indices(self.0) {
            found(at..at + matched.len());
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Type {
    Text,
    Json,
}

/// Asserts what cleaning makes of a value. For every value, it also asserts that text never grows and
/// that cleaning twice equals cleaning once.
#[track_caller]
fn assert_cleans(r#type: Type, given: &str, keep: Option<&str>, wanted: &str) {
    let pattern = keep.map(Literal);
    let cleaner = Cleaner {
        rule: Rule::Wide,
        keep: pattern.as_ref().map(|pattern| pattern as &dyn Pattern),
        encode: encode_utf8,
    };
    let clean = |value: &str| {
        let cleaned = match r#type {
            Type::Text => cleaner.text::<Global>(body(value.as_bytes())),
            Type::Json => cleaner.json::<Global>(body(value.as_bytes())),
        };
        let cleaned = cleaned.unwrap().map(|bytes| bytes.to_vec());
        cleaned.map_or(value.into(), |bytes| String::from_utf8(bytes).unwrap())
    };
    let cleaned = clean(given);
    assert_eq!(cleaned, wanted, "{type:?} {given:?} with keep {keep:?}");
    assert_eq!(clean(&cleaned), cleaned, "cleaned twice, with {keep:?}");
    assert!(matches!(r#type, Type::Json) || cleaned.len() <= given.len());
}
