//! The SQL functions that answer yes or no. `predicates.sql` declares them.

use super::entry::entry_points;
use super::site::Site;
use crate::luhn::{self, Body, Decimal, Text};

pgrx::extension_sql_file!("predicates.sql", requires = [luhn_support]);

entry_points! {
    fn luhn_valid_text(number: Text) -> bool { luhn::verify(number).is_ok() }
    fn luhn_valid_int2(number: i16) -> bool { luhn::verify(i64::from(number)).is_ok() }
    fn luhn_valid_int4(number: i32) -> bool { luhn::verify(i64::from(number)).is_ok() }
    fn luhn_valid_int8(number: i64) -> bool { luhn::verify(number).is_ok() }
    fn luhn_valid_numeric(number: Decimal) -> bool { luhn::verify(number).is_ok() }
    fn luhn_valid_float8(number: f64) -> bool { luhn::verify(number).is_ok() }
    fn luhn_valid_strict(number: Text) -> bool { luhn::valid_strict(number) }
    fn luhn_has_card(body: Body) -> bool { body.has_card() }

    fn luhn_valid_as(number: Text, kind: Text, site: &mut Site) -> bool {
        site.kind(kind).verify(number).is_ok()
    }

    fn luhn_valid_alphabet(number: Text, alphabet: Text, site: &mut Site) -> bool {
        let scheme = site.scheme(alphabet);
        let valid = scheme.valid(number);
        if scheme.looks_mistaken(number) {
            site.warn_of_word();
        }
        valid
    }
}
