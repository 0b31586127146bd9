//! Finds bytes in a block of 16, with SSE2 on x86-64 and with ordinary 64-bit arithmetic elsewhere.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code, reason = "SSE2 intrinsics are unsafe to call")]
mod sse2;
mod swar;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub use sse2::Sse2 as NativeFinder;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub use swar::Swar as NativeFinder;
pub use swar::Swar as PortableFinder;

/// Each method returns a bit for each byte of a block of text that it finds.
///
/// The leftmost byte of the text is in the lowest bits of the block, and gets the lowest bit.
pub trait ByteFinder {
    /// Finds the `count` values from `first` on. `first` must be a multiple of a power of two that
    /// is at least `count`.
    fn find_range(block: u128, first: u8, count: u8) -> u16;

    /// Finds the bytes that are one of `wanted`, or are not ASCII.
    fn find_bytes_or_non_ascii(block: u128, wanted: &[u8]) -> u16;

    /// Finds the ASCII digits.
    fn find_digits(block: u128) -> u16 {
        Self::find_range(block, b'0', 10)
    }

    /// Finds the ASCII letters. A range must start at a power of two, so this also finds `@` and the backquote.
    fn find_letters(block: u128) -> u16 {
        const LOWER_CASE: u128 = u128::from_le_bytes([0x20; 16]);
        Self::find_range(block | LOWER_CASE, b'a' - 1, 27)
    }
}
