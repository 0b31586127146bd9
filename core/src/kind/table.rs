//! Every kind of identifier, with its names, lengths, spelling and rule.

use super::rules::{self, CheckRule};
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
///
/// Each example is a published test number, or is made up. None with a birth date has a possible one.
pub static KINDS: &[Kind] = &[
    kind("card", Between(12, 19), DIGITS).described("Payment card", "4111111111111111"),
    kind("imei", Only(15), DIGITS)
        .described("Mobile device", "001234567890128")
        .with_common_mistakes(&[
            (14, "lack its check digit, or have lost a leading zero"),
            (16, "be an IMEISV, which has no check digit"),
        ]),
    kind("se_personnummer", Either(10, 12), SWEDISH)
        .described("Swedish personal number", "9913321239")
        .with_short_name("personnummer")
        // The century of a twelve-digit number is not summed.
        .with_luhn_over_last(10),
    kind("gr_amka", Only(11), DIGITS)
        .described("Greek social security number", "32139900016")
        .with_short_name("amka"),
    kind("il_id", Between(2, 9), DIGITS).described("Israeli identity number", "000000018"),
    kind("ca_sin", Only(9), DIGITS)
        .described("Canadian social insurance number", "046454286")
        .with_short_name("sin"),
    kind("za_id", Only(13), DIGITS).described("South African identity number", "9913325000086"),
    kind("fr_siren", Only(9), DOTTED)
        .described("French company", "123456782")
        .with_short_name("siren"),
    kind("fr_siret", Only(14), DOTTED)
        .described("French establishment", "12345678200002")
        .with_short_name("siret")
        .with_rule(rules::siret),
    kind("us_npi", Only(10), DIGITS)
        .described("US health care provider", "1234567893")
        .with_short_name("npi")
        .with_rule(rules::npi),
    kind("isin", Only(12), SECURITY)
        .described("Security", "ZZ1234567895")
        .with_rule(rules::isin),
    kind("it_iva", Only(11), ITALIAN)
        .described("Italian VAT number", "12345678903")
        .with_short_name("iva"),
    kind("in_gstin", Only(15), GSTIN)
        .described("Indian GST number", "00AAAAA0000A1ZI")
        .with_short_name("gstin")
        .with_rule(rules::luhn_mod_36),
    kind("cusip", Only(9), CUSIP)
        .described("North American security", "99999ZZ18")
        .with_rule(rules::cusip),
    kind("figi", Only(12), SECURITY)
        .described("Financial instrument", "ZZG000TSTNG8")
        .with_rule(rules::cusip),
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
        summed_length: MAX_SYMBOLS,
        short_name: None,
        identifier: "",
        example: "",
    }
}

impl Kind {
    const fn described(mut self, identifier: &'static str, example: &'static str) -> Kind {
        self.identifier = identifier;
        self.example = example;
        self
    }

    /// Short names are listed and not derived, so that a later kind cannot take one away.
    const fn with_short_name(mut self, short_name: &'static str) -> Kind {
        self.short_name = Some(short_name);
        self
    }

    const fn with_rule(mut self, rule: CheckRule) -> Kind {
        self.own_rule = Some(rule);
        self
    }

    /// Only so many digits at the end of a number count, with its check digit among them.
    const fn with_luhn_over_last(mut self, digits: usize) -> Kind {
        self.summed_length = digits - 1;
        self.with_rule(rules::luhn)
    }

    const fn with_common_mistakes(mut self, mistakes: &'static [(usize, &'static str)]) -> Kind {
        self.shape.common_mistakes = mistakes;
        self
    }
}
