//! `text` results, written once into the memory that PostgreSQL will own.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use pgrx::callconv::{BoxRet, FcInfo};
use pgrx::datum::Datum;
use pgrx::pg_sys::{self, VARHDRSZ};
use pgrx::varlena;

use crate::luhn::Output;

/// PostgreSQL's `MaxAllocSize`, and so the size of its largest value.
pub const MAX_ALLOCATION: usize = (1 << 30) - 1;

unsafe extern "C" {
    /// Declared here to go without pgrx's guard, which costs a `sigsetjmp` a row.
    fn palloc_extended(size: usize, flags: c_int) -> *mut c_void;
}

/// A `text` datum being written. It holds ASCII and whole characters of an argument, so it is right
/// in every server encoding.
///
/// It lives in the current memory context, so it must be returned or dropped within the call.
pub struct TextResult {
    varlena: *mut u8,
    capacity: usize,
    length: usize,
}

pgrx::impl_sql_translatable!(TextResult, "text");

impl Output for TextResult {
    #[inline(always)]
    fn with_capacity(capacity: usize) -> Self {
        let size = VARHDRSZ + capacity;
        // SAFETY: no ERROR can jump over this frame. `palloc_extended` raises for a size over
        // `MAX_ALLOCATION`, which it never gets, and when out of memory, which the flag turns into
        // NULL. The guarded `palloc` takes both cases, and raises properly.
        let memory = unsafe {
            let try_quickly = || palloc_extended(size, pg_sys::MCXT_ALLOC_NO_OOM as c_int);
            match (size <= MAX_ALLOCATION).then(try_quickly) {
                Some(memory) if !memory.is_null() => memory,
                _ => palloc_guarded(size),
            }
        };
        TextResult {
            varlena: memory.cast(),
            capacity,
            length: 0,
        }
    }

    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        // SAFETY: the allocation has `capacity` bytes behind its header, and only `self` refers to it.
        let data: &mut [MaybeUninit<u8>] = unsafe {
            std::slice::from_raw_parts_mut(self.varlena.add(VARHDRSZ).cast(), self.capacity)
        };
        let (place, size) = (&mut data[self.length..][..bytes.len()], bytes.len());
        if (8..=16).contains(&size) {
            // Most identifiers. Two fixed copies that overlap spare a call to `memcpy`.
            place[..8].write_copy_of_slice(&bytes[..8]);
            place[size - 8..].write_copy_of_slice(&bytes[size - 8..]);
        } else {
            place.write_copy_of_slice(bytes);
        }
        self.length += size;
    }
}

impl TextResult {
    #[inline(always)]
    pub fn finish(self) -> pg_sys::Datum {
        // SAFETY: palloc aligns the header, and the size covers only bytes that `write` filled.
        unsafe { varlena::set_varsize_4b(self.varlena.cast(), (VARHDRSZ + self.length) as i32) };
        self.varlena.into()
    }
}

#[cold]
fn palloc_guarded(size: usize) -> *mut c_void {
    // SAFETY: pgrx turns its ERROR into an unwind.
    unsafe { pg_sys::palloc(size) }
}

// SAFETY: `TextResult` is declared as `text` above, and that is what this returns.
unsafe impl BoxRet for TextResult {
    #[inline(always)]
    unsafe fn box_into<'call>(self, call: &mut FcInfo<'call>) -> Datum<'call> {
        // SAFETY: the datum is a whole `text`.
        unsafe { call.return_raw_datum(self.finish()) }
    }
}
