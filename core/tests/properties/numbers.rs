//! Integers, floats and decimals, and numbers that are built from a serial.

use crate::{compare, messy, rng};

#[test]
fn numbers_act_as_their_digits() {
    let mut rng = rng();
    let near_powers =
        (0..39).flat_map(|n| [10_u128.pow(n) - 1, 10_u128.pow(n), 10_u128.pow(n) + 1]);
    let random = (0..50_000).map(|_| rng.u128(..) >> rng.u32(..128));
    for value in near_powers.chain(0..20_000).chain(random) {
        compare::decimal(value);
        compare::integer(value as i64);
        compare::float(value as f64);
        compare::float(value as f64 / 4.0);
        compare::float(f64::from_bits(value as u64));
    }
    let edge = 2_f64.powi(53);
    for value in [
        0.0,
        1.0,
        edge - 1.0,
        edge,
        16_777_215.0,
        16_777_216.0,
        f64::MIN_POSITIVE,
        f64::INFINITY,
        f64::NAN,
    ] {
        compare::float(value);
        compare::float(-value);
    }
    [i64::MIN, -1, i64::MAX]
        .into_iter()
        .for_each(compare::integer);
}

#[test]
fn make_pads_or_refuses() {
    let mut rng = rng();
    for _ in 0..50_000 {
        let serial = rng.i64(..) >> rng.u32(..64);
        compare::make(&messy(&mut rng), serial, rng.i32(-2..45));
    }
    compare::make(b"", 0, i32::MIN);
    compare::make(b"", 0, i32::MAX);
}
