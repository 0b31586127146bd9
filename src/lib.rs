//! Luhn check digits for PostgreSQL.
//!
//! This file holds the three main functions, and the files beside it hold the others. Each takes
//! its arguments from PostgreSQL, calls the crate [`luhn_core`], which has every rule, and hands
//! back the result. The conversions are in `datum`.
//!
//! pgrx makes each function STRICT unless it takes an `Option`, and names its C symbol after the Rust
//! function. Installed databases refer to those symbols, so **the Rust names must never change**.

#[cfg(feature = "pg19")]
extern crate pgrx19 as pgrx;

use pgrx::pg_extern;

use datum::{NumericArgument, OrRaise, TextArgument, TextResult};

/// Returns the digit, 0 to 9, that completes the payload.
#[pg_extern(name = "luhn_check_digit", immutable, parallel_safe)]
fn luhn_check_digit_text(payload: TextArgument) -> i32 {
    luhn_core::check_digit(payload.text()).or_raise().into()
}

/// Returns the digits of the payload, followed by its check digit.
#[pg_extern(name = "luhn_append", immutable, parallel_safe)]
fn luhn_append_text(payload: TextArgument) -> TextResult {
    luhn_core::append(payload.text()).or_raise()
}

/// Tells whether the last digit of the number is the right check digit. It never raises an error.
#[pg_extern(name = "luhn_valid", immutable, parallel_safe, support = luhn_support)]
fn luhn_valid_text(number: TextArgument) -> bool {
    luhn_core::verify(number.text()).is_ok()
}

// The same three for `smallint`.

#[pg_extern(name = "luhn_check_digit", immutable, parallel_safe)]
fn luhn_check_digit_int2(payload: i16) -> i32 {
    luhn_core::check_digit(i64::from(payload)).or_raise().into()
}

#[pg_extern(name = "luhn_append", immutable, parallel_safe)]
fn luhn_append_int2(payload: i16) -> TextResult {
    luhn_core::append(i64::from(payload)).or_raise()
}

#[pg_extern(name = "luhn_valid", immutable, parallel_safe, support = luhn_support)]
fn luhn_valid_int2(number: i16) -> bool {
    luhn_core::verify(i64::from(number)).is_ok()
}

// The same three for `integer`.

#[pg_extern(name = "luhn_check_digit", immutable, parallel_safe)]
fn luhn_check_digit_int4(payload: i32) -> i32 {
    luhn_core::check_digit(i64::from(payload)).or_raise().into()
}

#[pg_extern(name = "luhn_append", immutable, parallel_safe)]
fn luhn_append_int4(payload: i32) -> TextResult {
    luhn_core::append(i64::from(payload)).or_raise()
}

#[pg_extern(name = "luhn_valid", immutable, parallel_safe, support = luhn_support)]
fn luhn_valid_int4(number: i32) -> bool {
    luhn_core::verify(i64::from(number)).is_ok()
}

// The same three for `bigint`.

#[pg_extern(name = "luhn_check_digit", immutable, parallel_safe)]
fn luhn_check_digit_int8(payload: i64) -> i32 {
    luhn_core::check_digit(payload).or_raise().into()
}

#[pg_extern(name = "luhn_append", immutable, parallel_safe)]
fn luhn_append_int8(payload: i64) -> TextResult {
    luhn_core::append(payload).or_raise()
}

#[pg_extern(name = "luhn_valid", immutable, parallel_safe, support = luhn_support)]
fn luhn_valid_int8(number: i64) -> bool {
    luhn_core::verify(number).is_ok()
}

// The same three for `numeric`.

#[pg_extern(name = "luhn_check_digit", immutable, parallel_safe)]
fn luhn_check_digit_numeric(payload: NumericArgument) -> i32 {
    luhn_core::check_digit(payload.decimal()).or_raise().into()
}

#[pg_extern(name = "luhn_append", immutable, parallel_safe)]
fn luhn_append_numeric(payload: NumericArgument) -> TextResult {
    luhn_core::append(payload.decimal()).or_raise()
}

#[pg_extern(name = "luhn_valid", immutable, parallel_safe, support = luhn_support)]
fn luhn_valid_numeric(number: NumericArgument) -> bool {
    luhn_core::verify(number.decimal()).is_ok()
}

// The same three for `real`.

#[pg_extern(name = "luhn_check_digit", immutable, parallel_safe)]
fn luhn_check_digit_float4(payload: f32) -> i32 {
    luhn_core::check_digit(payload).or_raise().into()
}

#[pg_extern(name = "luhn_append", immutable, parallel_safe)]
fn luhn_append_float4(payload: f32) -> TextResult {
    luhn_core::append(payload).or_raise()
}

#[pg_extern(name = "luhn_valid", immutable, parallel_safe, support = luhn_support)]
fn luhn_valid_float4(number: f32) -> bool {
    luhn_core::verify(number).is_ok()
}

// The same three for `double precision`.

#[pg_extern(name = "luhn_check_digit", immutable, parallel_safe)]
fn luhn_check_digit_float8(payload: f64) -> i32 {
    luhn_core::check_digit(payload).or_raise().into()
}

#[pg_extern(name = "luhn_append", immutable, parallel_safe)]
fn luhn_append_float8(payload: f64) -> TextResult {
    luhn_core::append(payload).or_raise()
}

#[pg_extern(name = "luhn_valid", immutable, parallel_safe, support = luhn_support)]
fn luhn_valid_float8(number: f64) -> bool {
    luhn_core::verify(number).is_ok()
}

mod alphabets;
mod cards;
mod clean;
mod datum;
mod digits;
mod explain;
mod kinds;
mod planner;
#[cfg(feature = "pg_test")]
mod tests;

pgrx::pg_module_magic!(name, version);
pgrx::extension_sql_file!("comments.sql", finalize);

/// pgrx-tests looks for these hooks at the root of the crate.
#[cfg(all(test, feature = "pg_test"))]
pub mod pg_test {
    pub fn setup(_options: Vec<&str>) {}

    pub fn postgresql_conf_options() -> Vec<&'static str> {
        Vec::new()
    }
}
