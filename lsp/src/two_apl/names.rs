//! Every mention of a name, and which mentions mean the same thing.

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::{Functor, Symbol};
use conatus_lang::index::{ModuleId, Role};
use conatus_source::{FileId, Span};

use crate::{Category, Target};

/// A name within its scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// In the rule, clause or entry that has this span.
    Variable(Span, Symbol),
    Predicate(ModuleId, Functor),
    Procedure(ModuleId, Functor),
    Update(ModuleId, Functor),
    /// A specification, or a file that is included as text.
    File(FileId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mention {
    pub(super) key: Key,
    /// The name alone.
    pub(super) span: Span,
    /// With its arguments.
    pub(super) term: Span,
    pub(super) role: Option<Role>,
    /// A clause, a belief update, a PC-rule, or the first mention of a variable.
    pub(super) is_definition: bool,
    /// Equal for all mentions of one thing, once [`Names::finish`] has been called.
    pub(super) entity: usize,
}

#[derive(Debug, Default)]
pub(super) struct Names {
    /// In the end, by place. A text that is a part of several modules has a mention for each.
    pub(super) mentions: Vec<Mention>,
    keys: FastMap<Key, usize>,
    /// A forest over the keys, in which each tree is one entity.
    parents: Vec<usize>,
}

impl Names {
    pub(super) fn add(&mut self, key: Key, span: Span, term: Span, role: Option<Role>, is_definition: bool) {
        let entity = *self.keys.entry(key).or_insert_with(|| {
            self.parents.push(self.parents.len());
            self.parents.len() - 1
        });
        self.mentions.push(Mention { key, span, term, role, is_definition, entity });
    }

    pub(super) fn has(&self, key: Key) -> bool {
        self.keys.contains_key(&key)
    }

    pub(super) fn join(&mut self, one: Key, other: Key) {
        if let (Some(&one), Some(&other)) = (self.keys.get(&one), self.keys.get(&other)) {
            let (one, other) = (self.root(one), self.root(other));
            self.parents[other] = one;
        }
    }

    pub(super) fn finish(mut self) -> Self {
        let mut mentions = std::mem::take(&mut self.mentions);
        mentions.sort_by_key(|mention| mention.span);
        for pair in mentions.windows(2).filter(|pair| pair[0].span == pair[1].span) {
            self.join(pair[0].key, pair[1].key);
        }
        mentions.iter_mut().for_each(|mention| mention.entity = self.root(mention.entity));
        Names { mentions, ..self }
    }

    fn root(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    /// The mention that the cursor is in, or else just behind.
    pub(super) fn at(&self, cursor: Span) -> Option<&Mention> {
        let before = self.mentions.partition_point(|it| (it.span.file, it.span.start) <= (cursor.file, cursor.start));
        self.mentions[..before].last().filter(|it| it.span.file == cursor.file && cursor.start <= it.span.end)
    }

    pub(super) fn like(&self, mention: &Mention) -> impl Iterator<Item = &Mention> + Clone + use<'_> {
        let entity = mention.entity;
        self.mentions.iter().filter(move |it| it.entity == entity)
    }

    pub(super) fn find(&self, from: &Mention, target: Target) -> Vec<Span> {
        let those = |wanted: &mut dyn FnMut(&Mention) -> bool| {
            let mut spans: Vec<_> = self.like(from).filter(|it| wanted(it)).map(|it| it.span).collect();
            spans.dedup();
            Some(spans).filter(|spans| !spans.is_empty())
        };
        let entries = || those(&mut |it| it.role == Some(Role::InterfaceEntry));
        let pursuits = || those(&mut |it| it.role == Some(Role::GoalPursued));
        let clauses = || those(&mut |it| it.is_definition);
        let supplies = || those(&mut |it| it.part() == Some(Part::Supplies));
        let mut seen = FastSet::default();
        let found = match (target, from.key, from.role) {
            (Target::Uses, ..) => those(&mut |it| !it.is_definition),
            (Target::Mentions, Key::File(file), _) => {
                Some([Span::new(file, 0..0)].into_iter().chain(those(&mut |_| true).unwrap_or_default()).collect())
            }
            (Target::Mentions, ..) => those(&mut |_| true),
            (_, Key::File(file), _) => Some(vec![Span::new(file, 0..0)]),
            (Target::Participants, Key::Predicate(..), _) => {
                those(&mut |it| it.part().is_some_and(|part| seen.insert((it.key, part))))
            }
            (Target::Declarations, ..) => entries().or_else(clauses),
            (.., Some(Role::InterfaceEntry)) => {
                those(&mut |it| matches!(it.part(), Some(Part::Supplies | Part::Pursues))).or_else(entries)
            }
            (.., Some(Role::GoalAdopted | Role::GoalDropped | Role::GoalTested | Role::GoalPursued)) => {
                pursuits().or_else(clauses).or_else(supplies).or_else(entries)
            }
            _ => clauses().or_else(supplies).or_else(pursuits).or_else(entries),
        };
        found.unwrap_or_default()
    }
}

/// What a module does with a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Supplies,
    Tests,
    Adopts,
    Pursues,
}

impl Mention {
    pub(super) fn part(&self) -> Option<Part> {
        Some(match self.role? {
            Role::BeliefSupplied | Role::BeliefRenewed => Part::Supplies,
            Role::BeliefTested | Role::GoalTested => Part::Tests,
            Role::GoalAdopted => Part::Adopts,
            Role::GoalPursued => Part::Pursues,
            _ => return None,
        })
    }
}

impl Key {
    pub(super) fn category(self) -> Category {
        match self {
            Key::Variable(..) => Category::Variable,
            Key::Predicate(..) => Category::Predicate,
            Key::Procedure(..) => Category::Procedure,
            Key::Update(..) => Category::Action,
            Key::File(_) => Category::Module,
        }
    }

    pub(super) fn in_module(self) -> Option<(ModuleId, Functor)> {
        match self {
            Key::Predicate(module, functor) | Key::Procedure(module, functor) | Key::Update(module, functor) => {
                Some((module, functor))
            }
            _ => None,
        }
    }

    pub(super) fn renamed(self, name: Symbol) -> Key {
        match self {
            Key::Variable(scope, _) => Key::Variable(scope, name),
            Key::Predicate(module, old) => Key::Predicate(module, Functor { name, ..old }),
            Key::Procedure(module, old) => Key::Procedure(module, Functor { name, ..old }),
            Key::Update(module, old) => Key::Update(module, Functor { name, ..old }),
            Key::File(_) => self,
        }
    }
}
