//! The characters that may stand between digits, and how a character that is not ASCII is read.

use std::char::REPLACEMENT_CHARACTER;

/// Reads the character at the start of a slice, whose first byte is not ASCII. Returns the
/// character and its length in bytes, which is at least 1 and within the slice.
///
/// A decoder may give U+FFFD for any character that is not a space, an invisible character, a dash, a
/// bullet or a digit. No byte of a character that is not ASCII may be an ASCII byte. A decoder
/// that reads the UTF-8 bytes of U+FF10 as that character must be one for UTF-8.
pub type Decoder = fn(&[u8]) -> (char, usize);

/// The [`Decoder`] for UTF-8. A byte that starts no valid character is read as one U+FFFD.
pub fn decode_utf8(bytes: &[u8]) -> (char, usize) {
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next();
    match chunk.and_then(|chunk| chunk.valid().chars().next()) {
        Some(character) => (character, character.len_utf8()),
        None => (REPLACEMENT_CHARACTER, 1),
    }
}

/// Returns the character at the start of `bytes` and its length. `first` is the first of `bytes`.
pub fn character(first: u8, bytes: &[u8], decode: Decoder) -> (char, usize) {
    if first.is_ascii() {
        (char::from(first), 1)
    } else {
        decode(bytes)
    }
}

pub fn is_space(character: char) -> bool {
    matches!(
        character,
        ' ' | '\u{A0}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{205F}' | '\u{3000}'
    )
}

/// These are the zero-width and direction marks that come along when a number is pasted.
pub fn is_invisible(character: char) -> bool {
    matches!(character,
        '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'
        | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
}

pub fn is_dash(character: char) -> bool {
    matches!(character, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}')
}
