//! `luhn_explain`, which says why a number is not valid.
//!
//! Its SQL is written out here because pgrx cannot declare OUT parameters. pgrx would return a set,
//! and a set cannot be used in a WHERE clause, a CHECK or an index.

use pgrx::pg_extern;

use crate::datum::{CallSite, Explanation, TextArgument};

#[pg_extern(sql = "
    CREATE FUNCTION luhn_explain(number text, OUT problem text, OUT detail text)
    AS '@MODULE_PATHNAME@', 'luhn_explain_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;")]
fn luhn_explain(number: TextArgument) -> Explanation {
    let number = number.text();
    let error = luhn_core::verify(number).err();
    Explanation(error.map(|error| luhn_core::explain(number, error)))
}

#[pg_extern(sql = "
    CREATE FUNCTION luhn_explain(number text, kind text, OUT problem text, OUT detail text)
    AS '@MODULE_PATHNAME@', 'luhn_explain_as_wrapper' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;")]
fn luhn_explain_as(number: TextArgument, kind: TextArgument, site: &mut CallSite) -> Explanation {
    let number = number.text();
    let error = site.kind(kind.text()).verify(number).err();
    Explanation(error.map(|error| luhn_core::explain(number, error)))
}
