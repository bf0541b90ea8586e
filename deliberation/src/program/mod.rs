//! A module specification, compiled once for all its instances.

mod callers;
pub(crate) mod code;
pub(crate) mod listing;
mod lower;
pub(crate) mod own_names;
pub(crate) mod step;
pub(crate) mod written;

use std::sync::Arc;

use code::{BlockId, Callables, Code, Literal, Names, Operation};
use conatus_kr_prolog::{Bindings, Functor, Program, Query, Symbol, Term};
use conatus_lang::system::{self, SpecificationId};
use conatus_lang::tree::{self, Contents};
use conatus_modules::{Atoms, GoalQuery, Interface, literals};
use conatus_source::{Diagnostic, Limits, Span};
use lower::Lowering;
use step::Steps;

#[derive(Debug)]
pub(crate) struct Specification {
    pub(crate) name: Symbol,
    /// What the generated names of its instances start with.
    pub(crate) name_stem: Symbol,
    /// The start of its file, which stands for the place of what comes from outside the run.
    pub(crate) span: Span,
    pub(crate) includes: Vec<SpecificationId>,
    pub(crate) creates: Vec<(Symbol, SpecificationId)>,
    pub(crate) interface: Arc<Interface>,
    /// The interface as it is written.
    pub(crate) entries: Vec<(Term, Names)>,
    pub(crate) beliefs: Arc<Program>,
    pub(crate) goals: Vec<(Atoms, Span)>,
    pub(crate) plans: Vec<BlockId>,
    pub(crate) callables: Callables,
    /// For each callable, its alternatives in source order.
    pub(crate) updates: Vec<Vec<Rule<Box<[Literal]>>>>,
    pub(crate) procedures: Vec<Vec<Rule<BlockId>>>,
    /// The positions of `message/5` and `event/2` among the procedures.
    pub(crate) on_message: Option<usize>,
    pub(crate) on_event: Option<usize>,
    pub(crate) goal_rules: Vec<GoalRule>,
    pub(crate) repair_rules: Vec<RepairRule>,
    pub(crate) code: Code,
    /// False if it had errors. Only one that was loaded during a run can be asked for even so.
    pub(crate) is_valid: bool,
}

/// A PC-rule, or a belief update with its precondition for a guard.
#[derive(Debug)]
pub(crate) struct Rule<Body> {
    /// With their positions. Those most likely to fail come first, and a variable that occurs once is left out.
    pub(crate) parameters: Box<[(usize, Term)]>,
    pub(crate) guard: Guard,
    pub(crate) body: Body,
    pub(crate) variables: usize,
    pub(crate) head: Span,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Guard {
    pub(crate) query: Query,
    pub(crate) formula: Term,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct GoalRule {
    pub(crate) head: Option<Head>,
    /// With the values of the head's variables for arguments, this names what a plan of the rule is for.
    pub(crate) label: Symbol,
    /// Whether it has one plan at most, for which no other instance competes.
    pub(crate) is_simple: bool,
    pub(crate) span: Span,
    pub(crate) guard: Guard,
    pub(crate) body: BlockId,
    pub(crate) variables: usize,
}

#[derive(Debug)]
pub(crate) struct Head {
    pub(crate) formula: Term,
    pub(crate) on_goals: GoalQuery,
    pub(crate) on_beliefs: Query,
    /// Its variables come first in the rule. A `_` is not among the named ones, and stays a wildcard.
    pub(crate) variables: usize,
    pub(crate) named: Box<[usize]>,
    /// The literals whose predicates the module interfaces.
    pub(crate) shared: Box<[Term]>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct RepairRule {
    pub(crate) pattern: Steps,
    pub(crate) guard: Guard,
    pub(crate) body: Steps,
    pub(crate) span: Span,
    pub(crate) names: Names,
}

struct Compiler<'a> {
    compiled: Specification,
    interface: Interface,
    beliefs: Program,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Specification {
    /// What `create` with one argument instantiates.
    pub(crate) fn empty(unindexed: bool) -> Specification {
        Specification {
            name: Symbol::new("module"),
            name_stem: Symbol::new("module#"),
            span: Span::default(),
            entries: Vec::new(),
            includes: Vec::new(),
            creates: Vec::new(),
            interface: Arc::default(),
            beliefs: Arc::new(Program::new(unindexed)),
            goals: Vec::new(),
            plans: Vec::new(),
            callables: Callables::default(),
            updates: Vec::new(),
            procedures: Vec::new(),
            on_message: None,
            on_event: None,
            goal_rules: Vec::new(),
            repair_rules: Vec::new(),
            code: Code::default(),
            is_valid: true,
        }
    }

    pub(crate) fn compile(
        source: &system::Specification,
        supplied: &[Functor],
        unindexed: bool,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let known = diagnostics.len();
        let compiled = Specification {
            name: source.name,
            name_stem: Symbol::new(&format!("{}#", source.name)),
            span: Span { file: source.file, start: 0, end: 0 },
            includes: source.includes.iter().map(|&(_, id)| id).collect(),
            creates: source.creates.iter().map(|&(name, id)| (name.symbol, id)).collect(),
            ..Specification::empty(unindexed)
        };
        let mut compiler =
            Compiler { compiled, interface: Interface::default(), beliefs: Program::new(unindexed), diagnostics };
        source.contents().for_each(|contents| compiler.declare(contents));
        source.contents().for_each(|contents| compiler.define(contents));
        for predicate in own_names::of_goals(source).into_iter().chain(supplied.iter().copied()) {
            compiler.beliefs.declare(predicate);
        }
        let compiled = compiler.finish();
        Specification { is_valid: !diagnostics[known..].iter().any(Diagnostic::is_error), ..compiled }
    }
}

impl Compiler<'_> {
    /// Gathers what rules may refer to before it is defined.
    fn declare(&mut self, contents: &Contents) {
        let functor = |node| Lowering::default().term(node).functor();
        let callables = &mut self.compiled.callables;
        match contents {
            Contents::Interface(entries) => {
                for entry in entries {
                    let mut lowering = Lowering::default();
                    let entry = lowering.term(entry);
                    self.interface.add_entry(&entry);
                    self.compiled.entries.push((entry, lowering.names()));
                }
            }
            Contents::Beliefs(clauses) => {
                self.diagnostics.extend(clauses.iter().filter_map(|clause| self.beliefs.load(clause).err()));
            }
            Contents::BeliefUpdates(updates) => {
                for head in updates.iter().filter_map(|update| functor(&update.head)) {
                    callables.updates.insert_new(head, ());
                }
            }
            Contents::ProcedureRules(rules) => {
                for head in rules.iter().filter_map(|rule| functor(&rule.head)) {
                    callables.procedures.insert_new(head, ());
                }
            }
            _ => {}
        }
        self.compiled.updates.resize_with(callables.updates.len(), Vec::new);
        self.compiled.procedures.resize_with(callables.procedures.len(), Vec::new);
    }

    fn define(&mut self, contents: &Contents) {
        match contents {
            Contents::Goals(goals) => goals.iter().for_each(|goal| self.goal(goal)),
            Contents::Plans(plans) => {
                for plan in plans {
                    let body = self.body(plan, &mut Lowering::default());
                    self.compiled.plans.push(body);
                }
            }
            Contents::BeliefUpdates(updates) => updates.iter().for_each(|update| self.belief_update(update)),
            Contents::GoalRules(rules) => rules.iter().for_each(|rule| self.goal_rule(rule)),
            Contents::ProcedureRules(rules) => rules.iter().for_each(|rule| self.procedure_rule(rule)),
            Contents::RepairRules(rules) => rules.iter().for_each(|rule| self.repair_rule(rule)),
            Contents::Include(_) | Contents::Interface(_) | Contents::Beliefs(_) => {}
        }
    }

    fn goal(&mut self, goal: &tree::Goal) {
        let mut lowering = Lowering::default();
        let atoms: Atoms = goal.atoms.iter().map(|atom| lowering.term(atom)).collect();
        let bindings = Bindings::new(lowering.names().len());
        match atoms.iter().map(|atom| bindings.instantiate(atom, &Limits::default())).collect() {
            Ok(atoms) => self.compiled.goals.push((atoms, goal.span)),
            Err(error) => self.diagnostics.push(error.diagnostic(&Limits::default()).at(goal.span)),
        }
    }

    fn belief_update(&mut self, update: &tree::BeliefUpdate) {
        let mut lowering = Lowering::default();
        let (head, guard) = (lowering.term(&update.head), guard(&update.precondition, &mut lowering));
        let body = update.postcondition.iter().map(|literal| Literal::compile(&lowering.literal(literal))).collect();
        let (parameters, variables) = (lowering.parameters(&head), lowering.names().len());
        let rule = Rule { parameters, guard, body, variables, head: update.head.span, span: update.span };
        if let Some(position) = head.functor().and_then(|head| self.compiled.callables.updates.position(&head)) {
            self.compiled.updates[position].push(rule);
        }
    }

    fn procedure_rule(&mut self, rule: &tree::ProcedureRule) {
        let mut lowering = Lowering::default();
        let (head, guard) = (lowering.term(&rule.head), guard(&rule.guard, &mut lowering));
        let body = self.body(&rule.body, &mut lowering);
        let (parameters, variables) = (lowering.parameters(&head), lowering.names().len());
        let rule = Rule { parameters, guard, body, variables, head: rule.head.span, span: rule.span };
        if let Some(position) = head.functor().and_then(|head| self.compiled.callables.procedures.position(&head)) {
            self.compiled.procedures[position].push(rule);
        }
    }

    fn goal_rule(&mut self, rule: &tree::GoalRule) {
        let mut lowering = Lowering::default();
        let formula = Some(lowering.query(&rule.head)).filter(|formula| *formula != Term::TRUE);
        let head = formula.map(|formula| self.head(&formula, &lowering.names(), rule.head.span));
        let (guard, body) = (guard(&rule.guard, &mut lowering), self.body(&rule.body, &mut lowering));
        let label = Symbol::TUPLE.numbered(self.compiled.goal_rules.len() as u64);
        let is_simple = head.as_ref().is_none_or(|head| head.named.is_empty() && head.shared.is_empty());
        self.compiled.goal_rules.push(GoalRule {
            head,
            label,
            is_simple,
            span: rule.span,
            guard,
            body,
            variables: lowering.names().len(),
        });
    }

    fn head(&mut self, formula: &Term, names: &Names, span: Span) -> Head {
        let on_goals = GoalQuery::compile(formula, false);
        let is_shared = |literal: &&Term| literal.functor().is_some_and(|predicate| self.interface.mentions(predicate));
        let shared: Box<[Term]> = literals(formula).into_iter().filter(is_shared).cloned().collect();
        let usable: Vec<_> = self.interface.predicates().filter(|&predicate| on_goals.may_use(predicate)).collect();
        for predicate in shared.iter().filter_map(Term::functor).chain(usable) {
            self.interface.note_pursued(predicate);
        }
        let named = (0..names.len()).filter(|&slot| names[slot].is_some()).collect();
        Head {
            formula: formula.clone(),
            on_goals,
            on_beliefs: Query::compile(formula),
            variables: names.len(),
            named,
            shared,
            span,
        }
    }

    fn repair_rule(&mut self, rule: &tree::RepairRule) {
        let mut lowering = Lowering::default();
        let (pattern, guard) = (lowering.block(&rule.pattern), guard(&rule.guard, &mut lowering));
        let body = lowering.block(&rule.body);
        self.compiled.repair_rules.push(RepairRule { pattern, guard, body, span: rule.span, names: lowering.names() });
    }

    fn body(&mut self, body: &tree::Block, lowering: &mut Lowering) -> BlockId {
        let steps = lowering.block(body);
        self.compiled.code.compile(&steps, &lowering.names(), &self.compiled.callables)
    }

    fn finish(mut self) -> Specification {
        let procedures = &self.compiled.callables.procedures;
        let on_message = procedures.position(&Functor::new(Symbol::MESSAGE, 5));
        let on_event = procedures.position(&Functor::new(Symbol::EVENT, 2));
        self.interface.listens = on_message.or(on_event).is_some();
        // What a program shares or updates is its own predicate from the start, even if the library has the name.
        let changes = self.compiled.code.instructions().filter_map(|instruction| match &instruction.operation {
            Operation::Change(literal) => Some(literal),
            _ => None,
        });
        let updated = self.compiled.updates.iter().flatten().flat_map(|update| &update.body).chain(changes);
        for predicate in updated.filter_map(|literal| literal.predicate).chain(self.interface.predicates()) {
            self.beliefs.declare(predicate);
        }
        for operand in self.compiled.code.instructions().flat_map(|instruction| &instruction.step.operands) {
            self.beliefs.declare_asserted(operand);
        }
        self.diagnostics.extend(self.beliefs.link());
        let (interface, beliefs) = (Arc::new(self.interface), Arc::new(self.beliefs));
        Specification { interface, beliefs, on_message, on_event, ..self.compiled }
    }
}

fn guard(query: &tree::Query, lowering: &mut Lowering) -> Guard {
    let formula = lowering.query(query);
    Guard { query: Query::compile(&formula), formula, span: query.span }
}
