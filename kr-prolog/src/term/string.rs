//! Strings. Their bytes are packed into integers, so that those made in a run are freed, which symbols never are.

use crate::{Symbol, Term};

pub fn string(text: &str) -> Term {
    let word = |chunk: &[u8]| Term::Integer(chunk.iter().rfold(0, |word, &byte| word << 8 | i64::from(byte)));
    let length = Term::Integer(text.len() as i64);
    Term::structure(Symbol::STRING, [length].into_iter().chain(text.as_bytes().chunks(8).map(word)).collect::<Vec<_>>())
}

#[inline]
pub fn is_string(term: &Term) -> bool {
    matches!(term, Term::Compound(compound) if compound.name() == Symbol::STRING)
}

pub fn string_text(term: &Term) -> Option<String> {
    let Some((Symbol::STRING, [Term::Integer(length), words @ ..])) = term.parts() else { return None };
    let mut bytes: Vec<u8> = words.iter().flat_map(|word| word.digest().to_le_bytes()).collect();
    bytes.truncate(*length as usize);
    String::from_utf8(bytes).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_comes_back() {
        for text in ["", "a", "exactly8", "nine byte", "a\0", "žluťoučký kůň 🐎"] {
            assert_eq!(string_text(&string(text)).as_deref(), Some(text));
        }
        assert_ne!(string("a"), string("a\0"));
    }
}
