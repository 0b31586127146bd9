//! `luhn_clean_cards`, which also redacts JSON, and keeps the matches of a pattern.
//!
//! It is STABLE and not IMMUTABLE, since the pattern depends on the database's collation. It is not
//! STRICT, since a NULL `keep` only keeps nothing extra.

use luhn_core::cards::Rule;
use luhn_core::clean::{Cleaner, Pattern};
use pgrx::{default, pg_extern};

use crate::datum::{
    CallSite, CleanedJson, CleanedJsonb, CleanedText, JsonArgument, JsonbArgument, KeepPattern,
    OrRaise, TextArgument, clean_jsonb, encode, warn_of_rule,
};

#[pg_extern(name = "luhn_clean_cards", stable, parallel_safe)]
fn luhn_clean_cards_text(
    body: Option<TextArgument>,
    keep: default!(Option<TextArgument>, "NULL"),
    site: &mut CallSite,
) -> Option<CleanedText> {
    let keep = keep.map(|keep| pattern(keep, site));
    Some(CleanedText::by(cleaner(&keep), body?))
}

#[pg_extern(name = "luhn_clean_cards", stable, parallel_safe)]
fn luhn_clean_cards_jsonb(
    body: Option<JsonbArgument>,
    keep: default!(Option<TextArgument>, "NULL"),
    site: &mut CallSite,
) -> Option<CleanedJsonb> {
    let keep = keep.map(|keep| pattern(keep, site));
    let cleaned = clean_jsonb(body?, cleaner(&keep)).or_raise();
    Some(CleanedJsonb::of(body?, cleaned))
}

#[pg_extern(name = "luhn_clean_cards", stable, parallel_safe)]
fn luhn_clean_cards_json(
    body: Option<JsonArgument>,
    keep: default!(Option<TextArgument>, "NULL"),
    site: &mut CallSite,
) -> Option<CleanedJson> {
    let keep = keep.map(|keep| pattern(keep, site));
    let cleaned = cleaner(&keep).json(body?.0.body()).or_raise();
    Some(CleanedJson::of(body?, cleaned))
}

/// Checks `keep`, and warns if it is the name of a rule, as for `luhn_redact_cards`.
fn pattern<'call>(keep: TextArgument<'call>, site: &mut CallSite) -> KeepPattern<'call> {
    let pattern = site.pattern(keep);
    if site.is_in_query && Rule::named(pattern.source().text()).is_ok() {
        warn_of_rule();
    }
    pattern
}

fn cleaner<'a>(keep: &'a Option<KeepPattern>) -> Cleaner<'a> {
    let keep = keep.as_ref().map(|keep| keep as &dyn Pattern);
    Cleaner {
        rule: Rule::default(),
        keep,
        encode,
    }
}
