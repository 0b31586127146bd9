//! `text`, `json`, `jsonb` and `numeric` arguments, read where PostgreSQL holds them.
//!
//! pgrx's own `&str` would check for UTF-8 on every call, and panic in a LATIN1 database.

use std::marker::PhantomData;

use luhn_core::cards::Body;
use luhn_core::limits::MAX_BYTES;
use luhn_core::{Decimal, Text};
use pgrx::callconv::{Arg, ArgAbi};
use pgrx::nullable::Nullable;
use pgrx::pg_sys::{self, Datum, VARHDRSZ};
use pgrx::varlena;

use super::{encoding, numeric};

/// An argument of type `text`.
#[derive(Clone, Copy)]
pub struct TextArgument<'call>(Varlena<'call>);

/// An argument of type `json`, which is stored as its text.
#[derive(Clone, Copy)]
pub struct JsonArgument<'call>(pub TextArgument<'call>);

/// An argument of type `jsonb`.
#[derive(Clone, Copy)]
pub struct JsonbArgument<'call>(Varlena<'call>);

/// An argument of type `numeric`.
pub struct NumericArgument<'call>(Varlena<'call>);

pgrx::impl_sql_translatable!(TextArgument<'_>, arg_only = "text");
pgrx::impl_sql_translatable!(JsonArgument<'_>, arg_only = "json");
pgrx::impl_sql_translatable!(JsonbArgument<'_>, arg_only = "jsonb");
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
        free_text(self.0.bytes(usize::MAX).unwrap_or_default())
    }

    /// Returns it in a plain form, for a function of PostgreSQL that takes no other.
    pub(super) fn detoasted(self) -> Self {
        TextArgument(self.0.detoasted())
    }

    pub(super) fn datum(self) -> Datum {
        self.0.0
    }
}

impl<'call> JsonbArgument<'call> {
    /// Returns it in a plain form, and the bytes after its header.
    pub(super) fn stored(self) -> (Datum, &'call [u8]) {
        let plain = self.0.detoasted();
        (plain.0, plain.bytes(usize::MAX).unwrap_or_default())
    }

    pub(super) fn datum(self) -> Datum {
        self.0.0
    }
}

pub(super) fn free_text(bytes: &[u8]) -> Body<'_> {
    Body {
        bytes,
        decode: encoding::decode,
        check_interrupts,
    }
}

/// A cancel or a timeout unwinds from here.
pub(super) fn check_interrupts() {
    pgrx::check_for_interrupts!();
}

impl<'call> NumericArgument<'call> {
    pub fn decimal(self) -> Decimal<'call> {
        numeric::parse(self.0.bytes(usize::MAX).unwrap_or_default())
    }
}

/// Lets pgrx pass an argument of a type that is declared above. `$wrap` makes it from a `Varlena`.
macro_rules! varlena_argument {
    ($type:ident, $wrap:expr) => {
        // SAFETY: the type is declared above, and borrows for no longer than the call.
        unsafe impl<'call> ArgAbi<'call> for $type<'call> {
            unsafe fn unbox_arg_unchecked(argument: Arg<'_, 'call>) -> Self {
                // SAFETY: each of those types is a varlena.
                $wrap(unsafe { Varlena::from_argument(argument) })
            }

            unsafe fn unbox_nullable_arg(argument: Arg<'_, 'call>) -> Nullable<Self> {
                if argument.is_null() {
                    return Nullable::Null;
                }
                // SAFETY: it is not NULL.
                Nullable::Valid(unsafe { Self::unbox_arg_unchecked(argument) })
            }
        }
    };
}

varlena_argument!(TextArgument, TextArgument);
varlena_argument!(JsonArgument, |text| JsonArgument(TextArgument(text)));
varlena_argument!(JsonbArgument, JsonbArgument);
varlena_argument!(NumericArgument, NumericArgument);

/// A pointer to one of PostgreSQL's variable-length values, which lives for `'call`.
#[derive(Clone, Copy)]
struct Varlena<'call>(Datum, PhantomData<&'call [u8]>);

impl<'call> Varlena<'call> {
    /// # Safety
    /// The argument's type must be a varlena.
    unsafe fn from_argument(argument: Arg<'_, 'call>) -> Self {
        // SAFETY: any argument can be read as a bare datum.
        let datum = unsafe { argument.unbox_arg_using_from_datum() };
        Varlena(datum.expect("the argument is not NULL"), PhantomData)
    }

    /// Returns the bytes after the header. Returns `None` if they would have to be fetched or
    /// decompressed, and there are more than `limit`.
    fn bytes(self, limit: usize) -> Option<&'call [u8]> {
        if !self.is_plain() && self.is_longer_than(limit) {
            return None;
        }
        let pointer = self.detoasted().0.cast_mut_ptr::<pg_sys::varlena>();
        // SAFETY: in the two plain forms, the header gives the size of the whole value, and the bytes
        // follow it.
        unsafe {
            let (header_size, size) = if varlena::varatt_is_1b(pointer) {
                (1, varlena::varsize_1b(pointer))
            } else {
                (VARHDRSZ, varlena::varsize_4b(pointer))
            };
            let start = pointer.cast::<u8>().add(header_size);
            Some(std::slice::from_raw_parts(start, size - header_size))
        }
    }

    /// Tells whether its bytes follow its header, uncompressed.
    fn is_plain(self) -> bool {
        let pointer = self.0.cast_mut_ptr::<pg_sys::varlena>();
        // SAFETY: the first byte of a varlena tells its form.
        unsafe {
            (varlena::varatt_is_1b(pointer) && !varlena::varatt_is_1b_e(pointer))
                || varlena::varatt_is_4b_u(pointer)
        }
    }

    /// Measures the value without fetching or decompressing it.
    #[cold]
    fn is_longer_than(self, limit: usize) -> bool {
        // SAFETY: the function takes any varlena, and pgrx guards it against an ERROR.
        let size_with_header = unsafe { pg_sys::toast_raw_datum_size(self.0) };
        size_with_header > limit.saturating_add(VARHDRSZ)
    }

    /// Returns the value itself if it is plain, and else a plain copy.
    fn detoasted(self) -> Self {
        if self.is_plain() {
            self
        } else {
            self.plain_copy()
        }
    }

    /// Makes a plain copy with a four-byte header, in the current memory context.
    #[cold]
    fn plain_copy(self) -> Self {
        // SAFETY: the function takes any varlena, and pgrx guards it against an ERROR.
        let copy = unsafe { pg_sys::pg_detoast_datum(self.0.cast_mut_ptr()) };
        Varlena(copy.into(), PhantomData)
    }
}
