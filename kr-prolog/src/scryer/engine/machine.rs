//! One Scryer machine: the clauses that it holds, and its conversation with us while it runs a goal.

use std::cell::RefCell;
use std::io::{Cursor, Write};
use std::rc::Rc;

use conatus_source::Limit;
use scryer_prolog::{InputStreamConfig, LeafAnswer, MachineBuilder, OutputStreamConfig, StreamConfig, UserInput};

use super::{Dialect, Event, Library, Listed, Problem, broken, prelude, wire};
use crate::hashing::FastSet;
use crate::knowledge::NOTHING;
use crate::{Bindings, Cause, Context, Error, Functor, Result, SmallMap, Symbol, Term, solver};

pub(super) struct Machine {
    scryer: scryer_prolog::Machine,
    listener: Rc<RefCell<Listener>>,
    dialect: Dialect,
    /// `None` for a predicate that a goal has changed.
    held: SmallMap<Functor, Option<Listed>>,
    /// An estimate of the bytes that Scryer has lost, and gives back only when the machine is dropped.
    wear: u64,
}

/// Takes the lines that the driver writes, and answers those that are questions.
struct Listener {
    line: Vec<u8>,
    replies: UserInput,
    /// For the built-ins that the solver runs on Scryer's behalf.
    context: Context,
    /// Scryer's count of inferences when the goal started.
    start: u64,
    events: Vec<(Event, u64)>,
    changed: Vec<Functor>,
    wear: u64,
}

const MOST_WEAR: u64 = 48 << 20;
const WEAR_PER_CLAUSE: u64 = 4 << 10;
const WEAR_PER_COMMAND: u64 = 1 << 10;

/// Scryer cannot tell how much memory it holds, so each inference is taken to hold this much.
const BYTES_PER_INFERENCE: u64 = 32;

/// How many clauses go in one command, which Scryer reads recursively.
const CHUNK: usize = 256;

impl Machine {
    pub(super) fn start(libraries: &[&'static Library]) -> Result<Machine> {
        let (replies, input) = InputStreamConfig::channel();
        let (line, context, events, changed) = Default::default();
        let listener = Rc::new(RefCell::new(Listener { line, replies, context, start: 0, events, changed, wear: 0 }));
        let hearer = listener.clone();
        let output = OutputStreamConfig::callback(Box::new(move |written: &mut Cursor<Vec<u8>>| {
            hearer.borrow_mut().hear(&std::mem::take(written).into_inner());
        }));
        let streams = StreamConfig::in_memory().with_user_input(input).with_user_output(output);
        let mut scryer = MachineBuilder::new().with_streams(streams).build();
        scryer.consult_module_string("user", prelude::text(libraries)?);
        let mut machine = Machine { scryer, listener, dialect: Dialect::default(), held: SmallMap::default(), wear: 0 };
        // Scryer does not return load errors, but stops at the first, so the last clause is missing after one.
        machine.command("is_loaded", [])?;
        machine.command("prepare", [])?;
        Ok(machine)
    }

    pub(super) fn is_worn(&self) -> bool {
        self.wear + self.listener.borrow().wear > MOST_WEAR
    }

    pub(super) fn run(&mut self, problem: &Problem, answers_wanted: u64) -> Result<Vec<(Event, u64)>> {
        self.synchronise(problem)?;
        let mut context = Context::new(problem.limits);
        (context.random, context.microseconds) = (problem.random, problem.microseconds);
        context.begin_query();
        self.listener.borrow_mut().context = context;
        let (limits, count) = (problem.limits, |count: u64| Term::Integer(count.min(1 << 50) as i64));
        let (inferences, cells) =
            (limits.inferences.min(limits.query_memory / BYTES_PER_INFERENCE), limits.query_memory / 16);
        self.command("search", [problem.goal.clone(), count(answers_wanted), count(inferences), count(cells)])?;

        let mut listener = self.listener.borrow_mut();
        for predicate in listener.changed.drain(..) {
            *self.held.get_or_insert_with(predicate, || None) = None;
        }
        // A goal that ran long may have left large stacks, and floats and atoms that are never freed.
        self.wear += listener.events.last().map_or(0, |&(_, inferences)| inferences);
        Ok(std::mem::take(&mut listener.events))
    }

    fn synchronise(&mut self, problem: &Problem) -> Result<()> {
        let is_same_dialect = self.dialect == problem.dialect;
        if problem.is_open || !is_same_dialect {
            let wanted: FastSet<_> = problem.clauses.iter().map(|it| it.0).filter(|_| is_same_dialect).collect();
            let stale: Vec<_> = self.held.entries().iter().map(|it| it.0).filter(|it| !wanted.contains(it)).collect();
            stale.into_iter().try_for_each(|predicate| self.forget(predicate))?;
        }
        if !is_same_dialect {
            let list = |predicates: &[Functor]| Term::list(predicates.iter().map(|it| it.indicator()));
            let Dialect { hiding, tabled, changing } = &problem.dialect;
            self.command("set_dialect", [list(hiding), list(tabled), list(changing)])?;
            self.dialect = problem.dialect.clone();
        }
        problem.clauses.iter().try_for_each(|(predicate, listed)| self.update(*predicate, listed))
    }

    fn update(&mut self, predicate: Functor, new: &Listed) -> Result<()> {
        let old = self.held.get(&predicate).and_then(Option::as_ref);
        if old == Some(new) {
            return Ok(());
        }
        let (gone, kept) = match old.and_then(|old| difference(old, new)) {
            Some(difference) => difference,
            None => self.forget(predicate).map(|()| (Vec::new(), 0))?,
        };
        self.wear += WEAR_PER_CLAUSE * gone.len() as u64;
        let changes = [("remove_facts", &gone[..]), ("add_clauses", &new.own[kept..]), ("add_imports", &new.imported)];
        for (command, clauses) in changes {
            for chunk in clauses.chunks(CHUNK) {
                // Clauses of one chunk may share variables, since each is copied when it is stored.
                self.command(command, [Term::list(chunk.iter().cloned())])?;
            }
        }
        *self.held.get_or_insert_with(predicate, || None) = Some(new.clone());
        Ok(())
    }

    fn forget(&mut self, predicate: Functor) -> Result<()> {
        let Some(listed) = self.held.remove(&predicate) else { return Ok(()) };
        self.wear += WEAR_PER_CLAUSE * listed.map_or(1, |it| it.own.len() + it.imported.len()) as u64;
        self.command("forget", [predicate.indicator()])
    }

    /// Calls a predicate of the driver, which must succeed.
    fn command<const N: usize>(&mut self, name: &str, arguments: [Term; N]) -> Result<()> {
        let mut text = String::from("command(");
        wire::write(&Term::structure(name, arguments), &mut text)?;
        text += ").";
        self.wear += WEAR_PER_COMMAND + text.len() as u64;
        let outcomes: Vec<_> = self.scryer.run_query(text).collect();
        match outcomes.first() {
            Some(Ok(LeafAnswer::True | LeafAnswer::LeafAnswer { .. })) => Ok(()),
            _ => Err(broken()),
        }
    }
}

/// The facts to remove, and how many of the new clauses are then in place, unless starting afresh is better.
fn difference(old: &Listed, new: &Listed) -> Option<(Vec<Term>, usize)> {
    let (mut gone, mut kept) = (Vec::new(), 0);
    for clause in &old.own {
        if new.own.get(kept) == Some(clause) { kept += 1 } else { gone.push(clause.clone()) }
    }
    // A removal takes the first clause that fits, which must be the one that is meant.
    let is_fact = |clause: &Term| clause.is_ground() && !matches!(clause.parts(), Some((Symbol::NECK, [_, _])));
    let is_exact = || {
        let gone: FastSet<_> = gone.iter().collect();
        old.own.iter().all(is_fact) && !new.own[..kept].iter().any(|clause| gone.contains(clause))
    };
    (old.imported.is_empty() && gone.len() <= kept && (gone.is_empty() || is_exact())).then_some((gone, kept))
}

impl Listener {
    fn hear(&mut self, written: &[u8]) {
        for &byte in written {
            if byte != b'\n' {
                self.line.push(byte);
            } else if let Ok(line) = String::from_utf8(std::mem::take(&mut self.line)) {
                self.take(&line);
            }
        }
    }

    fn take(&mut self, line: &str) {
        // Any other line is a library's own output, such as a warning.
        if !line.starts_with("told(") {
            return;
        }
        let message = wire::read(line);
        let Some([Term::Integer(count), message]) = message.as_ref().map(Term::arguments) else {
            return self.note(Event::Failed(broken()), self.start);
        };
        let (count, (name, arguments)) = (*count as u64, message.parts().unwrap_or((Symbol::NIL, &[])));
        let limits = self.context.limits;
        let event = match (&*name.text(), arguments) {
            ("start", []) => return self.start = count,
            ("question", [goal]) => return self.answer(goal, count),
            ("answer", [answer]) => {
                crate::bindings::checked(answer.clone(), &limits).map_or_else(Event::Failed, Event::Answer)
            }
            ("change", [head, goal]) => {
                self.changed.extend(head.functor());
                self.wear += WEAR_PER_CLAUSE;
                Event::Change(goal.clone())
            }
            ("exhausted", []) => Event::Exhausted,
            ("thrown", [ball]) => Event::Failed(Error::new(Cause::Thrown(ball.clone()))),
            ("cyclic", []) => Event::Failed(Error::new(Cause::CyclicTerm)),
            ("too_large", []) => Event::Failed(Error::limit(Limit::QueryMemory)),
            ("too_long", []) => {
                // The limit may have struck in the middle of anything.
                self.wear += MOST_WEAR;
                let is_memory = limits.query_memory / BYTES_PER_INFERENCE < limits.inferences;
                Event::Failed(Error::limit(if is_memory { Limit::QueryMemory } else { Limit::Inferences }))
            }
            _ => Event::Failed(broken()),
        };
        self.note(event, count);
    }

    fn note(&mut self, event: Event, count: u64) {
        self.events.push((event, count.saturating_sub(self.start) + self.context.inferences));
    }

    /// Has the solver find all solutions of a built-in, so that it means the same in both engines.
    fn answer(&mut self, goal: &Term, count: u64) {
        let (mut solutions, mut variables, volatile) = (Vec::new(), 0, self.context.volatile_count());
        goal.each_variable(&mut |slot| variables = variables.max(slot + 1));
        let mut room = self.context.limits.query_memory / 256;
        let outcome =
            solver::solve(goal, &mut Bindings::new(variables), &*NOTHING, &mut self.context, &mut |bindings, _| {
                let solution = bindings.resolve(goal);
                room = room.checked_sub(solution.size().into()).ok_or_else(|| Error::limit(Limit::QueryMemory))?;
                solutions.push(solution);
                Ok(false)
            });
        let output = std::mem::take(&mut self.context.output);
        if !output.is_empty() {
            self.note(Event::Output(output), count);
        } else if self.context.volatile_count() != volatile {
            self.note(Event::Volatile, count);
        }
        let reply = match outcome.as_ref().map_err(Error::cause) {
            Ok(_) => Term::structure("solutions", [Term::list(solutions)]),
            Err(Cause::Thrown(ball)) => Term::structure("thrown", [ball.normalised()]),
            Err(cause) => {
                self.note(Event::Failed(Error::new(cause.clone())), count);
                Term::atom("stop")
            }
        };
        let mut text = String::new();
        if let Err(error) = wire::write(&reply, &mut text) {
            self.note(Event::Failed(error), count);
            text = "stop".into();
        }
        self.wear += WEAR_PER_COMMAND + 2 * text.len() as u64;
        // The machine that reads this is the one that is calling us.
        _ = self.replies.write_all(format!("{:012}{text}.", text.len() + 1).as_bytes());
    }
}
