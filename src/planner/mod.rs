//! Tells the planner what share of the rows a predicate such as `luhn_valid` will pass.
//!
//! `predicate` calls the function in question, `statistics` reads what ANALYZE has stored, and
//! `estimate` does the arithmetic.

mod estimate;
mod predicate;
mod statistics;

use pgrx::pg_sys::{self, Datum, InvalidOid, NodeTag, SupportRequestSelectivity};
use pgrx::{Internal, is_a, pg_extern};

use estimate::{Sample, Summary};
use predicate::Predicate;
use statistics::Statistics;

/// No sample can show that no row passes, or that all do. LIKE has the same bound.
const LEAST_SHARE: f64 = 0.0001;

/// Returns the request with its estimate, or a null pointer to leave the guess to PostgreSQL.
#[pg_extern(immutable, strict, parallel_safe)]
fn luhn_support(request: Internal) -> Internal {
    let node = request.unwrap().unwrap_or(Datum::null());
    // SAFETY: only the server can pass an `internal`. To a support function it passes a node, whose
    // tag tells its type. The planner keeps alive all that the request points to.
    unsafe {
        let request = node.cast_mut_ptr::<SupportRequestSelectivity>();
        if is_a(request.cast(), NodeTag::T_SupportRequestSelectivity)
            && let Some(share) = from_expression(&*request).or_else(|| from_column(&*request))
        {
            (*request).selectivity = share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE);
            return Some(node).into();
        }
    }
    Some(Datum::null()).into()
}

/// Uses statistics on the call itself, which an expression index or `CREATE STATISTICS` gathers.
///
/// # Safety
/// `request` must come from the planner.
unsafe fn from_expression(request: &SupportRequestSelectivity) -> Option<f64> {
    // SAFETY: this puts together again the clause that the request was made from.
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
/// `request` must come from the planner.
unsafe fn from_column(request: &SupportRequestSelectivity) -> Option<f64> {
    // SAFETY: the predicate's column is an expression of the request's query.
    let (mut predicate, statistics) = unsafe {
        let predicate = Predicate::of(request)?;
        let statistics = Statistics::on(predicate.column, request)?;
        (predicate, statistics)
    };
    let column_type = predicate.column_type;
    let mut try_on = |kind| {
        statistics.map_values(kind, column_type, |value, frequency| {
            // There can be 20,000 values, of 1 kB each.
            pgrx::check_for_interrupts!();
            // SAFETY: `map_values` gives only values of the column's type, and no NULL.
            let (passes, width) = unsafe { (predicate.passes(value), statistics.width_of(value)) };
            Sample {
                passes,
                width,
                frequency,
            }
        })
    };
    let summary = Summary {
        common_values: try_on(pg_sys::STATISTIC_KIND_MCV),
        histogram: try_on(pg_sys::STATISTIC_KIND_HISTOGRAM),
        null_share: statistics.null_share(),
        mean_width: statistics.mean_width(),
        // A column of numbers has no long values, whatever else its table holds.
        toast_bytes_per_row: if predicate.searches_text {
            statistics.toast_bytes_per_row()
        } else {
            0.0
        },
    };
    Some(summary.share_that_passes())
}
