//! What one round removes from the content of one key, string or number. All edits are spans of that
//! content. The printed value has other offsets, and its spans are [`Spelled`].

use super::columns::for_each_column;
use super::strings::{Offsets, Spelled, print_if_it_matters, print_string};
use crate::cards::Body;
use crate::clean::{Bytes, Memory, Round};
use crate::clean::{accounts::for_each_account, edits::Edits, kept::Kept, text::has_card_digits};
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
        let printed = has_enough_digits(content.bytes).then(|| print_if_it_matters(content))?;
        let has_digits = |bytes: &[u8]| has_card_digits::<M>(content.with_bytes(bytes));
        (has_digits(content.bytes) || printed.as_deref().is_some_and(has_digits))
            .then_some(Value { content, printed })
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
        let printed = value.printed.as_deref().map(|it| content.with_bytes(it));
        if let Some(printed) = printed {
            let mut offsets = Offsets::new(self.spelling(printed));
            for_each_account(printed, |span| kept.add(offsets.in_content(Spelled(span))));
        }
        self.for_each_mark(content, kept.gaps(), |span, mark| edits.push(span, &[mark]));
        // The content and the printed value take turns, so that their marks never overlap.
        if let Some(printed) = printed.filter(|_| edits.is_empty()) {
            for_each_column(content, |span| kept.add(span));
            let [mut of_gaps, mut of_marks] = [self.spelling(printed); 2].map(Offsets::new);
            let gaps = kept.gaps().map(move |gap| of_gaps.spelled(gap).0);
            self.for_each_mark(printed, gaps, |span, mark| {
                edits.push(of_marks.in_content(Spelled(span)), &[mark]);
            });
        }
        Ok(edits)
    }

    /// Tries `keep` on the value together with its key, as `jsonb` prints the pair.
    fn keep_with_key(
        &self,
        Value { content, printed }: &Value<M>,
        key: Option<&[u8]>,
        quote: &[u8],
        kept: &mut Kept<M>,
    ) -> Result<(), Error> {
        let (Some(keep), Some(key)) = (self.cleaner.keep, key) else {
            return Ok(());
        };
        let left = self.key_budget.get().checked_sub(key.len());
        self.key_budget.set(left.ok_or(Error::KeyRepeatedTooOften)?);

        // The extra room is for the punctuation and a few escapes.
        let mut pair = <Bytes<M> as Output>::with_capacity(key.len() + content.bytes.len() + 32);
        let decoded = self.spelling(content.with_bytes(key)).decode::<M>();
        let name = content.with_bytes(decoded.as_deref().unwrap_or(key));
        pair.write(b"\"");
        print_string(name, &mut pair);
        pair.write(b"\": ");
        pair.write(quote);
        let before_value = pair.len();
        match printed {
            Some(printed) => pair.write(printed),
            None => print_string(*content, &mut pair),
        }
        pair.write(quote);

        let value = &pair[before_value..pair.len() - quote.len()];
        let in_value = |in_pair: usize| in_pair.saturating_sub(before_value).min(value.len());
        let mut offsets = Offsets::new(self.spelling(content.with_bytes(value)));
        let mut add_match = kept.match_adder();
        keep.for_each_match(&pair, &mut |in_pair| {
            let span = Spelled(in_value(in_pair.start)..in_value(in_pair.end));
            add_match(offsets.in_content(span));
        });
        Ok(())
    }
}
