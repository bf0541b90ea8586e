//! The directives that ask for Scryer, and the choice of the predicates that it runs.

use conatus_source::{Diagnostic, Span};

use super::goals::Use;
use super::libraries::{LIBRARIES, Library, calling_modes};
use super::{ABSENT, Foreign, HOW_TO_ENABLE, mentions_dif};
use crate::hashing::FastMap;
use crate::query::operands;
use crate::store::split_clause;
use crate::{Entry, Functor, Program, SmallMap, Symbol, Term, is_library_provided, is_protected};

/// A rule, with what its body uses.
pub(super) struct Rule<'a> {
    pub(super) predicate: Functor,
    pub(super) entry: &'a Entry,
    pub(super) uses: Vec<Use>,
}

impl Foreign {
    pub(crate) fn use_module(&mut self, file: &Term, span: Span) -> Result<(), Diagnostic> {
        let name = match file.parts() {
            Some((folder, [Term::Atom(name)])) if folder.text() == "library" => name.text(),
            _ => "".into(),
        };
        // The solver has most of such a library, so importing it does not yet ask for Scryer.
        let is_covered = is_library_provided(&name) || name == "iso_ext";
        let Some(library) = Library::named(&name) else {
            if is_covered {
                return Ok(());
            }
            let names: Vec<_> = LIBRARIES.iter().map(|library| library.name).collect();
            let message = format!("`{}` is not among the libraries that beliefs may use", file.written().abridged(80));
            return Err(Diagnostic::error("refused-library", message)
                .at(span)
                .hint(format!("these cannot reach files, processes, the network or chance: {}", names.join(", "))));
        };
        if !self.libraries.contains(&library) {
            self.libraries.push(library);
        }
        self.constrains |= library.constrains;
        self.directive = self.directive.or(Some(span).filter(|_| !is_covered));
        Ok(())
    }

    pub(crate) fn table(&mut self, predicates: &Term, span: Span) -> Result<(), Diagnostic> {
        for indicator in operands(predicates, Symbol::COMMA) {
            let predicate = match indicator.parts() {
                Some((slash, &[Term::Atom(name), Term::Integer(arity @ 0..=250)])) => match &*slash.text() {
                    "/" => Some(Functor::new(name, arity as usize)),
                    "//" => Some(Functor::new(name, arity as usize + 2)),
                    _ => None,
                },
                _ => None,
            };
            let Some(predicate) = predicate.filter(|&predicate| !is_protected(predicate)) else {
                let message = format!("`{}` is no predicate that can be tabled", indicator.written().abridged(80));
                return Err(Diagnostic::error("invalid-clause", message)
                    .at(span)
                    .hint("give its name and its number of arguments, as in `:- table way/2.`"));
            };
            self.tabled.push(predicate);
        }
        self.directive.get_or_insert(span);
        Ok(())
    }
}

impl Program {
    /// Marks the predicates that Scryer runs. This comes after the last clause and declaration.
    pub fn link(&mut self) -> Vec<Diagnostic> {
        let mut clauses = self.tables().filter(|(_, table)| !table.is_plain()).flat_map(|(_, table)| table.entries());
        let uses_dif = self.table(*super::DIF).is_none() && clauses.any(|entry| mentions_dif(entry.body()));
        drop(clauses);
        if !uses_dif && self.foreign.libraries.is_empty() && self.foreign.tabled.is_empty() {
            return Vec::new();
        }
        self.foreign.constrains |= uses_dif;
        // The libraries that an earlier link saw may have grown, and with them the machine that is needed.
        #[cfg(feature = "scryer")]
        self.foreign.engine.take();
        self.foreign.tabled.clone().into_iter().for_each(|predicate| self.declare(predicate));
        self.foreign.changing = self.changing();

        let rules = self.rules();
        let needs_library = |rule: &&Rule<'_>| rule.uses.iter().any(|used| matches!(used, Use::Library(_)));
        let seeds = rules.iter().filter(needs_library).map(|rule| rule.predicate);
        let foreign = closure(seeds.chain(self.foreign.tabled.iter().copied()), &rules, |caller, used| (used, caller));
        let reached = reached_from(foreign.entries().iter().map(|it| it.0), &rules);
        let mut diagnostics: Vec<_> =
            rules.iter().filter(|rule| reached.contains(&rule.predicate)).filter_map(refusal).collect();
        let first_need = self.foreign.directive.or_else(|| rules.iter().find(needs_library)?.entry.span());
        if let Some(span) = first_need.filter(|_| !cfg!(feature = "scryer")) {
            diagnostics.push(Diagnostic::error("needs-scryer", ABSENT).at(span).hint(HOW_TO_ENABLE));
        }
        foreign.entries().iter().for_each(|&(predicate, ())| self.mark_foreign(predicate));
        diagnostics
    }

    /// A change counts wherever it stands, because any term may be called in the end.
    fn changing(&self) -> Vec<Functor> {
        let entries = self.tables().flat_map(|(_, table)| table.entries());
        let mut pending: Vec<_> = entries.flat_map(|entry| [entry.head(), entry.body()]).collect();
        let mut found = SmallMap::default();
        while let Some(term) = pending.pop() {
            if term.functor().and_then(calling_modes) == Some("c")
                && let Some(predicate) = split_clause(&term.arguments()[0]).0.functor()
            {
                found.insert_new(predicate, ());
            }
            pending.extend(term.arguments());
        }
        found.entries().iter().map(|it| it.0).collect()
    }

    pub(super) fn rules(&self) -> Vec<Rule<'_>> {
        let rules = self.tables().flat_map(|(predicate, table)| table.entries().map(move |entry| (predicate, entry)));
        let uses = |body| self.foreign.uses(body, &|predicate| self.table(predicate).is_some());
        let rules = rules.filter(|(_, entry)| !entry.is_fact());
        rules.map(|(predicate, entry)| Rule { predicate, entry, uses: uses(entry.body()) }).collect()
    }
}

/// The given predicates, and those that their rules use at any depth.
pub(super) fn reached_from(start: impl Iterator<Item = Functor>, rules: &[Rule<'_>]) -> SmallMap<Functor, ()> {
    closure(start, rules, |caller, used| (caller, used))
}

/// `direct` says which way a use is followed.
fn closure(
    start: impl Iterator<Item = Functor>,
    rules: &[Rule<'_>],
    direct: fn(Functor, Functor) -> (Functor, Functor),
) -> SmallMap<Functor, ()> {
    let mut edges = FastMap::<Functor, Vec<Functor>>::default();
    for rule in rules {
        for (from, to) in rule.beliefs().map(|used| direct(rule.predicate, used)) {
            edges.entry(from).or_default().push(to);
        }
    }
    let (mut found, mut pending) = (SmallMap::default(), start.collect::<Vec<_>>());
    while let Some(predicate) = pending.pop() {
        if found.insert_new(predicate, ()) {
            pending.extend(edges.get(&predicate).into_iter().flatten());
        }
    }
    found
}

impl Rule<'_> {
    pub(super) fn beliefs(&self) -> impl Iterator<Item = Functor> {
        self.uses.iter().filter_map(|used| if let Use::Belief(predicate) = used { Some(*predicate) } else { None })
    }
}

fn refusal(rule: &Rule<'_>) -> Option<Diagnostic> {
    let predicate = rule.uses.iter().find_map(|used| if let Use::Refused(it) = used { Some(it) } else { None })?;
    let refused = Diagnostic::error("refused-predicate", format!("a rule that Scryer runs may not call `{predicate}`"));
    Some(refused.at(rule.entry.span()?).hint("if it is meant as a belief, declare it with `:- dynamic`"))
}
