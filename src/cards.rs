//! The functions for card numbers in free text. All three are cleaning with nothing extra to keep.

use luhn_core::cards::Rule;
use luhn_core::clean::Cleaner;
use pgrx::pg_extern;

use crate::datum::{CardArray, CleanedText, OrRaise, Palloc, TextArgument, encode};

/// Tells whether the text holds a card number.
#[pg_extern(immutable, parallel_safe, support = luhn_support)]
fn luhn_has_card(body: TextArgument) -> bool {
    cleaner(Rule::default()).has_card::<Palloc>(body.body())
}

/// Returns the digits of every card number in the text.
#[pg_extern(immutable, parallel_safe)]
fn luhn_find_cards(body: TextArgument) -> CardArray {
    CardArray::of(body.body(), cleaner(Rule::default()))
}

/// Returns the text with a mark in place of each card number.
#[pg_extern(immutable, parallel_safe)]
fn luhn_redact_cards(body: TextArgument) -> CleanedText {
    CleanedText::by(cleaner(Rule::default()), body)
}

// The same three with the name of a rule.

#[pg_extern(name = "luhn_has_card", immutable, parallel_safe, support = luhn_support)]
fn luhn_has_card_by_rule(body: TextArgument, rule: TextArgument) -> bool {
    let rule = Rule::named(rule.text()).or_raise();
    cleaner(rule).has_card::<Palloc>(body.body())
}

#[pg_extern(name = "luhn_find_cards", immutable, parallel_safe)]
fn luhn_find_cards_by_rule(body: TextArgument, rule: TextArgument) -> CardArray {
    let rule = Rule::named(rule.text()).or_raise();
    CardArray::of(body.body(), cleaner(rule))
}

#[pg_extern(name = "luhn_redact_cards", immutable, parallel_safe)]
fn luhn_redact_cards_by_rule(body: TextArgument, rule: TextArgument) -> CleanedText {
    let rule = Rule::named(rule.text()).or_raise();
    CleanedText::by(cleaner(rule), body)
}

fn cleaner(rule: Rule) -> Cleaner<'static> {
    Cleaner {
        rule,
        keep: None,
        encode,
    }
}
