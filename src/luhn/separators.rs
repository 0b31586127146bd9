//! The characters that may stand between digits, and how one that is not ASCII is read.

/// Reads the non-ASCII character that starts a slice: the character and its length in bytes, or
/// `None` for an invalid one. All bytes of such a character must be non-ASCII.
pub type Decoder = fn(&[u8]) -> Option<(char, usize)>;

pub fn decode_utf8(bytes: &[u8]) -> Option<(char, usize)> {
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next()?;
    let character = chunk.valid().chars().next()?;
    Some((character, character.len_utf8()))
}

/// The character that starts `bytes`, and its length.
#[inline(always)]
pub fn first_character(bytes: &[u8], decode: Decoder) -> Option<(char, usize)> {
    match *bytes.first()? {
        byte if byte.is_ascii() => Some((char::from(byte), 1)),
        _ => decode(bytes),
    }
}

pub fn is_space(character: char) -> bool {
    matches!(
        character,
        ' ' | '\u{A0}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{205F}' | '\u{3000}'
    )
}

/// The marks that pasting brings along.
pub fn is_invisible(character: char) -> bool {
    matches!(character,
        '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'
        | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
}

pub fn is_dash(character: char) -> bool {
    matches!(character, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}')
}
