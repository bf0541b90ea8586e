//! From the tokens of bodies to instructions, in one pass that also applies the scope rules.

mod expressions;
mod guards;
mod statements;

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{Symbol, deep};
use conatus_source::{Diagnostic, Limit, Limits, Span, did_you_mean};

use crate::code::{INITIAL_FACTS, Instruction, Label};
use crate::declarations::Declarations;
use crate::tokens::{Parsed, Tokens};
use crate::value::NULL;

pub(crate) struct Body {
    pub(crate) procedure: usize,
    pub(crate) parameters: Vec<Option<Symbol>>,
    /// At the opening brace.
    pub(crate) tokens: Tokens,
}

struct Compiler<'a> {
    all: &'a mut Declarations,
    limits: &'a Limits,
    tokens: Tokens,
    procedure: usize,
    visible: FastMap<Symbol, Variable>,
    /// The visible variables in order, each with the one that it hides.
    scope: Vec<(Symbol, Option<Variable>)>,
    /// The last condition that must hold for the present instruction to run.
    condition: Option<usize>,
    depth: u64,
}

#[derive(Clone, Copy)]
struct Variable {
    slot: usize,
    is_assignable: bool,
}

pub(crate) fn compile(all: &mut Declarations, limits: &Limits) {
    for tokens in std::mem::take(&mut all.facts) {
        let outcome = Compiler::new(all, limits, tokens, INITIAL_FACTS).initial_facts();
        all.syntax_errors.extend(outcome.err().map(|error| *error));
    }
    all.program.code.extend([Instruction::Push(NULL), Instruction::Return]);
    all.program.spans.extend([Span::default(); 2]);
    for Body { procedure, parameters, tokens } in std::mem::take(&mut all.bodies) {
        let outcome = Compiler::new(all, limits, tokens, procedure).body(&parameters);
        all.syntax_errors.extend(outcome.err().map(|error| *error));
    }
}

impl<'a> Compiler<'a> {
    fn new(all: &'a mut Declarations, limits: &'a Limits, tokens: Tokens, procedure: usize) -> Self {
        let (visible, scope) = Default::default();
        Compiler { all, limits, tokens, procedure, visible, scope, condition: None, depth: 0 }
    }

    fn initial_facts(&mut self) -> Parsed {
        self.tokens.expect("{")?;
        while !self.tokens.eat("}") {
            let start = self.tokens.span();
            self.fact()?;
            self.emit(Instruction::Adopt, start);
            self.tokens.expect(";")?;
        }
        Ok(())
    }

    fn body(&mut self, parameters: &[Option<Symbol>]) -> Parsed {
        let (address, start) = (self.address(), self.tokens.span());
        let procedure = &mut self.all.program.procedures[self.procedure];
        (procedure.start, procedure.slots) = (address, Vec::new());
        for &name in parameters {
            let slot = self.slot();
            self.bind(name, slot, false);
        }
        self.block(true)?;
        self.emit(Instruction::Push(NULL), start);
        self.emit(Instruction::Return, start);
        self.leave(0);
        Ok(())
    }

    /// Its place runs from `start` to the last token that was taken.
    fn emit(&mut self, instruction: Instruction, start: Span) {
        self.all.program.code.push(instruction);
        self.all.program.spans.push(self.tokens.since(start));
    }

    fn address(&self) -> usize {
        self.all.program.code.len()
    }

    /// A label for the next instruction, until it is placed elsewhere.
    fn label(&mut self) -> Label {
        let address = self.address();
        self.all.program.labels.push(address);
        Label(self.all.program.labels.len() - 1)
    }

    fn place(&mut self, label: Label) {
        self.all.program.labels[label.0] = self.address();
    }

    fn slot(&mut self) -> usize {
        let slots = &mut self.all.program.procedures[self.procedure].slots;
        slots.push((None, 0..0));
        slots.len() - 1
    }

    fn bind(&mut self, name: Option<Symbol>, slot: usize, is_assignable: bool) {
        let (Some(name), address) = (name, self.address()) else { return };
        self.scope.push((name, self.visible.insert(name, Variable { slot, is_assignable })));
        self.all.program.procedures[self.procedure].slots[slot] = (Some(name), address..address);
    }

    /// Ends the scope of all but the first `kept` variables.
    fn leave(&mut self, kept: usize) {
        let address = self.address();
        for (name, hidden) in self.scope.drain(kept..).rev() {
            let gone = match hidden {
                Some(hidden) => self.visible.insert(name, hidden),
                None => self.visible.remove(&name),
            };
            if let Some(Variable { slot, .. }) = gone {
                self.all.program.procedures[self.procedure].slots[slot].1.end = address;
            }
        }
    }

    /// Reads a variable that must be visible.
    fn used_variable(&mut self) -> Parsed<Option<Variable>> {
        let (span, name) = (self.tokens.span(), self.tokens.variable()?);
        let found = name.and_then(|name| self.visible.get(&name).copied());
        match name {
            _ if found.is_some() => {}
            _ if self.procedure == INITIAL_FACTS => {
                self.all
                    .fault(Diagnostic::error("variable-in-facts", "an initial fact cannot hold a variable").at(span));
            }
            None => self.all.fault(
                Diagnostic::error("misplaced-wildcard", "`_` stands where a value is needed")
                    .at(span)
                    .hint("it can only be matched against; to act when nothing matches, use `ELSE`"),
            ),
            Some(name) => {
                let error = Diagnostic::error("unknown-variable", format!("no variable `{name}` is visible here"));
                let advice = "a parameter, `LET`, `AS` or a pattern outside `!` must bind it first";
                self.all.errors.add(error.at(span), |error| suggest(error, name, self.visible.keys(), advice));
            }
        }
        Ok(found)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= self.limits.nesting {
            return Err(self.limits.exceeded(Limit::Nesting).at(self.tokens.span()).into());
        }
        self.depth += 1;
        let outcome = deep(|| read(self));
        self.depth -= 1;
        outcome
    }
}

fn suggest<'a>(error: Diagnostic, name: Symbol, known: impl Iterator<Item = &'a Symbol>, advice: &str) -> Diagnostic {
    let near = did_you_mean(&name.text(), known.map(|known| known.text()));
    error.hint(near.map_or(advice.into(), |near| format!("did you mean `{near}`?")))
}
