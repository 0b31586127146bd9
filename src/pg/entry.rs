//! C entry points for the functions that run for every row of a scan or CHECK.
//!
//! `#[pg_extern]` would put each behind a call that cannot be inlined and a switch of memory context,
//! which is a third of the cost of `luhn_valid`. These have the same protection, and neither of those.

use std::any::Any;
use std::panic::resume_unwind;

use pgrx::pg_sys::{Datum, panic::pgrx_extern_c_guard};

/// Each function gets the C symbol that `#[pg_extern]` would give it: its name plus `_wrapper`.
/// Its SQL is written by hand, and must declare it STRICT and with the types that it has here.
macro_rules! entry_points {
    ($(fn $name:ident($($argument:ident: $type:ty),+) -> $result:ty $body:block)+) => {$(
        #[unsafe(export_name = concat!(stringify!($name), "_wrapper"))]
        pub unsafe extern "C-unwind" fn $name(call: pgrx::pg_sys::FunctionCallInfo) -> pgrx::pg_sys::Datum {
            use pgrx::callconv::{BoxRet, FcInfo};
            use pgrx::pg_sys::Pg_finfo_record;
            use std::panic::{AssertUnwindSafe, catch_unwind};

            #[unsafe(export_name = concat!("pg_finfo_", stringify!($name), "_wrapper"))]
            extern "C" fn info() -> &'static Pg_finfo_record {
                &Pg_finfo_record { api_version: 1 }
            }

            let answer = || {
                // SAFETY: PostgreSQL passes a valid call.
                let mut call = unsafe { FcInfo::from_ptr(call) };
                let result: $result = {
                    let mut arguments = call.args();
                    $(
                        // SAFETY: the function is declared STRICT and with this type of argument.
                        let $argument = unsafe { arguments.next_arg_unchecked::<$type>() };
                        let $argument = $argument.expect("it is declared with this argument");
                    )+
                    $body
                };
                // SAFETY: the function is declared with this type of result.
                unsafe { result.box_into(&mut call) }.sans_lifetime()
            };
            match catch_unwind(AssertUnwindSafe(answer)) {
                Ok(datum) => datum,
                Err(payload) => $crate::pg::entry::raise(payload),
            }
        }
    )+};
}

pub(super) use entry_points;

/// Hands a caught unwind, such as a cancel while a value was being fetched, to pgrx to raise.
#[cold]
pub fn raise(payload: Box<dyn Any + Send>) -> Datum {
    // SAFETY: the ERROR jumps over this frame and the entry point's. `payload` has moved out of
    // both, and they hold nothing else with a destructor.
    unsafe { pgrx_extern_c_guard(move || resume_unwind(payload)) }
}
