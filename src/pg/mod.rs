//! The PostgreSQL side: it converts arguments, results and errors, and holds no rule.

mod argument;
mod array;
mod encoding;
mod entry;
mod error;
mod explanation;
mod functions;
mod planner;
mod predicates;
mod result;
mod site;
#[cfg(feature = "pg_test")]
mod tests;
