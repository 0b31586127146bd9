//! The second argument of the main functions: the name of a kind, an alphabet, or a word that is both.

use super::alphabet::Alphabet;
use super::error::Error;
use super::kernel;
use super::kind::Kind;
use super::output::Output;
use super::text::Text;

#[derive(Clone, Copy)]
pub enum Scheme {
    Alphabet(Alphabet),
    /// With the name as an alphabet, if it is a legal one. Text in that alphabet is read as such.
    Kind(&'static Kind, Option<Alphabet>),
}

/// Which of the two applies to one text.
enum Choice<'a> {
    Alphabet(&'a Alphabet),
    Kind(&'static Kind),
}

impl Scheme {
    pub fn new(argument: Text) -> Result<Scheme, Error> {
        let alphabet = Alphabet::new(argument);
        match Kind::named(argument) {
            Ok(kind) => Ok(Scheme::Kind(kind, alphabet.ok())),
            Err(_) => alphabet.map(Scheme::Alphabet),
        }
    }

    #[inline(always)]
    fn choose(&self, text: Text) -> Choice<'_> {
        match self {
            Scheme::Alphabet(alphabet) => Choice::Alphabet(alphabet),
            Scheme::Kind(_, Some(alphabet)) if alphabet.spells(text) => Choice::Alphabet(alphabet),
            Scheme::Kind(kind, _) => Choice::Kind(kind),
        }
    }

    pub fn check_character<O: Output>(&self, payload: Text) -> Result<O, Error> {
        let check = match self.choose(payload) {
            Choice::Alphabet(alphabet) => alphabet.check_character(payload)?,
            Choice::Kind(kind) => kind.check_character(payload)?,
        };
        Ok(O::of(&[[check]]))
    }

    pub fn append<O: Output>(&self, payload: Text) -> Result<O, Error> {
        match self.choose(payload) {
            Choice::Alphabet(alphabet) => Ok(alphabet.append(payload)?),
            Choice::Kind(kind) => kind.append(payload),
        }
    }

    #[inline(always)]
    pub fn valid(&self, number: Text) -> bool {
        match self.choose(number) {
            Choice::Alphabet(alphabet) => alphabet.valid(number),
            Choice::Kind(kind) => kind.verify(number).is_ok(),
        }
    }

    /// Whether the caller probably meant a kind: a word that names none has met plain digits.
    #[inline(always)]
    pub fn looks_mistaken(&self, number: Text) -> bool {
        matches!(self, Scheme::Alphabet(alphabet) if alphabet.is_word)
            && number.content.is_some_and(kernel::all_digits)
    }
}
