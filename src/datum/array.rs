//! The `text[]` that `luhn_find_cards` returns. It is measured first, and then written in place.
//!
//! PostgreSQL's array builders would hold every element twice, and a text can have millions of cards.

use luhn_core::cards::{Body, Card};
use luhn_core::clean::Cleaner;
use pgrx::callconv::{BoxRet, FcInfo};
use pgrx::datum::Datum;
use pgrx::pg_sys::{self, ArrayType, VARHDRSZ};
use pgrx::varlena;

use super::buffer::MAX_ALLOCATION;
use super::{OrRaise, Palloc, error};

/// It lives in the current memory context, so it must be returned or dropped within the call.
pub struct CardArray(*mut ArrayType);

pgrx::impl_sql_translatable!(CardArray, "text[]");

/// The layout is that of PostgreSQL's array.h, for one dimension and no NULLs.
#[repr(C)]
struct Header {
    array: ArrayType,
    length: i32,
    lower_bound: i32,
}

/// The elements follow the header. Each is a `text`, padded to the alignment of an `int`.
fn element_size(digits: &[u8]) -> usize {
    (VARHDRSZ + digits.len()).next_multiple_of(4)
}

fn for_each_card(body: Body, cleaner: Cleaner, found: impl FnMut(&Card)) {
    cleaner.text_and_cards::<Palloc>(body, found).or_raise();
}

impl CardArray {
    /// Lists the digits of every card that `cleaner` removes from `body`.
    pub fn of(body: Body, cleaner: Cleaner) -> CardArray {
        const { assert!(size_of::<Header>().is_multiple_of(pg_sys::MAXIMUM_ALIGNOF as usize)) };
        let mut length = 0;
        let mut size = size_of::<Header>();
        for_each_card(body, cleaner, |card| {
            length += 1;
            size += element_size(card.digits());
            if size > MAX_ALLOCATION {
                error::raise_too_many_cards();
            }
        });
        if length == 0 {
            // SAFETY: it only allocates, and pgrx guards it.
            return CardArray(unsafe { pg_sys::construct_empty_array(pg_sys::TEXTOID) });
        }

        // SAFETY: the allocation is aligned and has room for a header. It is zeroed, which makes a
        // header for an array without NULLs. Only `elements` refers to the rest of it.
        let (header, mut elements) = unsafe {
            let header = pg_sys::palloc0(size).cast::<Header>();
            varlena::set_varsize_4b(header.cast(), size as i32);
            (*header).array.ndim = 1;
            (*header).array.elemtype = pg_sys::TEXTOID;
            (*header).length = length;
            (*header).lower_bound = 1;
            let rest = size - size_of::<Header>();
            let elements = std::slice::from_raw_parts_mut(header.add(1).cast::<u8>(), rest);
            (header, elements)
        };
        for_each_card(body, cleaner, |card| {
            let digits = card.digits();
            let element = elements.split_off_mut(..element_size(digits));
            let element = element.expect("the same search finds the same matches");
            element[VARHDRSZ..][..digits.len()].copy_from_slice(digits);
            let size = (VARHDRSZ + digits.len()) as i32;
            // SAFETY: the element starts with room for this header, at a multiple of 4.
            unsafe { varlena::set_varsize_4b(element.as_mut_ptr().cast(), size) };
        });
        CardArray(header.cast())
    }
}

// SAFETY: `CardArray` is declared as `text[]` above, and that is what it holds.
unsafe impl BoxRet for CardArray {
    unsafe fn box_into<'call>(self, call: &mut FcInfo<'call>) -> Datum<'call> {
        // SAFETY: the datum is a whole array.
        unsafe { call.return_raw_datum(self.0.into()) }
    }
}
