//! `luhn_explain`, and the record that it returns.

use std::ptr::null_mut;

use pgrx::callconv::{BoxRet, FcInfo};
use pgrx::datum::Datum;
use pgrx::{PgMemoryContexts, pg_sys, varlena_to_byte_slice};

use super::entry::entry_points;
use super::result::TextResult;
use super::site::Site;
use crate::luhn::{self, Output, Text, Verdict};

// These have OUT parameters, since a set cannot stand in WHERE, CHECK or an index.
pgrx::extension_sql!(
    "CREATE FUNCTION luhn_explain(number text, OUT problem text, OUT detail text)
     AS 'MODULE_PATHNAME', 'luhn_explain_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
     CREATE FUNCTION luhn_explain(number text, kind text, OUT problem text, OUT detail text)
     AS 'MODULE_PATHNAME', 'luhn_explain_as_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;",
    name = "explanation"
);

entry_points! {
    fn luhn_explain(number: Text) -> Explanation {
        Explanation(luhn::explain(number, luhn::verify(number)))
    }

    fn luhn_explain_as(number: Text, kind: Text, site: &mut Site) -> Explanation {
        Explanation(luhn::explain(number, site.kind(kind).verify(number)))
    }
}

/// The record `(problem text, detail text)`, with both NULL for a valid number.
struct Explanation(Verdict);

// SAFETY: the functions that return it are declared with two `text` OUT parameters.
unsafe impl BoxRet for Explanation {
    #[inline(always)]
    unsafe fn box_into<'call>(self, call: &mut FcInfo<'call>) -> Datum<'call> {
        // SAFETY: this is a running call, whose function is done with its site. A kept record is a
        // varlena with a 4-byte header and lives as long as the site. Like `text`, it is copied whole.
        unsafe {
            let site = Site::of(call.as_mut_ptr());
            let mut kept = site.records.iter().map_while(Option::as_ref);
            let record = match kept.find(|(verdict, _)| *verdict == self.0) {
                Some((_, record)) => {
                    TextResult::of(&[varlena_to_byte_slice(record.cast_mut_ptr())]).finish()
                }
                None => form(self.0, call.as_mut_ptr(), site),
            };
            call.return_raw_datum(record)
        }
    }
}

/// Builds a record, and keeps a copy while the site has room. A column has few different verdicts.
///
/// # Safety
/// `call` must be a running call of `luhn_explain`, and `site` its site.
unsafe fn form(verdict: Verdict, call: pg_sys::FunctionCallInfo, site: &mut Site) -> pg_sys::Datum {
    let mut nulls = [verdict.is_ok(); 2];
    let mut values = match verdict {
        Ok(()) => [pg_sys::Datum::null(); 2],
        Err(problem) => {
            [TextResult::of(&[problem.code()]), problem.detail()].map(TextResult::finish)
        }
    };
    // SAFETY: `fn_mcxt` lives as long as the site. OUT parameters always resolve to a descriptor, here
    // of two `text` columns, and each array has an entry for both. The descriptor is blessed and
    // neither value is stored out of line, so the tuple is a datum as it is.
    unsafe {
        let mut lasting = PgMemoryContexts::For((*(*call).flinfo).fn_mcxt);
        if site.descriptor.is_null() {
            let mut descriptor = null_mut();
            pg_sys::get_call_result_type(call, null_mut(), &mut descriptor);
            let kept = lasting.switch_to(|_| pg_sys::CreateTupleDescCopy(descriptor));
            site.descriptor = pg_sys::BlessTupleDesc(kept);
        }
        let tuple =
            pg_sys::heap_form_tuple(site.descriptor, values.as_mut_ptr(), nulls.as_mut_ptr());
        if let Some(room) = site.records.iter_mut().find(|slot| slot.is_none()) {
            let copy = lasting.switch_to(|_| pg_sys::pg_detoast_datum_copy((*tuple).t_data.cast()));
            *room = Some((verdict, copy.into()));
        }
        (*tuple).t_data.into()
    }
}
