//! PostgreSQL's memory as an allocator for the core's lists.

use std::alloc::Layout;
use std::ffi::c_int;
use std::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator};
use pgrx::pg_sys;

/// Allocates in the current memory context, so a list must be dropped within the call. When memory
/// runs out, PostgreSQL raises its usual error, where Rust's own allocator would stop the server.
#[derive(Default)]
pub struct Palloc;

// SAFETY: a block has the size and alignment that were asked for. It stays until it is given back,
// since the memory context outlives the call, also while an error unwinds.
unsafe impl Allocator for Palloc {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        assert!(layout.align() <= pg_sys::MAXIMUM_ALIGNOF as usize);
        // SAFETY: pgrx turns its ERROR into an unwind. With the flag, a block may be over 1 GB.
        let start =
            unsafe { pg_sys::palloc_extended(layout.size(), pg_sys::MCXT_ALLOC_HUGE as c_int) };
        let start = NonNull::new(start.cast()).ok_or(AllocError)?;
        Ok(NonNull::slice_from_raw_parts(start, layout.size()))
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, _: Layout) {
        // SAFETY: the caller gives back a block from `allocate`.
        unsafe { pg_sys::pfree(block.as_ptr().cast()) }
    }
}
