//! Non-ASCII characters in each server encoding.
//!
//! The core cares only for spaces, marks, dashes, bullets and foreign digits; all else is invalid alike. So a
//! table of those serves, where the server's converters would depend on `search_path` and raise on
//! bytes with no Unicode form. tests/encodings.sh checks it against those converters.

use pgrx::pg_sys::{self, pg_enc, pg_enc::*};

use crate::luhn::decode_utf8;

/// The [`crate::luhn::Text::decode`] of the current database.
pub fn decode(bytes: &[u8]) -> Option<(char, usize)> {
    // SAFETY: it only reads a variable that is set before any query runs.
    let encoding = unsafe { pg_sys::GetDatabaseEncoding() };
    decode_as(encoding as pg_enc::Type, bytes)
}

fn decode_as(encoding: pg_enc::Type, bytes: &[u8]) -> Option<(char, usize)> {
    let prefixed = |encoding, prefix: usize| {
        let (character, size) = decode_as(encoding, &bytes[prefix..])?;
        Some((character, prefix + size))
    };
    match (encoding, bytes) {
        (PG_UTF8 | PG_SQL_ASCII, _) => decode_utf8(bytes),
        // MULE_INTERNAL puts a byte that names a character set before each character.
        (PG_MULE_INTERNAL, [0x81..=0x84, ..]) => prefixed(PG_LATIN1, 1),
        (PG_MULE_INTERNAL, [0x8B, ..]) => prefixed(PG_KOI8R, 1),
        (PG_MULE_INTERNAL, [0x91, ..]) => prefixed(PG_EUC_CN, 1),
        (PG_MULE_INTERNAL, [0x92, ..]) => prefixed(PG_EUC_JP, 1),
        (PG_MULE_INTERNAL, [0x93, ..]) => prefixed(PG_EUC_KR, 1),
        (PG_MULE_INTERNAL, [0x95, 0xA1..=0xFE, ..]) => prefixed(PG_EUC_TW, 1),
        (PG_MULE_INTERNAL, _) => None,
        // The long spelling of EUC_TW's first plane.
        (PG_EUC_TW, [0x8E, 0xA1, 0xA1..=0xFE, ..]) => prefixed(PG_EUC_TW, 2),
        (PG_EUC_CN | PG_EUC_JP | PG_EUC_JIS_2004 | PG_EUC_KR | PG_EUC_TW, _) => {
            Some((double_byte(encoding, *bytes.first_chunk()?)?, 2))
        }
        _ => Some((single_byte(encoding, *bytes.first()?)?, 1)),
    }
}

fn single_byte(encoding: pg_enc::Type, byte: u8) -> Option<char> {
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

fn double_byte(encoding: pg_enc::Type, bytes: [u8; 2]) -> Option<char> {
    match (encoding, u16::from_be_bytes(bytes)) {
        (_, 0xA1A1) => Some('\u{3000}'),
        (PG_EUC_JIS_2004, 0xA9A2) => Some('\u{A0}'),
        (PG_EUC_JP | PG_EUC_JIS_2004, 0xA1BE) => Some('\u{2010}'),
        (PG_EUC_JIS_2004, 0xA3FC) | (PG_EUC_TW, 0xA1B9) => Some('\u{2013}'),
        (PG_EUC_JIS_2004, 0xA1BD) | (PG_EUC_TW, 0xA1B7) => Some('\u{2014}'),
        (PG_EUC_JP, 0xA1BD) | (PG_EUC_CN | PG_EUC_KR, 0xA1AA) => Some('\u{2015}'),
        (PG_EUC_JIS_2004, 0xA3C0) => Some('\u{2022}'),
        (PG_EUC_JIS_2004, 0xA1DD) => Some('\u{2212}'),
        (PG_EUC_TW, 0xA4A1..=0xA4AA) => digit('\u{FF10}', bytes[1] - 0xA1),
        (PG_EUC_TW, _) => None,
        (_, 0xA3B0..=0xA3B9) => digit('\u{FF10}', bytes[1] - 0xB0),
        _ => None,
    }
}

fn digit(zero: char, value: u8) -> Option<char> {
    (zero..).nth(value.into())
}
