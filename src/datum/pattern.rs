//! The argument `keep`, matched by PostgreSQL's own engine for regular expressions.

use std::ffi::{c_int, c_long, c_void};
use std::ops::Range;
use std::ptr::null_mut;

use allocator_api2::vec::Vec;
use luhn_core::clean::Pattern;
use luhn_core::read;
use pgrx::PgSqlErrorCode::ERRCODE_INVALID_REGULAR_EXPRESSION;
use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::panic::CaughtError;
use pgrx::pg_sys::{self, Oid, PgTryBuilder, pg_wchar};

use super::allocator::Palloc;
use super::argument::{TextArgument, check_interrupts};
use super::encoding::decode;
use super::error::raise_bad_keep;

// pgrx has no bindings for regex/regex.h. These parts of it are the same in PostgreSQL 13 to 19.
const REG_ADVANCED: c_int = 3;
const REG_OKAY: c_int = 0;
const REG_NOMATCH: c_int = 1;

/// This is `regmatch_t`. It counts characters.
#[repr(C)]
struct Match {
    start: c_long,
    end: c_long,
}

unsafe extern "C-unwind" {
    fn RE_compile_and_cache(
        pattern: *mut pg_sys::text,
        flags: c_int,
        collation: Oid,
    ) -> *mut c_void;
    fn pg_regexec(
        compiled: *mut c_void,
        text: *const pg_wchar,
        length: usize,
        search_start: usize,
        details: *mut c_void,
        match_count: usize,
        matches: *mut Match,
        flags: c_int,
    ) -> c_int;
}

/// A regular expression, as `~` reads it under the database's collation.
#[derive(Clone, Copy)]
pub struct KeepPattern<'call> {
    /// This is always detoasted, which `compile` relies on. So only `new` may set it.
    source: TextArgument<'call>,
}

impl<'call> KeepPattern<'call> {
    pub(super) fn new(argument: TextArgument<'call>) -> Self {
        KeepPattern {
            source: argument.detoasted(),
        }
    }

    pub fn source(self) -> TextArgument<'call> {
        self.source
    }

    /// Raises an error that names the argument, unless the pattern compiles.
    pub(super) fn check(self) {
        PgTryBuilder::new(|| self.compile())
            .catch_when(ERRCODE_INVALID_REGULAR_EXPRESSION, |error| match &error {
                CaughtError::PostgresError(report) => raise_bad_keep(report.message()),
                _ => error.rethrow(),
            })
            .execute();
    }

    /// Returns an entry of PostgreSQL's cache, which holds until the next pattern is compiled.
    fn compile(self) -> *mut c_void {
        let source = self.source.datum().cast_mut_ptr();
        let collation = pg_sys::DEFAULT_COLLATION_OID;
        // SAFETY: the function takes a plain `text`, which `new` has made of the source. The guard turns
        // its ERROR into an unwind.
        unsafe { pg_guard_ffi_boundary(|| RE_compile_and_cache(source, REG_ADVANCED, collation)) }
    }
}

impl Pattern for KeepPattern<'_> {
    /// Finds what `regexp_matches` does with the flag `g`.
    fn for_each_match(&self, text: &[u8], found: &mut dyn FnMut(Range<usize>)) {
        let characters = to_characters(text);
        // The first `counted` characters take `offset` bytes.
        let mut counted = 0;
        let mut offset = 0;
        let mut offset_of = |character: usize| {
            // With one byte to each character, as in SQL_ASCII, `decode` must not read it as UTF-8.
            if characters.len() == text.len() {
                return character;
            }
            while counted < character
                && let Some(&first) = text.get(offset)
            {
                let (_, size) = read::character(first, &text[offset..], decode);
                offset += size;
                counted += 1;
            }
            offset
        };

        let mut from = 0;
        while from < characters.len()
            && let Some(span) = self.next_match(&characters, from)
        {
            from = span.end + usize::from(span.is_empty());
            found(offset_of(span.start)..offset_of(span.end));
        }
    }
}

impl KeepPattern<'_> {
    fn next_match(self, characters: &[pg_wchar], from: usize) -> Option<Range<usize>> {
        let compiled = self.compile();
        let mut found = Match { start: 0, end: 0 };
        let no_details = null_mut();
        let match_count = 1;
        let no_flags = 0;
        // SAFETY: nothing was compiled since `compiled`, the engine reads only `characters` and
        // writes one match, and the guard turns an ERROR into an unwind.
        let status = unsafe {
            pg_guard_ffi_boundary(|| {
                pg_regexec(
                    compiled,
                    characters.as_ptr(),
                    characters.len(),
                    from,
                    no_details,
                    match_count,
                    &raw mut found,
                    no_flags,
                )
            })
        };
        // Before PostgreSQL 16, the engine only returns early when it is cancelled.
        check_interrupts();
        match status {
            REG_OKAY => Some(found.start as usize..found.end as usize),
            REG_NOMATCH => None,
            _ => {
                raise_bad_keep("regular expression failed: it is too complex, or ran out of memory")
            }
        }
    }
}

/// The engine needs four bytes for each character.
fn to_characters(text: &[u8]) -> Vec<pg_wchar, Palloc> {
    let mut characters = Vec::with_capacity_in(text.len() + 1, Palloc);
    let length =
        c_int::try_from(text.len()).unwrap_or_else(|_| raise_bad_keep("the text is over 2 GB"));
    // SAFETY: the function reads `length` bytes, and writes at most one character for each, and a
    // zero. It returns how many it wrote before that zero.
    unsafe {
        let count =
            pg_sys::pg_mb2wchar_with_len(text.as_ptr().cast(), characters.as_mut_ptr(), length);
        characters.set_len(count as usize);
    }
    characters
}
