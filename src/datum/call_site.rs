//! What one call in a query keeps from row to row.
//!
//! A kind that was looked up, or an alphabet that was prepared, is kept. Without that, a query takes
//! 9 to 21% longer with a kind, and six times as long with an alphabet. The argument may change at any
//! row, so it is compared with the last one on every call. A pattern is checked once in the same way.

use luhn_core::Text;
use luhn_core::alphabet::Scheme;
use luhn_core::kind::Kind;
use luhn_core::limits::MAX_ALPHABET;
use pgrx::callconv::{Arg, ArgAbi};
use pgrx::pg_sys::{self, FunctionCallInfo};
use pgrx::pgrx_sql_entity_graph::metadata::*;

use super::argument::TextArgument;
use super::error::OrRaise;
use super::pattern::KeepPattern;
use super::record::RecordCache;

/// A function gets its call site by taking a `&mut CallSite`, which is no argument in SQL.
///
/// PostgreSQL frees it with the query's memory. Being `Copy` proves that it needs no destructor.
#[derive(Clone, Copy)]
pub struct CallSite {
    /// The second argument of the last call is `last_argument[..last_argument_length]`.
    last_argument: [u8; MAX_ALPHABET],
    last_argument_length: usize,
    /// What that argument stands for, once it has been looked up.
    kind: Option<&'static Kind>,
    scheme: Option<Scheme>,
    is_pattern: bool,
    /// This is false when the planner calls the function, to try it on the statistics.
    pub is_in_query: bool,
    pub(super) records: RecordCache,
}

impl CallSite {
    /// Returns the kind with that name, or raises an error.
    pub fn kind(&mut self, name: Text) -> &'static Kind {
        self.reset_if_changed(name.content.unwrap_or_default());
        self.kind
            .get_or_insert_with(|| Kind::named(name).or_raise())
    }

    /// Returns the alphabet or kind that the argument stands for, or raises an error.
    pub fn scheme(&mut self, argument: Text) -> &Scheme {
        self.reset_if_changed(argument.content.unwrap_or_default());
        self.scheme
            .get_or_insert_with(|| Scheme::new(argument).or_raise())
    }

    /// Returns the argument as a pattern, or raises an error, even if no value will need it.
    pub fn pattern<'call>(&mut self, argument: TextArgument<'call>) -> KeepPattern<'call> {
        let pattern = KeepPattern::new(argument);
        self.reset_if_changed(pattern.source().body().bytes);
        if !self.is_pattern {
            pattern.check();
            self.is_pattern = true;
        }
        pattern
    }

    fn reset_if_changed(&mut self, bytes: &[u8]) {
        if self.last_argument.get(..self.last_argument_length) != Some(bytes) {
            self.kind = None;
            self.scheme = None;
            self.is_pattern = false;
            self.last_argument_length = bytes.len();
            // An argument that does not fit will never compare equal, and so is looked at every time.
            if let Some(place) = self.last_argument.get_mut(..bytes.len()) {
                place.copy_from_slice(bytes);
            }
        }
    }

    /// # Safety
    /// `call` must be a running call through the catalog, with no other reference to its site alive.
    pub(super) unsafe fn of<'call>(call: FunctionCallInfo) -> &'call mut CallSite {
        // SAFETY: such a call has an `flinfo`. Its `fn_extra` starts as NULL and is ours to use, and
        // nothing but `create` sets it.
        unsafe {
            let function = &mut *(*call).flinfo;
            if function.fn_extra.is_null() {
                CallSite::create(function);
            }
            &mut *function.fn_extra.cast()
        }
    }

    #[cold]
    fn create(function: &mut pg_sys::FmgrInfo) {
        const { assert!(align_of::<CallSite>() <= pg_sys::MAXIMUM_ALIGNOF as usize) };
        let site = CallSite {
            last_argument: [0; MAX_ALPHABET],
            last_argument_length: 0,
            kind: None,
            scheme: None,
            is_pattern: false,
            is_in_query: !function.fn_expr.is_null(),
            records: RecordCache::default(),
        };
        // SAFETY: the memory is large and aligned enough, and `fn_mcxt` lives as long as `function`.
        unsafe {
            let memory = pg_sys::MemoryContextAlloc(function.fn_mcxt, size_of::<CallSite>());
            memory.cast::<CallSite>().write(site);
            function.fn_extra = memory;
        }
    }
}

// SAFETY: it takes no SQL argument, as declared below. Each function asks for one site at most, and
// that reference ends before the result is converted.
unsafe impl<'call> ArgAbi<'call> for &'call mut CallSite {
    unsafe fn unbox_arg_unchecked(argument: Arg<'_, 'call>) -> Self {
        // SAFETY: this is the running call.
        unsafe { CallSite::of(FunctionCallInfo::unbox_arg_unchecked(argument)) }
    }

    fn is_virtual_arg() -> bool {
        true
    }
}

// SAFETY: a call site stands for nothing in SQL.
unsafe impl SqlTranslatable for &mut CallSite {
    const TYPE_IDENT: &'static str = pgrx::pgrx_resolved_type!(CallSite);
    const TYPE_ORIGIN: TypeOrigin = TypeOrigin::External;
    const ARGUMENT_SQL: Result<SqlMappingRef, ArgumentError> = Ok(SqlMappingRef::Skip);
    const RETURN_SQL: Result<ReturnsRef, ReturnsError> = Err(ReturnsError::Datum);
}
