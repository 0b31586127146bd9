//! Finds the few places where a match or an IBAN could start, 48 bytes a step.

use crate::luhn::kernel::Lanes;

/// A step looks at this many bytes: its own, and as many behind them as the test below needs.
const WINDOW: usize = 64;
pub const STRIDE: usize = 48;

/// A bit for each of the `STRIDE` bytes from `at` on, set where a group starts that is worth a look.
#[inline(always)]
pub fn starts<L: Lanes>(bytes: &[u8], at: usize) -> u64 {
    let (digits, joiners) = match (bytes[at..].first_chunk(), bytes.last_chunk()) {
        (Some(window), _) => classify::<L>(window),
        // The last window is moved back to end with the text.
        (None, Some(window)) => {
            let (digits, joiners) = classify::<L>(window);
            let excess = at + WINDOW - bytes.len();
            (digits >> excess, joiners >> excess)
        }
        (None, None) => {
            let mut window = [0; WINDOW];
            window[..bytes.len() - at].copy_from_slice(&bytes[at..]);
            classify::<L>(&window)
        }
    };
    // Bit N of each says that so many digits stand from byte N on.
    let two = digits & digits >> 1;
    let four = two & two >> 2;
    let six = four & two >> 4;
    let fourteen = six & four >> 6 & four >> 10;
    // Up to three joining bytes and then four digits, or more of them, as wider characters make.
    let joined = (0..3).fold(joiners, |rest, _| joiners & (four | rest) >> 1);
    let continued = digits << 1 | u64::from(at > 0 && bytes[at - 1].is_ascii_digit());
    let grouped = (two & joined >> 2) | (four & joined >> 4) | (six & joined >> 6);
    (fourteen | grouped) & !continued & ((1 << STRIDE) - 1)
}

#[inline(always)]
fn classify<L: Lanes>(window: &[u8; WINDOW]) -> (u64, u64) {
    let blocks = window.as_chunks().0.iter().rev();
    blocks.fold((0, 0), |(digits, joiners), block| {
        let (more_digits, more_joiners) = L::classify(u128::from_le_bytes(*block));
        (
            digits << 16 | u64::from(more_digits),
            joiners << 16 | u64::from(more_joiners),
        )
    })
}
