//! Putting one program together from its files.

use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::path::Path;

use conatus_kr_prolog::{Functor, Symbol, deep};
use conatus_source::{Diagnostic, FileId, Limit, Limits, Span};

use super::{Loaded, Loader};
use crate::program::Program;
use crate::syntax::{Item, MOST_ERRORS, Parser};
use crate::term::{Literal, PlanParts};

/// What an inclusion counts for at least against the limit on size, so that tiny files cannot multiply for long.
const INCLUSION_COST: u64 = 1024;

pub(super) struct Assembly<'a> {
    pub loader: &'a Loader,
    pub limits: Limits,
    pub program: Program,
    pub is_syntax_only: bool,
    pub has_host_functions: bool,
    /// The functions declared so far, while no parser holds them.
    pub functions: HashSet<Functor>,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    /// The files being read, each with the directive that included it.
    open: Vec<(FileId, Option<Span>)>,
    size: u64,
    /// Tells this program's local namespaces from those of one that is included during the run.
    origin: String,
    locals: usize,
}

impl<'a> Assembly<'a> {
    pub fn new(loader: &'a Loader, name: &str, namespace: Symbol) -> Assembly<'a> {
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
        Assembly {
            loader,
            limits: loader.limits,
            program: Program::default(),
            is_syntax_only: false,
            has_host_functions: true,
            functions: HashSet::new(),
            diagnostics: Vec::new(),
            errors: 0,
            open: Vec::new(),
            size: 0,
            origin: if namespace == Symbol::DEFAULT { stem.into_owned() } else { format!("{stem}_{namespace}") },
            locals: 0,
        }
    }

    pub fn include(&mut self, name: &str, from: Option<Span>, namespace: Symbol) {
        let file = self.loader.find(name, from).and_then(|mut located| {
            if let Some(warning) = located.warning.take() {
                self.report(warning.at(from));
            }
            self.loader.read(located)
        });
        match file {
            Ok(file) => self.splice(file, from, namespace),
            Err(error) => self.report(error.at(from)),
        }
    }

    pub fn splice(&mut self, file: FileId, from: Option<Span>, namespace: Symbol) {
        if let Some(first) = self.open.iter().position(|&(open, _)| open == file) {
            return self.give_up(self.cycle(first).at(from));
        }
        if self.open.len() as u64 > self.limits.nesting {
            return self.give_up(self.limits.exceeded(Limit::Nesting).at(from));
        }
        let text = self.loader.text(file);
        if !self.open.is_empty() {
            self.size += INCLUSION_COST.max(text.len() as u64);
        }
        if self.size > self.limits.file_size {
            let mut error = self.limits.exceeded(Limit::FileSize).at(from);
            error.hints.insert(0, "a file counts together with all that it includes".to_owned());
            return self.give_up(error);
        }
        self.open.push((file, from));
        deep(|| self.read(&text, Some(file), namespace));
        self.open.pop();
    }

    pub fn read(&mut self, text: &str, file: Option<FileId>, namespace: Symbol) {
        let mut parser = Parser::new(text, file, &self.limits);
        parser.scope.namespace = namespace;
        parser.scope.functions = take(&mut self.functions);
        if self.has_host_functions {
            parser.scope.host_functions.clone_from(&self.loader.functions);
        }
        let mut blocks = Vec::new();
        while self.errors < MOST_ERRORS
            && let Some(item) = parser.next()
        {
            match item {
                Item::Belief(belief) => self.program.beliefs.push(belief),
                Item::Goal(goal) => self.program.goals.push(goal),
                Item::Plan(plan) => self.program.plans.push(plan),
                Item::Directive(kind, directive) => {
                    let span = directive.span;
                    if let Err(error) = self.directive(kind, directive, &mut parser.scope, &mut blocks) {
                        let span = error.span.or(span);
                        self.report(error.at(span));
                    }
                }
            }
        }
        // After a syntax error, the `{ end }` may only have been skipped.
        if parser.is_finished() && !parser.diagnostics.iter().any(Diagnostic::is_error) {
            while let Some(block) = blocks.pop() {
                self.close_at_end(block, &mut parser.scope);
            }
        }
        self.functions = parser.scope.functions;
        parser.diagnostics.into_iter().for_each(|diagnostic| self.report(diagnostic));
    }

    /// A namespace that no other text can name.
    pub fn local_namespace(&mut self, name: Symbol) -> Symbol {
        self.locals += 1;
        Symbol::new(&format!("#{}_{}_{name}", self.origin, self.locals))
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        let has_room =
            if diagnostic.is_error() { self.errors < MOST_ERRORS } else { self.diagnostics.len() < 5 * MOST_ERRORS };
        if has_room && !self.diagnostics.contains(&diagnostic) {
            self.errors += usize::from(diagnostic.is_error());
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    fn give_up(&mut self, error: Diagnostic) {
        self.report(error);
        self.errors = MOST_ERRORS;
    }

    fn cycle(&self, first: usize) -> Diagnostic {
        let name =
            |&(file, _): &(FileId, _)| self.loader.path(file).file_name().unwrap_or_default().display().to_string();
        let names: Vec<String> = self.open[first..].iter().map(name).collect();
        let message = format!("`{0}` includes itself: {1} -> {0}", names[0], names.join(" -> "));
        let error =
            Diagnostic::error("include-cycle", message).hint("this would never end; remove one of the includes");
        let directives = self.open[first + 1..].iter().filter_map(|&(_, from)| from);
        directives.fold(error, |error, span| error.label(span, "included here"))
    }

    pub fn finish(mut self) -> Loaded {
        if !self.is_syntax_only {
            self.check_labels();
        }
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        if self.errors > 0 { Err(self.diagnostics) } else { Ok((self.program, self.diagnostics)) }
    }

    /// A labelled plan of a file that is included twice is kept once.
    fn check_labels(&mut self) {
        let mut seen = HashMap::new();
        let mut plans = take(&mut self.program.plans);
        plans.retain(|plan| {
            let Some(parts) = PlanParts::of(&plan.term) else { return true };
            let Some(label) = Literal::of(&parts.label) else { return true };
            let Some(&first) = seen.get(label.bare) else {
                seen.insert(label.bare.clone(), plan.span);
                return true;
            };
            if first != plan.span || first.is_none() {
                let name = label.predicate.functor().map(|functor| functor.name.text()).unwrap_or_default();
                let sign = |span: Span| Span { end: span.end.min(span.start + 1 + name.len() as u32), ..span };
                let error = Diagnostic::error("duplicate-label", format!("two plans have the label `{name}`"));
                let error = error.at(plan.span.map(sign)).hint("rename one of them");
                self.report(first.into_iter().fold(error, |error, span| error.label(sign(span), "the first one")));
            }
            false
        });
        self.program.plans = plans;
    }
}
