//! Which characters may stand where in a number.

use super::{Failure, SIZE_LIMIT, fail};

pub const SPACES: &str = " \u{A0}\u{2000}\u{2001}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{2007}\
    \u{2008}\u{2009}\u{200A}\u{202F}\u{205F}\u{3000}";
const INVISIBLE_MARKS: &str = "\u{200B}\u{200E}\u{200F}\u{202A}\u{202B}\u{202C}\u{202D}\u{202E}\
    \u{2060}\u{2066}\u{2067}\u{2068}\u{2069}\u{FEFF}";
pub const DASHES: &str = "-\u{2010}\u{2011}\u{2012}\u{2013}\u{2014}\u{2015}\u{2212}";

/// Returns the digits of text that is of no kind.
pub fn read_digits(bytes: &[u8], size_limit: usize) -> Result<String, Failure> {
    read(bytes, size_limit, "", 0)
}

/// Returns the spelling to store for a number of a kind.
pub fn read_number(bytes: &[u8], kind: &str) -> Result<String, Failure> {
    read(bytes, SIZE_LIMIT, kind, 0)
}

/// The same for a payload, which is a number with its last symbol missing.
pub fn read_payload(bytes: &[u8], kind: &str) -> Result<String, Failure> {
    read(bytes, SIZE_LIMIT - 1, kind, 1)
}

fn is_symbol(character: char, kind: &str) -> bool {
    match kind {
        "cusip" => character.is_ascii_alphanumeric() || "*@#".contains(character),
        "isin" | "figi" | "in_gstin" => character.is_ascii_alphanumeric(),
        _ => character.is_ascii_digit(),
    }
}

/// `place` counts symbols from 1.
fn fits_place(symbol: char, place: usize, is_last: bool, kind: &str) -> bool {
    match (kind, place) {
        ("isin" | "figi", 1 | 2) => symbol.is_ascii_alphabetic(),
        ("in_gstin", 1 | 2) => symbol.is_ascii_digit(),
        ("isin" | "figi", 12) | ("cusip", 9) if is_last => symbol.is_ascii_digit(),
        _ => true,
    }
}

fn read(bytes: &[u8], size_limit: usize, kind: &str, missing: usize) -> Result<String, Failure> {
    if bytes.len() > size_limit {
        return fail("too_long");
    }
    let text = String::from_utf8_lossy(bytes).to_ascii_uppercase();
    let written = text.matches(|c| is_symbol(c, kind)).count();
    let length = written + missing;

    let without_separators = text.replace(|c: char| !c.is_ascii_alphanumeric(), "");
    let has_prefix = kind == "it_iva" && without_separators.starts_with("IT");
    // Dots count from the first digit on: up to the last digit, or to the end of a payload.
    let mut dotted = text.trim_start_matches(|c: char| !c.is_ascii_digit());
    if missing == 0 {
        dotted = dotted.trim_end_matches(|c: char| !c.is_ascii_digit());
    }
    let allows_dots = kind.starts_with("fr_") && dotted.matches('.').count() >= 2;

    let mut stored = String::new();
    let (mut symbols, mut prefix_letters, mut plus_signs) = (0, 0, 0);
    for (index, character) in text.chars().enumerate() {
        let has_started = symbols + prefix_letters > 0;
        let is_inside = has_started && symbols < length;
        let is_allowed = if is_symbol(character, kind) {
            symbols += 1;
            stored.push(character);
            fits_place(character, symbols, symbols == length, kind)
        } else if character.is_ascii_alphabetic() {
            prefix_letters += 1;
            has_prefix && prefix_letters <= 2
        } else if character == '+' {
            plus_signs += 1;
            if length == 10 {
                stored.push('+');
            }
            kind == "se_personnummer" && plus_signs == 1 && is_inside && length - symbols == 4
        } else if character == '.' {
            allows_dots && is_inside
        } else if DASHES.contains(character) {
            is_inside
        } else if "\t\r\n".contains(character) {
            !has_started || symbols == written
        } else {
            SPACES.contains(character) || INVISIBLE_MARKS.contains(character)
        };
        if !is_allowed {
            let (code, position) = ("invalid_character", Some(index + 1));
            return Err(Failure { code, position });
        }
    }
    if written == 0 {
        return fail("empty");
    }
    Ok(stored)
}
