//! The bodies `robot0`, `robot1` and so on, which an agent takes over by name.
//!
//! An agent that never takes one over has a body of its own, named after it.

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Effects, Refusal};

#[derive(Clone, Debug)]
pub(super) struct Entities {
    names: Vec<Symbol>,
    /// Has every entity as a key.
    controllers: FastMap<Symbol, Option<Symbol>>,
    /// What each agent that has ever taken an entity over controls now, in order of taking.
    controlled: FastMap<Symbol, Vec<Symbol>>,
    /// Whether further robots are made when asked for. Some programs count on robots that their system never declares.
    grows: bool,
}

impl Entities {
    /// Makes `robot0` up to and including `robot{last}`, as the Java platform does.
    pub(super) fn new(last: Option<u64>) -> Entities {
        let robot = Symbol::new("robot");
        let names: Vec<_> = (0..=last.unwrap_or(0)).map(|number| robot.numbered(number)).collect();
        let controllers = names.iter().map(|&name| (name, None)).collect();
        Entities { names, controllers, controlled: FastMap::default(), grows: last.is_none() }
    }

    /// Performs an action if it concerns entities. These results are never wrapped.
    pub(super) fn perform(
        &mut self,
        actor: Symbol,
        action: &Term,
        effects: &mut Effects,
    ) -> Option<Result<Term, Refusal>> {
        let (name, arguments) = action.parts()?;
        let all = self.names.iter().copied();
        let outcome = match (&*name.text(), arguments) {
            ("getAllEntities", []) => return Some(Ok(Term::list(all.map(Term::from)))),
            ("getFreeEntities", []) => {
                return Some(Ok(Term::list(all.filter(|&name| self.listener(name).is_none()).map(Term::from))));
            }
            // In this world agents learn everything from actions and events.
            ("getAllPercepts", []) => return Some(Ok(Term::NIL)),
            ("associateWith", [named]) => {
                self.make_missing(named);
                self.named(named).and_then(|named| self.associate(actor, &named))
            }
            ("disassociateFrom", [named]) => self.named(named).and_then(|named| self.disassociate(actor, &named)),
            _ => return None,
        };
        effects.changed |= outcome.is_ok();
        Some(outcome.map(|()| Term::atom("success")))
    }

    /// The entities through which an agent acts, or nothing if it uses its own body.
    pub(super) fn controlled_by(&mut self, actor: Symbol) -> Result<Option<Vec<Symbol>>, Refusal> {
        // Bodies go by name, so the own body of an agent called `robot0` is that entity.
        if self.controllers.contains_key(&actor) && !self.controlled.contains_key(&actor) {
            self.associate(actor, &[actor])?;
        }
        Ok(self.controlled.get(&actor).cloned())
    }

    /// The agent that hears what a body notices.
    pub(super) fn listener(&self, body: Symbol) -> Option<Symbol> {
        self.controllers.get(&body).copied().unwrap_or(Some(body))
    }

    fn make_missing(&mut self, named: &Term) {
        for name in items(named).into_iter().filter_map(Term::as_atom) {
            let is_robot = name.text().strip_prefix("robot").is_some_and(|number| number.parse::<u32>().is_ok());
            if self.grows && is_robot && !self.controllers.contains_key(&name) {
                self.names.push(name);
                self.controllers.insert(name, None);
            }
        }
    }

    fn named(&self, term: &Term) -> Result<Vec<Symbol>, Refusal> {
        let entity = |term: &Term| {
            let name = term.as_atom().filter(|name| self.controllers.contains_key(name));
            name.ok_or_else(|| format!("there is no entity `{}`", term.written().abridged(40)).into())
        };
        items(term).into_iter().map(entity).collect()
    }

    fn associate(&mut self, actor: Symbol, entities: &[Symbol]) -> Result<(), Refusal> {
        for &entity in entities {
            if let Some(other) = self.listener(entity).filter(|&other| other != actor) {
                return Err(format!("`{other}` controls `{entity}`").into());
            }
        }
        for &entity in entities {
            if self.controllers.insert(entity, Some(actor)) == Some(None) {
                self.controlled.entry(actor).or_default().push(entity);
            }
        }
        Ok(())
    }

    fn disassociate(&mut self, actor: Symbol, entities: &[Symbol]) -> Result<(), Refusal> {
        if let Some(entity) = entities.iter().find(|&&entity| self.listener(entity) != Some(actor)) {
            return Err(format!("the agent does not control `{entity}`").into());
        }
        self.controllers.extend(entities.iter().map(|&entity| (entity, None)));
        if let Some(controlled) = self.controlled.get_mut(&actor) {
            controlled.retain(|entity| self.controllers.get(entity) == Some(&Some(actor)));
        }
        Ok(())
    }
}

/// An action may name one entity or a list of them.
fn items(term: &Term) -> Vec<&Term> {
    term.as_list().unwrap_or_else(|| vec![term])
}
