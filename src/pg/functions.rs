//! The SQL functions, but for the `predicates` and the `explanation`. pgrx makes each STRICT.
//!
//! A function's C symbol is its Rust name plus `_wrapper`. Installed databases refer to these
//! symbols, so the Rust names are as fixed as the SQL names.

use pgrx::{extension_sql_file, pg_extern};

use super::array::CardArray;
use super::error::OrRaise;
use super::result::TextResult;
use super::site::Site;
use crate::luhn::{self, Body, Decimal, Text};

extension_sql_file!("comments.sql", finalize);

/// Two of the main functions for one argument type, which `$source` turns into a [`luhn::source::Source`].
macro_rules! main_functions {
    ($type:ident, $source:path, $check_digit:ident, $append:ident) => {
        #[pg_extern(name = "luhn_check_digit", immutable, parallel_safe)]
        fn $check_digit(payload: $type) -> i32 {
            luhn::check_digit($source(payload)).or_raise().into()
        }

        #[pg_extern(name = "luhn_append", immutable, parallel_safe)]
        fn $append(payload: $type) -> TextResult {
            luhn::append($source(payload)).or_raise()
        }
    };
}

main_functions! { Text, Text::from, luhn_check_digit_text, luhn_append_text }
main_functions! { i16, i64::from, luhn_check_digit_int2, luhn_append_int2 }
main_functions! { i32, i64::from, luhn_check_digit_int4, luhn_append_int4 }
main_functions! { i64, i64::from, luhn_check_digit_int8, luhn_append_int8 }
main_functions! { Decimal, Decimal::from, luhn_check_digit_numeric, luhn_append_numeric }
main_functions! { f64, f64::from, luhn_check_digit_float8, luhn_append_float8 }

#[pg_extern(name = "luhn_check_digit", immutable, parallel_safe)]
fn luhn_check_digit_alphabet(payload: Text, alphabet: Text, site: &mut Site) -> TextResult {
    site.scheme(alphabet).check_character(payload).or_raise()
}

#[pg_extern(name = "luhn_append", immutable, parallel_safe)]
fn luhn_append_alphabet(payload: Text, alphabet: Text, site: &mut Site) -> TextResult {
    site.scheme(alphabet).append(payload).or_raise()
}

#[pg_extern(immutable, parallel_safe)]
fn luhn_normalize(number: Text) -> TextResult {
    luhn::normalize(number).or_raise()
}

#[pg_extern(name = "luhn_normalize", immutable, parallel_safe)]
fn luhn_normalize_as(number: Text, kind: Text, site: &mut Site) -> TextResult {
    site.kind(kind).normalize(number).or_raise()
}

#[pg_extern(immutable, parallel_safe)]
fn luhn_make(prefix: Text, serial: i64, total_length: i32) -> TextResult {
    luhn::make(prefix, serial, total_length).or_raise()
}

#[pg_extern(immutable, parallel_safe)]
fn luhn_find_cards(body: Body) -> CardArray {
    CardArray::of(body)
}

#[pg_extern(immutable, parallel_safe)]
fn luhn_redact_cards(body: Body) -> TextResult {
    body.redact()
}
