//! More operations on plain decimal numbers, beside the three in `lib.rs`.

use crate::error::Error;
use crate::limits::MAX_BYTES;
use crate::read::scanner::Scanner;
use crate::read::syntax::Syntax;
use crate::read::{Collector, Output, Source, Tally, Text, number};
use crate::sum::Role;

/// Tells whether `number` is valid and holds nothing but digits.
pub fn valid_strict(number: Text) -> bool {
    let Ok(bytes) = number.bytes(MAX_BYTES) else {
        return false;
    };
    Tally::<()>::of_plain_digits(bytes, Role::Number).is_some_and(|tally| tally.verify().is_ok())
}

/// Returns the digits of `number` without separators, whatever its check digit is.
pub fn normalize<O: Output>(number: Text) -> Result<O, Error> {
    Ok(number.read(Role::Number)?.output)
}

/// Builds a number of `total_length` digits from `prefix`, a zero-padded `serial` and a check digit.
pub fn make<O: Output>(prefix: Text, serial: i64, total_length: i32) -> Result<O, Error> {
    let total_length = usize::try_from(total_length).unwrap_or(0);
    if total_length > MAX_BYTES {
        return Err(Error::TooLong);
    }
    let bytes = prefix.bytes(MAX_BYTES)?;
    let mut payload = Collector::new(total_length.max(bytes.len()));
    let scanner = Scanner::new(bytes, prefix.decode, &Syntax::DIGITS);
    let prefix_length = scanner.run(MAX_BYTES, |_, digit| payload.push(digit))?;

    let room = total_length.saturating_sub(prefix_length + 1);
    if room == 0 {
        let least_length = prefix_length + 2;
        return Err(Error::NoRoomForSerial { least_length });
    }
    let mut buffer = itoa::Buffer::new();
    let serial = number::digits_of(serial, &mut buffer)?;
    if serial.len() > room {
        return Err(Error::SerialTooLong { room });
    }
    for _ in serial.len()..room {
        payload.push(b'0');
    }
    for &digit in serial {
        payload.push(digit);
    }
    Ok(payload.finish(Role::Payload).with_check_digit())
}

/// Makes the `error` that verifying `number` gave more precise, where a second look can.
///
/// This is separate from verifying so that a plain yes or no does not pay for it.
pub fn explain(number: Text, error: Error) -> Error {
    if error == Error::WrongCheckDigit && looks_rounded(number.content.unwrap_or_default()) {
        Error::Rounded
    } else {
        error
    }
}

/// A spreadsheet keeps 15 digits of a number, and shows the others as zeros.
fn looks_rounded(bytes: &[u8]) -> bool {
    const KEPT_DIGITS: usize = 15;
    let digits = || bytes.iter().filter(|byte| byte.is_ascii_digit());
    let trailing_zeros = digits().rev().take_while(|&&digit| digit == b'0').count();
    trailing_zeros > 0
        && (KEPT_DIGITS + 1..=KEPT_DIGITS + trailing_zeros).contains(&digits().count())
}
