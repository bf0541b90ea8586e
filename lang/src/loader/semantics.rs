//! Telling programs written after the thesis from those written for the Java platform.

use conatus_kr_prolog::syntax::{Node, NodeKind};
use conatus_source::Span;

use crate::names::{has_suffix, is_textual};
use crate::system::{Reason, Semantics, Specifications};
use crate::system_file::SystemFile;
use crate::tree::{Activation, Contents, Program, Section, Step, StepKind, Syntax};

/// What only the thesis has decides, since such a program cannot have run on the platform.
pub fn infer(specifications: &Specifications, from_file: Option<Reason>) -> (Semantics, Reason) {
    let sections = || specifications.all.iter().flat_map(|it| &it.programs).flat_map(|program| &program.sections);
    if let Some(reason) = sections().find_map(thesis_mark) {
        return (Semantics::Thesis, reason);
    }
    match from_file.or_else(|| sections().find_map(platform_mark)) {
        Some(reason) => (Semantics::Platform, reason),
        None => (Semantics::Thesis, Reason { text: "nothing in it is particular to the Java platform", span: None }),
    }
}

pub fn of_system_file(system: &SystemFile) -> Option<Reason> {
    if system.is_xml {
        return Some(Reason { text: "the system file is in XML", span: None });
    }
    let entry = system.agents.iter().find(|entry| has_suffix(&entry.file.symbol.text(), ".2apl"))?;
    because("the system file names a program with the suffix `.2apl`", entry.file.span)
}

/// Whether the word `actionresult` stands outside comments.
pub fn mentions_results(text: &str, program: &Program) -> bool {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    text.match_indices("actionresult").any(|(at, word)| {
        let comment = program.comments.get(program.comments.partition_point(|comment| comment.end as usize <= at));
        !text[..at].ends_with(is_word)
            && !text[at + word.len()..].starts_with(is_word)
            && comment.is_none_or(|comment| comment.start as usize > at)
    })
}

fn thesis_mark(section: &Section) -> Option<Reason> {
    match &section.contents {
        Contents::Interface(_) => because("a program has an `Interface:` section", section.heading),
        Contents::Include(names) => {
            because("a program includes a module", names.iter().find(|name| !is_textual(&name.symbol.text()))?.span)
        }
        _ => steps(section).find_map(|step| match step.kind {
            StepKind::Activate { how: Activation::Include, .. } => because("a plan uses `include`", step.span),
            StepKind::Activate { how: Activation::Seclude, .. } => because("a plan uses `seclude`", step.span),
            StepKind::Exclude(_) => because("a plan uses `exclude`", step.span),
            _ => {
                let is_variable = |node: &&Node| matches!(node.kind, NodeKind::Variable(_) | NodeKind::Anonymous);
                because("a variable stands for the name of an instance", instances(step).find(is_variable)?.span)
            }
        }),
    }
}

fn platform_mark(section: &Section) -> Option<Reason> {
    if section.syntax == Syntax::Lowercase {
        return because("a program is in the lowercase syntax", section.heading);
    }
    if let Contents::Include(names) = &section.contents {
        let name = names.iter().find(|name| has_suffix(&name.symbol.text(), ".2apl"))?;
        return because("a program includes a file with the suffix `.2apl`", name.span);
    }
    steps(section).find_map(|step| match step.kind {
        StepKind::Activate { how: Activation::Execute, .. } => because("a plan uses `execute`", step.span),
        StepKind::Clone { .. } => because("a plan uses `clone`", step.span),
        _ => None,
    })
}

fn steps(section: &Section) -> impl Iterator<Item = &Step> {
    section.contents.plans().into_iter().flat_map(|plan| plan.all_steps())
}

/// The terms that name a module instance in a step.
fn instances(step: &Step) -> impl Iterator<Item = &Node> {
    let named = match &step.kind {
        StepKind::Goal { instance, .. } => [instance.as_ref(), None],
        StepKind::Clone { original, copy } => [Some(original), Some(copy)],
        StepKind::Create { instance, .. }
        | StepKind::Release(instance)
        | StepKind::Activate { instance, .. }
        | StepKind::Exclude(instance)
        | StepKind::UpdateInstance { instance, .. } => [Some(instance), None],
        _ => [None, None],
    };
    let tested = step.test().into_iter().flat_map(|test| &test.parts).map(|part| part.instance.as_ref());
    named.into_iter().chain(tested).flatten()
}

fn because(text: &'static str, span: Span) -> Option<Reason> {
    Some(Reason { text, span: Some(span) })
}
