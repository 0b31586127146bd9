//! Cleans a `jsonb` as a text whose size follows the stored size. PostgreSQL's own output function
//! writes every zero of `1e131071`, so that a document of 74 kB would take gigabytes.

use luhn_core::clean::{Bytes, Cleaner, print_string};
use luhn_core::limits::{FREE_ZEROS, MAX_ZEROS};
use luhn_core::{Error, Output};
use pgrx::pg_sys::JsonbIteratorToken::{
    WJB_BEGIN_ARRAY, WJB_BEGIN_OBJECT, WJB_DONE, WJB_END_ARRAY, WJB_END_OBJECT, WJB_KEY,
};
use pgrx::pg_sys::{self, Datum, JsonbValue, jbvType};

use super::allocator::Palloc;
use super::argument::{JsonbArgument, check_interrupts, free_text};
use super::{jsonb, numeric};

/// Returns the text of the cleaned document, or `None` if it needs no change.
pub fn clean_jsonb(
    argument: JsonbArgument,
    cleaner: Cleaner,
) -> Result<Option<Bytes<Palloc>>, Error> {
    let (datum, stored) = argument.stored();
    if !jsonb::may_need_cleaning(stored) {
        return Ok(None);
    }
    let mut text = Output::with_capacity(stored.len() + 16);
    let mut zeros = ZeroBudget::default();
    // SAFETY: the datum is that of a `jsonb` argument.
    unsafe { print(datum, &mut zeros, &mut text) };

    let cleaned = cleaner.json(free_text(&text))?;
    // Past the budget, the text has the same values and cards as the document, but fewer decimal places.
    // So it can show that there is no card, but cannot take the document's place.
    if cleaned.is_some() && zeros.is_overdrawn() {
        return Err(Error::TooManyZeros);
    }
    Ok(cleaned)
}

/// Counts the zeros that the numbers of one document end in.
#[derive(Default)]
struct ZeroBudget {
    /// The sum of all runs that are longer than `FREE_ZEROS`.
    spent: i64,
}

impl ZeroBudget {
    /// Returns how many zeros of a run may be written.
    fn allow(&mut self, zeros: i32) -> i32 {
        if zeros <= FREE_ZEROS {
            return zeros;
        }
        self.spent += i64::from(zeros);
        if self.is_overdrawn() {
            FREE_ZEROS
        } else {
            zeros
        }
    }

    fn is_overdrawn(&self) -> bool {
        self.spent > MAX_ZEROS
    }
}

/// # Safety
/// `datum` must be a `jsonb`.
unsafe fn print(datum: Datum, zeros: &mut ZeroBudget, text: &mut Bytes<Palloc>) {
    let mut value = JsonbValue::default();
    let mut separator = "";
    // A lone scalar is stored in an array, whose brackets are not printed.
    let mut is_lone_scalar = false;
    // SAFETY: detoasting aligns the document. The iterator fills in the part of `value` that its token
    // and type name, with pointers into the document. pgrx guards each call.
    unsafe {
        let document = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast::<pg_sys::Jsonb>();
        let mut iterator = pg_sys::JsonbIteratorInit(&raw mut (*document).root);
        loop {
            let token = pg_sys::JsonbIteratorNext(&mut iterator, &mut value, false);
            if token == WJB_DONE {
                return;
            }
            check_interrupts();
            if !matches!(token, WJB_END_ARRAY | WJB_END_OBJECT) {
                text.write(separator.as_bytes());
            }
            match token {
                WJB_BEGIN_ARRAY if value.val.array.rawScalar => is_lone_scalar = true,
                WJB_END_ARRAY if is_lone_scalar => {}
                WJB_BEGIN_ARRAY => text.push(b'['),
                WJB_END_ARRAY => text.push(b']'),
                WJB_BEGIN_OBJECT => text.push(b'{'),
                WJB_END_OBJECT => text.push(b'}'),
                _ => print_scalar(&value, zeros, text),
            }
            separator = match token {
                WJB_BEGIN_ARRAY | WJB_BEGIN_OBJECT => "",
                WJB_KEY => ": ",
                _ => ", ",
            };
        }
    }
}

/// # Safety
/// `value` must be a key or a scalar as the iterator filled it in, and its document must be alive.
unsafe fn print_scalar(value: &JsonbValue, zeros: &mut ZeroBudget, text: &mut Bytes<Palloc>) {
    // SAFETY: each arm reads only the part of the union that the type names. A string points to its
    // `len` bytes in the document, and a number to a plain varlena there.
    unsafe {
        match value.type_ {
            jbvType::jbvString => {
                let string = value.val.string;
                let content = std::slice::from_raw_parts(string.val.cast(), string.len as usize);
                text.push(b'"');
                print_string(free_text(content), text);
                text.push(b'"');
            }
            jbvType::jbvNumeric => {
                let stored = pgrx::varlena_to_byte_slice(value.val.numeric.cast());
                numeric::print(stored, |count| zeros.allow(count), text);
            }
            jbvType::jbvBool if value.val.boolean => text.write(b"true"),
            jbvType::jbvBool => text.write(b"false"),
            _ => text.write(b"null"),
        }
    }
}
