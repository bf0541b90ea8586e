//! Guards and the patterns of PR-rules as terms, so that rules can be compared by matching.

use conatus_kr_prolog::syntax::{Node, NodeKind};
use conatus_kr_prolog::{Symbol, Term, Variables, deep};
use conatus_source::Span;

use crate::tree::{Block, Query, QueryKind, Step, StepKind};

pub(super) fn query(written: &Query, variables: &mut Variables) -> Term {
    let mut all = |parts: &[Query]| deep(|| parts.iter().map(|part| query(part, variables)).collect::<Vec<_>>());
    match &written.kind {
        QueryKind::True => Term::TRUE,
        QueryKind::Not(inner) => Term::structure(Symbol::NOT, all(std::slice::from_ref(inner))),
        QueryKind::And(parts) => Term::structure(Symbol::AND, all(parts)),
        QueryKind::Or(parts) => Term::structure(Symbol::OR, all(parts)),
        QueryKind::Atom(atom) => variables.lower(atom),
    }
}

/// What a pattern's first step acts on, and then a list of its steps with an open end, since it matches a prefix.
pub(super) fn repair_pattern(pattern: &Block, variables: &mut Variables) -> Term {
    let steps = block(pattern, true, variables);
    // This adds nothing to the list, but lets a table tell the patterns apart.
    let subject = steps.arguments().first().map(|first| match first.arguments().first() {
        Some(subject) if first.functor().is_some_and(|it| it.name != Symbol::TUPLE) => subject.clone(),
        _ => fresh(variables),
    });
    Term::structure(Symbol::TUPLE, subject.into_iter().chain([steps]).collect::<Vec<_>>())
}

fn block(written: &Block, mut is_open: bool, variables: &mut Variables) -> Term {
    let mut steps = vec![];
    for (position, written_step) in written.steps.iter().enumerate() {
        let StepKind::PlanVariable(name) = written_step.kind else {
            steps.push(deep(|| step(written_step, variables)));
            continue;
        };
        let run = if name.text() == "_" { fresh(variables) } else { Term::Variable(variables.slot(name)) };
        // In last place it takes any step and all after it. Elsewhere it is like no step but another plan variable.
        let is_last = position + 1 == written.steps.len();
        is_open |= is_last;
        steps.push(if is_last { run } else { Term::structure(Symbol::TUPLE, [run]) });
    }
    Term::list_with_tail(steps, if is_open { fresh(variables) } else { Term::NIL })
}

fn step(written: &Step, variables: &mut Variables) -> Term {
    let mut parts: Vec<_> = written.terms().into_iter().map(|term| variables.lower(term)).collect();
    let mut kind = format!("{:?}", std::mem::discriminant(&written.kind));
    match &written.kind {
        StepKind::Change(literal) => kind += &format!("{}", literal.positive),
        StepKind::Goal { action, instance, .. } => kind += &format!("{action:?} {}", instance.is_some()),
        StepKind::Activate { how, .. } => kind += &format!("{how:?}"),
        StepKind::UpdateInstance { literals, .. } => kind.extend(literals.iter().map(|it| it.positive.to_string())),
        StepKind::External(external) => {
            parts.truncate(1);
            parts.push(external.environment.symbol.into());
            parts.push(match &external.result {
                Some(result) => variables.lower(result),
                None => fresh(variables),
            });
            parts.push(external.timeout.as_ref().map_or(Term::Integer(0), |timeout| variables.lower(timeout)));
        }
        _ => {}
    }
    for part in written.test().into_iter().flat_map(|test| &test.parts) {
        kind += &format!("{:?} {}", part.kind, part.instance.is_some());
        parts.push(query(&part.query, variables));
    }
    parts.extend(written.blocks().map(|inner| block(inner, false, variables)));
    Term::structure(kind.as_str(), parts)
}

fn fresh(variables: &mut Variables) -> Term {
    variables.lower(&Node { kind: NodeKind::Anonymous, span: Span::default() })
}
