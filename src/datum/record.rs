//! Builds the records that `luhn_explain` returns.

use std::ptr::null_mut;

use luhn_core::{Error, Output};
use pgrx::pg_sys::{self, Datum, FunctionCallInfo};
use pgrx::{PgMemoryContexts, varlena_to_byte_slice};

use super::{PallocBuffer, TextResult};

/// The first few records that a call site has built. A column has few different problems, so most
/// rows get a copy of one of these. Building each anew makes a query take 36 to 86% longer.
#[derive(Clone, Copy, Default)]
pub struct RecordCache {
    descriptor: pg_sys::TupleDesc,
    records: [Option<CachedRecord>; 16],
}

#[derive(Clone, Copy)]
struct CachedRecord {
    /// What it explains. A valid number has no error.
    error: Option<Error>,
    datum: Datum,
}

impl RecordCache {
    /// Returns the record for an error, or for none.
    ///
    /// # Safety
    /// `call` must be a running call of `luhn_explain`, and `self` must belong to its call site.
    #[inline(always)]
    pub unsafe fn get(&mut self, error: Option<Error>, call: FunctionCallInfo) -> Datum {
        let mut cached = self.records.iter().map_while(Option::as_ref);
        let Some(record) = cached.find(|record| record.error == error) else {
            // SAFETY: the caller promises what this needs.
            return unsafe { self.build(error, call) };
        };
        // SAFETY: a cached record lives as long as the site. It is a varlena with a four-byte header,
        // as its copy is.
        let bytes = unsafe { varlena_to_byte_slice(record.datum.cast_mut_ptr()) };
        PallocBuffer::of(&[bytes]).into_datum()
    }

    /// Builds a record, and keeps a copy of it if there is room.
    ///
    /// # Safety
    /// `call` must be a running call of `luhn_explain`, and `self` must belong to its call site.
    unsafe fn build(&mut self, error: Option<Error>, call: FunctionCallInfo) -> Datum {
        let problem = error.map(Error::code);
        let detail = error.and_then(Error::detail);
        let fields = [problem, detail.as_deref()];
        let mut nulls = fields.map(|field| field.is_none());
        let mut values = fields.map(|field| match field {
            Some(text) => TextResult::of(&[text.as_bytes()]).into_datum(),
            None => Datum::null(),
        });
        // SAFETY: `fn_mcxt` lives as long as the call site. OUT parameters always resolve to a
        // descriptor, here of two `text` columns, and each array has an entry for both. The descriptor
        // is blessed and neither value is stored out of line, so the tuple is a datum as it is.
        unsafe {
            let mut site_memory = PgMemoryContexts::For((*(*call).flinfo).fn_mcxt);
            if self.descriptor.is_null() {
                let mut descriptor = null_mut();
                pg_sys::get_call_result_type(call, null_mut(), &mut descriptor);
                let copy = site_memory.switch_to(|_| pg_sys::CreateTupleDescCopy(descriptor));
                self.descriptor = pg_sys::BlessTupleDesc(copy);
            }
            let tuple =
                pg_sys::heap_form_tuple(self.descriptor, values.as_mut_ptr(), nulls.as_mut_ptr());
            let record = (*tuple).t_data;
            if let Some(free_slot) = self.records.iter_mut().find(|slot| slot.is_none()) {
                let copy = site_memory.switch_to(|_| pg_sys::pg_detoast_datum_copy(record.cast()));
                *free_slot = Some(CachedRecord {
                    error,
                    datum: copy.into(),
                });
            }
            record.into()
        }
    }
}
