//! Checks and sums plain digits, 16 bytes a step. Every load is from a slice, so none passes its end.
//!
//! Blocks are counted from the right, so that the same lanes are doubled in each. What is left over
//! on the left is padded with zeros, which add nothing to a Luhn sum.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
#[allow(dead_code, reason = "where there is SSE2, only tests use it")]
pub mod swar;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub use sse2::Sse2 as Native;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub use swar::Swar as Native;

use super::checksum::Role;

/// Sixteen ASCII `0`s. XOR with it turns digits into 0 to 9, and every other byte into more.
const ZEROS: u128 = u128::from_le_bytes([b'0'; 16]);

/// A running sum over blocks, and a test of their bytes.
pub trait Lanes: Copy {
    /// `doubled` has 0xFF in the bytes to double; it repeats every two bytes.
    fn new(doubled: u64) -> Self;
    /// Adds 16 bytes of text XORed with `ZEROS`, the leftmost in the lowest bits.
    fn add(&mut self, block: u128);
    /// The sum, or `None` if any byte was no digit.
    fn total(self) -> Option<u64>;
    /// A bit for each of 16 bytes of text that is a digit, and one for each that may be part of a
    /// space or dash: those two in ASCII, and all that is not ASCII.
    fn classify(block: u128) -> (u16, u16);
}

/// The Luhn sum of `bytes`, right modulo 10. `None` if it is empty or holds anything but digits.
#[inline(always)]
pub fn sum(bytes: &[u8], role: Role) -> Option<u64> {
    sum_with::<Native>(bytes, role)
}

/// Whether `bytes` is one or more ASCII digits, and nothing else.
#[inline(always)]
pub fn all_digits(bytes: &[u8]) -> bool {
    sum(bytes, Role::Number).is_some()
}

#[inline(always)]
pub fn sum_with<L: Lanes>(bytes: &[u8], role: Role) -> Option<u64> {
    let mut lanes = L::new(match role {
        Role::Payload => 0xFF00_FF00_FF00_FF00,
        Role::Number => 0x00FF_00FF_00FF_00FF,
    });
    let load = |block: &[u8; 16]| u128::from_le_bytes(*block) ^ ZEROS;
    let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) else {
        lanes.add(pad_short(bytes)?);
        return lanes.total();
    };
    lanes.add(load(last));
    if bytes.len() > 16 {
        // Grouped digits show at once, and are spared the rest.
        lanes.total()?;
        // The first block holds the 1 to 16 bytes that the others leave over.
        let excess = bytes.len().wrapping_neg() % 16;
        lanes.add(load(first) << (8 * excess));
        // Starting at 1 leaves out the first block even where it is a whole one.
        for block in bytes[1..bytes.len() - 16].as_rchunks().1 {
            lanes.add(load(block));
        }
    }
    lanes.total()
}

/// Pads 1 to 15 bytes on the left to a block, with two loads that may overlap.
#[inline(always)]
fn pad_short(bytes: &[u8]) -> Option<u128> {
    let word = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes) ^ ZEROS as u64;
    let half = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes) ^ ZEROS as u32);
    let length = bytes.len();
    let (left, right) = match length {
        0 => return None,
        1..4 => {
            let shift_in = |word: u64, byte: &u8| word >> 8 | u64::from(byte ^ b'0') << 56;
            (0, bytes.iter().fold(0, shift_in))
        }
        4..9 => {
            let first = half(bytes.first_chunk()?) << (8 * (8 - length));
            (0, first | half(bytes.last_chunk()?) << 32)
        }
        _ => {
            let first = word(bytes.first_chunk()?) << (8 * (16 - length));
            (first, word(bytes.last_chunk()?))
        }
    };
    Some(u128::from(right) << 64 | u128::from(left))
}
