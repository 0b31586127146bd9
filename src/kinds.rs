//! The functions for kinds of identifier, such as cards, IMEIs and ISINs.

use pgrx::pg_extern;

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
