//! Turns a window of the text into masks, which have one bit for each of its bytes.
//!
//! A search of log lines that looks at one byte at a time takes seven times as long. Without the
//! functions that are forced inline here, in `starts` and in `Body`, it takes 8% longer.

/// The number of bytes that one window decides about, and so the distance between windows.
pub const STRIDE: usize = 48;

/// The bits of a mask that stand for those bytes.
pub const IN_STRIDE: u64 = (1 << STRIDE) - 1;

/// The number of bytes in a window: those, and the 16 after them that a test may need.
const WINDOW: usize = 64;

/// Calls `find` for each block of the window that starts at `at`, and joins each of its masks.
/// Past the end of the text no bit is set, unless `find` finds zeros.
#[inline(always)]
pub fn masks<const N: usize>(bytes: &[u8], at: usize, find: impl Fn(u128) -> [u16; N]) -> [u64; N] {
    match (bytes[at..].first_chunk(), bytes.last_chunk()) {
        (Some(window), _) => classify(window, find),
        // Near the end, the window is moved back so that it ends with the text. Padding it too
        // makes the wide rule take 6% longer on short messages.
        (None, Some(window)) => {
            let moved_by = at + WINDOW - bytes.len();
            classify(window, find).map(|mask| mask >> moved_by)
        }
        // A text that is shorter than a window is padded.
        (None, None) => {
            let mut window = [0; WINDOW];
            window[..bytes.len() - at].copy_from_slice(&bytes[at..]);
            classify(&window, find)
        }
    }
}

/// Lists the places in a stride whose bits are set in `mask`.
pub fn places(mask: u64) -> impl Iterator<Item = usize> {
    let mut rest = mask & IN_STRIDE;
    std::iter::from_fn(move || {
        let place = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
        rest &= rest - 1;
        Some(place)
    })
}

#[inline(always)]
fn classify<const N: usize>(window: &[u8; WINDOW], find: impl Fn(u128) -> [u16; N]) -> [u64; N] {
    let mut masks = [0; N];
    for block in window.as_chunks().0.iter().rev() {
        for (mask, found) in masks.iter_mut().zip(find(u128::from_le_bytes(*block))) {
            *mask = (*mask << 16) | u64::from(found);
        }
    }
    masks
}
