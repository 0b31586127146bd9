//! Conversions between PostgreSQL's values and the core's: arguments in, results and errors out.

mod allocator;
mod argument;
mod array;
mod buffer;
mod call_site;
mod cleaned;
mod encoding;
mod error;
mod explanation;
mod json_escape;
mod jsonb;
mod jsonb_text;
mod numeric;
mod pattern;
mod record;
mod text;
mod warning;

pub use allocator::Palloc;
pub use argument::{JsonArgument, JsonbArgument, NumericArgument, TextArgument};
pub use array::CardArray;
use buffer::PallocBuffer;
pub use call_site::CallSite;
pub use cleaned::{CleanedJson, CleanedJsonb, CleanedText};
pub use error::OrRaise;
pub use explanation::Explanation;
pub use json_escape::encode;
pub use jsonb_text::clean_jsonb;
pub use pattern::KeepPattern;
pub use text::TextResult;
pub use warning::{warn_of_alphabet, warn_of_rule};
