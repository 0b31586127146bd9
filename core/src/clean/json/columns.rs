//! Columns of four-digit numbers, such as postcodes or ports. Printed, their line ends would join any
//! four of them. A card on lines of its own has four such lines, so five or more are a column.

use std::ops::Range;

use crate::cards::Body;
use crate::cards::escapes::{Symbols, is_separator};

const MIN_LINES: usize = 5;

/// Calls `found` with the span of each column, in order.
pub fn for_each_column(content: Body, mut found: impl FnMut(Range<usize>)) {
    let mut column_start = 0;
    let mut lines_in_column = 0;
    let mut line_start = 0;
    for line in content.bytes.chunk_by(are_on_one_line) {
        if has_just_four_digits(content.with_bytes(line)) {
            lines_in_column += 1;
        } else {
            if lines_in_column >= MIN_LINES {
                found(column_start..line_start);
            }
            column_start = line_start + line.len();
            lines_in_column = 0;
        }
        line_start += line.len();
    }
    if lines_in_column >= MIN_LINES {
        found(column_start..content.bytes.len());
    }
}

/// A line includes its line end, which is CRLF, CR or LF.
fn are_on_one_line(byte: &u8, next: &u8) -> bool {
    match byte {
        b'\n' => false,
        b'\r' => *next == b'\n',
        _ => true,
    }
}

/// Spaces and dashes may stand around them, as in a list.
fn has_just_four_digits(line: Body) -> bool {
    let mut rest = Symbols::of(line)
        .map(|symbol| symbol.read_as)
        .skip_while(|&symbol| is_separator(symbol));
    let digit_count = rest.by_ref().take(4).filter(u8::is_ascii_digit).count();
    digit_count == 4 && rest.all(is_separator)
}
