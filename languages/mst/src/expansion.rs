//! From a program to its core rules: names are expanded (Definition 12) and nesting is flattened (Definitions 8, 10).

use conatus_kr_prolog::{Symbol, Term, deep};
use conatus_source::{Diagnostic, Limit, Limits, Span};

use crate::core_rule::{Condition, CoreRule};
use crate::names::Definitions;
use crate::tree::{Body, Item, Name, Queries, Transformer};

pub(crate) fn expand(items: &[Item], definitions: &Definitions, limits: &Limits) -> Result<Vec<CoreRule>, Diagnostic> {
    let (names, conditions, rules) = Default::default();
    let mut expansion =
        Expansion { items, definitions, limits, spent: 0, depth: 0, place: None, names, conditions, rules };
    for item in items.iter().filter(|item| item.head.is_none()) {
        if let Body::Transformer(transformer) = &item.body {
            expansion.names.clear();
            let values = expansion.values(item, Vec::new());
            expansion.transformer(transformer, &values)?;
        }
    }
    Ok(expansion.rules)
}

struct Expansion<'a> {
    items: &'a [Item],
    definitions: &'a Definitions,
    limits: &'a Limits,
    /// Definitions that use each other twice over grow exponentially, so all work is counted.
    spent: u64,
    /// How deep the query at hand is in connectives and names.
    depth: u64,
    /// What was met last, for the error of a limit.
    place: Option<Span>,
    /// Those of all variables made for the present item, by slot.
    names: Vec<Option<Symbol>>,
    /// Those of the enclosing `when`s, outermost first.
    conditions: Vec<Condition>,
    rules: Vec<CoreRule>,
}

impl<'a> Expansion<'a> {
    /// `values` stand for the variables of the item that the transformer is written in.
    fn transformer(&mut self, transformer: &Transformer, values: &[Term]) -> Result<(), Diagnostic> {
        self.spend(1)?;
        match transformer {
            Transformer::Update(goal, span) => {
                self.place = Some(*span);
                let update = goal.as_ref().map(|goal| self.substitute(goal, values)).transpose()?;
                let terms = self.conditions.iter().map(|condition| &condition.formula).chain(&update);
                self.spend(terms.map(|term| u64::from(term.size())).sum())?;
                self.rules.push(CoreRule::new(&self.conditions, update.as_ref(), *span, &self.names));
            }
            Transformer::Block(parts) => self.each(&parts.0, values)?,
            Transformer::Use(name, arguments) => {
                if let Some((Body::Transformer(body), values)) = self.enter(name, arguments, values)? {
                    deep(|| self.transformer(body, &values))?;
                }
            }
            Transformer::When { queries, span, then, otherwise } => {
                self.place = Some(*span);
                let formula = self.queries(queries, values)?;
                let negation = Term::structure(Symbol::NOT, [formula.clone()]);
                for (formula, branch) in [(formula, then), (negation, otherwise)] {
                    self.conditions.push(Condition { formula, span: *span });
                    self.each(&branch.0, values)?;
                    self.conditions.pop();
                }
            }
        }
        Ok(())
    }

    fn each(&mut self, parts: &[Transformer], values: &[Term]) -> Result<(), Diagnostic> {
        deep(|| parts.iter().try_for_each(|part| self.transformer(part, values)))
    }

    fn queries(&mut self, queries: &Queries, values: &[Term]) -> Result<Term, Diagnostic> {
        self.spend(1)?;
        Ok(match queries {
            Queries::Constant(holds) => Term::Atom(if *holds { Symbol::TRUE } else { Symbol::FALSE }),
            Queries::Goal(goal) => Term::structure(Symbol::BRACES, [self.substitute(goal, values)?]),
            Queries::Not(parts) => Term::structure(Symbol::NOT, [self.join(Symbol::COMMA, &parts.0, values, 1)?]),
            Queries::All(parts) => self.join(Symbol::COMMA, &parts.0, values, 0)?,
            Queries::Any(parts) => self.join(Symbol::SEMICOLON, &parts.0, values, 1)?,
            Queries::Use(name, arguments) => match self.enter(name, arguments, values)? {
                Some((Body::Queries(body), values)) => self.queries(body, &values)?,
                _ => Term::Atom(Symbol::FALSE),
            },
        })
    }

    /// `levels` is how much deeper the parts lie.
    fn join(&mut self, operator: Symbol, parts: &[Queries], values: &[Term], levels: u64) -> Result<Term, Diagnostic> {
        self.depth += levels;
        if self.depth > self.limits.nesting {
            return Err(self.limits.exceeded(Limit::Nesting).at(self.place));
        }
        let parts: Vec<_> = deep(|| parts.iter().map(|part| self.queries(part, values)).collect::<Result<_, _>>())?;
        self.depth -= levels;
        Ok(Term::join(operator, parts))
    }

    /// The body of a definition, and the values of its variables at this use.
    fn enter(
        &mut self,
        name: &Name,
        arguments: &[Term],
        values: &[Term],
    ) -> Result<Option<(&'a Body, Vec<Term>)>, Diagnostic> {
        let Some(item) = self.definitions.get(&name.symbol).map(|&(position, _)| &self.items[position]) else {
            return Ok(None);
        };
        self.place = Some(name.span);
        self.spend(item.variables.len() as u64)?;
        let arguments = arguments.iter().map(|argument| self.substitute(argument, values)).collect::<Result<_, _>>()?;
        Ok(Some((&item.body, self.values(item, arguments))))
    }

    /// The arguments, followed by a fresh variable for each of the item's own.
    fn values(&mut self, item: &Item, mut arguments: Vec<Term>) -> Vec<Term> {
        let first = self.names.len();
        self.names.extend(item.variables.iter().skip(arguments.len()));
        arguments.extend((first..self.names.len()).map(Term::Variable));
        arguments
    }

    fn substitute(&mut self, term: &Term, values: &[Term]) -> Result<Term, Diagnostic> {
        self.spend(term.size().into())?;
        Ok(term.map_variables(&mut |slot| values[slot].clone()))
    }

    fn spend(&mut self, nodes: u64) -> Result<(), Diagnostic> {
        self.spent = self.spent.saturating_add(nodes);
        if self.spent > self.limits.expansion {
            Err(self.limits.exceeded(Limit::Expansion).at(self.place))
        } else {
            Ok(())
        }
    }
}
