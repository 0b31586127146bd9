//! Spells the character of a JSON `\u` escape in the database's encoding, as `jsonb` would.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use luhn_core::clean::encode_utf8;
use pgrx::PgSqlErrorCode::{ERRCODE_FEATURE_NOT_SUPPORTED, ERRCODE_UNTRANSLATABLE_CHARACTER};
use pgrx::pg_sys::pg_enc::{PG_SQL_ASCII, PG_UTF8};
use pgrx::pg_sys::{self, PgTryBuilder};

const UNKNOWN: u32 = 0;
const LACKING: u32 = u32::MAX;

/// The bytes of each character that this connection has met. Before PostgreSQL 16, only an error tells
/// that the encoding lacks one, and a stranger's text must not cost an error for each escape.
static SPELLINGS: [AtomicU32; 1 << 16] = [const { AtomicU32::new(UNKNOWN) }; 1 << 16];

/// This is the [`luhn_core::clean::Encoder`] for the current database.
pub fn encode(character: char, bytes: &mut [u8; 4]) -> Option<usize> {
    if matches!(super::encoding::of_database(), PG_UTF8 | PG_SQL_ASCII) {
        return encode_utf8(character, bytes);
    }
    // The few characters past U+FFFF that another encoding has are no digits, letters or joints.
    let known = SPELLINGS.get(character as usize)?;
    if known.load(Relaxed) == UNKNOWN {
        known.store(convert(character), Relaxed);
    }
    let spelling = Some(known.load(Relaxed)).filter(|&spelling| spelling != LACKING)?;
    *bytes = spelling.to_ne_bytes();
    Some(bytes.iter().take_while(|&&byte| byte != 0).count())
}

#[cold]
fn convert(character: char) -> u32 {
    // A conversion holds no lock or other resource, so its error needs no rollback.
    PgTryBuilder::new(|| {
        // This is `MAX_UNICODE_EQUIVALENT_STRING`, and a zero.
        let mut spelling = [0; 17];
        // SAFETY: the function writes a C string of at most that size, and pgrx guards it.
        unsafe { pg_sys::pg_unicode_to_server(character.into(), spelling.as_mut_ptr()) };
        match spelling {
            [first @ (1..), second, third, fourth, 0, ..] => {
                u32::from_ne_bytes([first, second, third, fourth])
            }
            _ => LACKING,
        }
    })
    .catch_when(ERRCODE_UNTRANSLATABLE_CHARACTER, |_| LACKING)
    .catch_when(ERRCODE_FEATURE_NOT_SUPPORTED, |_| LACKING)
    .execute()
}
