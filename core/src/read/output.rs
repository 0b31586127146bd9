//! Where the characters of a result go.

/// A place for a result. The caller supplies the memory, so that a result is written only once.
///
/// The core never writes more than the capacity that it asked for.
pub trait Output: Sized {
    /// Makes an empty output with room for this many bytes.
    fn with_capacity(bytes: usize) -> Self;

    /// Adds `bytes` at the end.
    fn write(&mut self, bytes: &[u8]);

    /// Makes an output that holds `parts`, one after another.
    #[inline(always)]
    fn of(parts: &[&[u8]]) -> Self {
        let mut output = Self::with_capacity(parts.iter().map(|part| part.len()).sum());
        for part in parts {
            output.write(part);
        }
        output
    }
}

/// Discards what is written, for callers that want only the sum.
impl Output for () {
    fn with_capacity(_: usize) {}
    fn write(&mut self, _: &[u8]) {}
}

/// For numbers, which are ASCII.
impl Output for String {
    fn with_capacity(bytes: usize) -> Self {
        String::with_capacity(bytes)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.extend(bytes.iter().copied().map(char::from));
    }
}
