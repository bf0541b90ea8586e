//! The agents and environments of a system.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use ahash::RandomState;
use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::Node;
use conatus_source::{Diagnostic, FileId, Limit, Located, Span};

use super::{Loader, Map, semantics};
use crate::names::has_suffix;
use crate::system::{AgentDeclaration, EnvironmentDeclaration, Guest, Reason, SpecificationId, System};
use crate::system_file::{AgentEntry, SystemFile, parse_system_file};
use crate::tree::{Contents, Name, StepKind};

/// An entry with its specification, which a guest does not have.
type Entry<'e> = (&'e AgentEntry, Option<SpecificationId>);

impl Loader {
    /// Gives what marks the system file as one for the Java platform, if anything does.
    pub(super) fn load_system_file(&mut self, path: &Path, system: &mut System) -> Option<Reason> {
        let file = self.read(path, None)?;
        let (written, diagnostics) = parse_system_file(self.sources.text(file), file, &self.limits);
        self.report_all(diagnostics);
        self.load_agents(&written, file, system);
        if system.agents.is_empty() && system.guests.is_empty() && self.errors == 0 {
            let error = Diagnostic::error("no-agents", "this system has no agents").at(Span::new(file, 0..0));
            let example = if written.is_xml { r#"<agent name="w" file="worker.2apl"/>"# } else { "w : worker" };
            self.report(error.hint(format!("add one, such as `{example}`")));
        }
        // The Java platform ran no other languages.
        let reason = semantics::of_system_file(&written).filter(|_| system.guests.is_empty());
        system.environments = written.environments;
        reason
    }

    pub(super) fn load_agents(&mut self, written: &SystemFile, file: FileId, system: &mut System) {
        let mut by_name = Map::default();
        let mut program = |name: Name| {
            *by_name.entry(name.symbol).or_insert_with(|| match self.is_guest(name, file) {
                // Its own language finds the file again, and says what there is to say about its name.
                true => {
                    self.search(&name.symbol.text(), name.span, file).map_err(|it| self.report(it)).ok().map(|_| None)
                }
                false => self.specification(&mut system.specifications, name, file).map(Some),
            })
        };
        let ids: Vec<_> = written.agents.iter().map(|entry| program(entry.file)).collect();
        let sizes = self.complete(&mut system.specifications, 0);
        let entries = || written.agents.iter().zip(&ids).filter_map(|(entry, &id)| Some((entry, id?)));
        if self.within_limit(entries(), &sizes) {
            self.declare(entries(), written, file, system);
        }
    }

    /// Whether a name has a suffix of its own, and does not stand for a file with `.2apl` after that.
    fn is_guest(&self, name: Name, owner: FileId) -> bool {
        let text = name.symbol.text();
        Path::new(&*text).extension().is_some()
            && !has_suffix(&text, ".2apl")
            && self.search(&format!("{text}.2apl"), name.span, owner).is_err()
    }

    /// The agent is named after the file, and attached to every environment that its programs act in.
    pub(super) fn load_single_agent(&mut self, path: &Path, system: &mut System) {
        if has_suffix(&path.to_string_lossy(), ".pl") {
            let error = Diagnostic::error("not-a-specification", format!("`{}` holds only beliefs", path.display()));
            return self.report(error.hint("name it in the `Include:` section of a `.2apl` program"));
        }
        let identity = self.files.identify(path).unwrap_or_else(|_| path.to_owned());
        let located = Located { path: path.to_owned(), identity, warning: None };
        let Some(id) = self.specification_in(&mut system.specifications, &located, None) else { return };
        self.complete(&mut system.specifications, 0);
        let plans = system.specifications.all.iter().flat_map(|it| it.contents()).flat_map(Contents::plans);
        let mut seen = HashSet::<_, RandomState>::default();
        for step in plans.flat_map(|plan| plan.all_steps()) {
            if let StepKind::External(external) = &step.kind
                && seen.insert(external.environment.symbol)
            {
                let name = external.environment;
                system.environments.push(EnvironmentDeclaration { name, implementation: name, parameters: vec![] });
            }
        }
        let main = &system.specifications[id];
        system.agents.push(AgentDeclaration {
            name: Name { symbol: main.name, span: Span::new(main.file, 0..0) },
            specification: id,
            environments: system.environments.iter().map(|environment| environment.name.symbol).collect(),
            extra_beliefs: None,
        });
    }

    /// Counted before any agent is declared, so that a huge count costs nothing.
    fn within_limit<'e>(&mut self, entries: impl Iterator<Item = Entry<'e>>, sizes: &[u64]) -> bool {
        let mut total = 0u64;
        for (entry, id) in entries {
            let (count, span) = entry.count.unwrap_or((1, entry.name.span));
            let size = id.map_or(1, |id| sizes[id.0 as usize]);
            total = total.saturating_add(count.saturating_mul(size));
            if total > self.limits.instances {
                // A specification that is too large by itself has its own error.
                if size <= self.limits.instances.max(1) {
                    self.report(self.limits.exceeded(Limit::Instances).at(span));
                }
                return false;
            }
        }
        true
    }

    fn declare<'e>(
        &mut self,
        entries: impl Iterator<Item = Entry<'e>>,
        written: &SystemFile,
        file: FileId,
        system: &mut System,
    ) {
        let everywhere: Arc<[Symbol]> = written.environments.iter().map(|it| it.name.symbol).collect();
        let (mut names, mut attachments, mut beliefs) = (Map::default(), Map::default(), Map::default());
        let symbols = |names: &[Name]| names.iter().map(|name| name.symbol).collect::<Vec<_>>();
        for (entry, specification) in entries {
            let environments = match written.is_xml {
                true => &everywhere,
                false => attachments.entry(symbols(&entry.environments)).or_insert_with_key(|names| distinct(names)),
            };
            if let (None, Some(extra)) = (specification, entry.beliefs.first()) {
                let error = Diagnostic::error("unusable-beliefs", "only a 2APL agent can be given a file of beliefs");
                self.report(error.at(extra.span).hint("write them in the agent's program"));
            }
            let extra_beliefs = (!entry.beliefs.is_empty()).then(|| {
                beliefs.entry(symbols(&entry.beliefs)).or_insert_with(|| self.beliefs(&entry.beliefs, file)).clone()
            });
            let (count, span) = entry.count.unwrap_or((1, entry.name.span));
            if count == 0 {
                self.report(Diagnostic::warning("zero-agents", "this line makes no agents").at(span));
            }
            for number in 1..=count {
                let symbol = if count == 1 { entry.name.symbol } else { entry.name.symbol.numbered(number) };
                let name = Name { symbol, span: entry.name.span };
                let first = *names.entry(symbol).or_insert(name.span);
                if first != name.span {
                    let error = Diagnostic::error("duplicate-agent", format!("two agents are called `{symbol}`"));
                    self.report(error.at(name.span).label(first, "the first is declared here"));
                    break;
                }
                let (environments, extra_beliefs) = (environments.clone(), extra_beliefs.clone());
                match specification {
                    Some(specification) => {
                        system.agents.push(AgentDeclaration { name, specification, environments, extra_beliefs });
                    }
                    None => {
                        let position = system.agents.len();
                        system.guests.push(Guest { position, name: symbol, file: entry.file, environments });
                    }
                }
            }
        }
    }

    /// The clauses of an agent's `<beliefs>` files.
    fn beliefs(&mut self, names: &[Name], owner: FileId) -> Arc<[Node]> {
        let mut clauses = vec![];
        for name in names {
            let located = self.find(&name.symbol.text(), name.span, owner);
            let Some(parsed) = located.and_then(|it| self.program(&it, Some(name.span))) else { continue };
            for section in &parsed.program.sections {
                if let Contents::Beliefs(nodes) = &section.contents {
                    clauses.extend_from_slice(nodes);
                }
            }
        }
        clauses.into()
    }
}

fn distinct(names: &[Symbol]) -> Arc<[Symbol]> {
    let mut seen = HashSet::<_, RandomState>::default();
    names.iter().copied().filter(|&name| seen.insert(name)).collect()
}
