//! Showing an agent to people, and changing its facts from outside.

mod search;
mod why_not;

use conatus_kr_prolog::{Bindings, Symbol, Term, abridge, deep, string};
use conatus_mas::{
    Answers, Attitude, Cause, Change, Explanation, Formula, Introspect, Lens, ModuleView, PlanView, Question, Refusal,
    Transition, Turn,
};

use crate::agent::{Agent, Letter};
use crate::code::Program;
use crate::notation::{NAMED, conjuncts};
use crate::value::{Applied, BELIEF, Quoted, as_fact, fact};

pub(crate) const LONGEST_FACT: usize = 4_000;
const MOST_FACTS: usize = 2_000;
const MOST_LETTERS: usize = 100;
const NO_GOALS: &str = "AgentC has no goals; use a fact of the attitude that stands for them";

impl Program {
    /// As a program would write it, if it has a token for the attitude.
    pub(crate) fn fact_text(&self, fact: &Term, longest: usize) -> String {
        let named = as_fact(fact).and_then(|(name, attitude, arguments)| {
            Some((self.attitude_names.get(attitude)?, Applied(name, arguments)))
        });
        match named {
            Some((token, rest)) => abridge(format_args!("{token} {rest}"), longest),
            None => abridge(Quoted(fact), longest),
        }
    }
}

impl Agent {
    /// By attitude, then by predicate, then in order of adoption.
    pub(crate) fn listed_facts(&self) -> impl ExactSizeIterator<Item = &Term> {
        let mut facts: Vec<_> = self.facts.entries().map(|entry| entry.head()).collect();
        facts.sort_by_key(|fact| fact.arguments().first().map(Term::digest));
        facts.into_iter()
    }

    /// Gives the names in a formula their values. One that the program does not define stands for its own text.
    pub(crate) fn resolve(&self, term: &Term) -> Term {
        let program = &self.setup.program;
        match (term, term.parts()) {
            (_, Some((NAMED, [Term::Atom(Symbol::MARK)]))) => self.identity.clone(),
            (_, Some((NAMED, [Term::Atom(name)]))) => {
                let value = program.attitudes.get(name).or(program.symbols.get(name));
                value.cloned().unwrap_or_else(|| string(&name.text()))
            }
            (Term::Compound(compound), _) => deep(|| compound.map(|argument| self.resolve(argument))),
            _ => term.clone(),
        }
    }

    /// The facts that a change adds or removes.
    fn touched(&self, formula: &Formula, adds: bool) -> Result<Vec<Term>, Refusal> {
        let (resolved, mut touched) = (self.resolve(&formula.term), Vec::new());
        self.require_attitudes(&resolved)?;
        for part in conjuncts(&resolved) {
            let (name, attitude, arguments) = as_fact(part).ok_or("only facts can be adopted or dropped")?;
            if !adds {
                let fits = |held: &&Term| Bindings::new(formula.names.len()).match_ground(part, held);
                touched.extend(self.listed_facts().filter(fits).cloned());
            } else if arguments.iter().all(Term::is_ground) {
                let attitude = if attitude.is_ground() { attitude.clone() } else { BELIEF };
                touched.push(fact(name, attitude, arguments.iter().cloned()));
            } else {
                return Err("a fact cannot hold a variable".into());
            }
        }
        Ok(touched)
    }

    fn letter_view(&self, (position, letter): (usize, &Letter)) -> Option<PlanView> {
        // Whose dialect the sender has cannot be looked up here, but only AgentC's fields have this name.
        let is_own = matches!(letter, Letter::Mail(conatus_mas::Mail::Message(message))
            if matches!(message.fields.as_ref().and_then(Term::parts), Some((crate::mail::MAP, _))));
        let text = abridge(self.open(letter, |_| is_own)?, LONGEST_FACT);
        let waiting = Some("this message waits in the mailbox".into());
        Some(PlanView { number: position as u64 + 1, text, step: None, purpose: None, waiting })
    }
}

impl Introspect for Agent {
    fn snapshot(&self) -> Box<dyn conatus_mas::Agent> {
        Box::new(self.clone())
    }

    fn view(&self, _: &mut Lens<'_>) -> Vec<ModuleView> {
        let text = |fact| self.setup.program.fact_text(fact, LONGEST_FACT);
        let (facts, listed) =
            (self.listed_facts(), |fact| Attitude { text: text(fact), from: None, on_demand: false, span: None });
        vec![ModuleView {
            name: self.name,
            specification: Symbol::new(&self.setup.program.name),
            parent: None,
            scope: self.name,
            interface: Vec::new(),
            unlisted_beliefs: facts.len().saturating_sub(MOST_FACTS),
            beliefs: facts.take(MOST_FACTS).map(listed).collect(),
            goals: Vec::new(),
            plans: self.mailbox.iter().enumerate().take(MOST_LETTERS).filter_map(|it| self.letter_view(it)).collect(),
        }]
    }

    fn solve(&self, module: Symbol, question: &Question, most: usize, lens: &mut Lens<'_>) -> Option<Answers> {
        let mut solutions = Vec::new();
        let formula = match question {
            _ if module != self.name => return None,
            Question::Goals(_) => return Some(Answers::refused(NO_GOALS)),
            Question::Beliefs(formula) => formula,
        };
        let outcome = self.search(formula, lens, &mut |bindings| {
            solutions.push((0..formula.names.len()).map(|slot| substitute(bindings, &Term::Variable(slot))).collect());
            solutions.len() >= most
        });
        solutions.truncate(most);
        Some(Answers { solutions, error: outcome.err() })
    }

    fn why_believed(&self, module: Symbol, belief: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        let (resolved, mut proofs) = (self.resolve(&belief.term), Vec::new());
        let explain = |part: Term| match as_fact(&part) {
            Some(_) => {
                let text = self.setup.program.fact_text(&part, LONGEST_FACT);
                Explanation {
                    belief: Some((module, text.clone())),
                    ..Explanation::new(format!("`{text}` is a fact"), None)
                }
            }
            None => Explanation::new("the comparison or negation holds", None),
        };
        let outcome = self.search(belief, lens, &mut |bindings| {
            proofs = conjuncts(&resolved).iter().map(|part| explain(substitute(bindings, part))).collect();
            true
        });
        if module == self.name && outcome.is_ok() { proofs } else { Vec::new() }
    }

    fn why_not(&self, goal: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        self.explain_absence(goal, lens)
    }

    fn change(&mut self, module: Symbol, change: &Change, turn: &mut Turn<'_>) -> Option<Result<(), Refusal>> {
        let (formula, adds) = match change {
            _ if module != self.name => return None,
            Change::Believe(formula) => (formula, true),
            Change::Forget(formula) => (formula, false),
            _ => return Some(Err(NO_GOALS.into())),
        };
        Some(self.touched(formula, adds).map(|mut facts| {
            facts.retain(|fact| self.set_fact(fact, adds));
            self.is_idle &= facts.is_empty();
            for fact in facts.iter().filter(|_| turn.context.tracing) {
                let effect = self.effect(fact, adds);
                let text = format!("{} {}", if adds { "ADOPT" } else { "DROP" }, effect.text);
                let transition = Transition::new(module, "input", None, text, Cause::Nothing);
                turn.post.trace(Transition { effects: vec![effect], ..transition });
            }
        }))
    }
}

/// Unlike [`Bindings::resolve`], it takes no structure for arithmetic.
fn substitute(bindings: &Bindings, term: &Term) -> Term {
    term.map_variables(&mut |slot| bindings.walk(&Term::Variable(slot)).clone())
}
