//! The variables of a rule or plan, with what is known of them.

mod serial;

use conatus_source::{Limit, Limits};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::arithmetic::{Budget, Function, Number, Value};
use crate::store::Key;
use crate::term::Compound;
use crate::{Error, Result, SmallMap, Symbol, Term, deep};

/// A substitution with a trail. An unbound slot holds the variable of its own number.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    /// Those from `count` on are unbound and kept for reuse. So is every slot that is not on the trail.
    slots: Vec<Term>,
    count: u32,
    trail: Vec<u32>,
}

/// A state of some [`Bindings`] that they can be taken back to.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Mark {
    slots: u32,
    trail: u32,
}

/// Which slot here stands for which variable of terms that came from elsewhere.
pub type Renaming = SmallMap<usize, usize>;

impl Bindings {
    pub fn new(variables: usize) -> Bindings {
        Bindings { slots: (0..variables).map(Term::Variable).collect(), count: variables as u32, trail: Vec::new() }
    }

    /// Starts afresh, keeping the memory.
    #[inline(always)]
    pub fn reset(&mut self, variables: usize) {
        self.undo(Mark { slots: variables as u32, trail: 0 });
        if self.slots.len() < variables {
            self.grow(variables);
        }
    }

    #[inline]
    pub fn fresh(&mut self) -> usize {
        self.count += 1;
        if self.slots.len() < self.count() {
            self.grow(self.count());
        }
        self.count() - 1
    }

    /// Adds unbound slots, and gives the number of the first.
    #[inline(always)]
    pub fn extend(&mut self, variables: usize) -> usize {
        let first = self.count();
        self.count += variables as u32;
        if self.slots.len() < self.count() {
            self.grow(self.count());
        }
        first
    }

    #[inline(never)]
    fn grow(&mut self, variables: usize) {
        self.slots.extend((self.slots.len()..variables).map(Term::Variable));
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.count as usize
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { slots: self.count, trail: self.trail.len() as u32 }
    }

    #[inline(always)]
    pub fn undo(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail as usize
            && let Some(slot) = self.trail.pop()
        {
            self.slots[slot as usize] = Term::Variable(slot as usize);
        }
        self.count = mark.slots;
    }

    /// Frees the variables that were bound between two marks, and keeps what was bound later.
    pub fn undo_between(&mut self, from: Mark, to: Mark) {
        for slot in self.trail.drain(from.trail as usize..to.trail as usize) {
            self.slots[slot as usize] = Term::Variable(slot as usize);
        }
    }

    /// Binds a slot that is unbound, to a term that does not contain it.
    #[inline(always)]
    pub fn bind(&mut self, slot: usize, value: Term) {
        // What the slot held is a variable, so there is nothing to drop.
        std::mem::forget(std::mem::replace(&mut self.slots[slot], value));
        self.trail.push(slot as u32);
    }

    /// Follows bound variables at the top of a term.
    #[inline(always)]
    pub fn walk<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Term::Variable(slot) = *term {
            term = &self.slots[slot];
            if matches!(*term, Term::Variable(next) if next == slot) {
                break;
            }
        }
        term
    }

    #[inline(always)]
    pub fn value(&self, slot: usize) -> &Term {
        self.walk(&self.slots[slot])
    }

    /// The term with every bound variable replaced.
    #[inline]
    pub fn resolve(&self, term: &Term) -> Term {
        match self.walk(term) {
            Term::Compound(open) if !open.is_ground() => self.resolve_open(open, &mut SmallMap::default()),
            other => other.clone(),
        }
    }

    /// `done` keeps the work linear when values share variables.
    fn resolve_open(&self, open: &Compound, done: &mut SmallMap<usize, Term>) -> Term {
        deep(|| {
            open.map(|argument| match (argument, self.walk(argument)) {
                (Term::Variable(slot), Term::Compound(inner)) if !inner.is_ground() => {
                    done.get(slot).cloned().unwrap_or_else(|| {
                        let value = self.resolve_open(inner, done);
                        done.insert_new(*slot, value.clone());
                        value
                    })
                }
                (_, Term::Compound(inner)) if !inner.is_ground() => self.resolve_open(inner, done),
                (_, value) => value.clone(),
            })
        })
    }

    /// Resolves a term and computes `+ - * /` between two numbers wherever that is an argument of a structure.
    /// As in 2APL, the term itself and the items of lists are left as they are.
    #[inline]
    pub fn instantiate(&self, term: &Term, limits: &Limits) -> Result<Term> {
        match term {
            Term::Compound(template) if template.size() <= SMALL_TEMPLATE && template.name() != Symbol::CONS => {
                if template.is_ground() && !template.has_arithmetic() {
                    return Ok(term.clone());
                }
                checked(try_map(template, |argument| self.instantiate_argument(argument, limits))?, limits)
            }
            _ => fold_inside(checked(self.resolve(term), limits)?, limits),
        }
    }

    /// Like [`Self::instantiate`] for a term that stands as an argument, and so is computed too.
    #[inline(always)]
    pub fn instantiate_argument(&self, term: &Term, limits: &Limits) -> Result<Term> {
        match *self.walk(term) {
            Term::Atom(name) => Ok(Term::Atom(name)),
            Term::Integer(value) => Ok(Term::Integer(value)),
            _ => self.instantiate_other_argument(term, limits),
        }
    }

    fn instantiate_other_argument(&self, term: &Term, limits: &Limits) -> Result<Term> {
        if let Some((name, [left, right])) = term.parts()
            && let Some((quick, _)) = Function::operator(name)
            && let (Some(left), Some(right)) = (self.walk(left).as_number(), self.walk(right).as_number())
            && let Some(value) = quick(left, right)
        {
            return Ok(value.into());
        }
        reduce(self.instantiate(term, limits)?, limits)
    }

    /// Takes in a resolved term from other bindings, giving each of its variables a new slot.
    #[inline]
    pub fn import(&mut self, term: &Term, renaming: &mut Renaming) -> Term {
        term.map_variables(&mut |foreign| Term::Variable(*renaming.get_or_insert_with(foreign, || self.fresh())))
    }

    /// Unifies two terms, with an occurs check. After a failure the caller undoes what was bound.
    pub fn unify(&mut self, left: &Term, right: &Term) -> bool {
        if right.is_ground() {
            return self.match_ground(left, right);
        }
        match (self.walk(left).clone(), self.walk(right).clone()) {
            (Term::Variable(one), Term::Variable(other)) => {
                if one != other {
                    // The rule's own variable stays, since it has a name.
                    self.bind(one.max(other), Term::Variable(one.min(other)));
                }
                true
            }
            (Term::Variable(slot), value) | (value, Term::Variable(slot)) => {
                let (value, mut occurs) = (self.resolve(&value), false);
                value.each_variable(&mut |inner| occurs |= inner == slot);
                if !occurs {
                    self.bind(slot, value);
                }
                !occurs
            }
            (Term::Compound(left), Term::Compound(right)) => {
                left.functor() == right.functor()
                    && deep(|| {
                        left.arguments().iter().zip(right.arguments()).all(|(one, other)| self.unify(one, other))
                    })
            }
            (left, right) => left == right,
        }
    }

    /// Unifies a term with a ground one. After a failure the caller undoes what was bound.
    #[inline(always)]
    pub fn match_ground(&mut self, pattern: &Term, ground: &Term) -> bool {
        match self.walk(pattern) {
            &Term::Variable(slot) => {
                self.bind(slot, ground.clone());
                true
            }
            Term::Atom(name) => matches!(ground, Term::Atom(other) if name == other),
            Term::Integer(value) => matches!(ground, Term::Integer(other) if value == other),
            _ => self.match_other(pattern, ground),
        }
    }

    fn match_other(&mut self, pattern: &Term, ground: &Term) -> bool {
        match (self.walk(pattern), ground) {
            (Term::Compound(open), Term::Compound(ground)) if !open.is_ground() => match pattern {
                Term::Compound(open) => self.match_structure(open, ground),
                _ => self.match_structure(&open.clone(), ground),
            },
            (value, _) => value == ground,
        }
    }

    #[inline(always)]
    fn match_structure(&mut self, open: &Compound, ground: &Compound) -> bool {
        open.functor() == ground.functor()
            && if ground.size() <= SMALL_TEMPLATE {
                self.match_arguments(open.arguments(), ground.arguments())
            } else {
                deep(|| self.match_arguments(open.arguments(), ground.arguments()))
            }
    }

    #[inline(always)]
    pub fn match_arguments(&mut self, patterns: &[Term], ground: &[Term]) -> bool {
        for (pattern, ground) in patterns.iter().zip(ground) {
            if !self.match_ground(pattern, ground) {
                return false;
            }
        }
        true
    }

    /// Whether a term unifies with one whose variables are its own. Nothing stays bound.
    pub fn unifies_with_foreign(&mut self, term: &Term, foreign: &Term) -> bool {
        let mark = self.mark();
        let foreign = self.import(foreign, &mut Renaming::default());
        let unifies = self.unify(term, &foreign);
        self.undo(mark);
        unifies
    }

    /// The key under which a call with these arguments looks for clauses.
    pub fn key(&self, arguments: &[Term]) -> Key {
        Key::new(arguments.iter().map(|argument| self.ground_digest(argument, KEY_DEPTH)))
    }

    #[inline]
    fn ground_digest(&self, term: &Term, depth: u32) -> Option<u64> {
        match self.walk(term) {
            Term::Variable(_) => None,
            Term::Compound(open) if !open.is_ground() => self.open_digest(open, depth.checked_sub(1)?),
            ground => Some(ground.digest()),
        }
    }

    fn open_digest(&self, open: &Compound, depth: u32) -> Option<u64> {
        Compound::digest_of(open.name(), open.arguments().iter().map(|inner| self.ground_digest(inner, depth)))
    }

    #[inline(always)]
    pub(crate) fn number(&self, slot: usize) -> Option<Number> {
        self.value(slot).as_number()
    }
}

/// Bounds the recursion that does not check the stack.
const SMALL_TEMPLATE: u32 = 64;

/// How deep a key looks into an argument that is not known to be ground.
pub(crate) const KEY_DEPTH: u32 = 5;

#[inline]
pub(crate) fn checked(term: Term, limits: &Limits) -> Result<Term> {
    if u64::from(term.size()) > limits.term_size { Err(Error::limit(Limit::TermSize)) } else { Ok(term) }
}

#[inline(always)]
fn try_map(compound: &Compound, mut replace: impl FnMut(&Term) -> Result<Term>) -> Result<Term> {
    Ok(match compound.arguments() {
        [only] => Term::structure(compound.name(), [replace(only)?]),
        [first, second] => Term::structure(compound.name(), [replace(first)?, replace(second)?]),
        all => Term::structure(compound.name(), all.iter().map(replace).collect::<Result<SmallVec<[Term; 6]>>>()?),
    })
}

fn fold_inside(term: Term, limits: &Limits) -> Result<Term> {
    match &term {
        Term::Compound(compound) if compound.has_arithmetic() => deep(|| {
            try_map(compound, |argument| match compound.name() {
                Symbol::CONS => fold_inside(argument.clone(), limits),
                _ => reduce(fold_inside(argument.clone(), limits)?, limits),
            })
        }),
        _ => Ok(term),
    }
}

fn reduce(term: Term, limits: &Limits) -> Result<Term> {
    if let Some((name, [left, right])) = term.parts()
        && let Some((_, general)) = Function::operator(name)
        && let (Some(left), Some(right)) = (Value::of(left), Value::of(right))
    {
        return Ok(Term::from(&general(&left, &right, &mut Budget::new(limits, limits.inferences))?));
    }
    Ok(term)
}
