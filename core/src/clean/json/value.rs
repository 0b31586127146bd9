//! What one round removes from the content of one key, string or number. All edits are spans of that
//! content. The printed value has other offsets, and its spans are [`Spelled`].

use std::ops::Range;

use super::columns::for_each_column;
use super::strings::{Offsets, Spelled, print_if_it_matters, print_string};
use crate::cards::{Body, Rule, for_each_part_of_list, for_each_uuid};
use crate::clean::accounts::for_each_account;
use crate::clean::edits::Edits;
use crate::clean::keep_filter::KeepFilter;
use crate::clean::kept::Kept;
use crate::clean::text::SPARE_NONE;
use crate::clean::{Bytes, Memory, Round};
use crate::error::Error;
use crate::limits::MIN_CARD_DIGITS;
use crate::read::Output;

pub struct Value<'a, M: Memory> {
    content: Body<'a>,
    /// The content as `jsonb` prints it, if that may have other cards.
    printed: Option<Bytes<M>>,
}

impl<'a, M: Memory> Value<'a, M> {
    /// Returns the value only if it has the digits of a card, as it is or as it is printed.
    pub fn with_card_digits(content: Body<'a>) -> Option<Self> {
        if !has_enough_digits(content.bytes) {
            return None;
        }
        let value = Value {
            content,
            printed: print_if_it_matters(content),
        };
        let has_digits = |body: Body| body.has_card_digits::<M>(Rule::Wide);
        (has_digits(content) || value.printed().is_some_and(has_digits)).then_some(value)
    }

    fn printed(&self) -> Option<Body<'_>> {
        let bytes = self.printed.as_deref()?;
        Some(self.content.with_bytes(bytes))
    }
}

/// A byte that is not ASCII may be part of a digit. Without this, small documents take 40% longer.
fn has_enough_digits(bytes: &[u8]) -> bool {
    let may_be_digit = |byte: &u8| u8::from(byte.is_ascii_digit() | !byte.is_ascii());
    // The count is a byte, which is quick, and so only for a short string.
    match bytes.len() {
        ..MIN_CARD_DIGITS => false,
        256.. => true,
        _ => usize::from(bytes.iter().map(may_be_digit).sum::<u8>()) >= MIN_CARD_DIGITS,
    }
}

impl<M: Memory> Round<'_, M> {
    /// `key` is the spelling of the nearest key, and `quote` is what `jsonb` prints around the value.
    pub(super) fn edits_of_value(
        &self,
        content: Body,
        key: Option<&[u8]>,
        quote: &[u8],
    ) -> Result<Edits<M>, Error> {
        let mut edits = Edits::new();
        let Some(value) = Value::with_card_digits(content) else {
            return Ok(edits);
        };
        let mut kept = self.kept_in(content);
        self.keep_with_key(&value, key, quote, &mut kept)?;
        if let Some(printed) = value.printed() {
            let mut offsets = Offsets::new(self.spelling(printed));
            for_each_account(printed, |span| kept.add(offsets.in_content(Spelled(span))));
        }

        self.for_each_card_and_mark(
            content,
            kept.gaps(),
            SPARE_NONE,
            |_| (),
            |mark| edits.push(mark.span, &mark.text),
        );
        // The printed value waits for a round in which the content has no card, so that the marks of
        // the two never overlap.
        if edits.is_empty()
            && let Some(printed) = value.printed()
        {
            for_each_column(content, |span| kept.add(span));
            return Ok(self.edits_of_printed(content, printed, &kept));
        }
        Ok(edits)
    }

    /// Searches the printed value. Both `kept` and the edits are spans of the content.
    fn edits_of_printed(&self, content: Body, printed: Body, kept: &Kept<M>) -> Edits<M> {
        let mut gap_offsets = Offsets::new(self.spelling(printed));
        let printed_gaps = kept.gaps().map(move |gap| {
            let Spelled(printed_gap) = gap_offsets.spelled(gap);
            printed_gap
        });

        let spared = self.uuids_and_lists(content, printed);

        let mut edits = Edits::new();
        let mut mark_offsets = Offsets::new(self.spelling(printed));
        self.for_each_card_and_mark(
            printed,
            printed_gaps,
            &|span| spared.overlaps(span.clone()),
            |_| (),
            |mark| {
                edits.push(mark_offsets.in_content(Spelled(mark.span)), &mark.text);
            },
        );
        edits
    }

    /// Finds where the content's UUIDs and lists stand in the printed value. They would lose their
    /// excuse there, since a tab and a soft line break are printed as escapes.
    fn uuids_and_lists<'b>(&self, content: Body, printed: Body<'b>) -> Kept<'b, M> {
        let mut found = Kept::nothing_of(printed);
        let mut offsets = Offsets::new(self.spelling(printed));
        for_each_uuid(content, |span| found.add(offsets.spelled(span).0));
        let mut offsets = Offsets::new(self.spelling(printed));
        for_each_part_of_list(content, |span| found.add(offsets.spelled(span).0));
        found
    }

    /// Tries `keep` on the value together with its key, as `jsonb` prints the pair.
    fn keep_with_key(
        &self,
        value: &Value<M>,
        key: Option<&[u8]>,
        quote: &[u8],
        kept: &mut Kept<M>,
    ) -> Result<(), Error> {
        let (Some(keep), Some(key)) = (self.cleaner.keep, key) else {
            return Ok(());
        };
        let budget_left = self.key_budget.get().checked_sub(key.len());
        self.key_budget
            .set(budget_left.ok_or(Error::KeyRepeatedTooOften)?);

        let (pair, value_span) = self.print_pair(key, value, quote);
        let printed = value.content.with_bytes(&pair[value_span.clone()]);
        // The part of a match that lies outside the value keeps nothing.
        let in_value =
            |in_pair: usize| in_pair.clamp(value_span.start, value_span.end) - value_span.start;
        let mut offsets = Offsets::new(self.spelling(printed));
        let mut filter = KeepFilter::new(value.content);
        keep.for_each_match(&pair, &mut |in_pair| {
            let span = offsets.in_content(Spelled(in_value(in_pair.start)..in_value(in_pair.end)));
            if filter.accepts(&span) {
                kept.add(span);
            }
        });
        Ok(())
    }

    /// Returns the pair as in `"key": "value"`, and the span of the value in it, without the quotes.
    fn print_pair(&self, key: &[u8], value: &Value<M>, quote: &[u8]) -> (Bytes<M>, Range<usize>) {
        let content = value.content;
        // The extra room is for the punctuation and a few escapes.
        let mut pair: Bytes<M> = Output::with_capacity(key.len() + content.bytes.len() + 32);
        let decoded_key = self.spelling(content.with_bytes(key)).decode::<M>();
        let name = content.with_bytes(decoded_key.as_deref().unwrap_or(key));
        pair.write(b"\"");
        print_string(name, &mut pair);
        pair.write(b"\": ");

        pair.write(quote);
        let value_start = pair.len();
        match &value.printed {
            Some(printed) => pair.write(printed),
            None => print_string(content, &mut pair),
        }
        let value_end = pair.len();
        pair.write(quote);
        (pair, value_start..value_end)
    }
}
