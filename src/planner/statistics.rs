//! What ANALYZE has stored about a column or an expression.

use std::ffi::c_int;

use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::{self, Datum, InvalidOid, Node, NodeTag, Oid, SupportRequestSelectivity};
use pgrx::{PgRelation, is_a, varlena};

/// In a table, a value with up to this many bytes has a one-byte header.
const MAX_SHORT_VALUE: usize = 126;

/// A row of `pg_statistic` that the current role may try the predicate on.
pub struct Statistics(pg_sys::VariableStatData);

impl Statistics {
    /// # Safety
    /// `request` must come from the planner, and `expression` from its query.
    pub unsafe fn on(expression: *mut Node, request: &SupportRequestSelectivity) -> Option<Self> {
        let mut found = Statistics(Default::default());
        // SAFETY: these ask for no more than the caller has promised.
        unsafe {
            pg_sys::examine_variable(request.root, expression, request.varRelid, &mut found.0);
            let is_usable = !found.0.statsTuple.is_null()
                && pg_sys::statistic_proc_security_check(&mut found.0, request.funcid);
            is_usable.then_some(found)
        }
    }

    fn row(&self) -> &pg_sys::FormData_pg_statistic {
        // SAFETY: the tuple is a row of `pg_statistic`, and is held until `self` is dropped.
        unsafe { &*pg_sys::heap_tuple_get_struct(self.0.statsTuple) }
    }

    pub fn null_share(&self) -> f64 {
        self.row().stanullfrac.into()
    }

    pub fn mean_width(&self) -> f64 {
        self.row().stawidth.into()
    }

    /// Calls `map` with each value of one `kind` of statistics, and its frequency if that is stored.
    /// There are none unless they are of `value_type`, and PostgreSQL stores at most 10,001.
    pub fn map_values<T>(
        &self,
        kind: u32,
        value_type: Oid,
        mut map: impl FnMut(Datum, f64) -> T,
    ) -> Vec<T> {
        let mut parts = pg_sys::ATTSTATSSLOT_VALUES;
        if kind == pg_sys::STATISTIC_KIND_MCV {
            parts |= pg_sys::ATTSTATSSLOT_NUMBERS;
        }
        let tuple = self.0.statsTuple;
        let kind = kind as c_int;
        let parts = parts as c_int;
        let mut slot = pg_sys::AttStatsSlot::default();
        let mut results = Vec::new();
        // SAFETY: the tuple is held, and each array is read below the length that the slot gives.
        unsafe {
            if pg_sys::get_attstatsslot(&mut slot, tuple, kind, InvalidOid, parts)
                && pg_sys::IsBinaryCoercible(slot.valuetype, value_type)
            {
                for place in 0..slot.nvalues as usize {
                    let has_frequency = place < slot.nnumbers as usize;
                    let frequency = if has_frequency {
                        *slot.numbers.add(place)
                    } else {
                        0.0
                    };
                    results.push(map(*slot.values.add(place), frequency.into()));
                }
            }
            pg_sys::free_attstatsslot(&mut slot);
        }
        results
    }

    /// Returns the size that ANALYZE counted for `value` when it took the mean width.
    ///
    /// # Safety
    /// `value` must come from `map_values`.
    pub unsafe fn width_of(&self, value: Datum) -> f64 {
        // SAFETY: a type with a length of -1 is a varlena, and an array holds those uncompressed.
        unsafe {
            if pg_sys::get_typlen(self.0.atttype) != -1 {
                return self.mean_width();
            }
            let size = varlena::varsize_any_exhdr(value.cast_mut_ptr());
            let is_short = size <= MAX_SHORT_VALUE && is_a(self.0.var, NodeTag::T_Var);
            (size + if is_short { 1 } else { pg_sys::VARHDRSZ }) as f64
        }
    }

    /// Returns the size of the table's TOAST table, which all its columns share, divided by its rows.
    pub fn toast_bytes_per_row(&self) -> f64 {
        const LOCK: pg_sys::LOCKMODE = pg_sys::AccessShareLock as _;
        // Statistics from CREATE STATISTICS belong to no relation.
        if self.row().starelid == InvalidOid {
            return 0.0;
        }
        // SAFETY: the query has locked the table, so neither it nor its TOAST table can be dropped.
        // An open relation has its row of `pg_class`.
        unsafe {
            let table = PgRelation::with_lock(self.row().starelid, LOCK);
            let class = &*table.rd_rel;
            if class.reltoastrelid == InvalidOid {
                return 0.0;
            }
            let toast = PgRelation::with_lock(class.reltoastrelid, LOCK);
            let fork = pg_sys::ForkNumber::MAIN_FORKNUM;
            let blocks = pg_sys::RelationGetNumberOfBlocksInFork(toast.as_ptr(), fork);
            f64::from(blocks) * f64::from(pg_sys::BLCKSZ) / f64::from(class.reltuples.max(1.0))
        }
    }
}

impl Drop for Statistics {
    fn drop(&mut self) {
        // After an ERROR, the abort of the transaction releases the tuple.
        if let Some(free) = self.0.freefunc
            && !self.0.statsTuple.is_null()
            && !std::thread::panicking()
        {
            // SAFETY: this is PostgreSQL's `ReleaseVariableStats`, run once and guarded.
            unsafe { pg_guard_ffi_boundary(|| free(self.0.statsTuple)) }
        }
    }
}
