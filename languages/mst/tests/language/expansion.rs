//! Generated programs run as their expansions do, and as a model does that reads them without expanding.

use std::collections::{BTreeMap, BTreeSet};

use conatus_source::Limits;
use proptest::prelude::*;

use crate::{expand, run_with};

/// How many named queries there are, and how many named transformers. Each may use those before it.
const NAMED: usize = 3;

/// A number, or `X` or `Y`. In a definition `X` is the parameter.
#[derive(Clone, Copy, Debug)]
enum Argument {
    Number(u8),
    Variable(usize),
}

#[derive(Clone, Debug)]
enum Query {
    Constant(bool),
    Fact(Argument),
    Named(usize, Argument),
    Not(Box<Query>),
    And(Box<Query>, Box<Query>),
    Or(Box<Query>, Box<Query>),
}

#[derive(Clone, Debug)]
enum Transformer {
    Nop,
    Update(u8, Argument),
    Named(usize, Argument),
    Block(Vec<Transformer>),
    When(Query, Box<Transformer>, Option<Box<Transformer>>),
}

#[derive(Clone, Debug)]
struct Program {
    facts: BTreeSet<u8>,
    queries: Vec<Query>,
    transformers: Vec<Transformer>,
    main: Transformer,
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_program_and_its_expansion_run_alike(program in programs(), seed: u64) {
        let text = program.text(|label, value| match label % 3 {
            0 => format!("print({label} - {value}), retract(p({value}))"),
            1 => format!("print({label} - {value}), retractall(p({0})), assertz(p({0}))", label % 4),
            _ => format!("Z is {value} + {label}, print(Z)"),
        });
        let expansion = expand(&text);
        prop_assert!(expansion.lines().skip(1).all(|line| line.starts_with("when ") && line.matches("then").count() == 1));
        prop_assert_eq!(&expand(&expansion), &expansion);
        let [mut written, mut expanded] = [&text, &expansion].map(|text| run_with(text, seed, 40, Limits::default()));
        // An error is shown once for its place, and one update of a definition has several in the expansion.
        for run in [&mut written, &mut expanded] {
            let mut seen = BTreeSet::new();
            run.diagnostics.retain(|diagnostic| seen.insert(diagnostic.clone()));
        }
        prop_assert_eq!(written, expanded);
    }

    /// Nothing changes the facts here, so by fairness every applicable rule has printed after two passes.
    #[test]
    fn the_applicable_rules_are_those_of_the_nested_program(program in programs(), seed: u64) {
        let text = program.text(|label, value| format!("print({label} - {value})"));
        let rounds = 2 * expand(&text).lines().count() as u64;
        let printed: BTreeSet<_> = run_with(&text, seed, rounds, Limits::default()).lines.into_iter().collect();
        let mut model = Model { program: &program, variables: 2, printed: BTreeSet::new() };
        model.apply(&program.main, [0, 1].map(Argument::Variable), vec![Solution::new()]);
        prop_assert_eq!(printed, model.printed, "{}", text);
    }
}

fn arguments() -> impl Strategy<Value = Argument> {
    prop_oneof![1 => (0..4u8).prop_map(Argument::Number), 2 => (0..2usize).prop_map(Argument::Variable)]
}

fn queries(named: usize) -> BoxedStrategy<Query> {
    let leaf = (0..named + 4, arguments(), any::<bool>()).prop_map(move |(kind, argument, holds)| match kind {
        _ if kind < named => Query::Named(kind, argument),
        _ if kind == named => Query::Constant(holds),
        _ => Query::Fact(argument),
    });
    let branch = |inner: BoxedStrategy<Query>| {
        (0..3, inner.clone(), inner).prop_map(|(kind, left, right)| match kind {
            0 => Query::Not(left.into()),
            1 => Query::And(left.into(), right.into()),
            _ => Query::Or(left.into(), right.into()),
        })
    };
    leaf.prop_recursive(2, 4, 2, branch).boxed()
}

fn transformers(named: usize) -> BoxedStrategy<Transformer> {
    let leaf = (0..named + 4, arguments(), 0..100u8).prop_map(move |(kind, argument, label)| match kind {
        _ if kind < named => Transformer::Named(kind, argument),
        _ if kind == named => Transformer::Nop,
        _ => Transformer::Update(label, argument),
    });
    let branch = |inner: BoxedStrategy<Transformer>| {
        let when = (queries(NAMED), inner.clone(), proptest::option::of(inner.clone()))
            .prop_map(|(query, then, otherwise)| Transformer::When(query, then.into(), otherwise.map(Box::new)));
        prop_oneof![2 => when, 1 => proptest::collection::vec(inner, 0..4).prop_map(Transformer::Block)]
    };
    leaf.prop_recursive(3, 12, 2, branch).boxed()
}

fn programs() -> impl Strategy<Value = Program> {
    let named: (Vec<_>, Vec<_>) = (0..NAMED).map(|earlier| (queries(earlier), transformers(earlier))).unzip();
    let main = proptest::collection::vec(transformers(NAMED), 1..4).prop_map(Transformer::Block);
    (proptest::collection::btree_set(0..4u8, 0..4), named, main)
        .prop_map(|(facts, (queries, transformers), main)| Program { facts, queries, transformers, main })
}

/// Writes an update, given its label and its argument.
type Wording = fn(u8, String) -> String;

impl Program {
    fn text(&self, update: Wording) -> String {
        let facts: String = self.facts.iter().map(|fact| format!("p({fact}). ")).collect();
        let mut text = format!("init [{{ {facts} }}]\n");
        for (name, (query, transformer)) in self.queries.iter().zip(&self.transformers).enumerate() {
            text +=
                &format!("defineq q{name}(X) {{ {} }}\ndefine t{name}(X) {}\n", query.text(), transformer.text(update));
        }
        text + &self.main.text(update)
    }
}

impl Argument {
    fn text(self) -> String {
        match self {
            Argument::Number(number) => number.to_string(),
            Argument::Variable(slot) => ["X", "Y"][slot].into(),
        }
    }

    fn within(self, frame: Frame) -> Argument {
        if let Argument::Variable(slot) = self { frame[slot] } else { self }
    }

    fn value(self, solution: &Solution) -> Option<u8> {
        match self {
            Argument::Number(number) => Some(number),
            Argument::Variable(variable) => solution.get(&variable).copied(),
        }
    }
}

impl Query {
    fn text(&self) -> String {
        match self {
            Query::Constant(holds) => holds.to_string(),
            Query::Fact(argument) => format!("[{{ p({}) }}]", argument.text()),
            Query::Named(name, argument) => format!("q{name}({})", argument.text()),
            Query::Not(inner) => format!("not {}", inner.text()),
            Query::And(left, right) => format!("({} and {})", left.text(), right.text()),
            Query::Or(left, right) => format!("({} or {})", left.text(), right.text()),
        }
    }
}

impl Transformer {
    fn text(&self, update: Wording) -> String {
        match self {
            Transformer::Nop => "nop;".into(),
            Transformer::Update(label, argument) => format!("[{{ {} }}];", update(*label, argument.text())),
            Transformer::Named(name, argument) => format!("t{name}({});", argument.text()),
            Transformer::Block(parts) => {
                format!("{{ {} }}", parts.iter().map(|it| it.text(update)).collect::<String>())
            }
            Transformer::When(query, then, None) => format!("when {} then {}", query.text(), then.text(update)),
            Transformer::When(query, then, Some(otherwise)) => {
                format!("when {} then {{ {} }} else {}", query.text(), then.text(update), otherwise.text(update))
            }
        }
    }
}

/// What `X` and `Y` stand for. Here a variable has a number of its own in the whole model.
type Frame = [Argument; 2];
type Solution = BTreeMap<usize, u8>;

struct Model<'a> {
    program: &'a Program,
    variables: usize,
    printed: BTreeSet<String>,
}

impl Model<'_> {
    fn frame(&mut self, parameter: Argument) -> Frame {
        self.variables += 1;
        [parameter, Argument::Variable(self.variables)]
    }

    fn solve(&mut self, query: &Query, frame: Frame, given: Vec<Solution>) -> Vec<Solution> {
        given.into_iter().flat_map(|solution| self.extend(query, frame, solution)).collect()
    }

    fn extend(&mut self, query: &Query, frame: Frame, given: Solution) -> Vec<Solution> {
        let holds = match query {
            Query::Constant(holds) => *holds,
            Query::Not(inner) => self.extend(inner, frame, given.clone()).is_empty(),
            Query::Fact(argument) => match argument.within(frame) {
                Argument::Variable(variable) if !given.contains_key(&variable) => {
                    let bind = |&fact| given.clone().into_iter().chain([(variable, fact)]).collect();
                    return self.program.facts.iter().map(bind).collect();
                }
                bound => self.program.facts.contains(&bound.value(&given).unwrap()),
            },
            Query::Named(name, argument) => {
                let frame = self.frame(argument.within(frame));
                return self.extend(&self.program.queries[*name], frame, given);
            }
            Query::And(left, right) => {
                let first = self.extend(left, frame, given);
                return self.solve(right, frame, first);
            }
            Query::Or(left, right) => {
                return [self.extend(left, frame, given.clone()), self.extend(right, frame, given)].concat();
            }
        };
        if holds { vec![given] } else { Vec::new() }
    }

    /// `given` are the solutions of the enclosing queries, in order.
    fn apply(&mut self, transformer: &Transformer, frame: Frame, given: Vec<Solution>) {
        match transformer {
            Transformer::Nop => {}
            Transformer::Update(label, argument) => self.printed.extend(given.first().map(|solution| {
                let value = argument.within(frame).value(solution);
                format!("{label}-{}", value.map_or("_G0".into(), |value| value.to_string()))
            })),
            Transformer::Named(name, argument) => {
                let frame = self.frame(argument.within(frame));
                self.apply(&self.program.transformers[*name], frame, given);
            }
            Transformer::Block(parts) => parts.iter().for_each(|part| self.apply(part, frame, given.clone())),
            Transformer::When(query, then, otherwise) => {
                let negation = Query::Not(query.clone().into());
                for (query, branch) in [(query, Some(then)), (&negation, otherwise.as_ref())] {
                    let solutions = self.solve(query, frame, given.clone());
                    branch.into_iter().for_each(|branch| self.apply(branch, frame, solutions.clone()));
                }
            }
        }
    }
}
