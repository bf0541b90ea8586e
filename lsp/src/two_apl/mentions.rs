//! Gathering the mentions of a system from its index and its trees.

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::syntax::{Node, NodeKind};
use conatus_kr_prolog::{Functor, Symbol};
use conatus_lang::index::{ModuleId, Occurrence, Role};
use conatus_lang::sharing::Sharing;
use conatus_lang::tree::{Block, Contents, Name, Query, Step, StepKind, TestKind};
use conatus_source::Span;

use super::file::File;
use super::names::{Key, Names};
use super::{Loaded, salvage};

/// A rule, a clause, an entry, a goal or an initial plan: the scope of variables.
struct Unit<'a> {
    span: Span,
    terms: Vec<&'a Node>,
    steps: Vec<&'a Step>,
}

pub(super) fn collect(loaded: &Loaded) -> Names {
    let (sharing, mut names) = (Sharing::new(&loaded.system), Names::default());
    for (module, occurrence) in sharing.index().occurrences() {
        add_occurrence(loaded, &sharing, module, occurrence, &mut names);
    }
    add_files(loaded, &mut names);
    for file in loaded.files() {
        let units: Vec<_> = file.program.sections.iter().flat_map(|section| units(&section.contents)).collect();
        for unit in &units {
            add_variables(unit, &mut names);
            add_indirect_calls(loaded, file, unit, &mut names);
        }
        if loaded.has_errors(file.id) {
            let nodes = units.iter().flat_map(|unit| &unit.terms).flat_map(|term| term.descendants());
            salvage::add(loaded, file, &nodes.map(|node| node.span.start).collect(), &mut names);
        }
    }
    follow_interfaces(&sharing, &mut names);
    names.finish()
}

fn add_occurrence(loaded: &Loaded, sharing: &Sharing, module: ModuleId, occurrence: &Occurrence, names: &mut Names) {
    let Occurrence { role, span: term, origin, .. } = *occurrence;
    let Some(functor) = occurrence.pattern.functor() else { return };
    let Some(span) = name_in(loaded, term, functor.name) else { return };
    let key: fn(ModuleId, Functor) -> Key = match (role, origin.step) {
        (Role::ProcedureDefined | Role::ProcedureCalled, _) => Key::Procedure,
        (Role::UpdateDefined | Role::UpdateCalled, _) => Key::Update,
        (Role::Repaired, Some(step)) => match step.kind {
            StepKind::Call(_) => Key::Procedure,
            StepKind::BeliefUpdate(_) => Key::Update,
            _ if is_predicate_in(step, term) => Key::Predicate,
            _ => return,
        },
        _ => Key::Predicate,
    };
    let is_clause = role == Role::BeliefSupplied && origin.body.is_none() && origin.update.is_none();
    let is_definition = is_clause || matches!(role, Role::ProcedureDefined | Role::UpdateDefined);
    let subjects = Some(sharing.subjects(module, occurrence)).filter(|subjects| !subjects.is_empty());
    for subject in subjects.unwrap_or_else(|| vec![module]) {
        names.add(key(subject, functor), span, term, Some(role), is_definition);
    }
}

/// The index lists every term of a PR-rule's pattern, also those that are only data.
fn is_predicate_in(step: &Step, term: Span) -> bool {
    let is_about_facts =
        matches!(step.kind, StepKind::Change(_) | StepKind::Goal { .. } | StepKind::UpdateInstance { .. });
    let mut parts = step.test().into_iter().flat_map(|test| &test.parts).filter(|part| part.kind != TestKind::Plan);
    is_about_facts && step.instances().all(|instance| instance.span != term)
        || parts.any(|part| part.query.atoms().any(|atom| atom.span == term))
}

/// The token that names a term. It is the first, unless the term is in brackets or has an infix operator.
pub(super) fn name_in(loaded: &Loaded, term: Span, name: Symbol) -> Option<Span> {
    let (name, tokens) = (name.text(), loaded.file(term.file)?.tokens_from(term.start));
    let mut spans = tokens.iter().map(|token| token.span).take_while(|span| span.end <= term.end);
    spans.find(|&span| loaded.sources.slice(span).trim_matches(['\'', '"']) == name)
}

/// Joins a predicate of two modules that both interface it and can be in one scope.
fn follow_interfaces(sharing: &Sharing, names: &mut Names) {
    let (mut by_predicate, mut for_all) = (FastMap::<Functor, Vec<ModuleId>>::default(), vec![]);
    for (module, entry) in sharing.index().with_role(Role::InterfaceEntry) {
        entry.pattern.functor().map_or(&mut for_all, |it| by_predicate.entry(it).or_default()).push(module);
    }
    for (predicate, mut modules) in by_predicate {
        modules.extend(&for_all);
        modules.dedup();
        for (position, &one) in modules.iter().enumerate() {
            for &other in modules[..position].iter().filter(|&&other| sharing.can_share(one, other)) {
                names.join(Key::Predicate(one, predicate), Key::Predicate(other, predicate));
            }
        }
    }
}

fn add_files(loaded: &Loaded, names: &mut Names) {
    let (specifications, sources) = (&loaded.system.specifications, &loaded.sources);
    let mut targets = FastMap::default();
    for (name, id) in specifications.all.iter().flat_map(|it| it.includes.iter().chain(&it.creates)) {
        targets.insert(name.span, specifications[*id].file);
    }
    let agents: FastMap<_, _> = loaded.system.agents.iter().map(|it| (it.name.span, it.specification)).collect();
    for file in loaded.files() {
        let mut by_file_name = Vec::<&Name>::new();
        for entry in file.system.iter().flat_map(|system| &system.agents) {
            targets.extend(agents.get(&entry.name.span).map(|&id| (entry.file.span, specifications[id].file)));
            by_file_name.extend(&entry.beliefs);
        }
        for section in &file.program.sections {
            if let Contents::Include(included) = &section.contents {
                by_file_name.extend(included.iter().filter(|name| !targets.contains_key(&name.span)));
            }
        }
        // The loader does not say which file a textual inclusion led to.
        for name in by_file_name {
            let written = name.symbol.text().replace('\\', "/").to_lowercase();
            let end = format!("/{}", written.rsplit("./").next().unwrap_or_default());
            let path = |id| sources.path(id).to_string_lossy().replace('\\', "/").to_lowercase();
            targets.extend(sources.ids().find(|&id| path(id).ends_with(&end)).map(|id| (name.span, id)));
        }
    }
    targets.into_iter().for_each(|(span, file)| names.add(Key::File(file), span, span, None, false));
}

fn add_variables(unit: &Unit, names: &mut Names) {
    let in_terms = unit.terms.iter().flat_map(|term| term.descendants()).filter_map(|node| match node.kind {
        NodeKind::Variable(name) => Some((node.span, name)),
        _ => None,
    });
    let in_plans = unit.steps.iter().filter_map(|step| match step.kind {
        StepKind::PlanVariable(name) => Some((step.span, name)),
        _ => None,
    });
    let (mut variables, mut seen) = (in_terms.chain(in_plans).collect::<Vec<_>>(), FastSet::default());
    variables.sort_by_key(|&(span, _)| span);
    for (span, name) in variables {
        names.add(Key::Variable(unit.span, name), span, span, None, seen.insert(name));
    }
}

/// The calls that get further arguments: of a closure, and in the body of a grammar rule.
fn add_indirect_calls(loaded: &Loaded, file: &File, unit: &Unit, names: &mut Names) {
    let mut calls = vec![];
    for (name, arguments) in unit.terms.iter().flat_map(|term| term.descendants()).filter_map(Node::functor) {
        let [first, second, ..] = arguments else { continue };
        match (&*name.text(), arguments.len()) {
            ("call" | "maplist" | "foldl", count) => calls.push((first, count - 1)),
            ("include" | "exclude", 3) | ("partition", 4) => calls.push((first, 1)),
            ("phrase", _) => calls.push((first, 2)),
            ("-->", 2) => calls.extend(second.descendants().map(|node| (node, 2))),
            _ => {}
        }
    }
    for (node, more) in calls {
        let Some((name, arguments)) = node.functor() else { continue };
        for &module in &file.modules {
            let key = Key::Predicate(module, Functor::new(name, arguments.len() + more));
            if let Some(span) = name_in(loaded, node.span, name).filter(|_| names.has(key)) {
                names.add(key, span, node.span, Some(Role::BeliefTested), false);
            }
        }
    }
}

fn units(contents: &Contents) -> Vec<Unit<'_>> {
    match contents {
        Contents::Include(_) => vec![],
        Contents::Interface(nodes) | Contents::Beliefs(nodes) => {
            nodes.iter().map(|node| unit(node.span, [node], &[], &[])).collect()
        }
        Contents::BeliefUpdates(updates) => (updates.iter())
            .map(|it| {
                let terms = it.postcondition.iter().map(|literal| &literal.atom).chain([&it.head]);
                unit(it.span, terms, &[&it.precondition], &[])
            })
            .collect(),
        Contents::Goals(goals) => goals.iter().map(|goal| unit(goal.span, &goal.atoms, &[], &[])).collect(),
        Contents::Plans(plans) => plans.iter().map(|plan| unit(plan.span, [], &[], &[plan])).collect(),
        Contents::GoalRules(rules) => {
            rules.iter().map(|it| unit(it.span, [], &[&it.head, &it.guard], &[&it.body])).collect()
        }
        Contents::ProcedureRules(rules) => {
            rules.iter().map(|it| unit(it.span, [&it.head], &[&it.guard], &[&it.body])).collect()
        }
        Contents::RepairRules(rules) => {
            rules.iter().map(|it| unit(it.span, [], &[&it.guard], &[&it.pattern, &it.body])).collect()
        }
    }
}

fn unit<'a>(
    span: Span,
    terms: impl IntoIterator<Item = &'a Node>,
    queries: &[&'a Query],
    plans: &[&'a Block],
) -> Unit<'a> {
    let steps: Vec<_> = plans.iter().flat_map(|plan| plan.all_steps()).collect();
    let terms = terms.into_iter().chain(queries.iter().flat_map(|query| query.atoms()));
    Unit { span, terms: terms.chain(steps.iter().flat_map(|step| step.terms())).collect(), steps }
}
