//! The functions for kinds of identifier, such as cards, IMEIs and ISINs.

use luhn_core::kind::KINDS;
use pgrx::iter::TableIterator;
use pgrx::{name, pg_extern};

use crate::datum::{CallSite, OrRaise, TextArgument, TextResult};

/// Tells whether the number has the shape and the check digit of that kind.
#[pg_extern(immutable, parallel_safe, support = luhn_support)]
fn luhn_valid_as(number: TextArgument, kind: TextArgument, site: &mut CallSite) -> bool {
    site.kind(kind.text()).verify(number.text()).is_ok()
}

/// Returns the spelling to store for that kind.
#[pg_extern(name = "luhn_normalize", immutable, parallel_safe)]
fn luhn_normalize_as(number: TextArgument, kind: TextArgument, site: &mut CallSite) -> TextResult {
    site.kind(kind.text()).normalize(number.text()).or_raise()
}

/// Lists the kinds. It is not immutable, since a release may add one.
#[pg_extern(stable, strict, parallel_safe)]
fn luhn_kinds() -> TableIterator<
    'static,
    (
        name!(kind, &'static str),
        name!(identifier, &'static str),
        name!(example, &'static str),
    ),
> {
    // The table is ASCII, and so is valid in every server encoding.
    TableIterator::new(
        KINDS
            .iter()
            .map(|kind| (kind.name(), kind.identifier, kind.example)),
    )
}
