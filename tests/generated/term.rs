//! Terms, bindings and unification. Queries, tests and basic actions are terms too.

use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Variable(Variable),
    /// Matches anything and is never bound.
    Wildcard,
    Number(i64),
    Structure(Rc<str>, Rc<[Term]>),
}

/// A name in the source, and which renaming of it this is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variable(pub &'static str, pub usize);

#[derive(Clone, Debug, Default)]
pub struct Bindings(Vec<(Variable, Term)>);

pub fn structure(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
    Term::Structure(name.into(), arguments.into_iter().collect())
}

pub fn atom(name: &str) -> Term {
    structure(name, [])
}

pub fn variable(name: &'static str) -> Term {
    Term::Variable(Variable(name, 0))
}

/// The operands with the operator between them, or `true` if there are none.
pub fn joined(operator: &str, operands: Vec<Term>) -> Term {
    operands.into_iter().rev().reduce(|right, left| structure(operator, [left, right])).unwrap_or_else(|| atom("true"))
}

impl Term {
    /// The name and the arguments. Only a structure has any.
    pub fn parts(&self) -> (&str, &[Term]) {
        match self {
            Term::Structure(name, arguments) => (name, arguments),
            _ => ("", &[]),
        }
    }

    pub fn is_ground(&self) -> bool {
        !matches!(self, Term::Variable(_) | Term::Wildcard) && self.parts().1.iter().all(Term::is_ground)
    }

    /// The operands of a formula made with `and` and `or`.
    pub fn atoms(&self) -> Vec<Term> {
        match self.parts() {
            ("and" | "or", operands) => operands.iter().flat_map(Term::atoms).collect(),
            _ => vec![self.clone()],
        }
    }

    /// Replaces each variable, and folds the sums that become known.
    pub fn replace(&self, replacement: &mut impl FnMut(Variable) -> Term) -> Term {
        match self {
            Term::Variable(variable) => replacement(*variable),
            Term::Structure(name, arguments) if !arguments.is_empty() => {
                let arguments: Rc<[Term]> = arguments.iter().map(|argument| argument.replace(replacement)).collect();
                match (&**name, &*arguments) {
                    ("+", [Term::Number(left), Term::Number(right)]) => Term::Number(left + right),
                    _ => Term::Structure(name.clone(), arguments),
                }
            }
            _ => self.clone(),
        }
    }

    /// Whether the two differ only in the names of their variables.
    pub fn is_variant(&self, other: &Term) -> bool {
        self == other || !self.is_ground() && self.numbered() == other.numbered()
    }

    fn numbered(&self) -> Term {
        let mut seen = Vec::new();
        self.replace(&mut |variable| {
            seen.push(variable);
            Term::Variable(Variable("V", seen.iter().take_while(|earlier| **earlier != variable).count()))
        })
    }
}

impl Bindings {
    pub fn apply(&self, term: &Term) -> Term {
        term.replace(&mut |variable| self.value(variable).map_or(Term::Variable(variable), |value| self.apply(value)))
    }

    /// Of two variables, the left one is bound to the right one.
    pub fn unify(&self, left: &Term, right: &Term) -> Option<Bindings> {
        match (self.resolve(left), self.resolve(right)) {
            (Term::Wildcard, _) | (_, Term::Wildcard) => Some(self.clone()),
            (left, right) if left == right => Some(self.clone()),
            (Term::Variable(variable), value) | (value, Term::Variable(variable)) => {
                let mut extended = self.clone();
                extended.0.push((*variable, value.clone()));
                Some(extended)
            }
            (Term::Structure(name, left), Term::Structure(other, right))
                if name == other && left.len() == right.len() =>
            {
                left.iter()
                    .zip(right.iter())
                    .try_fold(self.clone(), |bindings, (left, right)| bindings.unify(left, right))
            }
            _ => None,
        }
    }

    fn resolve<'a>(&'a self, term: &'a Term) -> &'a Term {
        match term {
            Term::Variable(variable) => self.value(*variable).map_or(term, |value| self.resolve(value)),
            _ => term,
        }
    }

    fn value(&self, variable: Variable) -> Option<&Term> {
        self.0.iter().find(|(bound, _)| *bound == variable).map(|(_, value)| value)
    }
}
