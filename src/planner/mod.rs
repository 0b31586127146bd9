//! Tells the planner what share of the rows a predicate will pass, by trying it on the statistics.

use std::ffi::{CStr, c_int};
use std::ptr::null_mut;

use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::{self, Datum, InvalidOid, Node, NodeTag, Oid, SupportRequestSelectivity};
use pgrx::{Internal, PgList, is_a, pg_extern};

use crate::datum::TextArgument;
use luhn_core::alphabet::Scheme;
use luhn_core::kind::Kind;

/// A sample cannot show that no row passes, or that all do. LIKE stops at the same bound.
const LEAST: f64 = 0.0001;

/// The function `text(character)`, which PostgreSQL puts around a `char(n)` column.
const TEXT_OF_CHAR: Oid = Oid::from_u32(401);

/// Returns the request with its estimate, or a null pointer for PostgreSQL's own guess.
#[pg_extern(immutable, strict, parallel_safe)]
fn luhn_support(request: Internal) -> Internal {
    let node = request.unwrap().unwrap_or(Datum::null());
    // SAFETY: only the server can pass an `internal`, and to a support function it passes a node,
    // whose tag tells its type. The planner keeps all that the request points to alive.
    let answered = unsafe {
        let request = node.cast_mut_ptr::<SupportRequestSelectivity>();
        is_a(request.cast(), NodeTag::T_SupportRequestSelectivity)
            && from_expression(&*request)
                .or_else(|| from_column(&*request))
                .map(|share| (*request).selectivity = share.clamp(LEAST, 1.0 - LEAST))
                .is_some()
    };
    Some(if answered { node } else { Datum::null() }).into()
}

/// Uses statistics on the call itself, as an index or `CREATE STATISTICS` gathers them.
///
/// # Safety
/// `request` must come from the planner.
unsafe fn from_expression(request: &SupportRequestSelectivity) -> Option<f64> {
    // SAFETY: this is the clause that the request was made from, put together again.
    unsafe {
        let call = pg_sys::makeFuncExpr(
            request.funcid,
            pg_sys::BOOLOID,
            request.args,
            InvalidOid,
            request.inputcollid,
            pg_sys::CoercionForm::COERCE_EXPLICIT_CALL,
        );
        Statistics::on(call.cast(), request)?;
        Some(pg_sys::boolvarsel(
            request.root,
            call.cast(),
            request.varRelid,
        ))
    }
}

/// Tries the predicate on the common values and the histogram of its first argument.
///
/// # Safety
/// `request` must come from the planner, for one of the `predicates`.
unsafe fn from_column(request: &SupportRequestSelectivity) -> Option<f64> {
    // SAFETY: the arguments are expression nodes, and each is cast only after its tag is checked.
    // The predicate gets a value only if its type is the first argument's, and a second argument
    // only if it is the call's own `text` constant. Neither is NULL.
    unsafe {
        let arguments = PgList::<Node>::from_pg(request.args);
        let mut function = pg_sys::FmgrInfo::default();
        pg_sys::fmgr_info(request.funcid, &mut function);
        let second = match arguments.get_ptr(1) {
            Some(node) => Some(usable_constant(node, &function)?),
            None => None,
        };
        let mut column = arguments.get_ptr(0)?;
        let cast = column.cast::<pg_sys::FuncExpr>();
        let is_padded = is_a(column, NodeTag::T_FuncExpr) && (*cast).funcid == TEXT_OF_CHAR;
        if is_padded {
            column = PgList::from_pg((*cast).args).get_ptr(0)?;
        }
        let column_type = pg_sys::getBaseType(pg_sys::exprType(column));
        let mut passes = |mut value| {
            if is_padded {
                value = pg_sys::OidFunctionCall1Coll(TEXT_OF_CHAR, InvalidOid, value);
            }
            let answer = match second {
                Some(second) => pg_sys::FunctionCall2Coll(&mut function, InvalidOid, value, second),
                None => pg_sys::FunctionCall1Coll(&mut function, InvalidOid, value),
            };
            answer.value() != 0
        };

        let statistics = Statistics::on(column, request)?;
        let mut tried = |kind| statistics.tried(kind, column_type, &mut passes);
        let common = tried(pg_sys::STATISTIC_KIND_MCV);
        let histogram = tried(pg_sys::STATISTIC_KIND_HISTOGRAM);
        // The histogram stands for the other rows. If there is none, they are like the common ones.
        let others = 1.0 - statistics.nulls() - common.map_or(0.0, |common| common.all);
        let like = histogram.or(common)?;
        Some(common.map_or(0.0, |common| common.passed) + others * like.passed / like.all)
    }
}

/// The kind or alphabet, if it is a constant for which `function` would not raise.
///
/// # Safety
/// `node` must be an expression of type `text`.
unsafe fn usable_constant(node: *mut Node, function: &pg_sys::FmgrInfo) -> Option<Datum> {
    // SAFETY: the tag is checked before the cast, and the value is `text` and not NULL.
    unsafe {
        let constant = is_a(node, NodeTag::T_Const).then(|| &*node.cast::<pg_sys::Const>())?;
        let text = (!constant.constisnull)
            .then(|| TextArgument::from_datum(constant.constvalue).text())?;
        let (mut library, mut symbol) = (null_mut(), null_mut());
        pg_sys::fmgr_symbol(function.fn_oid, &mut library, &mut symbol);
        let usable =
            match !symbol.is_null() && CStr::from_ptr(symbol) == c"luhn_valid_alphabet_wrapper" {
                true => Scheme::new(text).is_ok(),
                false => Kind::named(text).is_ok(),
            };
        usable.then_some(constant.constvalue)
    }
}

/// The weight of the values that passed, and of all. `all` is over zero.
#[derive(Clone, Copy, Default)]
struct Tally {
    passed: f64,
    all: f64,
}

/// A row of `pg_statistic` that the current role may try the predicate on.
struct Statistics(pg_sys::VariableStatData);

impl Statistics {
    /// # Safety
    /// `request` must come from the planner, and `expression` from its query.
    unsafe fn on(expression: *mut Node, request: &SupportRequestSelectivity) -> Option<Self> {
        let mut found = Statistics(Default::default());
        // SAFETY: the caller's promise is all that these ask.
        unsafe {
            pg_sys::examine_variable(request.root, expression, request.varRelid, &mut found.0);
            let usable = !found.0.statsTuple.is_null()
                && pg_sys::statistic_proc_security_check(&mut found.0, request.funcid);
            usable.then_some(found)
        }
    }

    fn nulls(&self) -> f64 {
        // SAFETY: the tuple is a row of `pg_statistic`, held until `self` is dropped.
        let row = unsafe {
            &*pg_sys::heap_tuple_get_struct::<pg_sys::FormData_pg_statistic>(self.0.statsTuple)
        };
        row.stanullfrac.into()
    }

    /// Tries the values of one `kind` of statistics, if there are some and they have that type.
    fn tried(
        &self,
        kind: u32,
        value_type: Oid,
        mut passes: impl FnMut(Datum) -> bool,
    ) -> Option<Tally> {
        let weighted = kind == pg_sys::STATISTIC_KIND_MCV;
        let parts = pg_sys::ATTSTATSSLOT_VALUES
            | if weighted {
                pg_sys::ATTSTATSSLOT_NUMBERS
            } else {
                0
            };
        let (mut slot, mut tally) = (pg_sys::AttStatsSlot::default(), Tally::default());
        // SAFETY: the tuple is held, and each array is read below the length that the slot gives.
        unsafe {
            let found = pg_sys::get_attstatsslot(
                &mut slot,
                self.0.statsTuple,
                kind as c_int,
                InvalidOid,
                parts as c_int,
            );
            if found && pg_sys::IsBinaryCoercible(slot.valuetype, value_type) {
                let places = match weighted {
                    true => 0..slot.nvalues.min(slot.nnumbers),
                    // The two ends are the sample's extremes, where odd values gather.
                    false if slot.nvalues > 2 => 1..slot.nvalues - 1,
                    false => 0..slot.nvalues,
                };
                for place in places.map(|place| place as usize) {
                    let weight = if weighted {
                        slot.numbers.add(place).read().into()
                    } else {
                        1.0
                    };
                    tally.all += weight;
                    if passes(slot.values.add(place).read()) {
                        tally.passed += weight;
                    }
                }
            }
            pg_sys::free_attstatsslot(&mut slot);
        }
        (tally.all > 0.0).then_some(tally)
    }
}

impl Drop for Statistics {
    fn drop(&mut self) {
        // After an ERROR, the transaction's abort releases the tuple.
        if let Some(free) = self.0.freefunc
            && !self.0.statsTuple.is_null()
            && !std::thread::panicking()
        {
            // SAFETY: this is PostgreSQL's `ReleaseVariableStats`, run once and guarded.
            unsafe { pg_guard_ffi_boundary(|| free(self.0.statsTuple)) }
        }
    }
}
