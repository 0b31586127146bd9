//! The stored form of a `jsonb`, read only to tell that a document needs no cleaning. Printing every
//! document instead, a bulk INSERT through a cleaning trigger takes twice as long.
//!
//! The layout is that of PostgreSQL's jsonb.h. It is the same in every version, because `pg_upgrade`
//! keeps the data files. Whatever does not fit it is taken to need cleaning.

use luhn_core::clean::{Bytes, may_change_number, may_change_string};
use luhn_core::limits::{FREE_ZEROS, MIN_CARD_DIGITS};
use pgrx::pg_sys::{
    JB_CMASK, JB_FOBJECT, JENTRY_HAS_OFF, JENTRY_ISCONTAINER, JENTRY_ISNUMERIC, JENTRY_ISSTRING,
    JENTRY_OFFLENMASK, JENTRY_TYPEMASK, VARHDRSZ,
};

use super::allocator::Palloc;
use super::argument::{check_interrupts, free_text};
use super::numeric;

/// A deeper document is printed, so that this needs little stack.
const MAX_DEPTH: usize = 32;

/// Returns false only if cleaning leaves the document as it is. It reads the bytes that follow the
/// varlena header.
pub fn may_need_cleaning(stored: &[u8]) -> bool {
    may_change_container(stored, 0).unwrap_or(true)
}

/// An array or an object is a header, an entry for each key and value, and then their bytes. Returns
/// `None` if the bytes do not fit that layout.
fn may_change_container(container: &[u8], depth: usize) -> Option<bool> {
    if depth > MAX_DEPTH {
        return Some(true);
    }
    let (header, rest) = container.split_first_chunk()?;
    let header = u32::from_ne_bytes(*header);
    // The header of an object counts its pairs.
    let entries_per_item = if header & JB_FOBJECT == 0 { 1 } else { 2 };
    let entry_count = (header & JB_CMASK) as usize * entries_per_item;
    let (entries, data) = rest.split_at_checked(4 * entry_count)?;

    check_interrupts();
    let mut start = 0;
    for &entry in entries.as_chunks().0 {
        let entry = u32::from_ne_bytes(entry);
        // An entry has either the end of its bytes, or their length.
        let end_or_length = (entry & JENTRY_OFFLENMASK) as usize;
        let end = if entry & JENTRY_HAS_OFF != 0 {
            end_or_length
        } else {
            start + end_or_length
        };
        let aligned = || data.get(start.next_multiple_of(4)..end);
        let may_change = match entry & JENTRY_TYPEMASK {
            JENTRY_ISSTRING => may_change_string::<Palloc>(free_text(data.get(start..end)?)),
            JENTRY_ISNUMERIC => may_change_numeric(without_header(aligned()?)?),
            JENTRY_ISCONTAINER => may_change_container(aligned()?, depth + 1)?,
            _ => false,
        };
        if may_change {
            return Some(true);
        }
        start = end;
    }
    Some(false)
}

fn may_change_numeric(stored: &[u8]) -> bool {
    if numeric::most_digits_in_a_row(stored).is_some_and(|count| count < MIN_CARD_DIGITS) {
        return false;
    }
    let mut text = Bytes::with_capacity_in(32, Palloc);
    numeric::print(stored, |zeros| zeros.min(FREE_ZEROS), &mut text);
    may_change_number::<Palloc>(free_text(&text))
}

/// A number keeps its varlena header, whose first byte tells whether it has one byte or four.
fn without_header(varlena: &[u8]) -> Option<&[u8]> {
    let short_flag = if cfg!(target_endian = "big") { 0x80 } else { 1 };
    let is_short = varlena.first()? & short_flag != 0;
    let header_size = if is_short { 1 } else { VARHDRSZ };
    varlena.get(header_size..)
}
