//! `text` and `numeric` arguments, read where PostgreSQL holds them.
//!
//! pgrx's own `&str` would check for UTF-8 on every call, and panic in a LATIN1 database.

use std::marker::PhantomData;

use luhn_core::cards::Body;
use luhn_core::limits::MAX_BYTES;
use luhn_core::{Decimal, Text};
use pgrx::callconv::{Arg, ArgAbi};
use pgrx::pg_sys::{self, Datum, VARHDRSZ};
use pgrx::varlena;

use super::{encoding, numeric};

/// An argument of type `text`.
pub struct TextArgument<'call>(Varlena<'call>);

/// An argument of type `numeric`.
pub struct NumericArgument<'call>(Varlena<'call>);

pgrx::impl_sql_translatable!(TextArgument<'_>, arg_only = "text");
pgrx::impl_sql_translatable!(NumericArgument<'_>, arg_only = "numeric");

impl<'call> TextArgument<'call> {
    /// # Safety
    /// `datum` must point to a `text` that lives for `'call`.
    pub unsafe fn from_datum(datum: Datum) -> Self {
        TextArgument(Varlena(datum, PhantomData))
    }

    /// Reads it as a number or a name. A stored value over the size limit is not fetched.
    pub fn text(self) -> Text<'call> {
        Text {
            content: self.0.bytes(MAX_BYTES),
            decode: encoding::decode,
        }
    }

    /// Reads it as free text, which has no size limit.
    pub fn body(self) -> Body<'call> {
        Body {
            bytes: self.0.bytes(usize::MAX).unwrap_or_default(),
            decode: encoding::decode,
            check_interrupts,
        }
    }
}

/// A cancel or a timeout unwinds from here.
fn check_interrupts() {
    pgrx::check_for_interrupts!();
}

impl<'call> NumericArgument<'call> {
    pub fn decimal(self) -> Decimal<'call> {
        numeric::parse(self.0.bytes(usize::MAX).unwrap_or_default())
    }
}

// SAFETY: the type is declared as `text` above, and borrows for no longer than the call.
unsafe impl<'call> ArgAbi<'call> for TextArgument<'call> {
    unsafe fn unbox_arg_unchecked(argument: Arg<'_, 'call>) -> Self {
        // SAFETY: `text` is a varlena.
        TextArgument(unsafe { Varlena::from_argument(argument) })
    }
}

// SAFETY: the type is declared as `numeric` above, and borrows for no longer than the call.
unsafe impl<'call> ArgAbi<'call> for NumericArgument<'call> {
    unsafe fn unbox_arg_unchecked(argument: Arg<'_, 'call>) -> Self {
        // SAFETY: `numeric` is a varlena.
        NumericArgument(unsafe { Varlena::from_argument(argument) })
    }
}

/// A pointer to one of PostgreSQL's variable-length values, which lives for `'call`.
struct Varlena<'call>(Datum, PhantomData<&'call [u8]>);

impl<'call> Varlena<'call> {
    /// # Safety
    /// The argument's type must be a varlena.
    unsafe fn from_argument(argument: Arg<'_, 'call>) -> Self {
        // SAFETY: any argument can be read as a bare datum.
        let datum = unsafe { argument.unbox_arg_using_from_datum() };
        Varlena(datum.expect("the function is STRICT"), PhantomData)
    }

    /// Returns the bytes after the header. Returns `None` if they would have to be fetched or
    /// decompressed, and there are more than `limit`.
    fn bytes(self, limit: usize) -> Option<&'call [u8]> {
        let mut pointer = self.0.cast_mut_ptr::<pg_sys::varlena>();
        // SAFETY: the first byte of a varlena tells its form. In the two plain forms, the header
        // gives the size of the whole value, and the bytes follow it.
        unsafe {
            let (header_size, size) =
                if varlena::varatt_is_1b(pointer) && !varlena::varatt_is_1b_e(pointer) {
                    (1, varlena::varsize_1b(pointer))
                } else {
                    if !varlena::varatt_is_4b_u(pointer) {
                        pointer = self.detoast(limit)?;
                    }
                    (VARHDRSZ, varlena::varsize_4b(pointer))
                };
            let start = pointer.cast::<u8>().add(header_size);
            Some(std::slice::from_raw_parts(start, size - header_size))
        }
    }

    /// Makes a plain copy with a four-byte header, in the current memory context.
    #[cold]
    fn detoast(self, limit: usize) -> Option<*mut pg_sys::varlena> {
        // SAFETY: both functions take any varlena, and pgrx guards both against an ERROR.
        unsafe {
            let fits = pg_sys::toast_raw_datum_size(self.0) <= limit.saturating_add(VARHDRSZ);
            fits.then(|| pg_sys::pg_detoast_datum(self.0.cast_mut_ptr()))
        }
    }
}
