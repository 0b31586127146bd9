//! Finds the keys, strings and numbers of a JSON document, and checks its grammar (RFC 8259).
//!
//! It does not recurse, so no depth can overflow the stack.

use std::ops::Range;

use crate::cards::Body;
use crate::cards::memory::{List, Memory, list};
use crate::error::Error;

/// A key, a string or a number.
pub struct Token {
    pub sort: Sort,
    /// Where it stands in the document, without its quotes.
    pub span: Range<usize>,
    /// The same for the last key of the innermost object. A key itself has none.
    pub key: Option<Range<usize>>,
}

#[derive(Clone, Copy)]
pub enum Sort {
    Key {
        /// Tells which object the key belongs to, by the offset at which that opens.
        object: usize,
    },
    String,
    Number,
}

/// An object that is open.
struct Object {
    start: usize,
    last_key: Range<usize>,
}

/// Tells whether the text is one whole JSON document.
pub fn is_document<M: Memory>(body: Body) -> bool {
    for_each_token::<M>(body, |_| Ok(())).is_ok()
}

/// Calls `found` for each token in order, until that or the grammar fails.
pub fn for_each_token<M: Memory>(
    body: Body,
    mut found: impl FnMut(Token) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut reader = Reader { body, at: 0 };
    // The closing bracket of each array and object that is open.
    let mut closers: List<u8, M> = list();
    let mut objects: List<Object, M> = list();
    loop {
        if closers.last() == Some(&b'}')
            && let Some(object) = objects.last_mut()
        {
            reader.expect(b'"')?;
            object.last_key = reader.rest_of_string()?;
            reader.expect(b':')?;
            found(Token {
                sort: Sort::Key {
                    object: object.start,
                },
                span: object.last_key.clone(),
                key: None,
            })?;
        }

        let key = objects.last().map(|object| object.last_key.clone());
        match reader.next_after_blanks() {
            Some(b'[') if reader.takes(b']') => {}
            Some(b'{') if reader.takes(b'}') => {}
            Some(b'[') => {
                closers.push(b']');
                continue;
            }
            Some(b'{') => {
                closers.push(b'}');
                objects.push(Object {
                    start: reader.at,
                    last_key: 0..0,
                });
                continue;
            }
            Some(b'"') => found(Token {
                sort: Sort::String,
                span: reader.rest_of_string()?,
                key,
            })?,
            Some(b'-' | b'0'..=b'9') => found(Token {
                sort: Sort::Number,
                span: reader.rest_of_number()?,
                key,
            })?,
            Some(b't') => reader.rest_of_word(b"rue")?,
            Some(b'f') => reader.rest_of_word(b"alse")?,
            Some(b'n') => reader.rest_of_word(b"ull")?,
            _ => return Err(Error::NotJson),
        }

        loop {
            match (reader.next_after_blanks(), closers.last()) {
                (None, None) => return Ok(()),
                (Some(b','), Some(_)) => break,
                (Some(b']'), Some(b']')) => {}
                (Some(b'}'), Some(b'}')) => drop(objects.pop()),
                _ => return Err(Error::NotJson),
            }
            closers.pop();
        }
    }
}

struct Reader<'a> {
    body: Body<'a>,
    at: usize,
}

impl Reader<'_> {
    fn next_after_blanks(&mut self) -> Option<u8> {
        self.skip(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'));
        let byte = *self.body.bytes.get(self.at)?;
        self.at += 1;
        Some(byte)
    }

    /// Moves past `wanted` and the blanks before it, if that comes next.
    fn takes(&mut self, wanted: u8) -> bool {
        let start = self.at;
        let is_next = self.next_after_blanks() == Some(wanted);
        if !is_next {
            self.at = start;
        }
        is_next
    }

    fn expect(&mut self, wanted: u8) -> Result<(), Error> {
        self.takes(wanted).then_some(()).ok_or(Error::NotJson)
    }

    fn rest_of_word(&mut self, rest: &[u8]) -> Result<(), Error> {
        let is_next = self.body.bytes[self.at..].starts_with(rest);
        self.at += rest.len();
        is_next.then_some(()).ok_or(Error::NotJson)
    }

    fn rest_of_string(&mut self) -> Result<Range<usize>, Error> {
        let start = self.at;
        loop {
            self.skip(|byte| !matches!(byte, b'"' | b'\\' | ..b' '));
            self.at += match &self.body.bytes[self.at..] {
                [b'"', ..] => break,
                [b'\\', letter, ..] if b"\"\\/bfnrt".contains(letter) => 2,
                rest if super::strings::code_unit(rest).is_some() => 6,
                _ => return Err(Error::NotJson),
            };
        }
        self.at += 1;
        Ok(start..self.at - 1)
    }

    fn rest_of_number(&mut self) -> Result<Range<usize>, Error> {
        self.at -= 1;
        let start = self.at;
        self.takes_one_of(b"-");
        if !self.takes_one_of(b"0") {
            self.digits()?;
        }
        if self.takes_one_of(b".") {
            self.digits()?;
        }
        if self.takes_one_of(b"eE") {
            self.takes_one_of(b"+-");
            self.digits()?;
        }
        Ok(start..self.at)
    }

    fn takes_one_of(&mut self, wanted: &[u8]) -> bool {
        let next = self.body.bytes.get(self.at);
        let is_next = next.is_some_and(|byte| wanted.contains(byte));
        self.at += usize::from(is_next);
        is_next
    }

    fn digits(&mut self) -> Result<(), Error> {
        let start = self.at;
        self.skip(|byte| byte.is_ascii_digit());
        (self.at > start).then_some(()).ok_or(Error::NotJson)
    }

    fn skip(&mut self, test: impl Fn(u8) -> bool) {
        self.at += super::strings::count_while(self.body, self.at, test);
    }
}
