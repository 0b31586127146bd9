//! The result of `luhn_explain`.

use luhn_core::Error;
use pgrx::callconv::{BoxRet, FcInfo};

use super::CallSite;

/// The record `(problem text, detail text)`. For a valid number there is no error, and both are NULL.
pub struct Explanation(pub Option<Error>);

pgrx::impl_sql_translatable!(Explanation, "record");

// SAFETY: the functions that return it are declared with two `text` OUT parameters.
unsafe impl BoxRet for Explanation {
    #[inline(always)]
    unsafe fn box_into<'call>(self, call: &mut FcInfo<'call>) -> pgrx::datum::Datum<'call> {
        // SAFETY: this is a running call, and its function has finished with the call site.
        unsafe {
            let records = &mut CallSite::of(call.as_mut_ptr()).records;
            let record = records.get(self.0, call.as_mut_ptr());
            call.return_raw_datum(record)
        }
    }
}
