//! Columns of four-digit numbers, such as postcodes or ports. Printed, their line ends would join any
//! four of them. A card on lines of its own has four such lines, so five or more are a column.

use std::ops::Range;

use crate::cards::Body;
use crate::cards::escapes::symbols;

const MIN_LINES: usize = 5;

/// Calls `found` with the span of each column, in order.
pub fn for_each_column(content: Body, mut found: impl FnMut(Range<usize>)) {
    let is_one_line = |&byte: &u8, &next: &u8| byte != b'\n' && (byte != b'\r' || next == b'\n');
    let (mut column, mut count) = (0..0, 0);
    for line in content.bytes.chunk_by(is_one_line).chain([&[][..]]) {
        if has_just_four_digits(content.with_bytes(line)) {
            count += 1;
        } else {
            if std::mem::take(&mut count) >= MIN_LINES {
                found(column.clone());
            }
            column.start = column.end + line.len();
        }
        column.end += line.len();
    }
}

/// Spaces and dashes may stand around them, as in a list.
fn has_just_four_digits(line: Body) -> bool {
    let is_blank = |symbol: &u8| b" -\n".contains(symbol);
    let mut rest = symbols(line).map(|(_, symbol)| symbol).skip_while(is_blank);
    let digit_count = rest.by_ref().take(4).filter(u8::is_ascii_digit).count();
    digit_count == 4 && rest.all(|symbol| is_blank(&symbol))
}
