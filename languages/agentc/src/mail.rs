//! Messages as maps of attributes, and their passage to and from common mail.

use std::fmt::{self, Display, Formatter};
use std::sync::LazyLock;

use conatus_kr_prolog::{Symbol, Term, string};
use conatus_mas::Message;

use crate::value::{NULL, Quoted, from_common, to_common};

pub(crate) const MAP: Symbol = Symbol::mark(206);

pub(crate) struct Keys {
    pub(crate) from: Symbol,
    pub(crate) to: Symbol,
    pub(crate) kind: Symbol,
    pub(crate) contents: Symbol,
    pub(crate) inform: Symbol,
}

pub(crate) static KEYS: LazyLock<Keys> = LazyLock::new(|| {
    let [from, to, kind, contents, inform] = ["from", "to", "type", "contents", "inform"].map(Symbol::new);
    Keys { from, to, kind, contents, inform }
});

/// One structure of names and values in turn, which travels in the fields of a common message.
#[derive(Clone, Debug)]
pub(crate) struct Attributes(pub(crate) Term);

impl Attributes {
    pub(crate) fn new(pairs: impl Iterator<Item = (Symbol, Term)>) -> Attributes {
        let parts: Vec<_> = pairs.flat_map(|(name, value)| [name.into(), value]).collect();
        Attributes(Term::structure(MAP, parts))
    }

    /// What mail from another language or an environment looks like.
    pub(crate) fn standard(from: Symbol, to: Term, kind: Term, contents: Term) -> Attributes {
        let pairs = [(KEYS.from, string(&from.text())), (KEYS.to, to), (KEYS.kind, kind), (KEYS.contents, contents)];
        Attributes::new(pairs.into_iter())
    }

    pub(crate) fn percept(environment: Symbol, to: Term, content: &Term) -> Attributes {
        Attributes::standard(environment, to, string("percept"), from_common(content))
    }

    pub(crate) fn get(&self, name: Symbol) -> Option<&Term> {
        self.pairs().find(|pair| pair[0] == Term::Atom(name)).map(|pair| &pair[1])
    }

    pub(crate) fn for_other_language(&self, sender: Symbol, receiver: Symbol) -> Message {
        let content = to_common(self.get(KEYS.contents).unwrap_or(&NULL));
        Message { sender, receiver, performative: self.performative(), content, fields: None }
    }

    /// Only a trace looks at the performative and the content, so they are left blank without one.
    pub(crate) fn for_agentc(&self, sender: Symbol, receiver: Symbol, is_traced: bool) -> Message {
        let pair = |pair: &[Term]| Term::structure("=", [pair[0].clone(), to_common(&pair[1])]);
        let (performative, content) =
            if is_traced { (self.performative(), Term::list(self.pairs().map(pair))) } else { (Term::NIL, Term::NIL) };
        Message { sender, receiver, performative, content, fields: Some(self.0.clone()) }
    }

    fn performative(&self) -> Term {
        self.get(KEYS.kind).map_or(KEYS.inform.into(), to_common)
    }

    fn pairs(&self) -> std::slice::Chunks<'_, Term> {
        self.0.arguments().chunks(2)
    }
}

impl Display for Attributes {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("[")?;
        for (position, pair) in self.pairs().enumerate() {
            write!(
                formatter,
                "{}{} = {}",
                if position == 0 { "" } else { ", " },
                pair[0].written().unquoted(),
                Quoted(&pair[1])
            )?;
        }
        formatter.write_str("]")
    }
}
