//! Every kind, a row each: its name, lengths, spelling and rule.

use super::rules::{self, Rule};
use super::{Kind, LONGEST};
use crate::luhn::limits::MIN_DIGITS;
use crate::luhn::problem::Lengths::{self, *};
use crate::luhn::problem::Size;
use crate::luhn::syntax::Class::*;
use crate::luhn::syntax::{Mark, Syntax};

const DIGITS: Syntax = Syntax::DIGITS;
const DOTTED: Syntax = DIGITS.with_mark(Mark::Repeated(b'.'));
const SWEDISH: Syntax = DIGITS.with_mark(Mark::Once {
    byte: b'+',
    last: 4,
    kept_in: 10,
});
const SECURITY: Syntax = Syntax::ALPHANUMERIC
    .starting(&[Letter, Letter])
    .with_check_digit_at(12);
const ITALIAN: Syntax = DIGITS.with_prefix(b"IT");
const GSTIN: Syntax = Syntax::ALPHANUMERIC.starting(&[Digit, Digit]);
const CUSIP: Syntax = Syntax::ALPHANUMERIC
    .and(rules::CUSIP_SIGNS)
    .with_check_digit_at(9);

#[rustfmt::skip]
pub static KINDS: &[Kind] = &[
    kind("card",            Between(12, 19), DIGITS,   rules::luhn),
    kind("imei",            Only(15),        DIGITS,   rules::luhn)
        .mistaken(&[(14, "lack its check digit, or have lost a leading zero"),
                    (16, "be an IMEISV, which has no check digit")]),
    kind("se_personnummer", Either(10, 12),  SWEDISH,  rules::without_century),
    kind("gr_amka",         Only(11),        DIGITS,   rules::luhn),
    kind("il_id",           Between(2, 9),   DIGITS,   rules::luhn),
    kind("ca_sin",          Only(9),         DIGITS,   rules::luhn),
    kind("za_id",           Only(13),        DIGITS,   rules::luhn),
    kind("fr_siren",        Only(9),         DOTTED,   rules::luhn),
    kind("fr_siret",        Only(14),        DOTTED,   rules::siret),
    kind("us_npi",          Only(10),        DIGITS,   rules::npi),
    kind("isin",            Only(12),        SECURITY, rules::isin),
    kind("it_iva",          Only(11),        ITALIAN,  rules::luhn),
    kind("in_gstin",        Only(15),        GSTIN,    rules::mod_36),
    kind("cusip",           Only(9),         CUSIP,    rules::cusip),
    kind("figi",            Only(12),        SECURITY, rules::cusip),
];

const fn kind(name: &'static str, lengths: Lengths, syntax: Syntax, rule: Rule) -> Kind {
    // The table is a constant, so this fails the build and never a query.
    assert!(MIN_DIGITS <= lengths.bounds().0 && lengths.bounds().1 <= LONGEST);
    let size = Size {
        kind: name,
        lengths,
        unit: match syntax.digits_only {
            true => "digits",
            false => "letters and digits",
        },
        leading_zero: !matches!(syntax.start, [Letter, ..]),
        lookalikes: &[],
    };
    Kind { size, syntax, rule }
}

impl Kind {
    const fn mistaken(mut self, lookalikes: &'static [(usize, &'static str)]) -> Kind {
        self.size.lookalikes = lookalikes;
        self
    }
}
