//! The reference manual's rule for cards in text, clause by clause, sharing no code with the core.

use std::ops::Range;

use super::naive::{DASHES, SPACES, passes};

const LAYOUTS: [&str; 7] = [
    "4-4-4-4",
    "4-6-5",
    "4-6-4",
    "4-4-4-3",
    "4-4-4-2",
    "4-4-4-4-3",
    "6-13",
];

/// The whole stretches of bytes that pass `test`.
fn stretches(bytes: &[u8], test: fn(&u8) -> bool) -> Vec<Range<usize>> {
    let inside = |at: usize| bytes.get(at).is_some_and(test);
    let starts = (0..bytes.len()).filter(|&at| inside(at) && !inside(at.wrapping_sub(1)));
    let ends = (1..=bytes.len()).filter(|&at| inside(at - 1) && !inside(at));
    starts.zip(ends).map(|(start, end)| start..end).collect()
}

fn digits(bytes: &[u8]) -> String {
    bytes
        .iter()
        .filter(|byte| byte.is_ascii_digit())
        .map(|&byte| char::from(byte))
        .collect()
}

/// The place and the digits of every match.
pub fn matches(bytes: &[u8]) -> Vec<(Range<usize>, String)> {
    let groups = stretches(bytes, u8::is_ascii_digit);
    let joined = |a: &Range<usize>, b: &Range<usize>| {
        let between = String::from_utf8_lossy(&bytes[a.end..b.start]);
        between.chars().count() <= 3
            && between
                .chars()
                .all(|c| SPACES.contains(c) || DASHES.contains(c))
    };
    let mut hashes = stretches(bytes, |&byte| byte.is_ascii_hexdigit() || byte == b'-');
    hashes
        .retain(|hash| hash.len() >= 24 && bytes[hash.clone()].iter().any(u8::is_ascii_alphabetic));

    let mut found: Vec<(Range<usize>, String)> = Vec::new();
    for run in groups.chunk_by(joined) {
        let capitals = bytes[..run[0].start]
            .iter()
            .rev()
            .take_while(|b| b.is_ascii_uppercase());
        let iban_groups = match run[0].len() == 2 && capitals.count() >= 2 {
            true => run[1..].iter().take_while(|group| group.len() == 4).count(),
            false => 0,
        };
        for first in (0..run.len()).filter(|first| !(1..=iban_groups).contains(first)) {
            for last in first..run.len().min(first + 6) {
                let span = run[first].start..run[last].end;
                let number = digits(&bytes[span.clone()]);
                let layout = Vec::from_iter(run[first..=last].iter().map(|g| g.len().to_string()));
                let lone = first == last;
                let starts = match number.len() {
                    14 => "30 36 38 39",
                    15 => "34 37",
                    16 => "22 23 24 25 26 27 3 4 5 6 81 82 9",
                    19 if lone => "62 67",
                    19 => "4 5 6",
                    _ => continue,
                };
                let before = &bytes[..span.start];
                let fraction = before.strip_suffix(b".").is_some_and(|whole| {
                    whole.last().is_some_and(u8::is_ascii_digit)
                        && !found.iter().any(|(other, _)| other.end == whole.len())
                });
                if (lone || LAYOUTS.contains(&layout.join("-").as_str()))
                    && passes(&number)
                    && starts.split(' ').any(|start| number.starts_with(start))
                    && !hashes
                        .iter()
                        .any(|hash| hash.start < span.end && span.start < hash.end)
                    && !(lone && fraction)
                {
                    found.push((span, number));
                }
            }
        }
    }
    found
}

pub fn redact(bytes: &[u8]) -> Vec<u8> {
    // Matches never touch without overlapping, since a match ends where its group does.
    let mut hidden = vec![0; bytes.len()];
    for (span, _) in matches(bytes) {
        hidden[span].fill(1);
    }
    let mut result = bytes.to_vec();
    for span in stretches(&hidden, |&flag| flag == 1).into_iter().rev() {
        let all = digits(&bytes[span.clone()]);
        result.splice(
            span,
            format!("[****{}]", &all[all.len() - 4..]).into_bytes(),
        );
    }
    result
}
