//! A block of PostgreSQL's memory that the core can write to.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use luhn_core::Output;
use pgrx::pg_sys::{self, VARHDRSZ};
use pgrx::varlena;

/// This is PostgreSQL's `MaxAllocSize`, and so the size of its largest value.
pub const MAX_ALLOCATION: usize = (1 << 30) - 1;

/// Any bytes, in memory from `palloc`. Room for a varlena header stands before them, so that they
/// can become a datum without a copy.
///
/// It lives in the current memory context, so it must be returned or dropped within the call.
pub struct PallocBuffer {
    varlena: *mut u8,
    capacity: usize,
    length: usize,
}

impl Output for PallocBuffer {
    fn with_capacity(capacity: usize) -> Self {
        PallocBuffer {
            varlena: allocate(VARHDRSZ + capacity).cast(),
            capacity,
            length: 0,
        }
    }

    fn write(&mut self, bytes: &[u8]) {
        // SAFETY: the allocation has `capacity` bytes after its header, and only `self` refers to it.
        let data: &mut [MaybeUninit<u8>] = unsafe {
            std::slice::from_raw_parts_mut(self.varlena.add(VARHDRSZ).cast(), self.capacity)
        };
        data[self.length..][..bytes.len()].write_copy_of_slice(bytes);
        self.length += bytes.len();
    }
}

impl PallocBuffer {
    /// Returns the bytes as a varlena with a four-byte header.
    pub fn into_datum(self) -> pg_sys::Datum {
        // SAFETY: palloc aligns the header, and the size covers only bytes that `write` has filled.
        unsafe { varlena::set_varsize_4b(self.varlena.cast(), (VARHDRSZ + self.length) as i32) };
        self.varlena.into()
    }
}

/// Allocates as `palloc` does, but usually without the `sigsetjmp` that pgrx puts around it. With
/// that guard on every row, a query that appends check digits takes 13 to 16% longer.
fn allocate(size: usize) -> *mut c_void {
    unsafe extern "C" {
        fn palloc_extended(size: usize, flags: c_int) -> *mut c_void;
    }
    if size <= MAX_ALLOCATION {
        // SAFETY: no ERROR can jump over this frame. The function raises one only for a size over
        // `MAX_ALLOCATION`, or when out of memory, and with this flag it returns NULL for that.
        let memory = unsafe { palloc_extended(size, pg_sys::MCXT_ALLOC_NO_OOM as c_int) };
        if !memory.is_null() {
            return memory;
        }
    }
    allocate_or_raise(size)
}

#[cold]
fn allocate_or_raise(size: usize) -> *mut c_void {
    // SAFETY: pgrx turns its ERROR into an unwind.
    unsafe { pg_sys::palloc(size) }
}
