//! Lists that live in the caller's memory, so that a server can count it, limit it and take it back.

use allocator_api2::alloc::Allocator;

use crate::read::Output;

/// Where the work on cards gets all memory that grows with a value.
pub trait Memory: Allocator + Default {}

impl<A: Allocator + Default> Memory for A {}

pub type List<T, M> = allocator_api2::vec::Vec<T, M>;

/// A text that has been cleaned or decoded.
pub type Bytes<M> = List<u8, M>;

pub fn list<T, M: Memory>() -> List<T, M> {
    List::new_in(M::default())
}

impl<M: Memory> Output for Bytes<M> {
    fn with_capacity(bytes: usize) -> Self {
        List::with_capacity_in(bytes, M::default())
    }

    fn write(&mut self, bytes: &[u8]) {
        // This list's `extend_from_slice` copies one byte at a time.
        let start = self.len();
        self.resize(start + bytes.len(), 0);
        self[start..].copy_from_slice(bytes);
    }
}
