//! Cleans a `jsonb` as a text whose size follows the stored size. PostgreSQL's own output function
//! writes every zero of `1e131071`, so that a document of 74 kB would take gigabytes.

use luhn_core::clean::{Bytes, Cleaner, print_string};
use luhn_core::limits::{FREE_ZEROS, MAX_ZEROS};
use luhn_core::{Error, Output};
use pgrx::pg_sys::{self, Datum, JsonbIteratorToken::*, JsonbValue, jbvType};

use super::argument::{JsonbArgument, check_interrupts, free_text};
use super::{allocator::Palloc, jsonb, numeric};

/// Returns the text of the cleaned document, if that differs.
pub fn clean(argument: JsonbArgument, cleaner: Cleaner) -> Result<Option<Bytes<Palloc>>, Error> {
    let (datum, stored) = argument.stored();
    if jsonb::prove_clean(stored, 0).is_some() {
        return Ok(None);
    }
    // Past the limit, the text still has the same values and cards, but fewer decimal places.
    let (mut text, mut long_zeros) = (Output::with_capacity(stored.len() + 16), 0);
    let allow_zeros = |zeros: i32| {
        long_zeros += if zeros > FREE_ZEROS { zeros.into() } else { 0 };
        let is_cut = zeros > FREE_ZEROS && long_zeros > MAX_ZEROS;
        if is_cut { FREE_ZEROS } else { zeros }
    };
    // SAFETY: the datum is the argument's.
    unsafe { print(datum, allow_zeros, &mut text) };
    match cleaner.json(free_text(&text))? {
        Some(_) if long_zeros > MAX_ZEROS => Err(Error::TooManyZeros),
        cleaned => Ok(cleaned),
    }
}

/// # Safety
/// `datum` must be a `jsonb`.
unsafe fn print(datum: Datum, mut allow_zeros: impl FnMut(i32) -> i32, text: &mut Bytes<Palloc>) {
    let (mut value, mut separator, mut is_scalar) = (JsonbValue::default(), "", false);
    // SAFETY: detoasting aligns the document. The iterator fills in the part of `value` that its token
    // and type name, with pointers into the document. pgrx guards each call.
    unsafe {
        let document = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast::<pg_sys::Jsonb>();
        let mut iterator = pg_sys::JsonbIteratorInit(&raw mut (*document).root);
        while let token = pg_sys::JsonbIteratorNext(&mut iterator, &mut value, false)
            && token != WJB_DONE
        {
            check_interrupts();
            if !matches!(token, WJB_END_ARRAY | WJB_END_OBJECT) {
                text.write(separator.as_bytes());
            }
            // A lone scalar is stored in an array.
            is_scalar |= token == WJB_BEGIN_ARRAY && value.val.array.rawScalar;
            match (token, value.type_) {
                (WJB_BEGIN_ARRAY | WJB_END_ARRAY, _) if is_scalar => {}
                (WJB_BEGIN_ARRAY, _) => text.push(b'['),
                (WJB_END_ARRAY, _) => text.push(b']'),
                (WJB_BEGIN_OBJECT, _) => text.push(b'{'),
                (WJB_END_OBJECT, _) => text.push(b'}'),
                (_, jbvType::jbvString) => {
                    let (start, length) = (value.val.string.val, value.val.string.len as usize);
                    let content = std::slice::from_raw_parts(start.cast(), length);
                    text.push(b'"');
                    print_string(free_text(content), text);
                    text.push(b'"');
                }
                (_, jbvType::jbvNumeric) => {
                    let stored = pgrx::varlena_to_byte_slice(value.val.numeric.cast());
                    numeric::print(stored, &mut allow_zeros, text);
                }
                (_, jbvType::jbvBool) if value.val.boolean => text.write(b"true"),
                (_, jbvType::jbvBool) => text.write(b"false"),
                _ => text.write(b"null"),
            }
            separator = match token {
                WJB_BEGIN_ARRAY | WJB_BEGIN_OBJECT => "",
                WJB_KEY => ": ",
                _ => ", ",
            };
        }
    }
}
