//! Receiving messages (section 10.3 of the book). What has no rule here goes to the `kqml_received` plans.

use std::sync::LazyLock;

use conatus_kr_prolog::{Bindings, End, Symbol, Term};
use conatus_mas::{EffectKind, Message, Turn};

use super::steps::Subject;
use crate::Agent;
use crate::beliefs::{Annotations, Predicate};
use crate::common::{from_common, to_common};
use crate::custom::Mind as HostView;
use crate::failure::Failure;
use crate::mind::{Awaited, Event, Handle, State};
use crate::term::{Literal, Mark, Trigger, annotate, is_list, items};

/// The names that the cycle and the library compare with.
pub(crate) struct Words {
    pub(crate) tell: Symbol,
    pub(crate) untell: Symbol,
    pub(crate) achieve: Symbol,
    pub(crate) signal: Symbol,
    pub(crate) inform: Symbol,
    pub(crate) request: Symbol,
    pub(crate) asks: [Symbol; 3],
    pub(crate) identifier: Symbol,
    pub(crate) directory: Symbol,
    pub(crate) sleeping: Symbol,
    pub(crate) awaking: Symbol,
}

#[inline]
pub(crate) fn words() -> &'static Words {
    static WORDS: LazyLock<Words> = LazyLock::new(|| Words {
        tell: "tell".into(),
        untell: "untell".into(),
        achieve: "achieve".into(),
        signal: "signal".into(),
        inform: "inform".into(),
        request: "request".into(),
        asks: ["askOne", "askAll", "askHow"].map(Symbol::new),
        identifier: "mid".into(),
        directory: "df".into(),
        sleeping: "jag_sleeping".into(),
        awaking: "jag_awaking".into(),
    });
    &WORDS
}

/// A question whose sender waits has an odd number. So a late answer is known without a record of the question.
pub(crate) fn is_blocking(number: u64) -> bool {
    number % 2 == 1
}

impl Agent {
    /// ProcMsg: takes one message. Between AgentSpeak agents its field is its number, or what it replies to.
    #[inline]
    pub(super) fn process_message(&mut self, turn: &mut Turn<'_>) {
        let position = if self.mind.profile.class.is_some() { self.let_host_select_message(turn) } else { 0 };
        let Some(mut message) = self.mailbox.remove(position) else { return };
        let envelope = turn.context.tracing.then(|| super::envelope(&message));
        self.rouse();
        if !is_native(&message) {
            self.translate(&mut message);
        }
        let is_accepted = self.mind.profile.class.is_none() || self.host_accepts(&message, turn);
        if is_accepted {
            self.accept(message, turn);
        }
        envelope.into_iter().for_each(|envelope| self.trace_message(envelope, is_accepted, turn));
    }

    #[inline]
    fn accept(&mut self, message: Message, turn: &mut Turn<'_>) {
        let Message { performative, mut content, fields, .. } = message;
        let sender = if message.sender == self.mind.name { Symbol::SELF } else { message.sender };
        let fields = fields.unwrap_or(Term::Integer(0));
        if let Some((Mark::Parts, [question])) = Mark::of(&fields) {
            content = each_literal(&content, &without_own_source);
            if let Some(number) = number_of(question).filter(|&number| is_blocking(number)) {
                // A question that has no answer is untold.
                let answer = if performative == words().untell.into() { crate::term::FALSE } else { content };
                return self.take_answer(number, message.sender, answer, turn);
            }
        }
        let (words, literal) = (words(), Literal::split(&content));
        let kind = performative.as_atom().filter(|_| !self.mind.plans.handles_messages);
        match (kind, Predicate::of(literal.bare)) {
            // Tell, Achieve, and Jason's signal.
            (Some(kind), Some(predicate)) if kind == words.tell || kind == words.achieve || kind == words.signal => {
                let annotations = Annotations::told(literal.annotations, sender);
                let literal = if annotations.only_source().is_some() && Mark::of(&content).is_none() {
                    content
                } else {
                    literal.bare.clone()
                };
                if kind == words.tell {
                    let event = self.revise_by_adding(Subject { predicate, literal, annotations }, End::Front, turn);
                    return event.into_iter().for_each(|event| self.raise(event));
                }
                let annotations = if kind == words.signal { annotations.with([kind.into()]) } else { annotations };
                let trigger = if kind == words.achieve { Trigger::AddGoal } else { Trigger::AddBelief };
                self.raise_told(Event::new(trigger, predicate, literal, annotations), turn);
            }
            _ => {
                let identifier = match &fields {
                    Term::Integer(number) => words.identifier.numbered(*number as u64).into(),
                    reply => reply.arguments().first().cloned().unwrap_or(Term::NIL),
                };
                let goal = Term::structure("kqml_received", [sender.into(), performative, content, identifier]);
                if let Some(predicate) = Predicate::of(&goal) {
                    self.raise_told(Event::new(Trigger::AddGoal, predicate, goal, Annotations::NONE), turn);
                }
            }
        }
    }

    #[inline]
    fn raise_told(&mut self, event: Event, turn: &mut Turn<'_>) {
        if turn.context.tracing && event.trigger == Trigger::AddGoal {
            self.note_effect(EffectKind::Adopted, &event.literal);
        }
        match self.check_backlog(turn) {
            Ok(()) => self.raise(event),
            Err(failure) => super::failure::report(&failure, None, turn),
        }
    }

    /// Makes a message from another language a native one. An `inform` that fits a waiting question is its answer.
    fn translate(&self, message: &mut Message) {
        let words = words();
        message.content = from_common(&message.content);
        message.performative = match message.performative.as_atom() {
            Some(kind) if kind == words.inform => words.tell.into(),
            Some(kind) if kind == words.request => words.achieve.into(),
            _ => from_common(&message.performative),
        };
        let fits = |handle: &Handle| match self.wait_of(*handle).map(|wait| &wait.awaited) {
            Some(Awaited::Answer(ask)) if ask.receivers.contains(&message.sender) => {
                let mut bindings = Bindings::default();
                let question = bindings.import(&ask.question, &mut Default::default());
                is_list(&message.content) || bindings.unifies_with_foreign(&question, &message.content)
            }
            _ => false,
        };
        let asks =
            self.waits.asks.iter().filter(|(_, handle)| message.performative == words.tell.into() && fits(handle));
        message.fields =
            asks.map(|(&number, _)| number).min().map(|it| Mark::Parts.on([words.identifier.numbered(it).into()]));
    }

    /// TellRepl and TellHowRepl. An answer that comes after its time is discarded.
    fn take_answer(&mut self, number: u64, replier: Symbol, answer: Term, turn: &mut Turn<'_>) {
        let Some(&handle) = self.waits.asks.get(&number) else { return };
        let Some(State::Waiting(wait)) = self.mind.current_mut(handle).map(|intention| &mut intention.state) else {
            return;
        };
        let Awaited::Answer(ask) = &mut wait.awaited else { return };
        let noted = |literal: Literal<'_>| Annotations::told(literal.annotations, replier).on(literal.bare);
        let mut answer = if ask.notes_source && (ask.is_for_many || !is_list(&answer)) {
            each_literal(&answer, &noted)
        } else {
            answer
        };
        if let Some(answers) = &mut ask.answers {
            let Some(position) = ask.receivers.iter().position(|&name| name == replier) else { return };
            ask.receivers.remove(position);
            // Each answer has numbered its own variables.
            let offset = answers.len() << 32;
            answers.push(crate::reasoning::shifted(&answer, offset));
            if !ask.receivers.is_empty() {
                return;
            }
            answer = Term::list(std::mem::take(answers));
        }
        self.conclude_ask(handle, answer, turn);
    }

    /// The time for a question is up. Of a list of agents, those count that have answered.
    pub(super) fn abandon_ask(&mut self, handle: Handle, turn: &mut Turn<'_>) {
        let Some(Awaited::Answer(ask)) = self.wait_of(handle).map(|wait| &wait.awaited) else { return };
        let answers = ask.answers.clone().filter(|answers| !answers.is_empty());
        self.conclude_ask(handle, answers.map_or_else(|| Term::atom("timeout"), Term::list), turn);
    }

    fn conclude_ask(&mut self, handle: Handle, answer: Term, turn: &mut Turn<'_>) {
        let Some(Awaited::Answer(ask)) = self.wait_of(handle).map(|wait| &wait.awaited) else { return };
        let pattern = ask.pattern.clone();
        if self.bind_in(handle.id, Some(&pattern), answer.clone()) {
            return self.end_wait(handle, turn.context.microseconds);
        }
        let answer = crate::write::abridged(&answer, &[], crate::reasoning::SHOWN);
        self.fail(handle.id, Some(Failure::new("ask_failed", format!("the answer `{answer}` does not unify"))), turn);
    }

    #[inline(never)]
    fn let_host_select_message(&mut self, turn: &mut Turn<'_>) -> usize {
        let messages = self.mailbox.iter().map(described).collect();
        self.ask_host(messages, turn, |class, mind, messages| class.select_message(mind, messages))
    }

    /// NotSocAcc, where it gives `false`.
    #[inline(never)]
    fn host_accepts(&mut self, message: &Message, turn: &mut Turn<'_>) -> bool {
        let Some(class) = self.mind.profile.class.clone() else { return true };
        let message = to_common(&Term::structure(
            "message",
            [message.sender.into(), message.performative.clone(), message.content.clone()],
        ));
        let accepts = self
            .query_apart(&mut Bindings::default(), turn, |query| class.accepts(&mut HostView::new(query), &message));
        self.settle(turn);
        accepts
    }
}

#[inline]
pub(super) fn is_native(message: &Message) -> bool {
    message.fields.as_ref().is_some_and(|fields| matches!(fields, Term::Integer(_)) || Mark::of(fields).is_some())
}

fn described(message: &Message) -> Term {
    let native = |term: &Term| if is_native(message) { term.clone() } else { from_common(term) };
    Term::structure("message", [message.sender.into(), native(&message.performative), native(&message.content)])
}

fn number_of(identifier: &Term) -> Option<u64> {
    identifier.as_atom()?.text().strip_prefix(&*words().identifier.text())?.parse().ok()
}

/// Changes an answer that is a literal, or each literal of one that is a list. `false` is no literal here.
fn each_literal(answer: &Term, change: &dyn Fn(Literal<'_>) -> Term) -> Term {
    let one = |term: &Term| match (Literal::of(term), Mark::of(term)) {
        (Some(literal), _) if *term != crate::term::FALSE => change(literal),
        (None, Some((Mark::Annotated, [formula, _]))) => formula.clone(),
        _ => term.clone(),
    };
    if is_list(answer) { Term::list(items(answer).map(one).collect::<Vec<_>>()) } else { one(answer) }
}

fn without_own_source(literal: Literal<'_>) -> Term {
    annotate(literal.bare.clone(), &Annotations::from_list(literal.annotations).without(&Annotations::OWN).list())
}
