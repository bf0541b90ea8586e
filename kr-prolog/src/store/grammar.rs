//! Grammar rules.

use crate::{Error, Result, Symbol, Term, deep};

/// Translates a grammar rule into a clause that threads the rest of the input through two more arguments.
pub(crate) struct Grammar {
    /// The number of the next new variable.
    pub(crate) variables: usize,
}

impl Grammar {
    pub(super) fn rule(&mut self, head: &Term, body: &Term) -> Result<Term> {
        let (start, end) = (self.fresh(), self.fresh());
        let (head, body) = match head.parts() {
            Some((Symbol::COMMA, [head, pushed_back])) => {
                let rest = self.fresh();
                (head, conjunction(self.body(body, &start, &rest)?, self.body(pushed_back, &end, &rest)?))
            }
            _ => (head, self.body(body, &start, &end)?),
        };
        Ok(Term::structure(Symbol::NECK, [extended(head, &start, &end)?, body]))
    }

    pub(crate) fn body(&mut self, body: &Term, start: &Term, end: &Term) -> Result<Term> {
        let reads_nothing =
            |goal: Term| conjunction(goal, Term::structure(Symbol::UNIFY, [start.clone(), end.clone()]));
        deep(|| {
            Ok(match body.parts() {
                Some((name @ (Symbol::COMMA | Symbol::ARROW | Symbol::SOFT_ARROW), [first, second])) => {
                    let middle = self.fresh();
                    Term::structure(name, [self.body(first, start, &middle)?, self.body(second, &middle, end)?])
                }
                Some((Symbol::SEMICOLON, [left, right])) => {
                    Term::structure(Symbol::SEMICOLON, [self.body(left, start, end)?, self.body(right, start, end)?])
                }
                Some((Symbol::NOT_PROVABLE, [inner])) => {
                    let unused = self.fresh();
                    reads_nothing(Term::structure(Symbol::NOT_PROVABLE, [self.body(inner, start, &unused)?]))
                }
                Some((Symbol::BRACES, [goal])) => reads_nothing(goal.clone()),
                Some((Symbol::CUT, [])) => reads_nothing(body.clone()),
                Some((Symbol::NIL, []) | (Symbol::CONS, [_, _])) => {
                    let items = body.as_list().ok_or_else(|| Error::wrong_type("list", body.clone()))?;
                    let input = Term::list_with_tail(items.into_iter().cloned(), end.clone());
                    Term::structure(Symbol::UNIFY, [start.clone(), input])
                }
                None if matches!(body, Term::Variable(_)) => {
                    Term::structure("phrase", [body.clone(), start.clone(), end.clone()])
                }
                _ => extended(body, start, end)?,
            })
        })
    }

    fn fresh(&mut self) -> Term {
        self.variables += 1;
        Term::Variable(self.variables - 1)
    }
}

fn conjunction(first: Term, second: Term) -> Term {
    Term::structure(Symbol::COMMA, [first, second])
}

fn extended(nonterminal: &Term, start: &Term, end: &Term) -> Result<Term> {
    let (name, arguments) = nonterminal.parts().ok_or_else(|| Error::wrong_type("callable", nonterminal.clone()))?;
    Ok(Term::structure(name, arguments.iter().chain([start, end]).cloned().collect::<Vec<_>>()))
}
