//! Characters that are not ASCII, in each server encoding.
//!
//! The core only needs to recognize spaces, invisible characters, dashes, bullets and foreign digits, so
//! a table of those is enough. The server's converters would depend on `search_path`, and raise an
//! error for bytes that have no Unicode form. tests/functions/encodings.sh checks the table against them.

// If a version of PostgreSQL lacks one of these names, it becomes a pattern that matches everything.
#![deny(unreachable_patterns, non_snake_case)]

use std::char::REPLACEMENT_CHARACTER;

use luhn_core::read::decode_utf8;
use pgrx::pg_sys::pg_enc::{Type as Encoding, *};

/// This is the [`luhn_core::read::Decoder`] for the current database.
pub fn decode(bytes: &[u8]) -> (char, usize) {
    decode_as(of_database(), bytes)
}

pub fn of_database() -> Encoding {
    // With pgrx's guard around this call, the wide rule takes 9 to 17% longer on prose that is not ASCII.
    unsafe extern "C" {
        fn GetDatabaseEncoding() -> std::ffi::c_int;
    }
    // SAFETY: it only reads a variable that is set before any query runs, and cannot raise an ERROR.
    unsafe { GetDatabaseEncoding() as Encoding }
}

fn decode_as(encoding: Encoding, bytes: &[u8]) -> (char, usize) {
    if matches!(encoding, PG_UTF8 | PG_SQL_ASCII) {
        return decode_utf8(bytes);
    }
    let length = character_length(encoding, bytes[0]).min(bytes.len());
    let character = look_up(encoding, &bytes[..length]);
    (character.unwrap_or(REPLACEMENT_CHARACTER), length)
}

fn character_length(encoding: Encoding, first_byte: u8) -> usize {
    match (encoding, first_byte) {
        (PG_EUC_TW, 0x8E) => 4,
        (PG_EUC_JP | PG_EUC_JIS_2004, 0x8F) => 3,
        (PG_EUC_CN | PG_EUC_JP | PG_EUC_JIS_2004 | PG_EUC_KR | PG_EUC_TW, _) => 2,
        #[cfg(not(feature = "pg19"))]
        (PG_MULE_INTERNAL, _) => match first_byte {
            0x81..=0x8D => 2,
            0x90..=0x9B => 3,
            0x9C..=0x9D => 4,
            _ => 1,
        },
        _ => 1,
    }
}

/// Looks up the bytes of one whole character.
fn look_up(encoding: Encoding, bytes: &[u8]) -> Option<char> {
    match (encoding, bytes) {
        // MULE_INTERNAL puts a byte that names a character set before each character. It is gone in 19.
        #[cfg(not(feature = "pg19"))]
        (PG_MULE_INTERNAL, [character_set, rest @ ..]) => match character_set {
            0x81..=0x84 => look_up(PG_LATIN1, rest),
            0x8B => look_up(PG_KOI8R, rest),
            0x91 => look_up(PG_EUC_CN, rest),
            0x92 => look_up(PG_EUC_JP, rest),
            0x93 => look_up(PG_EUC_KR, rest),
            0x95 => look_up(PG_EUC_TW, rest),
            _ => None,
        },
        // EUC_TW has a second, longer spelling for the characters of its first plane.
        (PG_EUC_TW, [0x8E, 0xA1, rest @ ..]) => look_up(PG_EUC_TW, rest),
        (_, &[first, second]) => double_byte(encoding, [first, second]),
        (_, &[byte]) if character_length(encoding, byte) == 1 => single_byte(encoding, byte),
        _ => None,
    }
}

fn single_byte(encoding: Encoding, byte: u8) -> Option<char> {
    let windows = matches!(encoding, PG_WIN874 | PG_WIN1250 | PG_WIN1251 | PG_WIN1252)
        || matches!(encoding, PG_WIN1253 | PG_WIN1254 | PG_WIN1255 | PG_WIN1256)
        || matches!(encoding, PG_WIN1257 | PG_WIN1258);
    match (encoding, byte) {
        (PG_KOI8R | PG_KOI8U, 0x9A) | (PG_WIN866, 0xFF) => Some('\u{A0}'),
        (PG_KOI8R | PG_KOI8U | PG_WIN866, _) => None,
        (_, 0xA0) => Some('\u{A0}'),
        (_, 0x95) if windows => Some('\u{2022}'),
        (_, 0x96) if windows => Some('\u{2013}'),
        (_, 0x97) if windows => Some('\u{2014}'),
        (PG_ISO_8859_7 | PG_WIN1253, 0xAF) | (PG_LATIN6, 0xBD) => Some('\u{2015}'),
        (PG_ISO_8859_8 | PG_WIN1255 | PG_WIN1256, 0xFD) => Some('\u{200E}'),
        (PG_ISO_8859_8 | PG_WIN1255 | PG_WIN1256, 0xFE) => Some('\u{200F}'),
        (PG_WIN874, 0xF0..=0xF9) => digit('\u{E50}', byte - 0xF0),
        _ => None,
    }
}

fn double_byte(encoding: Encoding, bytes: [u8; 2]) -> Option<char> {
    match (encoding, u16::from_be_bytes(bytes)) {
        (_, 0xA1A1) => Some('\u{3000}'),
        (PG_EUC_JIS_2004, 0xA9A2) => Some('\u{A0}'),
        (PG_EUC_JP | PG_EUC_JIS_2004, 0xA1BE) => Some('\u{2010}'),
        (PG_EUC_JIS_2004, 0xA3FC) | (PG_EUC_TW, 0xA1B9) => Some('\u{2013}'),
        (PG_EUC_JIS_2004, 0xA1BD) | (PG_EUC_TW, 0xA1B7) => Some('\u{2014}'),
        (PG_EUC_JP, 0xA1BD) | (PG_EUC_CN | PG_EUC_KR, 0xA1AA) => Some('\u{2015}'),
        (PG_EUC_JIS_2004, 0xA3C0) => Some('\u{2022}'),
        (PG_EUC_JIS_2004, 0xA1DD) => Some('\u{2212}'),
        (PG_EUC_JP, 0xA1DD) | (PG_EUC_JIS_2004, 0xA2B1) | (PG_EUC_TW, 0xA2B1) => Some('\u{FF0D}'),
        (PG_EUC_CN | PG_EUC_KR, 0xA3AD) => Some('\u{FF0D}'),
        (PG_EUC_TW, 0xA4A1..=0xA4AA) => digit('\u{FF10}', bytes[1] - 0xA1),
        (PG_EUC_TW, _) => None,
        (_, 0xA3B0..=0xA3B9) => digit('\u{FF10}', bytes[1] - 0xB0),
        _ => None,
    }
}

/// Returns the digit with that value in the set that starts at `zero`.
fn digit(zero: char, value: u8) -> Option<char> {
    (zero..).nth(value.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_no_break_space_is_read_in_each_encoding() {
        assert_eq!(decode_as(PG_UTF8, b"\xC2\xA01"), ('\u{A0}', 2));
        assert_eq!(decode_as(PG_LATIN1, b"\xA01"), ('\u{A0}', 1));
        assert_eq!(decode_as(PG_KOI8R, b"\x9A1"), ('\u{A0}', 1));
        assert_eq!(decode_as(PG_EUC_JIS_2004, b"\xA9\xA21"), ('\u{A0}', 2));
    }

    #[test]
    fn a_character_that_is_cut_short_stays_within_the_text() {
        for encoding in 0..=PG_KOI8U {
            for byte in 0x80..=0xFF {
                assert_eq!(decode_as(encoding, &[byte]).1, 1, "{encoding} {byte}");
            }
        }
    }
}
