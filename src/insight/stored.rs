//! A host's term in a trace. Text would not do: no language reads back every term, and each bounds their depth.

use conatus_kr_prolog::Term;
use serde::{Deserialize, Serialize};

/// Stored as a flat list, in which each structure comes before its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Vec<Piece>", try_from = "Vec<Piece>")]
pub(crate) struct Stored(pub(crate) Term);

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Piece {
    Integer(i64),
    Atom(String),
    /// With the number of its arguments.
    Structure(String, usize),
    Variable {
        variable: usize,
    },
    Big {
        integer: String,
    },
    Float {
        float: String,
    },
}

impl From<Stored> for Vec<Piece> {
    fn from(Stored(term): Stored) -> Vec<Piece> {
        let term = term.normalised();
        let (mut pieces, mut pending) = (Vec::new(), vec![&term]);
        while let Some(term) = pending.pop() {
            pending.extend(term.arguments().iter().rev());
            pieces.push(match term {
                Term::Integer(value) => Piece::Integer(*value),
                Term::Atom(name) => Piece::Atom(name.to_string()),
                Term::Compound(compound) => Piece::Structure(compound.name().to_string(), compound.arguments().len()),
                Term::Variable(slot) => Piece::Variable { variable: *slot },
                Term::Big(value) => Piece::Big { integer: value.to_string() },
                Term::Float(value) => Piece::Float { float: format!("{:?}", value.value()) },
            });
        }
        pieces
    }
}

impl TryFrom<Vec<Piece>> for Stored {
    type Error = &'static str;

    fn try_from(pieces: Vec<Piece>) -> Result<Stored, &'static str> {
        const FAULT: &str = "it does not hold one whole term";
        let mut terms = Vec::new();
        for piece in pieces.into_iter().rev() {
            let term = match piece {
                Piece::Integer(value) => Term::Integer(value),
                Piece::Atom(name) => Term::atom(&name),
                Piece::Structure(name, arity) => {
                    let first = terms.len().checked_sub(arity).ok_or(FAULT)?;
                    Term::structure(&*name, terms.drain(first..).rev().collect::<Vec<_>>())
                }
                Piece::Variable { variable } => Term::Variable(variable),
                Piece::Big { integer } => Term::from_digits(&integer, 10).ok_or(FAULT)?,
                Piece::Float { float } => crate::Term::from(float.parse::<f64>().map_err(|_| FAULT)?).0,
            };
            terms.push(term);
        }
        <[Term; 1]>::try_from(terms).map(|[term]| Stored(term)).map_err(|_| FAULT)
    }
}
