//! `text` results, written once into the memory that PostgreSQL will own.

use luhn_core::Output;
use pgrx::callconv::{BoxRet, FcInfo};
use pgrx::datum::Datum;
use pgrx::pg_sys;

use super::PallocBuffer;

/// A `text` value that is being written. It holds only ASCII and whole characters of an argument,
/// so it is valid in every server encoding.
pub struct TextResult(PallocBuffer);

pgrx::impl_sql_translatable!(TextResult, "text");

impl Output for TextResult {
    fn with_capacity(capacity: usize) -> Self {
        TextResult(PallocBuffer::with_capacity(capacity))
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }
}

impl TextResult {
    pub fn into_datum(self) -> pg_sys::Datum {
        self.0.into_datum()
    }
}

// SAFETY: `TextResult` is declared as `text` above, and that is what this returns.
unsafe impl BoxRet for TextResult {
    unsafe fn box_into<'call>(self, call: &mut FcInfo<'call>) -> Datum<'call> {
        // SAFETY: the datum is a whole `text`.
        unsafe { call.return_raw_datum(self.into_datum()) }
    }
}
