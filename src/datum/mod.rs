//! Conversions between PostgreSQL's values and the core's: arguments in, results and errors out.

mod argument;
mod array;
mod call_site;
mod encoding;
mod error;
mod numeric;
mod record;
mod text;

pub use argument::{NumericArgument, TextArgument};
pub use array::CardArray;
pub use call_site::CallSite;
pub use error::{OrRaise, warn_of_alphabet};
pub use record::Explanation;
pub use text::TextResult;
