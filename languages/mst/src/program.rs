//! A program, compiled once for all its agents.

use std::fmt::Write;
use std::sync::Arc;

use conatus_kr_prolog::{self as prolog, Base, Functor, Query, Term};
use conatus_source::{Diagnostic, FileId, Limits, Span};

use crate::core_rule::{CoreRule, as_prolog};
use crate::names::MOST_ERRORS;
use crate::tree::Tree;
use crate::update::Update;
use crate::{effects, expansion, names, parser};

#[derive(Debug)]
pub struct Program {
    /// The first mental state.
    pub(crate) state: Base,
    /// The `init` blocks as they are written.
    init_blocks: Vec<String>,
    pub(crate) core: Vec<CoreRule>,
    /// The core rules but those for `nop`, which change nothing and so are never worth choosing.
    pub(crate) rules: Vec<Rule>,
}

#[derive(Debug)]
pub(crate) struct Rule {
    /// Its position among the core rules.
    pub(crate) core: usize,
    pub(crate) variables: usize,
    pub(crate) query: Query,
    /// The innermost query, or else the update.
    pub(crate) query_span: Span,
    pub(crate) update: Update,
    pub(crate) span: Span,
}

impl Program {
    /// Gives the program with its warnings. The mental states of an `unindexed` one are scanned.
    pub fn load(
        text: &str,
        file: FileId,
        limits: &Limits,
        unindexed: bool,
    ) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> {
        let (tree, mut diagnostics) = parser::parse(text, file, limits);
        let has_errors = |diagnostics: &[Diagnostic]| diagnostics.iter().any(Diagnostic::is_error);
        // An item that was left out would make its name look undefined.
        if has_errors(&diagnostics) {
            return Err(diagnostics);
        }
        if text.trim().is_empty() {
            let warning = Diagnostic::warning("empty-program", "this program is empty").at(Span::new(file, 0..0));
            diagnostics.push(warning.hint("if the file should hold more, save it again"));
        }
        let mut clauses = prolog::Program::new(unindexed).keeping_repeats();
        diagnostics.extend(tree.clauses.iter().filter_map(|it| clauses.load(it).err().map(reworded)).take(MOST_ERRORS));
        let core = names::resolve(&tree.items)
            .and_then(|definitions| expansion::expand(&tree.items, &definitions, limits).map_err(|error| vec![error]))
            .unwrap_or_else(|errors| {
                diagnostics.extend(errors);
                Vec::new()
            });
        core.iter().flat_map(|rule| &rule.update).for_each(|update| clauses.declare_asserted(update));
        diagnostics.extend(clauses.link());
        let state = Base::new(Arc::new(clauses));
        diagnostics.extend(side_effects(&tree, &state).take(MOST_ERRORS));
        if has_errors(&diagnostics) {
            return Err(diagnostics);
        }
        let rules = core.iter().enumerate().filter_map(|(position, rule)| Rule::new(position, rule, &state)).collect();
        let init_blocks = tree.init_blocks.iter().map(|span| text[span.range()].to_owned()).collect();
        Ok((Program { state, init_blocks, core, rules }, diagnostics))
    }

    /// The same program in the core language.
    pub fn expansion(&self) -> String {
        let mut text: String = self.init_blocks.iter().flat_map(|block| [block, "\n"]).collect();
        for rule in &self.core {
            // Writing to a string cannot fail.
            let _ = writeln!(text, "{};", rule.written(self.state.operators()));
        }
        text
    }
}

impl Rule {
    fn new(position: usize, rule: &CoreRule, state: &Base) -> Option<Rule> {
        Some(Rule {
            core: position,
            variables: rule.names.len(),
            update: Update::compile(rule.update.as_ref()?, state),
            query: Query::compile_uncomputed(&as_prolog(&rule.formula())),
            query_span: rule.conditions.last().map_or(rule.span, |condition| condition.span),
            span: rule.span,
        })
    }
}

/// The store's advice on directives speaks of plans.
fn reworded(mut diagnostic: Diagnostic) -> Diagnostic {
    if diagnostic.code == "ignored-directive" {
        diagnostic.hints = vec!["to run a goal at the start, write a rule whose update retracts its own query".into()];
    }
    diagnostic
}

/// Effects that a query shows in its own text. Those of the clauses that it calls are caught in the run.
fn side_effects(tree: &Tree, state: &Base) -> impl Iterator<Item = Diagnostic> {
    let goals = tree.items.iter().flat_map(|item| &item.goals);
    goals.filter_map(|(goal, span)| {
        let culprit = called(goal).find(|&predicate| effects::is_effect(predicate) && state.table(predicate).is_none());
        Some(effects::in_query(&format!("calls `{}`", culprit?)).at(*span))
    })
}

/// The predicates that a goal calls through control constructs.
fn called(goal: &Term) -> impl Iterator<Item = Functor> {
    let mut pending = vec![goal];
    std::iter::from_fn(move || {
        let (name, arguments) = std::iter::from_fn(|| pending.pop()).find_map(Term::parts)?;
        match (&*name.text(), arguments) {
            ("," | ";" | "->" | "*->" | "forall", [_, _]) | ("\\+" | "not" | "call" | "once" | "ignore", [_]) => {
                pending.extend(arguments.iter().rev());
            }
            ("findall" | "bagof" | "setof", [_, inner, _]) => pending.push(inner),
            _ => {}
        }
        Some(Functor::new(name, arguments.len()))
    })
}
