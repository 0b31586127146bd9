//! The three main functions with a second argument, which is an alphabet or the name of a kind.

use luhn_core::Output;
use pgrx::pg_extern;

use crate::datum::{CallSite, OrRaise, TextArgument, TextResult, warn_of_alphabet};

#[pg_extern(name = "luhn_check_digit", immutable, parallel_safe)]
fn luhn_check_digit_alphabet(
    payload: TextArgument,
    alphabet: TextArgument,
    site: &mut CallSite,
) -> TextResult {
    let scheme = site.scheme(alphabet.text());
    let character = scheme.check_character(payload.text()).or_raise();
    TextResult::of(&[&[character]])
}

#[pg_extern(name = "luhn_append", immutable, parallel_safe)]
fn luhn_append_alphabet(
    payload: TextArgument,
    alphabet: TextArgument,
    site: &mut CallSite,
) -> TextResult {
    let scheme = site.scheme(alphabet.text());
    scheme.append(payload.text()).or_raise()
}

#[pg_extern(name = "luhn_valid", immutable, parallel_safe, support = luhn_support)]
fn luhn_valid_alphabet(number: TextArgument, alphabet: TextArgument, site: &mut CallSite) -> bool {
    let number = number.text();
    let scheme = site.scheme(alphabet.text());
    let is_valid = scheme.is_valid(number);
    if scheme.looks_mistaken(number) && site.is_in_query {
        warn_of_alphabet();
    }
    is_valid
}
