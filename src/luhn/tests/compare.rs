//! Runs one input through the core and the naive version, and asserts that they agree.
//! The property tests and the fuzz target both feed it.

use super::naive::{self, Failure, LIMIT};
use crate::luhn::checksum::Role;
use crate::luhn::kernel::{self, swar::Swar};
use crate::luhn::source::Source;
use crate::luhn::{self, Alphabet, Decimal, KINDS, Output, Problem, Text, TextError};

/// An output that, like a datum, cannot grow.
#[derive(Debug)]
pub struct Fixed {
    pub text: String,
    capacity: usize,
}

impl Output for Fixed {
    fn with_capacity(capacity: usize) -> Self {
        assert!(capacity <= LIMIT + 1);
        let text = String::new();
        Fixed { text, capacity }
    }

    fn write(&mut self, bytes: &[u8]) {
        assert!(bytes.is_ascii() && self.text.len() + bytes.len() <= self.capacity);
        self.text.push_str(str::from_utf8(bytes).unwrap());
    }
}

pub fn utf8(bytes: &[u8]) -> Text<'_> {
    Text {
        content: Some(bytes),
        decode: luhn::decode_utf8,
    }
}

fn failure(problem: impl Into<Problem>) -> Failure {
    let problem = problem.into();
    assert!(problem.detail::<String>().ends_with('.'));
    match problem {
        Problem::Unreadable(TextError::InvalidCharacter { position, .. }) => {
            (problem.code(), Some(position))
        }
        _ => (problem.code(), None),
    }
}

fn written(result: Result<Fixed, TextError>) -> Result<String, Failure> {
    result.map(|out| out.text).map_err(failure)
}

pub fn kernels(bytes: &[u8]) {
    let plain = !bytes.is_empty() && bytes.iter().all(u8::is_ascii_digit);
    for (role, end) in [(Role::Number, ""), (Role::Payload, "0")] {
        let expected = plain.then(|| {
            let number = format!("{}{end}", str::from_utf8(bytes).unwrap());
            naive::sum(&naive::values(&number), 10) as u64 % 10
        });
        for sum in [
            kernel::sum(bytes, role),
            kernel::sum_with::<Swar>(bytes, role),
        ] {
            assert_eq!(sum.map(|sum| sum % 10), expected, "{role:?} {bytes:?}");
        }
    }
}

pub fn text(bytes: &[u8]) {
    let text = utf8(bytes);
    let verdict = naive::verify(bytes, "");
    assert_eq!(luhn::verify(text).map_err(failure), verdict, "{bytes:?}");
    let strict = verdict.is_ok() && bytes.iter().all(u8::is_ascii_digit);
    assert_eq!(luhn::valid_strict(text), strict, "{bytes:?}");
    let digits = naive::read(bytes, LIMIT, "");
    assert_eq!(written(luhn::normalize(text)), digits, "{bytes:?}");

    let appended = naive::read(bytes, LIMIT - 1, "").map(|digits| naive::append(&digits));
    assert_eq!(written(luhn::append(text)), appended, "{bytes:?}");
    let last = appended.map(|number| number.as_bytes()[number.len() - 1] - b'0');
    assert_eq!(luhn::check_digit(text).map_err(failure), last, "{bytes:?}");
}

pub fn kinds(bytes: &[u8]) {
    for kind in KINDS {
        let verdict = kind.verify(utf8(bytes)).map_err(failure);
        let name = kind.name();
        assert_eq!(verdict, naive::verify(bytes, name), "{name} {bytes:?}");
    }
}

/// `digits` is what `number` must act as, if anything.
fn number(number: impl Source + Copy, digits: Option<String>) {
    let appended = luhn::append::<_, Fixed>(number).ok().map(|out| out.text);
    assert_eq!(appended, digits.as_deref().map(naive::append));
    let valid = digits.is_some_and(|digits| naive::verify(digits.as_bytes(), "").is_ok());
    assert_eq!(luhn::verify(number).is_ok(), valid);
}

pub fn integer(value: i64) {
    number(value, (value >= 0).then(|| value.to_string()));
}

pub fn decimal(value: u128) {
    let powers = (0..10).rev().map(|power| 10_000_u128.pow(power));
    let mut groups: Vec<[u8; 2]> = powers
        .filter(|&unit| unit <= value)
        .map(|unit| ((value / unit % 10_000) as u16).to_ne_bytes())
        .collect();
    let weight = groups.len().saturating_sub(1) as i16;
    while groups.pop_if(|group| *group == [0, 0]).is_some() {}
    let decimal = Decimal::Finite {
        negative: false,
        weight,
        groups: &groups,
    };
    number(decimal, Some(value.to_string()));
}

pub fn make(prefix: &[u8], serial: i64, total_length: i32) {
    let made = luhn::make::<Fixed>(utf8(prefix), serial, total_length);
    let expected = naive::make(prefix, serial, total_length);
    assert_eq!(
        made.ok().map(|out| out.text),
        expected,
        "{prefix:?} {serial} {total_length}"
    );
}

pub fn alphabet(characters: &[u8], bytes: &[u8]) {
    let alphabet = Alphabet::new(utf8(characters));
    assert_eq!(alphabet.is_ok(), naive::is_alphabet(characters));
    let Ok(alphabet) = alphabet else { return };
    let (text, radix) = (utf8(bytes), characters.len());
    let values = naive::values_in(characters, bytes).filter(|values| !values.is_empty());

    let passes =
        |values: &[usize]| values.len() >= 2 && naive::sum(values, radix).is_multiple_of(radix);
    assert_eq!(alphabet.valid(text), values.as_deref().is_some_and(passes));
    let check = values.map(|values| characters[naive::check_value(&values, radix)]);
    let bytes_of = |result| written(result).ok().map(String::into_bytes);
    assert_eq!(
        bytes_of(alphabet.check_character(text)),
        check.map(|c| vec![c])
    );
    assert_eq!(
        bytes_of(alphabet.append(text)),
        check.map(|c| [bytes, &[c]].concat())
    );
}
