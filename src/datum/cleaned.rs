//! The results of cleaning. A value that needs no change is handed back as it came, with no copy.

use luhn_core::Output;
use luhn_core::clean::{Bytes, Cleaner};
use pgrx::callconv::{BoxRet, FcInfo};
use pgrx::pg_sys::{self, Datum};

use super::allocator::Palloc;
use super::{JsonArgument, JsonbArgument, OrRaise, TextArgument, TextResult};

/// Declares a result of an SQL type, which holds a value of that type.
macro_rules! cleaned_result {
    ($type:ident, $sql_type:literal) => {
        pub struct $type(Datum);

        pgrx::impl_sql_translatable!($type, $sql_type);

        // SAFETY: the type is declared as `$sql_type`, and its `of` makes only values of that type.
        unsafe impl BoxRet for $type {
            unsafe fn box_into<'call>(self, call: &mut FcInfo<'call>) -> pgrx::datum::Datum<'call> {
                // SAFETY: the value is an argument of this call, or was made in its memory.
                unsafe { call.return_raw_datum(self.0) }
            }
        }
    };
}

cleaned_result!(CleanedText, "text");
cleaned_result!(CleanedJson, "json");
cleaned_result!(CleanedJsonb, "jsonb");

impl CleanedText {
    /// Cleans the argument. A mark replaces only whole characters, so the result is valid text.
    #[inline(always)]
    pub fn by(cleaner: Cleaner, argument: TextArgument) -> Self {
        CleanedText::of(argument, cleaner.text(argument.body()).or_raise())
    }

    fn of(argument: TextArgument, cleaned: Option<Bytes<Palloc>>) -> Self {
        match cleaned {
            Some(text) => CleanedText(TextResult::of(&[&text]).into_datum()),
            None => CleanedText(argument.datum()),
        }
    }
}

impl CleanedJson {
    /// `json` is stored as text, and cleaning keeps it valid.
    pub fn of(argument: JsonArgument, cleaned: Option<Bytes<Palloc>>) -> Self {
        CleanedJson(CleanedText::of(argument.0, cleaned).0)
    }
}

impl CleanedJsonb {
    /// `cleaned` is the text of a document, which PostgreSQL parses.
    pub fn of(argument: JsonbArgument, cleaned: Option<Bytes<Palloc>>) -> Self {
        match cleaned {
            Some(text) => CleanedJsonb(parse_jsonb(text)),
            None => CleanedJsonb(argument.datum()),
        }
    }
}

fn parse_jsonb(mut text: Bytes<Palloc>) -> Datum {
    text.reserve_exact(1);
    text.push(0);
    let arguments = [Some(text.as_ptr().into())];
    // SAFETY: `jsonb_in` takes a C string, and keeps no pointer to it.
    let parsed = unsafe { pgrx::direct_function_call_as_datum(pg_sys::jsonb_in, &arguments) };
    parsed.expect("jsonb_in never returns NULL")
}
