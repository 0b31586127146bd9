//! Luhn mod N.

use std::collections::HashSet;

use luhn_core::Text;
use luhn_core::alphabet::Scheme;

use crate::naive::SIZE_LIMIT;
use crate::{compare, rng};

#[test]
fn alphabets_of_every_size() {
    let mut rng = rng();
    let mut printable: Vec<u8> = (b' '..=b'~').collect();
    for size in (0..=95).cycle().take(9600) {
        rng.shuffle(&mut printable);
        // Now and then the text holds a character from outside, or the alphabet a bad one.
        let pool = &printable[..(size + rng.usize(..2)).clamp(1, 95)];
        let text: Vec<u8> = (0..rng.usize(..12))
            .map(|_| *rng.choice(pool).unwrap())
            .collect();
        compare::alphabet(&printable[..size], &text);
        compare::alphabet(&[&printable[..size], &[rng.u8(..)]].concat(), &text);
    }
    // This gives the greatest sum that there can be.
    compare::alphabet(&printable, &vec![printable[94]; SIZE_LIMIT - 1]);
}

#[test]
fn only_odd_sized_alphabets_miss_one_character_errors() {
    for size in 2..=26 {
        let characters = &b"abcdefghijklmnopqrstuvwxyz"[..size];
        let alphabet = Scheme::new(Text::utf8(characters)).unwrap();
        let check = |c: &u8| alphabet.check_character(Text::utf8(&[*c])).unwrap();
        let distinct = HashSet::<_>::from_iter(characters.iter().map(check));
        assert_eq!(distinct.len() == size, size % 2 == 0, "{size}");
    }
}
