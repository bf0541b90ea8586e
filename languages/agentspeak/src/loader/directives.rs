//! What each directive does.

use std::mem::take;

use conatus_kr_prolog::{Functor, Symbol, Term};
use conatus_source::{Diagnostic, Limit, did_you_mean};

use super::assembly::Assembly;
use super::patterns::{self, PATTERNS};
use crate::program::{Clause, RuleFunction};
use crate::syntax::{Directive, Scope};
use crate::term::{Mark, in_namespace, named, string_text};

const SINGLE: [&str; 3] = ["include", "namespace", "register_function"];

/// A `{ begin ... }` that has not yet met its `{ end }`.
pub(super) struct Block {
    directive: Clause,
    outer_namespace: Symbol,
    first_plan: usize,
}

impl Assembly<'_> {
    pub(super) fn directive(
        &mut self,
        kind: Directive,
        directive: Clause,
        scope: &mut Scope,
        blocks: &mut Vec<Block>,
    ) -> Result<(), Diagnostic> {
        let (name, arguments) = name_and_arguments(&directive.term);
        match (kind, name.as_str()) {
            (Directive::End, _) => {
                let stray =
                    || Diagnostic::error("directive", "this `{ end }` has no `{ begin ... }`").hint("remove it");
                self.close(blocks.pop().ok_or_else(stray)?, scope)
            }
            (Directive::Begin, _) => {
                let (outer_namespace, first_plan) = (scope.namespace, self.program.plans.len());
                blocks.push(Block { directive: directive.clone(), outer_namespace, first_plan });
                if blocks.len() as u64 == self.limits.nesting.saturating_add(1) {
                    return Err(self.limits.exceeded(Limit::Nesting));
                }
                if name == "namespace" {
                    scope.namespace = self.declare_namespace(arguments, scope)?;
                }
                Ok(())
            }
            (_, "include") => self.include_directive(&directive, scope),
            (_, "namespace") => self.declare_namespace(arguments, scope).map(drop),
            (_, "register_function") => self.register_function(arguments, scope),
            _ => self.unknown(&name),
        }
    }

    fn close(&mut self, block: Block, scope: &mut Scope) -> Result<(), Diagnostic> {
        scope.namespace = block.outer_namespace;
        let (name, _) = name_and_arguments(&block.directive.term);
        let result = if name == "namespace" || self.has_errors() {
            Ok(())
        } else if PATTERNS.iter().any(|(pattern, _)| *pattern == name) {
            let plans = self.program.plans.split_off(block.first_plan);
            let private = self.local_namespace(Symbol::new(&name));
            patterns::expand(&block.directive, plans, scope.namespace, private, &self.limits, &mut self.program)
        } else {
            self.unknown(&name)
        };
        result.map_err(|error| error.at(block.directive.span))
    }

    /// Jason lets the end of a file close a block.
    pub(super) fn close_at_end(&mut self, block: Block, scope: &mut Scope) {
        let warning = Diagnostic::warning("unclosed-block", "this block has no `{ end }`");
        self.report(warning.at(block.directive.span).hint("it lasts to the end of the file"));
        if let Err(error) = self.close(block, scope) {
            self.report(error);
        }
    }

    fn include_directive(&mut self, directive: &Clause, scope: &mut Scope) -> Result<(), Diagnostic> {
        let misuse = || misused("include", "include(\"file.asl\")` or `include(\"file.asl\", namespace)");
        let (file, namespace) = match directive.term.arguments() {
            [file] => (file, scope.namespace),
            [file, Term::Atom(name)] => (file, scope.locals.get(name).copied().unwrap_or(*name)),
            [file, Term::Variable(_)] => (file, self.local_namespace(Symbol::new("module"))),
            _ => return Err(misuse()),
        };
        let name = text_of(file).ok_or_else(misuse)?;
        if self.is_syntax_only {
            scope.has_unknown_functions = true;
        } else {
            self.functions = take(&mut scope.functions);
            self.include(&name, directive.span, namespace);
            scope.functions = take(&mut self.functions);
        }
        Ok(())
    }

    fn declare_namespace(&mut self, arguments: &[Term], scope: &mut Scope) -> Result<Symbol, Diagnostic> {
        let (name, is_local) = match arguments {
            [Term::Atom(name)] => (*name, false),
            [Term::Atom(name), Term::Atom(kind)] if matches!(&*kind.text(), "local" | "global") => {
                (*name, kind.text() == "local")
            }
            _ => return Err(misused("namespace", "namespace(name)` or `namespace(name, local)")),
        };
        if is_local {
            scope.locals.entry(name).or_insert_with(|| self.local_namespace(name));
        }
        Ok(scope.locals.get(&name).copied().unwrap_or(name))
    }

    fn register_function(&mut self, arguments: &[Term], scope: &mut Scope) -> Result<(), Diagnostic> {
        let misuse = || misused("register_function", "register_function(\"name\", Arity, \"rule\")");
        match arguments {
            [class] => {
                let class = text_of(class).ok_or_else(misuse)?;
                // The class decides what its function is called.
                scope.has_unknown_functions |= self.is_syntax_only;
                if self.is_syntax_only || scope.host_functions.contains(&Symbol::new(&class)) {
                    return Ok(());
                }
                Err(Diagnostic::error("java-class", format!("the function `{class}` is a Java class"))
                    .hint("write it as a rule, with `register_function(\"name\", Arity, \"rule\")`")
                    .hint("or supply a function of that name with `--env NAME=COMMAND`, or from a host program"))
            }
            [name, Term::Integer(arity), rule] => {
                let name = Symbol::new(&text_of(name).ok_or_else(misuse)?);
                let arity = usize::try_from(*arity).map_err(|_| misuse())?;
                let rule = named(&text_of(rule).ok_or_else(misuse)?, Vec::new());
                let rule = if Mark::of(&rule).is_some() { rule } else { in_namespace(scope.namespace.into(), &rule) };
                // Lists and syntax are structures too, and must not be taken for calls.
                if name.text().starts_with('$') || matches!(name, Symbol::NIL | Symbol::CONS | Symbol::BRACES) {
                    return Err(misuse());
                }
                if !scope.functions.insert(Functor::new(name, arity)) {
                    self.program.functions.retain(|function| (function.name, function.arity) != (name, arity));
                }
                self.program.functions.push(RuleFunction { name, arity, rule });
                Ok(())
            }
            _ => Err(misuse()),
        }
    }

    fn unknown(&self, name: &str) -> Result<(), Diagnostic> {
        if self.is_syntax_only {
            return Ok(());
        }
        if let Some(class) = self.loader.directives.get(name) {
            return Err(Diagnostic::error("java-class", format!("the directive `{name}` is the Java class `{class}`"))
                .hint("conatus cannot run it; write out the plans that it would make"));
        }
        let patterns = PATTERNS.map(|(pattern, _)| pattern);
        let hint = match did_you_mean(name, SINGLE.into_iter().chain(patterns)) {
            _ if patterns.contains(&name) => {
                format!("a pattern encloses plans: `{{ begin {name}(...) }} ... {{ end }}`")
            }
            _ if SINGLE.contains(&name) => "leave out `begin`".to_owned(),
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("there are {}, and the patterns {}", SINGLE.join(", "), patterns.join(", ")),
        };
        Err(Diagnostic::error("directive", format!("`{name}` is no directive that can stand here")).hint(hint))
    }
}

fn name_and_arguments(directive: &Term) -> (String, &[Term]) {
    let directive = if let Some((Mark::Call, [inner])) = Mark::of(directive) { inner } else { directive };
    directive.parts().map(|(name, arguments)| (name.to_string(), arguments)).unwrap_or_default()
}

/// The text of a string, or of a name such as `common.asl`.
fn text_of(term: &Term) -> Option<String> {
    string_text(term).or_else(|| {
        Some(name_and_arguments(term)).filter(|(name, rest)| !name.is_empty() && rest.is_empty()).map(|(name, _)| name)
    })
}

pub(super) fn misused(name: &str, form: &str) -> Diagnostic {
    Diagnostic::error("directive", format!("`{name}` has the wrong arguments")).hint(format!("write `{form}`"))
}
