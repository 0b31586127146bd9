//! The part of test 3 that excuses a UUID.
//!
//! It looks at the text as it stands, whichever reading found the match. Decoding could take the
//! start of a UUID for an escape, as in `id=ABCD4111-1111-1111-1111-ABCDEFABCDEF`.

use std::ops::Range;

use super::Body;
use super::escapes::is_in_soft_break;

const SHAPE: &[u8] = b"xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";

/// Tells whether the match at `span` overlaps a UUID. A UUID has more digits than a match, so it
/// then holds the first digit of the match or the last.
pub fn overlaps_uuid(body: Body, span: &Range<usize>) -> bool {
    is_in_uuid(body, span.start) || is_in_uuid(body, span.end - 1)
}

/// Calls `found` with the span of each UUID, in order of start. Two can overlap.
pub fn for_each_uuid(body: Body, mut found: impl FnMut(Range<usize>)) {
    for start in 0..body.bytes.len() {
        (body.check_interrupts)();
        if !body.bytes[start].is_ascii_hexdigit() {
            continue;
        }
        let mut offsets = (start..body.bytes.len()).filter(|&at| !is_in_soft_break(&body, at));
        let last = SHAPE.iter().try_fold(start, |_, &shape| {
            offsets
                .next()
                .filter(|&at| shape_of(body.bytes[at]) == Some(shape))
        });
        if let Some(last) = last {
            found(start..last + 1);
        }
    }
}

fn shape_of(byte: u8) -> Option<u8> {
    match byte {
        b'-' | b'_' => Some(b'-'),
        _ => byte.is_ascii_hexdigit().then_some(b'x'),
    }
}

fn is_in_uuid(body: Body, at: usize) -> bool {
    // The shapes of the bytes on each side of `at`, which itself goes into the middle.
    let mut around = [0; 2 * SHAPE.len() - 1];
    let (before, after) = around.split_at_mut(SHAPE.len() - 1);
    let count_before = write_shapes(body, (0..at).rev(), before.iter_mut().rev());
    let count_after = write_shapes(body, at..body.bytes.len(), after.iter_mut());
    let found = &around[SHAPE.len() - 1 - count_before..][..count_before + count_after];
    found.windows(SHAPE.len()).any(|window| window == SHAPE)
}

/// Writes the shape of each byte at `offsets`, for as long as a UUID could have it, and returns the count.
fn write_shapes<'a>(
    body: Body,
    offsets: impl Iterator<Item = usize>,
    places: impl Iterator<Item = &'a mut u8>,
) -> usize {
    let mut offsets = offsets.filter(|&at| !is_in_soft_break(&body, at));
    let mut count = 0;
    for place in places {
        let Some(shape) = offsets.next().and_then(|at| shape_of(body.bytes[at])) else {
            break;
        };
        *place = shape;
        count += 1;
    }
    count
}
