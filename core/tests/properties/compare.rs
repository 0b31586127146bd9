//! Runs one input through the core and through the naive version, and asserts that they agree.
//! Both the property tests and the fuzzer call these functions.

use std::ops::Range;

use allocator_api2::alloc::Global;
use luhn_core::alphabet::Scheme;
use luhn_core::cards::finder::{NativeFinder, PortableFinder};
use luhn_core::cards::{Body, Card, Excuses, Rule, Search};
use luhn_core::clean::{Cleaner, Pattern, encode_utf8};
use luhn_core::kind::Kind;
use luhn_core::sum::{PortableKernel, Role, kernel};
use luhn_core::{Decimal, Error, Output, Source, Text};

use crate::naive::cards::Match;
use crate::naive::{self, Failure, SIZE_LIMIT};

/// An output that, like a value in PostgreSQL, cannot grow past its capacity.
pub struct Fixed {
    bytes: Vec<u8>,
    capacity: usize,
}

impl Output for Fixed {
    fn with_capacity(capacity: usize) -> Self {
        let bytes = Vec::new();
        Fixed { bytes, capacity }
    }

    fn write(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes);
        assert!(self.bytes.len() <= self.capacity, "wrote past the capacity");
    }
}

pub fn body(bytes: &[u8]) -> Body<'_> {
    Body {
        bytes,
        decode: luhn_core::read::decode_utf8,
        check_interrupts: || (),
    }
}

fn to_failure(error: Error) -> Failure {
    assert!(error.detail().is_some_and(|detail| detail.ends_with('.')));
    let position = match error {
        Error::InvalidCharacter { position, .. } => Some(position),
        _ => None,
    };
    let code = error.code();
    Failure { code, position }
}

/// Puts the result of an operation that writes a number into the naive version's terms.
fn written(result: Result<Fixed, Error>) -> Result<String, Failure> {
    match result {
        Ok(output) => {
            assert!(output.bytes.is_ascii() && output.capacity <= SIZE_LIMIT + 1);
            Ok(String::from_utf8(output.bytes).unwrap())
        }
        Err(Error::WrongPayloadLength { .. } | Error::AllZeros | Error::WrongSiren) => {
            naive::fail("no_such_number")
        }
        Err(error) => Err(to_failure(error)),
    }
}

fn last_byte(number: &str) -> u8 {
    number.as_bytes()[number.len() - 1]
}

pub fn kernels(bytes: &[u8]) {
    let is_digits = !bytes.is_empty() && bytes.iter().all(u8::is_ascii_digit);
    for (role, ending) in [(Role::Number, ""), (Role::Payload, "0")] {
        let expected = is_digits.then(|| {
            let number = format!("{}{ending}", str::from_utf8(bytes).unwrap());
            naive::sum_mod_n(&naive::digit_values(&number), 10) as u64
        });
        let native = kernel::sum(bytes, role);
        let portable = kernel::sum_with::<PortableKernel>(bytes, role);
        assert_eq!(native.map(|sum| sum % 10), expected, "{role:?} {bytes:?}");
        assert_eq!(portable.map(|sum| sum % 10), expected, "{role:?} {bytes:?}");
    }
}

pub fn text(bytes: &[u8]) {
    let text = Text::utf8(bytes);

    let expected = naive::verify(bytes);
    let verified = luhn_core::verify(text);
    assert_eq!(verified.map_err(to_failure), expected, "{bytes:?}");

    let is_strict = expected.is_ok() && bytes.iter().all(u8::is_ascii_digit);
    assert_eq!(luhn_core::valid_strict(text), is_strict, "{bytes:?}");

    let digits = naive::text::read_digits(bytes, SIZE_LIMIT);
    assert_eq!(written(luhn_core::normalize(text)), digits, "{bytes:?}");

    if let Err(error) = verified {
        let explained = luhn_core::explain(text, error);
        assert_eq!(Err(to_failure(explained)), expected, "{bytes:?}");
        let is_rounded = digits.is_ok_and(|digits| naive::looks_rounded(&digits));
        assert_eq!(explained == Error::Rounded, is_rounded, "{bytes:?}");
    }

    let payload = naive::text::read_digits(bytes, SIZE_LIMIT - 1);
    let appended = payload.map(|digits| naive::append(&digits));
    assert_eq!(written(luhn_core::append(text)), appended, "{bytes:?}");

    let check_digit = luhn_core::check_digit(text).map_err(to_failure);
    let last_digit = appended.map(|number| last_byte(&number) - b'0');
    assert_eq!(check_digit, last_digit, "{bytes:?}");
}

pub fn kind(kind: &'static Kind, bytes: &[u8]) {
    let (name, text) = (kind.name(), Text::utf8(bytes));
    let accepts = |number: &str| kind.verify(Text::utf8(number)).is_ok();

    let verified = kind.verify(text).map_err(to_failure);
    let expected = naive::kinds::verify(bytes, name);
    assert_eq!(verified, expected, "{name} {bytes:?}");

    let normalized = written(kind.normalize(text));
    let expected = naive::text::read_number(bytes, name);
    assert_eq!(normalized, expected, "{name} {bytes:?}");

    // Normalizing never changes whether a number is valid.
    let is_still_valid = normalized.as_deref().is_ok_and(accepts);
    assert_eq!(is_still_valid, verified.is_ok(), "{name} {bytes:?}");

    let appended = written(kind.append(text));
    let expected = naive::kinds::append(bytes, name);
    assert_eq!(appended, expected, "{name} {bytes:?}");

    // Whatever is appended is valid.
    let number = appended.as_deref().ok();
    assert!(number.is_none_or(accepts), "{name} {bytes:?}");
    let check_character = kind.check_character(text).ok();
    assert_eq!(check_character, number.map(last_byte), "{name} {bytes:?}");

    // As a second argument, the name always means the kind.
    let scheme = Scheme::new(Text::utf8(name)).unwrap();
    assert_eq!(scheme.is_valid(text), verified.is_ok(), "{name} {bytes:?}");
    assert_eq!(written(scheme.append(text)), appended, "{name} {bytes:?}");
    assert_eq!(scheme.check_character(text).ok(), check_character);
    assert!(!scheme.looks_mistaken(text), "{name} {bytes:?}");
}

/// `number` must act as `digits`, or be rejected if there are none.
fn number(number: impl Source + Copy, digits: Option<String>) {
    let expected = digits.as_deref().map(naive::append);
    let appended = luhn_core::append(number).ok();
    assert_eq!(
        appended.map(|output| written(Ok(output)).unwrap()),
        expected
    );

    let last_digit = expected.map(|number| last_byte(&number) - b'0');
    assert_eq!(luhn_core::check_digit(number).ok(), last_digit);

    let is_valid = digits.is_some_and(|digits| naive::verify(digits.as_bytes()).is_ok());
    assert_eq!(luhn_core::verify(number).is_ok(), is_valid);
}

pub fn integer(value: i64) {
    number(value, (value >= 0).then(|| value.to_string()));
}

pub fn float(value: f64) {
    number(value, digits_of_float(value, 1 << 53));
    let single = value as f32;
    number(single, digits_of_float(single.into(), 1 << 24));
}

fn digits_of_float(value: f64, limit: u64) -> Option<String> {
    // Rust prints a float with no exponent, and with a point only if it has a fraction. Adding 0.0
    // turns -0.0 into 0.0.
    let whole: u64 = (value + 0.0).to_string().parse().ok()?;
    (whole < limit).then(|| whole.to_string())
}

pub fn decimal(value: u128) {
    let units = (0..10).rev().map(|power| 10_000_u128.pow(power));
    let mut groups: Vec<[u8; 2]> = units
        .filter(|&unit| unit <= value)
        .map(|unit| ((value / unit % 10_000) as u16).to_ne_bytes())
        .collect();
    let weight = groups.len().saturating_sub(1) as i16;
    while groups.last() == Some(&[0, 0]) {
        groups.pop();
    }
    let decimal = Decimal::Finite {
        negative: false,
        weight,
        groups: &groups,
    };
    number(decimal, Some(value.to_string()));
}

pub fn make(prefix: &[u8], serial: i64, total_length: i32) {
    let made = luhn_core::make(Text::utf8(prefix), serial, total_length).ok();
    let made = made.map(|output| written(Ok(output)).unwrap());
    let expected = naive::make(prefix, serial, total_length);
    assert_eq!(made, expected, "{prefix:?} {serial} {total_length}");
}

pub fn alphabet(characters: &[u8], bytes: &[u8]) {
    if Kind::named(Text::utf8(characters)).is_ok() {
        return;
    }
    let is_legal = naive::is_alphabet(characters);
    let values = naive::values_in(characters, bytes);
    let scheme = Scheme::new(Text::utf8(characters));
    assert_eq!(scheme.is_ok(), is_legal, "{characters:?}");
    let Ok(scheme) = scheme else { return };

    let (text, radix) = (Text::utf8(bytes), characters.len());
    let passes = |values: &[usize]| values.len() >= 2 && naive::sum_mod_n(values, radix) == 0;
    assert_eq!(scheme.is_valid(text), values.as_deref().is_some_and(passes));

    let is_mistaken = naive::looks_mistaken(characters, bytes);
    assert_eq!(scheme.looks_mistaken(text), is_mistaken, "{characters:?}");

    let payload = values.filter(|values| !values.is_empty());
    let check = payload.map(|values| characters[naive::check_value(&values, radix)]);
    assert_eq!(scheme.check_character(text).ok(), check);

    let appended = written(scheme.append(text)).ok().map(String::into_bytes);
    assert_eq!(appended, check.map(|check| [bytes, &[check]].concat()));
}

fn to_match(card: &Card) -> Match {
    let digits = String::from_utf8(card.digits().to_vec()).unwrap();
    let span = card.span.clone();
    Match { span, digits }
}

/// Returns the number of cards.
pub fn cards(bytes: &[u8], rule: Rule) -> usize {
    match rule {
        Rule::Plain => finders_find_the_same::<false>(bytes),
        Rule::Wide => finders_find_the_same::<true>(bytes),
    }
    clean_text_by(rule, bytes, false).1
}

fn finders_find_the_same<const WIDE: bool>(bytes: &[u8]) {
    let native = Search::<NativeFinder, WIDE>::new(body(bytes), Excuses::Apply);
    let portable = Search::<PortableFinder, WIDE>::new(body(bytes), Excuses::Apply);
    let to_match = |card| to_match(&card);
    assert!(native.map(to_match).eq(portable.map(to_match)), "{bytes:?}");
}

/// The naive version's stand-in for a regular expression.
struct Keep;

impl Pattern for Keep {
    fn for_each_match(&self, text: &[u8], found: &mut dyn FnMut(Range<usize>)) {
        naive::clean::keep_matches(text).into_iter().for_each(found);
    }
}

pub fn cleaner(has_keep: bool) -> Cleaner<'static> {
    let keep = has_keep.then_some(&Keep as &dyn Pattern);
    Cleaner {
        rule: Rule::Wide,
        keep,
        encode: encode_utf8,
    }
}

/// Returns the cleaned text.
pub fn clean_text(bytes: &[u8], has_keep: bool) -> Vec<u8> {
    clean_text_by(Rule::Wide, bytes, has_keep).0
}

/// Returns the cleaned text, and the number of cards.
fn clean_text_by(rule: Rule, bytes: &[u8], has_keep: bool) -> (Vec<u8>, usize) {
    let text = String::from_utf8_lossy(bytes);
    let cleaner = Cleaner {
        rule,
        ..cleaner(has_keep)
    };
    let mut found = Vec::new();
    let changed = cleaner.text_and_cards::<Global>(body(bytes), |card| found.push(to_match(card)));
    let cleaned = changed
        .unwrap()
        .map_or(bytes.to_vec(), |cleaned| cleaned.to_vec());

    // The naive version changes the cards in a copy, so this shows that all other bytes stay.
    let (expected, expected_cards) = naive::clean::text(bytes, rule == Rule::Wide, has_keep);
    assert_eq!(found, expected_cards, "{text:?}");
    assert_eq!(
        cleaned.escape_ascii().to_string(),
        expected.escape_ascii().to_string(),
        "{text:?}"
    );

    // A text has a card exactly when it changes, and exactly when a card is listed.
    let has_card = cleaner.has_card::<Global>(body(bytes));
    assert_eq!(has_card, cleaned != bytes, "{text:?}");
    assert_eq!(has_card, !found.is_empty(), "{text:?}");

    assert!(cleaned.len() <= bytes.len(), "{text:?} grew");
    let again = cleaner.text::<Global>(body(&cleaned));
    assert_eq!(again, Ok(None), "{text:?} changed again");
    (cleaned, found.len())
}

/// Returns the cleaned document, or `None` if `bytes` is no JSON.
pub fn clean_json(bytes: &[u8], has_keep: bool) -> Option<Vec<u8>> {
    let text = String::from_utf8_lossy(bytes);
    let clean = |bytes: &[u8]| cleaner(has_keep).json::<Global>(body(bytes));
    let Some(expected) = naive::json::clean(bytes, has_keep) else {
        assert_eq!(clean(bytes), Err(Error::NotJson), "{text:?}");
        return None;
    };
    let cleaned = clean(bytes)
        .unwrap()
        .map_or(bytes.to_vec(), |cleaned| cleaned.to_vec());
    assert_eq!(
        cleaned.escape_ascii().to_string(),
        expected.escape_ascii().to_string(),
        "{text:?}"
    );
    assert_eq!(
        naive::json::shape(&cleaned),
        naive::json::shape(bytes),
        "{text:?}"
    );
    assert_eq!(clean(&cleaned), Ok(None), "{text:?} changed again");
    Some(cleaned)
}
