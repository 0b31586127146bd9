//! Runs one input through the core and the naive version, and asserts that they agree.
//! The property tests and the fuzz target both feed it.

use std::ops::ControlFlow::Continue;

use super::naive::{self, Failure, LIMIT};
use super::naive_cards;
use crate::luhn::checksum::Role;
use crate::luhn::kernel::{self, swar::Swar};
use crate::luhn::problem::Problem;
use crate::luhn::source::Source;
use crate::luhn::{self, Body, Decimal, Error, Kind, Output, Scheme, Text, TextError};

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

/// The same for text that need not be ASCII.
struct Bytes(Vec<u8>, usize);

impl Output for Bytes {
    fn with_capacity(capacity: usize) -> Self {
        Bytes(Vec::new(), capacity)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
        assert!(self.0.len() <= self.1);
    }
}

pub fn body(bytes: &[u8]) -> Body<'_> {
    Body {
        bytes,
        decode: luhn::decode_utf8,
        pause: || (),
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
    let explained = luhn::explain(text, luhn::verify(text));
    assert_eq!(explained.map_err(failure), verdict, "{bytes:?}");
    let rounded = verdict.is_err() && digits.is_ok_and(|digits| naive::is_rounded(&digits));
    assert_eq!(explained == Err(Problem::Rounded), rounded, "{bytes:?}");

    let appended = naive::read(bytes, LIMIT - 1, "").map(|digits| naive::append(&digits));
    assert_eq!(written(luhn::append(text)), appended, "{bytes:?}");
    let last = appended.map(|number| number.as_bytes()[number.len() - 1] - b'0');
    assert_eq!(luhn::check_digit(text).map_err(failure), last, "{bytes:?}");
}

fn completed(result: Result<Fixed, Error>) -> Result<String, Failure> {
    result.map(|out| out.text).map_err(|error| match error {
        Error::Text(error) => failure(error),
        Error::NoSuchNumber(_) => ("no_such_number", None),
        _ => panic!("{error:?}"),
    })
}

/// Also holds each kind to its two guarantees.
pub fn kind(kind: &'static Kind, bytes: &[u8]) {
    let (name, text) = (kind.name(), utf8(bytes));
    let accepts = |number: &str| kind.verify(utf8(number.as_bytes())).is_ok();
    let verdict = kind.verify(text).map_err(failure);
    assert_eq!(verdict, naive::verify(bytes, name), "{name} {bytes:?}");

    let normalized = written(kind.normalize(text));
    assert_eq!(
        normalized,
        naive::read(bytes, LIMIT, name),
        "{name} {bytes:?}"
    );
    assert_eq!(
        normalized.as_deref().is_ok_and(accepts),
        verdict.is_ok(),
        "{name} {bytes:?}"
    );

    let appended = completed(kind.append(text));
    assert_eq!(appended, naive::complete(bytes, name), "{name} {bytes:?}");
    assert!(
        appended.iter().all(|number| accepts(number)),
        "{name} {bytes:?}"
    );
    let last = appended
        .as_ref()
        .ok()
        .and_then(|number| number.bytes().last());
    assert_eq!(kind.check_character(text).ok(), last, "{name} {bytes:?}");

    // As a second argument the name means the kind, unless it is an alphabet that spells the text.
    if naive::is_alphabet(name.as_bytes()) && naive::values_in(name.as_bytes(), bytes).is_some() {
        alphabet(name.as_bytes(), bytes);
    } else {
        let scheme = Scheme::new(utf8(name.as_bytes())).unwrap();
        assert_eq!(scheme.valid(text), verdict.is_ok(), "{name} {bytes:?}");
        assert_eq!(completed(scheme.append(text)), appended, "{name} {bytes:?}");
        assert!(!scheme.looks_mistaken(text));
    }
}

/// `digits` is what `number` must act as, if anything.
fn number(number: impl Source + Copy, digits: Option<String>) {
    let appended = luhn::append::<_, Fixed>(number).ok().map(|out| out.text);
    assert_eq!(appended, digits.as_deref().map(naive::append));
    let last = appended.and_then(|number| number.bytes().last());
    assert_eq!(
        luhn::check_digit(number).ok().map(|digit| b'0' + digit),
        last
    );
    let valid = digits.is_some_and(|digits| naive::verify(digits.as_bytes(), "").is_ok());
    assert_eq!(luhn::verify(number).is_ok(), valid);
}

pub fn integer(value: i64) {
    number(value, (value >= 0).then(|| value.to_string()));
}

pub fn float(value: f64) {
    // Rust prints a float with no exponent, and with a point only if it has a fraction.
    let digits = (value + 0.0).to_string().parse::<u64>().ok();
    number(
        value,
        digits
            .filter(|&whole| whole < 1 << 53)
            .map(|whole| whole.to_string()),
    );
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
    let values = naive::values_in(characters, bytes);
    let legal = naive::is_alphabet(characters);
    if Kind::named(utf8(characters)).is_ok() && !(legal && values.is_some()) {
        return;
    }
    let alphabet = Scheme::new(utf8(characters));
    assert_eq!(alphabet.is_ok(), legal);
    let Ok(alphabet) = alphabet else { return };
    let (text, radix) = (utf8(bytes), characters.len());
    let values = values.filter(|values| !values.is_empty());

    let passes =
        |values: &[usize]| values.len() >= 2 && naive::sum(values, radix).is_multiple_of(radix);
    assert_eq!(alphabet.valid(text), values.as_deref().is_some_and(passes));
    let check = values.map(|values| characters[naive::check_value(&values, radix)]);
    let bytes_of = |result| completed(result).ok().map(String::into_bytes);
    assert_eq!(
        bytes_of(alphabet.check_character(text)),
        check.map(|c| vec![c])
    );
    assert_eq!(
        bytes_of(alphabet.append(text)),
        check.map(|c| [bytes, &[c]].concat())
    );
}

/// Returns the number of matches.
pub fn cards(bytes: &[u8]) -> usize {
    let (expected, text) = (naive_cards::matches(bytes), String::from_utf8_lossy(bytes));
    let string = |digits: &[u8]| String::from_utf8(digits.to_vec()).unwrap();
    let (mut native, mut portable) = (Vec::new(), Vec::new());
    body(bytes).each_card(|digits| native.push(string(digits)));
    let _ = luhn::cards::search::<Swar>(body(bytes), |card| {
        portable.push((card.span.clone(), string(card.digits())));
        Continue(())
    });
    assert_eq!(portable, expected, "{text:?}");
    assert!(
        native.iter().eq(expected.iter().map(|(_, digits)| digits)),
        "{text:?}"
    );
    assert_eq!(body(bytes).has_card(), !expected.is_empty(), "{text:?}");

    // The naive version changes the matches in a copy, so this shows that all other bytes stay.
    let Bytes(redacted, _) = body(bytes).redact();
    assert_eq!(redacted, naive_cards::redact(bytes), "{text:?}");
    assert!(redacted.len() <= bytes.len(), "{text:?}");
    assert!(!body(&redacted).has_card(), "{text:?}");
    expected.len()
}
