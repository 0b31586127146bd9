//! Property tests of the core. Most hold it to the naive version, on random input with a fixed seed.

mod alphabets;
mod cards;
mod clean;
mod clean_json;
mod compare;
mod diagnoses;
mod kinds;
mod naive;
mod numbers;
mod prefilter;
mod sentences;
mod text;
mod wide;

use fastrand::Rng;

fn rng() -> Rng {
    Rng::with_seed(1954)
}

fn digits(rng: &mut Rng, length: usize) -> String {
    (0..length).map(|_| rng.digit(10)).collect()
}

/// Returns digits with a few other things among them, as people paste them.
fn messy(rng: &mut Rng) -> Vec<u8> {
    #[rustfmt::skip]
    const STARTS: [&str; 10] = ["", "", "", "", "US", "it", "I-T ", "x", "356000000", "000000000"];
    const EXTRAS: [&str; 20] = [
        " ", " ", "-", "-", ".", ".", "+", "\t", "\r\n", "\u{A0}", "\u{2013}", "\u{FEFF}", "E",
        "z", "\u{FF15}", ",", "*", "#", "'", "Q",
    ];
    let length = rng.usize(..20);
    let mut bytes = (rng.choice(STARTS).unwrap().to_owned() + &digits(rng, length)).into_bytes();
    for _ in 0..rng.usize(..4) {
        let at = rng.usize(..=bytes.len());
        bytes.splice(at..at, rng.choice(EXTRAS).unwrap().bytes());
    }
    bytes
}
