//! What is done with a plain number, of no kind and in no other alphabet.

use super::checksum::Role;
use super::error::Error;
use super::limits::MAX_BYTES;
use super::number;
use super::output::Output;
use super::problem::{Problem, TextError, Verdict};
use super::scanner::Scanner;
use super::source::{Collector, Reading, Source};
use super::syntax::Syntax;
use super::text::Text;

/// The digit, 0 to 9, that completes `payload`.
#[inline(always)]
pub fn check_digit<S: Source>(payload: S) -> Result<u8, S::Error> {
    Ok(payload.tally(Role::Payload)?.check_digit())
}

/// The digits of `payload`, then its check digit.
#[inline(always)]
pub fn append<S: Source, O: Output>(payload: S) -> Result<O, S::Error> {
    Ok(payload.read(Role::Payload)?.complete())
}

/// Whether `number` is valid, and why not.
#[inline(always)]
pub fn verify<S: Source>(number: S) -> Result<(), Problem<S::Error>> {
    number.tally(Role::Number)?.judge()
}

/// Adds to the `verdict` on `number` what only an explanation needs.
pub fn explain(number: Text, verdict: Verdict) -> Verdict {
    // A spreadsheet keeps this many digits of a number, and shows the others as zeros.
    const SIGNIFICANT: usize = 15;
    let bytes = number.content.unwrap_or_default();
    let digits = || bytes.iter().filter(|byte| byte.is_ascii_digit());
    let is_rounded = || {
        let zeros = digits().rev().take_while(|&&digit| digit == b'0').count();
        zeros > 0 && (SIGNIFICANT + 1..=SIGNIFICANT + zeros).contains(&digits().count())
    };
    match verdict {
        Err(Problem::WrongCheckDigit) if is_rounded() => Err(Problem::Rounded),
        verdict => verdict,
    }
}

/// Whether `number` is valid and nothing but digits.
#[inline(always)]
pub fn valid_strict(number: Text) -> bool {
    let reading = number.bytes(MAX_BYTES).ok();
    reading
        .and_then(|bytes| Reading::<()>::of_plain(bytes, Role::Number))
        .is_some_and(|reading| reading.judge::<TextError>().is_ok())
}

/// The digits of `number`, whatever its check digit.
pub fn normalize<O: Output>(number: Text) -> Result<O, TextError> {
    Ok(number.read(Role::Number)?.out)
}

/// The digits of `prefix`, `serial` padded with zeros, and a check digit: `total_length` in all.
pub fn make<O: Output>(prefix: Text, serial: i64, total_length: i32) -> Result<O, Error> {
    let total = usize::try_from(total_length).unwrap_or(0);
    if total > MAX_BYTES {
        return Err(TextError::TooLong.into());
    }
    let bytes = prefix.bytes(MAX_BYTES)?;
    let mut payload = Collector::new(total.max(bytes.len()));
    let scanner = Scanner::new(bytes, prefix.decode, &Syntax::DIGITS);
    let used = scanner.run(MAX_BYTES, |_, digit| payload.push(digit))?;
    let room = total.saturating_sub(used + 1);
    if room == 0 {
        return Err(Error::NoRoomForSerial { least: used + 2 });
    }
    let mut buffer = itoa::Buffer::new();
    let serial = number::digits_of(serial, &mut buffer)?;
    let padding = room.checked_sub(serial.len());
    for _ in 0..padding.ok_or(Error::SerialTooLong { room })? {
        payload.push(b'0');
    }
    serial.iter().for_each(|&digit| payload.push(digit));
    Ok(payload.finish(Role::Payload).complete())
}
