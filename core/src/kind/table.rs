//! Every kind of identifier, with its name, lengths, spelling and rule.

use super::rules::{self, Rule};
use super::{Kind, MAX_SYMBOLS};
use crate::error::Lengths::{self, Between, Either, Only};
use crate::error::Shape;
use crate::limits::MIN_DIGITS;
use crate::read::syntax::Class::{Digit, Letter};
use crate::read::syntax::{Punctuation, Syntax};

const DIGITS: Syntax = Syntax::DIGITS;
const DOTTED: Syntax = DIGITS.with_punctuation(Punctuation::Repeated(b'.'));
const SWEDISH: Syntax = DIGITS.with_punctuation(Punctuation::Once {
    byte: b'+',
    symbols_after: 4,
    stored_at_length: 10,
});
const SECURITY: Syntax = Syntax::ALPHANUMERIC
    .starting_with(&[Letter, Letter])
    .with_check_digit_at(12);
const ITALIAN: Syntax = DIGITS.with_prefix(b"IT");
const GSTIN: Syntax = Syntax::ALPHANUMERIC.starting_with(&[Digit, Digit]);
const CUSIP: Syntax = Syntax::ALPHANUMERIC
    .with_symbols(rules::CUSIP_SIGNS)
    .with_check_digit_at(9);

/// Every kind, in the order in which messages list them.
#[rustfmt::skip]
pub static KINDS: &[Kind] = &[
    kind("card", Between(12, 19), DIGITS),
    kind("imei", Only(15), DIGITS)
        .with_common_mistakes(&[
            (14, "lack its check digit, or have lost a leading zero"),
            (16, "be an IMEISV, which has no check digit"),
        ]),
    kind("se_personnummer", Either(10, 12), SWEDISH).with_rule(rules::personnummer),
    kind("gr_amka", Only(11), DIGITS),
    kind("il_id", Between(2, 9), DIGITS),
    kind("ca_sin", Only(9), DIGITS),
    kind("za_id", Only(13), DIGITS),
    kind("fr_siren", Only(9), DOTTED),
    kind("fr_siret", Only(14), DOTTED).with_rule(rules::siret),
    kind("us_npi", Only(10), DIGITS).with_rule(rules::npi),
    kind("isin", Only(12), SECURITY).with_rule(rules::isin),
    kind("it_iva", Only(11), ITALIAN),
    kind("in_gstin", Only(15), GSTIN).with_rule(rules::luhn_mod_36),
    kind("cusip", Only(9), CUSIP).with_rule(rules::cusip),
    kind("figi", Only(12), SECURITY).with_rule(rules::cusip),
];

const fn kind(name: &'static str, lengths: Lengths, syntax: Syntax) -> Kind {
    // The table is a constant, so this can fail the build, but never a query.
    assert!(MIN_DIGITS <= lengths.shortest() && lengths.longest() <= MAX_SYMBOLS);
    let shape = Shape {
        kind: name,
        lengths,
        has_letters: !syntax.digits_only,
        may_start_with_zero: !matches!(syntax.start, [Letter, ..]),
        common_mistakes: &[],
    };
    Kind {
        shape,
        syntax,
        own_rule: None,
    }
}

impl Kind {
    const fn with_rule(mut self, rule: Rule) -> Kind {
        self.own_rule = Some(rule);
        self
    }

    const fn with_common_mistakes(mut self, mistakes: &'static [(usize, &'static str)]) -> Kind {
        self.shape.common_mistakes = mistakes;
        self
    }
}
