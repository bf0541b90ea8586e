//! Clauses compiled for the solver: variables become slots of a frame, and control becomes jumps.

use conatus_source::Span;

use super::builtins::{Builtin, builtin, is_protected};
use crate::arithmetic::{Comparison, Expression};
use crate::{Error, Functor, Result, Symbol, Term, deep};

#[derive(Debug)]
pub struct Clause {
    /// With its variables numbered from zero, like the body.
    pub(crate) head: Term,
    pub(crate) body: Term,
    pub(crate) span: Option<Span>,
    pub(super) parameters: Box<[Pattern]>,
    pub(super) code: Box<[Instruction]>,
    pub(super) slots: usize,
}

/// One node of a term that is laid out in prefix order.
#[derive(Debug)]
#[repr(u8)]
pub(super) enum Pattern {
    /// A variable that occurs once.
    Void,
    First(usize),
    Later(usize),
    Constant(Term),
    /// Its arguments follow. A `large` one may nest deep enough to need more stack.
    Structure {
        name: Symbol,
        arity: u32,
        large: bool,
    },
}

#[derive(Debug)]
#[repr(u8)]
pub(super) enum Instruction {
    Call(Box<Call>),
    /// These two pass over the next instruction, which is the general form of the same goal, unless they need it.
    Is(Box<(Pattern, Expression)>),
    Compare(Comparison, Box<[Expression; 2]>),
    /// The second term is built, and the first matched against it.
    Unify(Box<[Pattern]>),
    Differ(Box<[Pattern]>),
    Initialise(usize),
    /// Leaves a choice point that resumes at this position.
    Try(usize),
    Jump(usize),
    /// Keeps the number of choice points in a slot.
    Mark(usize),
    CutTo(usize),
    /// Disables the one choice point above a mark.
    SoftCut(usize),
    Cut,
    Fail,
    Proceed,
    /// Tests the answer of an exporter.
    Admit,
    Succeed,
}

#[derive(Debug)]
pub(super) struct Call {
    pub(super) predicate: Functor,
    pub(super) arguments: Box<[Pattern]>,
    pub(super) builtin: Option<Builtin>,
    /// Whether a program's own clauses for the predicate are passed over.
    pub(super) fixed: bool,
    pub(super) last: bool,
}

struct Compiler {
    occurrences: Vec<u32>,
    seen: Vec<bool>,
    slots: usize,
    code: Vec<Instruction>,
    in_library: bool,
}

/// Where a goal stands in its clause.
#[derive(Clone, Copy)]
struct Position {
    last: bool,
    /// The mark that a cut goes back to, inside a condition or a negation.
    cut_to: Option<usize>,
    /// Inside a branch, all of whose variables have been initialised.
    in_branch: bool,
}

const LARGE: u32 = 64;

impl Clause {
    pub(crate) fn compile(head: &Term, body: &Term, span: Option<Span>, in_library: bool) -> Result<Clause> {
        let whole = Term::structure(Symbol::NECK, [head.clone(), body.clone()]).normalised();
        let (head, body) = (whole.arguments()[0].clone(), whole.arguments()[1].clone());
        let mut occurrences = Vec::new();
        whole.each_variable(&mut |slot| {
            occurrences.resize(occurrences.len().max(slot + 1), 0);
            occurrences[slot] += 1;
        });
        let slots = occurrences.len();
        let mut compiler = Compiler { occurrences, seen: vec![false; slots], slots, code: Vec::new(), in_library };
        let parameters = compiler.patterns(head.arguments());
        compiler.body(&body, Position { last: true, cut_to: None, in_branch: false })?;
        compiler.code.push(Instruction::Proceed);
        Ok(Clause { head, body, span, parameters, code: compiler.code.into(), slots: compiler.slots })
    }

    /// A frame's worth of code that belongs to the solver itself.
    pub(super) fn internal(code: impl Into<Box<[Instruction]>>, slots: usize) -> Clause {
        Clause { head: Term::TRUE, body: Term::TRUE, span: None, parameters: Box::default(), code: code.into(), slots }
    }
}

impl Compiler {
    fn body(&mut self, mut body: &Term, position: Position) -> Result<()> {
        while let Some((Symbol::COMMA, [first, rest])) = body.parts() {
            deep(|| self.body(first, Position { last: false, ..position }))?;
            body = rest;
        }
        let Some((name, arguments)) = body.parts() else {
            return match body {
                Term::Variable(_) => self.body(&Term::structure(Symbol::CALL, [body.clone()]), position),
                _ => Err(Error::wrong_type("callable", body.clone())),
            };
        };
        match (name, arguments) {
            (Symbol::TRUE, []) => {}
            (Symbol::FAIL | Symbol::FALSE, []) => self.code.push(Instruction::Fail),
            (Symbol::CUT, []) => self.code.push(position.cut_to.map_or(Instruction::Cut, Instruction::CutTo)),
            (Symbol::UNIFY, [left, right]) => {
                let patterns = self.patterns([right, left]);
                self.code.push(Instruction::Unify(patterns));
            }
            (Symbol::NOT_UNIFY, both @ [_, _]) => self.differ(body, both),
            (Symbol::NOT | Symbol::NOT_PROVABLE, [goal]) => match goal.parts() {
                Some((Symbol::UNIFY, both @ [_, _])) => self.differ(body, both),
                _ => self.branch(body, Some((goal, false)), &Term::Atom(Symbol::FAIL), &Term::TRUE, position)?,
            },
            (Symbol::ARROW | Symbol::SOFT_ARROW, [condition, then]) => {
                let condition = Some((condition, name == Symbol::SOFT_ARROW));
                self.branch(body, condition, then, &Term::Atom(Symbol::FAIL), position)?;
            }
            (Symbol::SEMICOLON, [left, right]) => match left.parts() {
                Some((arrow @ (Symbol::ARROW | Symbol::SOFT_ARROW), [condition, then])) => {
                    self.branch(body, Some((condition, arrow == Symbol::SOFT_ARROW)), then, right, position)?;
                }
                _ => self.branch(body, None, left, right, position)?,
            },
            _ => self.call(Functor::new(name, arguments.len()), arguments, position.last),
        }
        Ok(())
    }

    fn differ(&mut self, whole: &Term, both: &[Term]) {
        self.initialise(whole);
        let patterns = self.patterns(both);
        self.code.push(Instruction::Differ(patterns));
    }

    /// A disjunction, or with a `condition` an if-then-else, whose cut may be soft.
    fn branch(
        &mut self,
        whole: &Term,
        condition: Option<(&Term, bool)>,
        first: &Term,
        second: &Term,
        position: Position,
    ) -> Result<()> {
        if !position.in_branch {
            self.initialise(whole);
        }
        let position = Position { in_branch: true, ..position };
        let before = condition.map(|_| self.mark());
        let choice = self.placeholder();
        if let (Some((condition, soft)), Some(before)) = (condition, before) {
            let cut_to = Some(self.mark());
            deep(|| self.body(condition, Position { last: false, cut_to, in_branch: true }))?;
            self.code.push(if soft { Instruction::SoftCut(before) } else { Instruction::CutTo(before) });
        }
        deep(|| self.body(first, position))?;
        let jump = self.placeholder();
        self.code[choice] = Instruction::Try(self.code.len());
        deep(|| self.body(second, position))?;
        self.code[jump] = Instruction::Jump(self.code.len());
        Ok(())
    }

    fn call(&mut self, predicate: Functor, arguments: &[Term], last: bool) {
        let shortcut = self.arithmetic(predicate.name, arguments);
        self.code.extend(shortcut);
        let call = Call {
            predicate,
            arguments: self.patterns(arguments),
            builtin: builtin(predicate, self.in_library),
            fixed: self.in_library || is_protected(predicate),
            last,
        };
        self.code.push(Instruction::Call(Box::new(call)));
    }

    fn arithmetic(&self, name: Symbol, arguments: &[Term]) -> Option<Instruction> {
        let [left, right] = arguments else { return None };
        let expression = |term: &Term| {
            let (compiled, mut all_seen) = (Expression::compile(term)?, true);
            term.each_variable(&mut |slot| all_seen &= self.seen[slot]);
            all_seen.then_some(compiled)
        };
        if name != Symbol::IS {
            return Some(Instruction::Compare(
                Comparison::named(name)?,
                Box::new([expression(left)?, expression(right)?]),
            ));
        }
        let target = match left {
            Term::Variable(slot) if self.seen[*slot] => Pattern::Later(*slot),
            Term::Variable(slot) => Pattern::First(*slot),
            Term::Compound(_) => return None,
            constant => Pattern::Constant(constant.clone()),
        };
        Some(Instruction::Is(Box::new((target, expression(right)?))))
    }

    /// A variable that first occurs in one branch must have a value in the other branches too.
    fn initialise(&mut self, goal: &Term) {
        goal.each_variable(&mut |slot| {
            if self.occurrences[slot] > 1 && !std::mem::replace(&mut self.seen[slot], true) {
                self.code.push(Instruction::Initialise(slot));
            }
        });
    }

    fn mark(&mut self) -> usize {
        self.code.push(Instruction::Mark(self.slots));
        self.slots += 1;
        self.slots - 1
    }

    fn placeholder(&mut self) -> usize {
        self.code.push(Instruction::Fail);
        self.code.len() - 1
    }

    fn patterns<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Box<[Pattern]> {
        let mut pending: Vec<&Term> = terms.into_iter().collect();
        pending.reverse();
        let mut patterns = Vec::new();
        while let Some(term) = pending.pop() {
            patterns.push(match term {
                Term::Variable(slot) if self.occurrences[*slot] == 1 => Pattern::Void,
                Term::Variable(slot) if std::mem::replace(&mut self.seen[*slot], true) => Pattern::Later(*slot),
                Term::Variable(slot) => Pattern::First(*slot),
                Term::Compound(open) if !open.is_ground() => {
                    pending.extend(open.arguments().iter().rev());
                    let arity = open.arguments().len() as u32;
                    Pattern::Structure { name: open.name(), arity, large: open.size() > LARGE }
                }
                ground => Pattern::Constant(ground.clone()),
            });
        }
        patterns.into()
    }
}
