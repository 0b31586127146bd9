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

/// Reads the bytes that follow the varlena header, from a `depth` of 0. An array or an object is a
/// header, an entry for each key and value, and then their bytes.
pub fn prove_clean(container: &[u8], depth: usize) -> Option<()> {
    let (header, rest) = container.split_first_chunk()?;
    let header = u32::from_ne_bytes(*header);
    let count = (header & JB_CMASK) as usize * if header & JB_FOBJECT == 0 { 1 } else { 2 };
    let (entries, data) = rest.split_at_checked(4 * count)?;

    check_interrupts();
    let mut start = 0;
    for &entry in entries.as_chunks().0 {
        // An entry has either the end of its bytes, or their length.
        let entry = u32::from_ne_bytes(entry);
        let is_length = entry & JENTRY_HAS_OFF == 0;
        let end = (entry & JENTRY_OFFLENMASK) as usize + if is_length { start } else { 0 };
        let aligned = || data.get(start.next_multiple_of(4)..end);
        let may_change = match entry & JENTRY_TYPEMASK {
            JENTRY_ISSTRING => may_change_string::<Palloc>(free_text(data.get(start..end)?)),
            JENTRY_ISNUMERIC => may_change_numeric(without_header(aligned()?)?),
            JENTRY_ISCONTAINER if depth == MAX_DEPTH => true,
            JENTRY_ISCONTAINER => prove_clean(aligned()?, depth + 1).is_none(),
            _ => false,
        };
        if may_change {
            return None;
        }
        start = end;
    }
    Some(())
}

fn may_change_numeric(stored: &[u8]) -> bool {
    numeric::most_digits_in_a_row(stored).is_none_or(|count| count >= MIN_CARD_DIGITS) && {
        let mut text = Bytes::with_capacity_in(32, Palloc);
        numeric::print(stored, |zeros| zeros.min(FREE_ZEROS), &mut text);
        may_change_number::<Palloc>(free_text(&text))
    }
}

/// A number keeps its varlena header, whose first byte tells whether it has one byte or four.
fn without_header(varlena: &[u8]) -> Option<&[u8]> {
    let short_flag = if cfg!(target_endian = "big") { 0x80 } else { 1 };
    let is_short = varlena.first()? & short_flag != 0;
    varlena.get(if is_short { 1 } else { VARHDRSZ }..)
}
