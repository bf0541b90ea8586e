//! What a term is, and what it holds.

use conatus_agentspeak::common::{from_common, to_common};
use conatus_kr_prolog::{Symbol, Term as Common};
use conatus_source::excerpt;

use super::{Term, TermError};

/// The names of structures that stand for something other than a literal.
const SYNTAX: [&str; 8] = ["$quoted", "$double", "$call", "$trigger", "$step", "$parts", "$plan", "$handle"];

/// A literal taken apart.
struct Literal<'a> {
    /// All but the annotations.
    bare: &'a Common,
    namespace: Option<&'a Common>,
    is_negated: bool,
    name: Symbol,
    arguments: &'a [Common],
    annotations: Option<&'a Common>,
}

impl Term {
    /// The name of a literal, without quotes. Its namespace and its `~` come first, if it has them.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!("~at(3)".parse::<Term>()?.name().as_deref(), Some("~at"));
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn name(&self) -> Option<String> {
        let Literal { namespace, is_negated, name, .. } = self.literal()?;
        let namespace = namespace.map(|namespace| format!("{}::", Term(namespace.clone())));
        Some(format!("{}{}{name}", namespace.unwrap_or_default(), if is_negated { "~" } else { "" }))
    }

    /// The arguments of a literal. Any other term has none.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!("at(3, 4)".parse::<Term>()?.arguments(), [Term::from(3), Term::from(4)]);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn arguments(&self) -> Vec<Term> {
        self.literal().map_or(Vec::new(), |literal| Term::all(literal.arguments))
    }

    /// The annotations of a literal. Any other term has none.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!("rain[likely]".parse::<Term>()?.annotations(), [Term::atom("likely")?]);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn annotations(&self) -> Vec<Term> {
        let list = self.literal().and_then(|literal| literal.annotations);
        list.map_or(Vec::new(), |list| Term::all(conatus_agentspeak::term::items(list)))
    }

    /// The value of a whole number that fits.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!((Term::from(3).as_integer(), Term::from(3.5).as_integer()), (Some(3), None));
    /// ```
    pub fn as_integer(&self) -> Option<i64> {
        if let Common::Integer(value) = self.0 { Some(value) } else { None }
    }

    /// A whole number of any size, in decimal.
    ///
    /// ```
    /// # use conatus::Term;
    /// let digits = "123456789012345678901234567890";
    /// assert_eq!(Term::from_digits(digits)?.as_digits().as_deref(), Some(digits));
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn as_digits(&self) -> Option<String> {
        match &self.0 {
            Common::Integer(value) => Some(value.to_string()),
            Common::Big(value) => Some(value.to_string()),
            _ => None,
        }
    }

    /// The value of any number.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!(Term::from(3).as_number(), Some(3.0));
    /// ```
    pub fn as_number(&self) -> Option<f64> {
        conatus_agentspeak::term::number(&from_common(&self.0))
    }

    /// The text of a string.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!(Term::string("tea").as_string().as_deref(), Some("tea"));
    /// assert_eq!(Term::atom("tea")?.as_string(), None);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn as_string(&self) -> Option<String> {
        let Some((Symbol::QUOTED, [Common::Atom(text)])) = self.0.parts() else { return None };
        Some(text.to_string())
    }

    /// The items of a list that has no open tail.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!("[1]".parse::<Term>()?.as_list(), Some(vec![1.into()]));
    /// assert_eq!("[1 | Rest]".parse::<Term>()?.as_list(), None);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn as_list(&self) -> Option<Vec<Term>> {
        self.0.as_list().map(Term::all)
    }

    /// The sign and the literal of an event. Those of `{+!g}` are `+!` and `g`.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!("{+!go}".parse::<Term>()?.as_trigger(), Some(("+!".into(), Term::atom("go")?)));
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn as_trigger(&self) -> Option<(String, Term)> {
        let term = from_common(&self.0);
        let (trigger, literal) = conatus_agentspeak::term::Trigger::of(&term)?;
        Some((trigger.sign().into(), Term(to_common(literal))))
    }

    /// Whether it is a variable.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert!("at(X)".parse::<Term>()?.arguments()[0].is_variable());
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn is_variable(&self) -> bool {
        matches!(self.0, Common::Variable(_))
    }

    /// Whether it has no variables.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert!(!"at(X)".parse::<Term>()?.is_ground());
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn is_ground(&self) -> bool {
        self.0.is_ground()
    }

    /// This literal with these annotations in place of its own. They are a set, and are put in order.
    ///
    /// ```
    /// # use conatus::Term;
    /// let marks = [Term::atom("soon")?, Term::atom("likely")?];
    /// assert_eq!(Term::atom("rain")?.annotated(marks)?, "rain[likely, soon]".parse()?);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn annotated(&self, annotations: impl IntoIterator<Item = Term>) -> Result<Term, TermError> {
        let error =
            || TermError(format!("`{}` is not a literal, so it has no annotations", excerpt(&self.to_string())));
        let bare = self.literal().ok_or_else(error)?.bare.clone();
        let mut all: Vec<_> = annotations.into_iter().map(|Term(term)| (from_common(&term), term)).collect();
        all.sort_by(|(left, _), (right, _)| conatus_agentspeak::term::compare(left, right));
        all.dedup();
        let list = Common::list(all.into_iter().map(|(_, term)| term));
        Ok(Term(if list == Common::NIL { bare } else { Common::structure("@", [bare, list]) }))
    }

    fn literal(&self) -> Option<Literal<'_>> {
        fn operands<'a, const N: usize>(term: &'a Common, operator: &str) -> Option<&'a [Common; N]> {
            term.parts().filter(|(name, _)| name.text() == operator)?.1.try_into().ok()
        }
        let (bare, annotations) = operands(&self.0, "@").map_or((&self.0, None), |[bare, list]| (bare, Some(list)));
        let (namespace, term) = operands(bare, "::").map_or((None, bare), |[space, inner]| (Some(space), inner));
        let (is_negated, term) = operands(term, "~").map_or((false, term), |[positive]| (true, positive));
        let (name, arguments) = term.parts()?;
        let is_other =
            matches!(name, Symbol::NIL | Symbol::CONS) || !arguments.is_empty() && SYNTAX.contains(&&*name.text());
        (!is_other).then_some(Literal { bare, namespace, is_negated, name, arguments, annotations })
    }
}
