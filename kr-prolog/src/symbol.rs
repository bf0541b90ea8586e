//! Interned names.

use std::collections::HashMap;
use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

/// The name of an atom, a functor or a variable: one word, compared in one instruction.
///
/// A name is an interned stem and, if it ends in digits, their value. So the names of a million agents, or of ten
/// million generated instances, add one entry to a table that never shrinks.
///
/// Symbols have no `Ord`, because interned ids depend on the order in which threads met the names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u64);

/// A longer run of digits might not fit the upper half of a symbol, so its leading digits stay in the stem.
const MOST_DIGITS: usize = 9;

static STEMS: LazyLock<boxcar::Vec<&'static str>> = LazyLock::new(|| KNOWN.iter().copied().collect());
static IDS: LazyLock<RwLock<HashMap<&'static str, u32, ahash::RandomState>>> =
    LazyLock::new(|| RwLock::new(KNOWN.iter().copied().zip(0..).collect()));

impl Symbol {
    pub fn new(text: &str) -> Self {
        let digits = text.bytes().rev().take(MOST_DIGITS).take_while(u8::is_ascii_digit).count();
        let zeros = text[text.len() - digits..].bytes().take(digits.saturating_sub(1)).take_while(|&b| b == b'0');
        let (stem, number) = text.split_at(text.len() - digits + zeros.count());
        let suffix = number.parse::<u64>().map_or(0, |number| number + 1);
        Self(suffix << 32 | u64::from(intern(stem)))
    }

    /// This name followed by the digits of `number`.
    pub fn numbered(self, number: u64) -> Self {
        if self.number().is_none() && number < 10u64.pow(MOST_DIGITS as u32) {
            Self((number + 1) << 32 | self.0)
        } else {
            Self::new(&format!("{self}{number}"))
        }
    }

    /// A name that a language keeps for its own syntax. A structure knows whether it holds one.
    pub const fn mark(number: u8) -> Self {
        Self((number as u64 + 1) << 32 | Self::MARK.0)
    }

    #[inline(always)]
    pub fn as_mark(self) -> Option<u64> {
        if self.0 as u32 == Self::MARK.0 as u32 { self.number() } else { None }
    }

    /// The name's text, borrowed unless it ends in digits.
    pub fn text(self) -> std::borrow::Cow<'static, str> {
        match self.number() {
            None => self.stem().into(),
            Some(_) => self.to_string().into(),
        }
    }

    /// A value for hashing only: it differs between runs.
    #[inline]
    pub fn bits(self) -> u64 {
        self.0
    }

    /// Its text without the digits at the end.
    pub fn stem(self) -> &'static str {
        STEMS[self.0 as u32 as usize]
    }

    #[inline(always)]
    fn number(self) -> Option<u64> {
        (self.0 >> 32).checked_sub(1)
    }
}

fn intern(stem: &str) -> u32 {
    if let Some(&id) = IDS.read().unwrap_or_else(PoisonError::into_inner).get(stem) {
        return id;
    }
    let mut ids = IDS.write().unwrap_or_else(PoisonError::into_inner);
    if let Some(&id) = ids.get(stem) {
        return id;
    }
    let stem: &'static str = Box::leak(stem.into());
    let id = STEMS.push(stem) as u32;
    ids.insert(stem, id);
    id
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.stem())?;
        self.number().map_or(Ok(()), |number| write!(formatter, "{number}"))
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

/// Declares the symbols that code matches on. None may end in a digit.
macro_rules! known {
    ($($name:ident = $text:literal),* $(,)?) => {
        const KNOWN: &[&str] = &[$($text),*];

        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($name),* }

        impl Symbol {
            $(pub const $name: Symbol = Symbol(Known::$name as u64);)*
        }
    };
}

known! {
    NIL = "[]", CONS = ".", BRACES = "{}", TRUE = "true", FAIL = "fail", FALSE = "false",
    COMMA = ",", SEMICOLON = ";", ARROW = "->", SOFT_ARROW = "*->", NECK = ":-", GRAMMAR_NECK = "-->", CUT = "!",
    NOT = "not", NOT_PROVABLE = "\\+", CALL = "call", AND = "and", OR = "or",
    UNIFY = "=", NOT_UNIFY = "\\=", IDENTICAL = "==", NOT_IDENTICAL = "\\==", IS = "is",
    LESS = "<", GREATER = ">", LESS_OR_EQUAL = "=<", GREATER_OR_EQUAL = ">=", EQUAL = "=:=", NOT_EQUAL = "=\\=",
    PLUS = "+", MINUS = "-", TIMES = "*", DIVIDE = "/", CARET = "^",
    MARK = "$", STRING = "$string", SELF = "self", SOURCE = "source", DEFAULT = "default", PERCEPT = "percept",
    MESSAGE = "message", EVENT = "event", QUOTED = "$quoted", TUPLE = "$tuple", CONTROL = "$control", PROLOG = "prolog", APL_FUNCTION = "aplFunction",
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_comes_back() {
        for text in ["", "a", "w1", "w01", "w0", "w00", "007", "w1234567890123", "w1000000000", "é9", "box#12"] {
            assert_eq!(Symbol::new(text).to_string(), text);
        }
    }

    #[test]
    fn numbering_gives_the_symbol_of_the_joined_text() {
        for (stem, number) in [("w", 7), ("w1", 2), ("w0", 0), ("w", 1_000_000_000), ("w", u64::MAX)] {
            assert_eq!(Symbol::new(stem).numbered(number), Symbol::new(&format!("{stem}{number}")));
        }
    }

    #[test]
    fn known_symbols_equal_their_text() {
        assert_eq!(Symbol::new("=<"), Symbol::LESS_OR_EQUAL);
        assert_eq!(Symbol::TUPLE.text(), "$tuple");
    }
}
