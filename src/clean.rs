//! `luhn_clean_cards`, which redacts cards but keeps account numbers and the matches of a pattern.
//!
//! It is STABLE and not IMMUTABLE, since a later release may know more countries. It is not STRICT,
//! since a NULL `keep` only keeps nothing extra.

use luhn_core::clean::{Cleaner, Pattern};
use pgrx::{default, pg_extern};

use crate::datum::{
    CallSite, CleanedJson, CleanedJsonb, CleanedText, JsonArgument, JsonbArgument, KeepPattern,
    OrRaise, TextArgument, encode,
};

#[pg_extern(name = "luhn_clean_cards", stable, parallel_safe)]
fn luhn_clean_cards_text(
    body: Option<TextArgument>,
    keep: default!(Option<TextArgument>, "NULL"),
    site: &mut CallSite,
) -> Option<CleanedText> {
    let keep = keep.map(|keep| site.pattern(keep));
    let cleaned = cleaner(&keep).text(body?.body()).or_raise();
    Some(CleanedText::of(body?, cleaned))
}

#[pg_extern(name = "luhn_clean_cards", stable, parallel_safe)]
fn luhn_clean_cards_jsonb(
    body: Option<JsonbArgument>,
    keep: default!(Option<TextArgument>, "NULL"),
    site: &mut CallSite,
) -> Option<CleanedJsonb> {
    let keep = keep.map(|keep| site.pattern(keep));
    let text = body?.body_to_clean();
    let cleaned = text.and_then(|text| cleaner(&keep).json(text).or_raise());
    Some(CleanedJsonb::of(body?, cleaned))
}

#[pg_extern(name = "luhn_clean_cards", stable, parallel_safe)]
fn luhn_clean_cards_json(
    body: Option<JsonArgument>,
    keep: default!(Option<TextArgument>, "NULL"),
    site: &mut CallSite,
) -> Option<CleanedJson> {
    let keep = keep.map(|keep| site.pattern(keep));
    let cleaned = cleaner(&keep).json(body?.0.body()).or_raise();
    Some(CleanedJson::of(body?, cleaned))
}

fn cleaner<'a>(keep: &'a Option<KeepPattern>) -> Cleaner<'a> {
    let keep = keep.as_ref().map(|keep| keep as &dyn Pattern);
    Cleaner { keep, encode }
}
