//! Keys of one object that have become the same would lose a value. So all but one of them get a
//! suffix, such as ` (2)`. A key that did not change keeps its name, and a key that stood twice
//! gets one name.

use std::ops::Range;

use crate::cards::memory::{Bytes, List, Memory, list};
use crate::cards::{Body, may_have_mark};
use crate::clean::edits::Edits;
use crate::read::Output;

/// The keys of a document that have a mark, or get one.
pub struct Keys<M: Memory> {
    keys: List<Key, M>,
    names: Bytes<M>,
}

struct Key {
    object: usize,
    /// Two spans of `names`. The old name is empty if the key does not change, so that key sorts first.
    new: Range<usize>,
    old: Range<usize>,
    /// The offset of its closing quote in the document.
    end: usize,
}

impl<M: Memory> Keys<M> {
    pub fn new() -> Self {
        Keys {
            keys: list(),
            names: list(),
        }
    }

    pub fn add(&mut self, object: usize, name: Body, changes: &Edits<M>, end: usize) {
        let (new, old) = if !changes.is_empty() {
            (self.store(&changes.apply(name)), self.store(name.bytes))
        } else if may_have_mark(name.bytes) {
            (self.store(name.bytes), 0..0)
        } else {
            return;
        };
        self.keys.push(Key {
            object,
            new,
            old,
            end,
        });
    }

    /// Gives each key that needs one the lowest suffix that is free in its object.
    pub fn add_suffixes(self, edits: &mut Edits<M>, check_interrupts: fn()) {
        let Keys { mut keys, names } = self;
        if keys.is_empty() {
            return;
        }
        let new_name = |key: &Key| {
            check_interrupts();
            (key.object, &names[key.new.clone()])
        };
        let old_name = |key: &Key| &names[key.old.clone()];
        keys.sort_unstable_by_key(|key| (new_name(key), old_name(key)));

        for alike in keys.chunk_by(|left, right| new_name(left) == new_name(right)) {
            let (object, name) = new_name(&alike[0]);
            let suffixes = (2_usize..).map(|number| {
                <Bytes<M>>::of(&[b" (", itoa::Buffer::new().format(number).as_bytes(), b")"])
            });
            let free_suffixes = suffixes.filter(|suffix| {
                let wanted = <Bytes<M>>::of(&[name, suffix]);
                keys.binary_search_by(|key| new_name(key).cmp(&(object, &wanted)))
                    .is_err()
            });
            // The first of the keys that have become alike keeps the name without a suffix.
            let later_keys = alike
                .chunk_by(|left, right| old_name(left) == old_name(right))
                .skip(1);
            for (same_key, suffix) in later_keys.zip(free_suffixes) {
                for key in same_key {
                    edits.push(key.end..key.end, &suffix);
                }
            }
        }
        edits.sort(check_interrupts);
    }

    fn store(&mut self, name: &[u8]) -> Range<usize> {
        let start = self.names.len();
        self.names.write(name);
        start..self.names.len()
    }
}
