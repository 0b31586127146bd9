//! The portable kernel: eight digits to a `u64`.

use super::Lanes;

/// A 1 in every byte.
const ONES: u64 = u64::MAX / 255;

#[derive(Clone, Copy)]
pub struct Swar {
    doubled: u64,
    /// The top bit of some byte is set once a byte was no digit.
    others: u64,
    sum: u64,
}

impl Lanes for Swar {
    #[inline(always)]
    fn new(doubled: u64) -> Self {
        Swar {
            doubled,
            others: 0,
            sum: 0,
        }
    }

    /// Bytes carry into their neighbours only where one is no digit, and then the sum is not used.
    #[inline(always)]
    fn add(&mut self, block: u128) {
        for digits in [block as u64, (block >> 64) as u64] {
            // Adding 118 sets the top bit of a byte from 10 to 127; higher ones have it already.
            self.others |= digits | digits.wrapping_add(118 * ONES);
            // A doubled 5 to 9 counts 2d - 9, which is 2d + 1 modulo 10. Adding 3 sets its bit 3.
            let again = digits & self.doubled;
            let carries = (again.wrapping_add(3 * ONES) >> 3) & ONES;
            let terms = digits.wrapping_add(again).wrapping_add(carries);
            // The product's top byte is the sum of the eight terms, at most 112.
            self.sum += terms.wrapping_mul(ONES) >> 56;
        }
    }

    #[inline(always)]
    fn total(self) -> Option<u64> {
        (self.others & (0x80 * ONES) == 0).then_some(self.sum)
    }

    #[inline(always)]
    fn classify(block: u128) -> (u16, u16) {
        // The product gathers the top bits of the eight bytes in its highest byte.
        let gather =
            |tops: u64| (((tops >> 7) & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        let [left, right] = [block as u64, (block >> 64) as u64].map(|bytes| {
            // Sets the top bit of the ASCII bytes from `first` on, of which there are `count`.
            let among = |first: u8, count: u64| {
                let offsets = bytes ^ (u64::from(first) * ONES);
                !(((offsets & (0x7F * ONES)) + (0x80 - count) * ONES) | offsets)
            };
            (
                gather(among(b'0', 10)),
                gather(among(b' ', 1) | among(b'-', 1) | bytes),
            )
        });
        (
            u16::from_le_bytes([left.0, right.0]),
            u16::from_le_bytes([left.1, right.1]),
        )
    }
}
