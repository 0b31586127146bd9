//! Prints the SQL that the code declares, as `cargo pgrx schema` would.
//!
//! pgrx's macros describe each function in a section of the library. The only argument is a file
//! with the bytes of that section. Run it from the root of the project.

use std::error::Error;
use std::{env, fs, io, iter};

use pgrx::pgrx_sql_entity_graph::section::decode_entities;
use pgrx::pgrx_sql_entity_graph::{ControlFile, PgrxSql, SqlGraphEntity};

fn main() -> Result<(), Box<dyn Error>> {
    let section = fs::read(env::args_os().nth(1).ok_or("usage: schema SECTION_FILE")?)?;
    let control = fs::read_to_string("luhn_ext.control")?;
    let control = ControlFile::from_str_with_cargo_version(&control, env!("CARGO_PKG_VERSION"))?;
    let has_versioned_library = control.module_pathname.is_none();

    let root = SqlGraphEntity::ExtensionRoot(control);
    let entities = iter::once(root).chain(decode_entities(&section)?);
    let sql = PgrxSql::build(entities, "luhn_ext".to_owned(), has_versioned_library)?;
    Ok(sql.write(&mut io::stdout())?)
}
