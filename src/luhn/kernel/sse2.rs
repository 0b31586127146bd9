//! The x86-64 kernel. SSE2 is part of that architecture, so nothing is detected at run time.

use std::arch::x86_64::*;

use super::Lanes;

#[derive(Clone, Copy)]
pub struct Sse2 {
    doubled: __m128i,
    /// The highest value seen in each byte.
    highest: __m128i,
    /// Two 64-bit partial sums.
    sums: __m128i,
}

impl Lanes for Sse2 {
    #[inline(always)]
    fn new(doubled: u64) -> Self {
        // SAFETY: these intrinsics touch no memory and need only SSE2, which this module's cfg ensures.
        unsafe {
            Sse2 {
                doubled: _mm_set1_epi64x(doubled as i64),
                highest: _mm_setzero_si128(),
                sums: _mm_setzero_si128(),
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, block: u128) {
        // SAFETY: as in `new`.
        unsafe {
            let digits = _mm_set_epi64x((block >> 64) as i64, block as i64);
            self.highest = _mm_max_epu8(self.highest, digits);
            // A doubled 5 to 9 counts 2d - 9, which is 2d + 1 modulo 10. A true comparison is -1.
            let again = _mm_and_si128(digits, self.doubled);
            let carries = _mm_cmpgt_epi8(again, _mm_set1_epi8(4));
            let terms = _mm_sub_epi8(_mm_add_epi8(digits, again), carries);
            self.sums = _mm_add_epi64(self.sums, _mm_sad_epu8(terms, _mm_setzero_si128()));
        }
    }

    #[inline(always)]
    fn total(self) -> Option<u64> {
        // SAFETY: as in `new`.
        unsafe {
            // Adding 118 sets the top bit of every byte over 9.
            let others = _mm_movemask_epi8(_mm_adds_epu8(self.highest, _mm_set1_epi8(118)));
            let sum = _mm_add_epi64(self.sums, _mm_unpackhi_epi64(self.sums, self.sums));
            (others == 0).then_some(_mm_cvtsi128_si64(sum) as u64)
        }
    }

    #[inline(always)]
    fn classify(block: u128) -> (u16, u16) {
        // SAFETY: as in `new`.
        unsafe {
            let bytes = _mm_set_epi64x((block >> 64) as i64, block as i64);
            let equal = |byte: u8| _mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8));
            // Adding 70 takes the digits to the ten highest signed values.
            let digits = _mm_cmpgt_epi8(_mm_add_epi8(bytes, _mm_set1_epi8(70)), _mm_set1_epi8(117));
            let joiners = _mm_or_si128(bytes, _mm_or_si128(equal(b' '), equal(b'-')));
            (
                _mm_movemask_epi8(digits) as u16,
                _mm_movemask_epi8(joiners) as u16,
            )
        }
    }
}
