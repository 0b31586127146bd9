//! What one call site keeps from row to row.
//!
//! An argument may change at any row, and in PL/pgSQL even a parameter does. So what was made from
//! an argument is used again only if that is a constant, or has been compared with the last one.

use std::ptr::null_mut;

use pgrx::callconv::{Arg, ArgAbi};
use pgrx::pg_sys::{self, FunctionCallInfo, NodeTag};
use pgrx::pgrx_sql_entity_graph::metadata::*;
use pgrx::{PgList, is_a};

use super::error::{self, OrRaise};
use crate::luhn::{Kind, MAX_ALPHABET, Scheme, Text, Verdict};

/// PostgreSQL frees this with the call site's memory. Being `Copy` shows that it needs no drop.
#[derive(Clone, Copy)]
pub struct Site {
    kind: Option<&'static Kind>,
    scheme: Option<Scheme>,
    /// The argument that those were made from is `spelling[..spelling_length]`.
    spelling: [u8; MAX_ALPHABET],
    spelling_length: usize,
    /// Whether the second argument is written as a constant.
    is_constant: bool,
    /// False where the function is called from no expression, as by the planner.
    may_warn: bool,
    /// The start of the last statement that got a warning. PL/pgSQL keeps a site for longer than one.
    warned_in: Option<pg_sys::TimestampTz>,
    /// For `luhn_explain`: the result's row type, and the records of the first verdicts.
    pub descriptor: pg_sys::TupleDesc,
    pub records: [Option<(Verdict, pg_sys::Datum)>; 16],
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
        // SAFETY: `fn_expr` is NULL or the calling expression, and its tag is checked before the cast.
        let is_constant = unsafe {
            is_a(function.fn_expr, NodeTag::T_FuncExpr)
                && PgList::<pg_sys::Node>::from_pg(
                    (*function.fn_expr.cast::<pg_sys::FuncExpr>()).args,
                )
                .get_ptr(1)
                .is_some_and(|argument| is_a(argument, NodeTag::T_Const))
        };
        let site = Site {
            kind: None,
            scheme: None,
            spelling: [0; MAX_ALPHABET],
            spelling_length: 0,
            is_constant,
            may_warn: !function.fn_expr.is_null(),
            warned_in: None,
            descriptor: null_mut(),
            records: [None; _],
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
        self.notice(name);
        self.kind
            .get_or_insert_with(|| Kind::named(name).or_raise())
    }

    #[inline(always)]
    pub fn scheme(&mut self, argument: Text) -> &Scheme {
        self.notice(argument);
        match self.scheme {
            Some(ref scheme) => scheme,
            None => self.make_scheme(argument),
        }
    }

    /// Apart, so that the callers of `scheme` need no stack for one.
    #[cold]
    fn make_scheme(&mut self, argument: Text) -> &Scheme {
        self.scheme.insert(Scheme::new(argument).or_raise())
    }

    /// Forgets what was made from another argument.
    #[inline(always)]
    fn notice(&mut self, argument: Text) {
        let bytes = argument.content.unwrap_or_default();
        if !self.is_constant && self.spelling.get(..self.spelling_length) != Some(bytes) {
            self.kind = None;
            self.scheme = None;
            self.spelling_length = bytes.len();
            // An argument that does not fit is not legal, and will compare equal to none.
            if let Some(place) = self.spelling.get_mut(..bytes.len()) {
                place.copy_from_slice(bytes);
            }
        }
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
