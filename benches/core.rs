//! The core alone against the `luhn3` crate. `make bench` runs this and reads criterion's samples.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Bencher, Criterion, Throughput};

/// Random numbers of one length, end to end, and how many of them are valid: about half.
fn numbers(length: usize, count: usize) -> (Vec<u8>, usize) {
    let mut rng = fastrand::Rng::with_seed(1954);
    let (mut bytes, mut valid) = (Vec::new(), 0);
    for _ in 0..count {
        let payload = Vec::from_iter((1..length).map(|_| rng.u8(b'0'..=b'9')));
        let right = luhn3::decimal::checksum(&payload).expect("digits") - b'0';
        let error = if rng.bool() { 0 } else { rng.u8(1..10) };
        bytes.extend(payload);
        bytes.push(b'0' + (right + error) % 10);
        valid += usize::from(error == 0);
    }
    (bytes, valid)
}

/// Each number is a slice of its own, so the compiler cannot take the length out of the loop.
fn measure(bencher: &mut Bencher, all: &[&[u8]], expected: usize, valid: impl Fn(&[u8]) -> bool) {
    bencher.iter(|| {
        let count = black_box(all).iter().filter(|number| valid(number)).count();
        assert_eq!(count, expected);
    });
}

fn ours(number: &[u8]) -> bool {
    luhn_core::verify(luhn_core::Text::utf8(number)).is_ok()
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    for length in [10, 15, 16, 19, 1024] {
        let count = 256 * 1024 / length;
        let (bytes, valid) = numbers(length, count);
        let all = Vec::from_iter(bytes.chunks(length));
        let mut group = criterion.benchmark_group(length.to_string());
        group.throughput(Throughput::Elements(count as u64));
        group.bench_function("luhn_ext", |b| measure(b, &all, valid, ours));
        group.bench_function("luhn3", |b| measure(b, &all, valid, luhn3::decimal::valid));
    }
}
