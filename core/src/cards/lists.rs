//! Test 5, which excuses a part of a list of numbers, such as `P0000_2560_3072_3072_3584.png`.

use std::ops::Range;

use super::Body;
use super::escapes::Symbols;

/// One of these joins all the groups of a list.
const JOINTS: [u8; 2] = *b"_\t";

/// The length of the further group that shows a match to be part of a list.
const GROUP: usize = 4;

/// The shortest list is a match of three groups, and that further one.
const MIN_GROUPS: usize = 4;

/// Tells whether the match at `span` of a decoded text is part of a list.
pub fn is_in_list(bytes: &[u8], span: &Range<usize>) -> bool {
    let mut joints = bytes[span.clone()].split(u8::is_ascii_digit);
    let Some(joint @ [character]) = joints.find(|joint| !joint.is_empty()) else {
        return false;
    };
    if !JOINTS.contains(character) || joints.any(|other| !other.is_empty() && other != joint) {
        return false;
    }
    let before = bytes[..span.start].strip_suffix(joint);
    let after = bytes[span.end..].strip_prefix(joint);
    before.is_some_and(|before| starts_with_group(before.iter().rev()))
        || after.is_some_and(|after| starts_with_group(after.iter()))
}

fn starts_with_group<'a>(bytes: impl Iterator<Item = &'a u8>) -> bool {
    let digits = bytes.take(GROUP + 1).take_while(|it| it.is_ascii_digit());
    digits.count() == GROUP
}

/// Finds all that could be a list in a text as it stands: enough groups with the same joint between
/// each two. It calls `found` with spans that together cover those, in order.
pub fn for_each_part_of_list(body: Body, mut found: impl FnMut(Range<usize>)) {
    let mut last_two = [b' '; 2];
    let mut list_joint = None;
    let mut group_count = 0;
    let mut group_start = 0;
    let mut part_start = 0;
    for symbol in Symbols::of(body) {
        let [before_last, last] = last_two;
        last_two = [last, symbol.read_as];
        if !symbol.read_as.is_ascii_digit() {
            continue;
        }
        if !last.is_ascii_digit() {
            let joint = (before_last.is_ascii_digit() && JOINTS.contains(&last)).then_some(last);
            if joint.is_none() || joint != list_joint {
                // The group before the first joint is the first of the list.
                list_joint = joint;
                group_count = usize::from(joint.is_some());
                part_start = group_start;
            }
            group_count += 1;
            group_start = symbol.start;
        }
        if group_count >= MIN_GROUPS {
            found(part_start..symbol.start + 1);
            part_start = symbol.start + 1;
        }
    }
}
