//! `text` and `numeric` arguments, read in place.
//!
//! pgrx's `&str` would check UTF-8 on every call, and panic on the bytes of a LATIN1 database.

use pgrx::callconv::{Arg, ArgAbi};
use pgrx::pg_sys::{self, Datum};
use pgrx::varlena;

use super::encoding;
use crate::luhn::{Body, Decimal, MAX_BYTES, Text};

pgrx::impl_sql_translatable!(Text<'_>, arg_only = "text");
pgrx::impl_sql_translatable!(Body<'_>, arg_only = "text");
pgrx::impl_sql_translatable!(Decimal<'_>, arg_only = "numeric");

// SAFETY: `Text` is declared as `text` above, and borrows for no longer than the call.
unsafe impl<'call> ArgAbi<'call> for Text<'call> {
    #[inline(always)]
    unsafe fn unbox_arg_unchecked(arg: Arg<'_, 'call>) -> Self {
        // SAFETY: the argument is `text`, and not NULL.
        unsafe { text(datum(arg)) }
    }
}

// SAFETY: `Body` is declared as `text` above, and borrows for no longer than the call.
unsafe impl<'call> ArgAbi<'call> for Body<'call> {
    #[inline(always)]
    unsafe fn unbox_arg_unchecked(arg: Arg<'_, 'call>) -> Self {
        Body {
            // SAFETY: `text` is a varlena. With no limit, it is always fetched.
            bytes: unsafe { content(datum(arg), usize::MAX) }.unwrap_or_default(),
            decode: encoding::decode,
            pause: serve_interrupts,
        }
    }
}

/// A cancel or timeout unwinds from here.
fn serve_interrupts() {
    pgrx::check_for_interrupts!();
}

// SAFETY: `Decimal` is declared as `numeric` above, and borrows for no longer than the call.
unsafe impl<'call> ArgAbi<'call> for Decimal<'call> {
    #[inline(always)]
    unsafe fn unbox_arg_unchecked(arg: Arg<'_, 'call>) -> Self {
        // SAFETY: `numeric` is a varlena. The largest has 74 kB, so it is always fetched.
        decimal(unsafe { content(datum(arg), MAX_BYTES) }.unwrap_or_default())
    }
}

/// # Safety
/// `datum` must point to a `text` that lives as long as the result.
#[inline(always)]
pub unsafe fn text<'call>(datum: Datum) -> Text<'call> {
    Text {
        // SAFETY: `text` is a varlena.
        content: unsafe { content(datum, MAX_BYTES) },
        decode: encoding::decode,
    }
}

#[inline(always)]
fn datum(arg: Arg) -> Datum {
    // SAFETY: any argument can be read as a bare datum.
    unsafe { arg.unbox_arg_using_from_datum() }.expect("the function is STRICT")
}

/// The bytes of a varlena, or `None` if they would have to be fetched or decompressed and are over
/// the `limit`.
///
/// # Safety
/// `datum` must point to a varlena that lives as long as the result.
#[inline(always)]
unsafe fn content<'call>(datum: Datum, limit: usize) -> Option<&'call [u8]> {
    // SAFETY: a varlena's first byte tells its form; a plain one's header gives the size of what follows.
    unsafe {
        let mut pointer = datum.cast_mut_ptr::<pg_sys::varlena>();
        if varlena::varatt_is_1b(pointer) && !varlena::varatt_is_1b_e(pointer) {
            let size = varlena::varsize_1b(pointer) - 1;
            return Some(std::slice::from_raw_parts(
                pointer.cast::<u8>().add(1),
                size,
            ));
        }
        if !varlena::varatt_is_4b_u(pointer) {
            pointer = detoast(datum, limit)?;
        }
        let size = varlena::varsize_4b(pointer) - pg_sys::VARHDRSZ;
        let start = pointer.cast::<u8>().add(pg_sys::VARHDRSZ);
        Some(std::slice::from_raw_parts(start, size))
    }
}

/// A plain copy with a 4-byte header, in the current memory context.
///
/// # Safety
/// `datum` must point to a varlena.
#[cold]
unsafe fn detoast(datum: Datum, limit: usize) -> Option<*mut pg_sys::varlena> {
    // SAFETY: both take any varlena, and pgrx guards both against an ERROR. The size is the header's.
    unsafe {
        let fits = pg_sys::toast_raw_datum_size(datum) <= limit.saturating_add(pg_sys::VARHDRSZ);
        fits.then(|| pg_sys::pg_detoast_datum(datum.cast_mut_ptr()))
    }
}

/// Reads the stored form of a `numeric`, which spares the detour through `numeric_out`. The layout
/// is that of PostgreSQL's numeric.c; `pg_upgrade` keeps data files, so it is the same in every version.
#[inline(always)]
fn decimal(bytes: &[u8]) -> Decimal<'_> {
    let [header, rest @ ..] = bytes.as_chunks().0 else {
        return Decimal::NotFinite;
    };
    let header = u16::from_ne_bytes(*header);
    match (header >> 14, rest) {
        // The short form: sign in bit 13, and a signed weight in the low 7 bits.
        (0b10, groups) => Decimal::Finite {
            negative: header & 0x2000 != 0,
            weight: (header << 9).cast_signed() >> 9,
            groups,
        },
        // The long form: the weight has a word to itself.
        (sign @ (0b00 | 0b01), [weight, groups @ ..]) => Decimal::Finite {
            negative: sign == 0b01,
            weight: i16::from_ne_bytes(*weight),
            groups,
        },
        _ => Decimal::NotFinite,
    }
}
