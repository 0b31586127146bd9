//! What one call site keeps from row to row.
//!
//! An argument may change at any row, and in PL/pgSQL even a parameter does. So what was made from
//! an argument is used again only after the argument has been compared with it.

use std::ptr::null_mut;

use pgrx::callconv::{Arg, ArgAbi};
use pgrx::pg_sys::{self, FunctionCallInfo};
use pgrx::pgrx_sql_entity_graph::metadata::*;

use super::error::{self, OrRaise};
use crate::luhn::{Kind, MAX_ALPHABET, Scheme, Text};

/// PostgreSQL frees this with the call site's memory. Being `Copy` shows that it needs no drop.
#[derive(Clone, Copy)]
pub struct Site {
    kind: Option<&'static Kind>,
    scheme: Option<Scheme>,
    /// The argument that `scheme` was made from is `spelling[..spelling_length]`.
    spelling: [u8; MAX_ALPHABET],
    spelling_length: usize,
    /// False where the function is called from no expression, as by the planner.
    may_warn: bool,
    /// The start of the last statement that got a warning. PL/pgSQL keeps a site for longer than one.
    warned_in: Option<pg_sys::TimestampTz>,
    /// The result's row type, for a function that returns one.
    pub descriptor: pg_sys::TupleDesc,
}

impl Site {
    /// # Safety
    /// `call` must be a running call through the catalog, with no other reference to its site alive.
    #[inline(always)]
    pub unsafe fn of<'call>(call: FunctionCallInfo) -> &'call mut Site {
        // SAFETY: such a call has an `flinfo`. Its `fn_extra` starts as NULL and is ours to use, and
        // nothing but `create` sets it.
        unsafe {
            let function = &mut *(*call).flinfo;
            if function.fn_extra.is_null() {
                Site::create(function);
            }
            &mut *function.fn_extra.cast()
        }
    }

    #[cold]
    fn create(function: &mut pg_sys::FmgrInfo) {
        const { assert!(align_of::<Site>() <= pg_sys::MAXIMUM_ALIGNOF as usize) };
        let site = Site {
            kind: None,
            scheme: None,
            spelling: [0; MAX_ALPHABET],
            spelling_length: 0,
            may_warn: !function.fn_expr.is_null(),
            warned_in: None,
            descriptor: null_mut(),
        };
        // SAFETY: the memory is large and aligned enough, and `fn_mcxt` lives as long as `function`.
        unsafe {
            let memory = pg_sys::MemoryContextAlloc(function.fn_mcxt, size_of::<Site>());
            memory.cast::<Site>().write(site);
            function.fn_extra = memory;
        }
    }

    #[inline(always)]
    pub fn kind(&mut self, name: Text) -> &'static Kind {
        match self.kind {
            Some(kind) if kind.is_named(name) => kind,
            _ => self.kind.insert(Kind::named(name).or_raise()),
        }
    }

    #[inline(always)]
    pub fn scheme(&mut self, argument: Text) -> &Scheme {
        if argument.content != self.spelling.get(..self.spelling_length) {
            self.scheme = None;
        }
        match self.scheme {
            Some(ref scheme) => scheme,
            None => self.keep_scheme(argument),
        }
    }

    #[cold]
    fn keep_scheme(&mut self, argument: Text) -> &Scheme {
        let scheme = Scheme::new(argument).or_raise();
        // It fits: no legal argument is longer than the longest alphabet.
        let bytes = argument.content.unwrap_or_default();
        self.spelling[..bytes.len()].copy_from_slice(bytes);
        self.spelling_length = bytes.len();
        self.scheme.insert(scheme)
    }

    /// Says that a word was read as an alphabet, once a statement.
    #[cold]
    pub fn warn_of_word(&mut self) {
        // SAFETY: it only reads a variable.
        let statement = unsafe { pg_sys::GetCurrentStatementStartTimestamp() };
        if self.may_warn && self.warned_in.replace(statement) != Some(statement) {
            error::warn_of_word();
        }
    }
}

// SAFETY: it takes no SQL argument, as declared below. Each function asks for one site at most, and
// that reference ends before the result is boxed.
unsafe impl<'call> ArgAbi<'call> for &'call mut Site {
    #[inline(always)]
    unsafe fn unbox_arg_unchecked(arg: Arg<'_, 'call>) -> Self {
        // SAFETY: this is the running call.
        unsafe { Site::of(FunctionCallInfo::unbox_arg_unchecked(arg)) }
    }

    fn is_virtual_arg() -> bool {
        true
    }
}

// SAFETY: a site stands for nothing in SQL.
unsafe impl SqlTranslatable for &mut Site {
    const TYPE_IDENT: &'static str = pgrx::pgrx_resolved_type!(Site);
    const TYPE_ORIGIN: TypeOrigin = TypeOrigin::External;
    const ARGUMENT_SQL: Result<SqlMappingRef, ArgumentError> = Ok(SqlMappingRef::Skip);
    const RETURN_SQL: Result<ReturnsRef, ReturnsError> = Err(ReturnsError::Datum);
}
