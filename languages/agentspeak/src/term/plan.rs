//! Triggers, bodies and plans as terms.

use conatus_kr_prolog::{Symbol, Term};
use conatus_source::{FileId, Span};

use super::Mark;

/// What has happened to the literal of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trigger {
    AddBelief,
    DeleteBelief,
    AddGoal,
    DeleteGoal,
    AddTest,
    DeleteTest,
    /// The state of an achievement goal has changed.
    GoalState,
    TestState,
}

impl Trigger {
    pub const ALL: [Trigger; 8] = {
        use Trigger::*;
        [AddBelief, DeleteBelief, AddGoal, DeleteGoal, AddTest, DeleteTest, GoalState, TestState]
    };

    pub fn sign(self) -> &'static str {
        ["+", "-", "+!", "-!", "+?", "-?", "^!", "^?"][self as usize]
    }

    pub fn on(self, literal: Term) -> Term {
        Mark::Trigger.on([Term::Integer(self as i64), literal])
    }

    /// Reads a trigger term, or a body of one step that looks like one, as `{+b}` does.
    pub fn of(term: &Term) -> Option<(Trigger, &Term)> {
        match Mark::of(term)? {
            (Mark::Trigger, [Term::Integer(number), literal]) => Some((*Trigger::ALL.get(*number as usize)?, literal)),
            (Mark::Step, [_, _, Term::Atom(Symbol::BRACES), _]) => match steps(term).next()? {
                (StepKind::Add, literal, _) => Some((Trigger::AddBelief, literal)),
                (StepKind::Delete, literal, _) => Some((Trigger::DeleteBelief, literal)),
                _ => None,
            },
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    /// Whatever has no sign: an action, an internal action, a comparison, or a variable that stands for a body.
    Action,
    Achieve,
    AchieveApart,
    Test,
    Add,
    AddApart,
    AddFirst,
    AddLast,
    Delete,
    DeleteApart,
    Replace,
    /// Its parts are a formula and two bodies. An `elif` is an `else` that holds one `if`.
    If,
    /// Its parts are a formula and a body.
    For,
    While,
    /// `|&|`. Its parts are two or more bodies.
    ForkAll,
    /// `|||`.
    ForkAny,
}

impl StepKind {
    pub const ALL: [StepKind; 16] = {
        use StepKind::*;
        [
            Action,
            Achieve,
            AchieveApart,
            Test,
            Add,
            AddApart,
            AddFirst,
            AddLast,
            Delete,
            DeleteApart,
            Replace,
            If,
            For,
            While,
            ForkAll,
            ForkAny,
        ]
    };

    pub fn sign(self) -> &'static str {
        ["", "!", "!!", "?", "+", "++", "+<", "+>", "-", "--", "-+", "if", "for", "while", "|&|", "|||"][self as usize]
    }
}

pub const EMPTY_BODY: Term = Term::Atom(Symbol::BRACES);

pub fn body(steps: impl IntoIterator<Item = (StepKind, Term, Option<Span>), IntoIter: DoubleEndedIterator>) -> Term {
    steps.into_iter().rfold(EMPTY_BODY, |rest, (kind, content, span)| {
        Mark::Step.on([Term::Integer(kind as i64), content, rest, place(span)])
    })
}

/// The kind, the content and the place of each step of a body.
pub fn steps(body: &Term) -> Steps<'_> {
    Steps { rest: body }
}

#[derive(Clone, Debug)]
pub struct Steps<'a> {
    pub rest: &'a Term,
}

impl<'a> Iterator for Steps<'a> {
    type Item = (StepKind, &'a Term, Option<Span>);

    fn next(&mut self) -> Option<Self::Item> {
        let (Mark::Step, [Term::Integer(kind), content, rest, place]) = Mark::of(self.rest)? else { return None };
        self.rest = rest;
        Some((*StepKind::ALL.get(*kind as usize)?, content, span_of(place)))
    }
}

/// A plan term taken apart. In a pattern, any part may be a variable.
#[derive(Clone, Debug)]
pub struct PlanParts {
    /// A literal, or `[]` for none. That of `@[atomic]` is a [`Mark::Annotated`] around `[]`.
    pub label: Term,
    pub trigger: Term,
    /// `true` for none.
    pub context: Term,
    /// What follows `<:`, or `[]` for none.
    pub condition: Term,
    pub body: Term,
    /// A list of plans.
    pub subplans: Term,
    pub span: Option<Span>,
}

impl PlanParts {
    pub fn of(term: &Term) -> Option<PlanParts> {
        let (Mark::Plan, [label, trigger, context, condition, body, subplans, place]) = Mark::of(term)? else {
            return None;
        };
        let [label, trigger, context, condition, body, subplans] =
            [label, trigger, context, condition, body, subplans].map(Term::clone);
        Some(PlanParts { label, trigger, context, condition, body, subplans, span: span_of(place) })
    }

    pub fn into_term(self) -> Term {
        let PlanParts { label, trigger, context, condition, body, subplans, span } = self;
        Mark::Plan.on([label, trigger, context, condition, body, subplans, place(span)])
    }
}

pub fn place(span: Option<Span>) -> Term {
    match span {
        Some(span) => Mark::Place.on([span.file.0, span.start, span.end].map(|number| Term::Integer(number.into()))),
        None => Mark::Place.on([Term::NIL]),
    }
}

pub fn span_of(place: &Term) -> Option<Span> {
    let [Term::Integer(file), Term::Integer(start), Term::Integer(end)] = place.arguments() else { return None };
    Some(Span { file: FileId(*file as u32), start: *start as u32, end: *end as u32 })
}
