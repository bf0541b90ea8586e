//! The directory of services, which answers to the name `ams` unless an agent or a module has taken that.

use std::sync::LazyLock;

use conatus_kr_prolog::{Bindings, Renaming, Symbol, Term};

use crate::{Message, OrderedSet};

pub static SERVICE_DIRECTORY: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("ams"));

/// Each provider with the pair of a content and an extra, earliest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Services(OrderedSet<(Symbol, Term)>);

impl Services {
    /// Registers an `inform`, and answers a `query` in the name of the earliest provider that fits.
    pub(crate) fn serve(&mut self, message: &Message) -> Option<Message> {
        let service = Term::structure(Symbol::COMMA, [message.content.clone(), message.extra()]);
        match &*message.performative.as_atom()?.text() {
            "inform" => {
                self.0.insert((message.sender, service.normalised()));
                None
            }
            "query" => self.find(&service, message.sender),
            _ => None,
        }
    }

    fn find(&self, wanted: &Term, asker: Symbol) -> Option<Message> {
        let mut bindings = Bindings::default();
        let wanted = bindings.import(wanted, &mut Renaming::default());
        let mark = bindings.mark();
        let &(provider, _) = self.0.iter().find(|(_, offered)| {
            bindings.undo(mark);
            let offered = bindings.import(offered, &mut Renaming::default());
            bindings.unify(&wanted, &offered)
        })?;
        let found = bindings.resolve(&wanted);
        let [content, extra] = found.arguments() else { return None };
        Some(Message {
            sender: provider,
            receiver: asker,
            performative: Term::atom("inform"),
            content: content.clone(),
            fields: Some(Term::structure(*SERVICE_DIRECTORY, [extra.clone()])),
        })
    }
}

impl Message {
    /// The one term that rides in the envelope, or else `none`.
    pub fn extra(&self) -> Term {
        match self.fields.as_ref().and_then(Term::parts) {
            Some((name, [extra])) if name.as_mark().is_none() => extra.clone(),
            _ => Term::atom("none"),
        }
    }

    /// Whether the directory has sent it in a provider's name.
    pub fn is_from_directory(&self) -> bool {
        self.fields.as_ref().and_then(Term::functor).is_some_and(|functor| functor.name == *SERVICE_DIRECTORY)
    }
}
