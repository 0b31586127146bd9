//! Where the characters of a result go.

/// The core never writes past the capacity that it asked for.
pub trait Output: Sized {
    fn with_capacity(bytes: usize) -> Self;
    fn write(&mut self, bytes: &[u8]);

    #[inline(always)]
    fn of<P: AsRef<[u8]>>(parts: &[P]) -> Self {
        let mut out = Self::with_capacity(parts.iter().map(|part| part.as_ref().len()).sum());
        parts.iter().for_each(|part| out.write(part.as_ref()));
        out
    }
}

/// The output of those who want only the sum.
impl Output for () {
    fn with_capacity(_: usize) {}
    fn write(&mut self, _: &[u8]) {}
}

/// For messages, which are short and ASCII.
impl Output for String {
    fn with_capacity(bytes: usize) -> Self {
        String::with_capacity(bytes)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.extend(bytes.iter().copied().map(char::from));
    }
}
