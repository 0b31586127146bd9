//! The functions that answer yes or no, and so run for every row of a scan or CHECK.
//!
//! `#[pg_extern]` would put each behind a call that cannot be inlined and a switch of memory context,
//! which is a third of their cost. So their C entry points are written out, with the same protection.
//! `predicates.sql` declares them, and must give each the argument types that it has here.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pgrx::callconv::FcInfo;
use pgrx::pg_sys::{Datum, FunctionCallInfo, Pg_finfo_record, panic::pgrx_extern_c_guard};

use super::site::Site;
use crate::luhn::{self, Body, Decimal, Text};

pgrx::extension_sql_file!("predicates.sql", requires = [luhn_support]);

/// Each function gets the C symbol that `#[pg_extern]` would give it: its name plus `_wrapper`.
macro_rules! predicates {
    ($(fn $name:ident($($argument:ident: $type:ty),+) $body:block)+) => {$(
        #[unsafe(export_name = concat!(stringify!($name), "_wrapper"))]
        pub unsafe extern "C-unwind" fn $name(call: FunctionCallInfo) -> Datum {
            #[unsafe(export_name = concat!("pg_finfo_", stringify!($name), "_wrapper"))]
            extern "C" fn info() -> &'static Pg_finfo_record {
                &Pg_finfo_record { api_version: 1 }
            }

            let answer = || {
                // SAFETY: PostgreSQL passes a valid call.
                let call = unsafe { FcInfo::from_ptr(call) };
                let mut arguments = call.args();
                // SAFETY: the function is declared STRICT and with this type of argument.
                $(let $argument: $type = unsafe { arguments.next_arg_unchecked() }?;)+
                Some($body)
            };
            match catch_unwind(AssertUnwindSafe(answer)) {
                Ok(answer) => answer.unwrap_or(false).into(),
                Err(payload) => raise(payload),
            }
        }
    )+};
}

predicates! {
    fn luhn_valid_text(number: Text) { luhn::verify(number).is_ok() }
    fn luhn_valid_int2(number: i16) { luhn::verify(i64::from(number)).is_ok() }
    fn luhn_valid_int4(number: i32) { luhn::verify(i64::from(number)).is_ok() }
    fn luhn_valid_int8(number: i64) { luhn::verify(number).is_ok() }
    fn luhn_valid_numeric(number: Decimal) { luhn::verify(number).is_ok() }
    fn luhn_valid_float8(number: f64) { luhn::verify(number).is_ok() }
    fn luhn_valid_strict(number: Text) { luhn::valid_strict(number) }
    fn luhn_has_card(body: Body) { body.has_card() }

    fn luhn_valid_as(number: Text, kind: Text, site: &mut Site) {
        site.kind(kind).verify(number).is_ok()
    }

    fn luhn_valid_alphabet(number: Text, alphabet: Text, site: &mut Site) {
        let scheme = site.scheme(alphabet);
        let valid = scheme.valid(number);
        if scheme.looks_mistaken(number) {
            site.warn_of_word();
        }
        valid
    }
}

/// Hands a caught unwind, such as a cancel while a value was being fetched, to pgrx to raise.
#[cold]
fn raise(payload: Box<dyn Any + Send>) -> Datum {
    // SAFETY: the ERROR jumps over this frame and the entry point's. `payload` has moved out of
    // both, and they hold nothing else with a destructor.
    unsafe { pgrx_extern_c_guard(move || resume_unwind(payload)) }
}
