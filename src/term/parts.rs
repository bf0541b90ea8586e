//! What a binding for another language needs beyond literals: any term's parts, and the names of variables.

use conatus_agentspeak::common::to_common;
use conatus_agentspeak::write::restore;
use conatus_source::{Limits, excerpt};

use super::{Term, TermError};
use crate::languages::Notation;

impl Term {
    /// The name and arguments from which [`Term::quoted`] makes this term. Only variables and finite numbers have none.
    ///
    /// ```
    /// let (name, parts) = "[1|Rest]".parse::<conatus::Term>()?.parts().unwrap_or_default();
    /// assert!(name == "." && parts[0] == 1.into() && parts[1].is_variable());
    /// # Ok::<(), conatus::TermError>(())
    /// ```
    pub fn parts(&self) -> Option<(String, Vec<Term>)> {
        self.0.parts().map(|(name, arguments)| (name.to_string(), Term::all(arguments)))
    }

    /// Parses a text, with what `variable` gives for each variable's name in its place. Each `_` is a new variable.
    ///
    /// ```
    /// let term = conatus::Term::parse_with("at(X, Long, X)", |name| (name.len() as i64).into())?;
    /// assert_eq!(term.to_string(), "at(1,4,1)");
    /// # Ok::<(), conatus::TermError>(())
    /// ```
    pub fn parse_with(text: &str, mut variable: impl FnMut(&str) -> Term) -> Result<Term, TermError> {
        let formula = (Notation::AGENTSPEAK.read)(text, &Limits::default());
        let formula = formula.map_err(|fault| TermError(format!("cannot read `{}`: {fault}", excerpt(text))))?;
        let names = formula.names.iter().map(|name| name.map(|name| name.to_string()).filter(|name| name != "_"));
        let values: Vec<_> = names.map(|name| name.map_or_else(Term::variable, |name| variable(&name))).collect();
        let mut value = |slot: usize| values.get(slot).cloned().unwrap_or_else(Term::variable).0;
        Ok(Term(to_common(&restore(&formula.term)).map_variables(&mut value)))
    }
}
