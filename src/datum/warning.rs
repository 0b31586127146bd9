//! The WARNINGs for a second argument that was probably meant as a name.

use std::ffi::{CStr, CString};
use std::sync::atomic::{AtomicI64, Ordering};

use pgrx::{PgSqlErrorCode, pg_sys};

use super::error::list_of_kinds;

/// Warns that `luhn_valid` has read a word as an alphabet.
#[cold]
pub fn warn_of_alphabet() {
    static LAST_STATEMENT: AtomicI64 = AtomicI64::new(0);
    if !is_first_in_statement(&LAST_STATEMENT) {
        return;
    }
    let message = c"the second argument of luhn_valid was read as an alphabet";
    let detail = c"It names no kind and has no digit, so no value with a digit is valid.";
    let hint = format!("To test a kind, use luhn_valid_as. {}", list_of_kinds());
    warn(message, detail, &CString::new(hint).unwrap_or_default());
}

/// Warns that `luhn_clean_cards` has read the name of a rule as a pattern.
#[cold]
pub fn warn_of_rule() {
    static LAST_STATEMENT: AtomicI64 = AtomicI64::new(0);
    if is_first_in_statement(&LAST_STATEMENT) {
        warn(
            c"the second argument of luhn_clean_cards was read as a pattern to keep",
            c"It names a rule, but cleaning always applies the wide rule.",
            c"Leave the argument out. To choose a rule, use luhn_redact_cards.",
        );
    }
}

fn warn(message: &CStr, detail: &CStr, hint: &CStr) {
    let mut warning = pg_sys::ErrorData {
        elevel: pg_sys::WARNING as i32,
        sqlerrcode: PgSqlErrorCode::ERRCODE_WARNING as i32,
        message: message.as_ptr().cast_mut(),
        detail: detail.as_ptr().cast_mut(),
        hint: hint.as_ptr().cast_mut(),
        filename: c"warning.rs".as_ptr(),
        funcname: c"luhn_ext".as_ptr(),
        ..Default::default()
    };
    // pgrx's `ErrorReport::report` is not used. Unguarded, a pending cancel would jump over our
    // callers. Guarded, it could panic inside the guard when memory runs out, and so leave
    // PostgreSQL's error handler pointing at a frame that is gone.
    //
    // SAFETY: the function only reads the strings, which outlive the call, and the two that it keeps
    // are static. pgrx guards it, so an ERROR for a cancel or for lack of memory unwinds.
    unsafe { pg_sys::ThrowErrorData(&mut warning) }
}

/// Tells whether a warning is still to be given in this statement, and notes that it now has been.
///
/// `last_statement` belongs to the process and not to a call site, since an SQL function that runs for
/// every row can get a new site each time.
fn is_first_in_statement(last_statement: &AtomicI64) -> bool {
    let statement = current_statement();
    last_statement.swap(statement, Ordering::Relaxed) != statement
}

/// Returns a number that is the same throughout one statement. A logical replication worker starts a
/// statement for every row, so all the work of a background worker counts as one.
fn current_statement() -> i64 {
    // SAFETY: both only read a variable of this process, which has one thread.
    unsafe {
        if pg_sys::MyBgworkerEntry.is_null() {
            pg_sys::GetCurrentStatementStartTimestamp()
        } else {
            1
        }
    }
}
