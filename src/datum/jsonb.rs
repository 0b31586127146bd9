//! The stored form of a `jsonb`, read only to tell that a document needs no cleaning. Printing every
//! document instead, a bulk INSERT through a cleaning trigger takes twice as long.
//!
//! The layout is that of PostgreSQL's jsonb.h. It is the same in every version, because `pg_upgrade`
//! keeps the data files. Whatever does not fit it is taken to need cleaning.

use luhn_core::clean::may_change_string;
use luhn_core::limits::MIN_CARD_DIGITS;
use pgrx::pg_sys::{
    JB_CMASK, JB_FOBJECT, JENTRY_HAS_OFF, JENTRY_ISCONTAINER, JENTRY_ISNUMERIC, JENTRY_ISSTRING,
    JENTRY_OFFLENMASK, JENTRY_TYPEMASK, VARHDRSZ,
};

use super::allocator::Palloc;
use super::argument::{check_interrupts, free_text};
use super::numeric;

/// A deeper document is printed, so that this needs little stack.
const MAX_DEPTH: usize = 32;

/// Reads the bytes that follow the varlena header.
pub fn may_need_cleaning(bytes: &[u8]) -> bool {
    is_clean(bytes, 0) != Some(true)
}

/// An array or an object is a header, an entry for each key and value, and then their bytes.
fn is_clean(container: &[u8], depth: usize) -> Option<bool> {
    let (header, rest) = container
        .split_first_chunk()
        .filter(|_| depth < MAX_DEPTH)?;
    let header = u32::from_ne_bytes(*header);
    let count = (header & JB_CMASK) as usize * if header & JB_FOBJECT == 0 { 1 } else { 2 };
    let (entries, data) = rest.split_at_checked(4 * count)?;

    check_interrupts();
    let mut start = 0;
    for entry in entries
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(u32::from_ne_bytes)
    {
        // An entry has either the end of its bytes, or their length.
        let end = (entry & JENTRY_OFFLENMASK) as usize
            + if entry & JENTRY_HAS_OFF == 0 {
                start
            } else {
                0
            };
        let aligned = || data.get(start.next_multiple_of(4)..end);
        let is_entry_clean = match entry & JENTRY_TYPEMASK {
            JENTRY_ISSTRING => !may_change_string::<Palloc>(free_text(data.get(start..end)?)),
            JENTRY_ISNUMERIC => {
                numeric::most_digits_in_a_row(without_header(aligned()?)?)? < MIN_CARD_DIGITS
            }
            JENTRY_ISCONTAINER => is_clean(aligned()?, depth + 1)?,
            _ => true,
        };
        if !is_entry_clean {
            return Some(false);
        }
        start = end;
    }
    Some(true)
}

/// A number keeps its varlena header, whose first byte tells whether it has one byte or four.
fn without_header(varlena: &[u8]) -> Option<&[u8]> {
    let short_flag = if cfg!(target_endian = "little") {
        0x01
    } else {
        0x80
    };
    varlena.get(
        if varlena.first()? & short_flag == 0 {
            VARHDRSZ
        } else {
            1
        }..,
    )
}
