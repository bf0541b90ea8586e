//! `Q`: arithmetic, chance, and what environments answer.

use conatus_kr_prolog::{Functor, Term, abridge, string};
use conatus_source::Limit;

use super::effects::common_call;
use super::{Machine, Outcome};
use crate::code::BuiltIn;
use crate::value::{Applied, NOTHING, Printed, as_double, as_integer, double, from_common};

impl Machine<'_, '_> {
    pub(super) fn query(&mut self, query: Functor, built_in: Option<BuiltIn>) -> Outcome {
        let start = self.stacks.values.len() - query.arity;
        let random = &mut self.agent.random;
        let answer = match (built_in, &self.stacks.values[start..]) {
            (Some(BuiltIn::Random), [bound]) => match as_integer(bound) {
                Some(bound) => (bound > 0).then(|| Term::Integer(random.below(bound as u64) as i64)),
                None => as_double(bound).map(|bound| double(random.unit() * bound)),
            },
            (Some(BuiltIn::Random), _) => Some(double(random.unit())),
            (Some(BuiltIn::Add), [left, _]) if as_number(left).is_none() => Some(self.concatenate(start)?),
            (Some(operation), [left, right]) => calculate(operation, left, right),
            _ => self.ask_environments(query, start)?,
        };
        if answer.is_none() {
            let query = abridge(Applied(query.name, &self.stacks.values[start..]), 80);
            self.warn("no-answer", format!("the query `{query}` has no answer, so it gives `NOTHING`"));
        }
        self.stacks.values.truncate(start);
        self.push(answer.unwrap_or(NOTHING));
        Ok(())
    }

    fn concatenate(&mut self, start: usize) -> Outcome<Term> {
        self.infer_sizes(start)?;
        let text: String = self.stacks.values[start..].iter().map(|value| Printed(value).to_string()).collect();
        self.require(Limit::TermSize, text.len() as u64)?;
        Ok(string(&text))
    }

    fn ask_environments(&mut self, query: Functor, start: usize) -> Outcome<Option<Term>> {
        self.infer_sizes(start)?;
        let (question, mut events) = (common_call(query.name, &self.stacks.values[start..]), Vec::new());
        let Some(shared) = self.turn.post.shared.as_deref_mut() else { return Ok(None) };
        let mut environments = self.agent.setup.environments.iter();
        let answer = environments.find_map(|&name| shared.ask(name, self.agent.name, &question, &mut events).ok());
        let answer = answer.map(|answer| match answer.parts() {
            Some((name, [number])) if name.text() == "float" && number.is_number() => {
                number.to_float().map_or(NOTHING, double)
            }
            _ => from_common(&answer),
        });
        if let Some(answer) = answer.as_ref().filter(|_| self.is_traced()) {
            self.trace_query(query.name, start, answer, &events);
        }
        events.into_iter().for_each(|event| self.post(event));
        Ok(answer)
    }

    fn infer_sizes(&mut self, start: usize) -> Outcome {
        self.infer(self.stacks.values[start..].iter().map(|value| u64::from(value.size())).sum())
    }
}

#[inline]
fn as_number(value: &Term) -> Option<f64> {
    as_integer(value).map(f64::from).or_else(|| as_double(value))
}

fn calculate(operation: BuiltIn, left: &Term, right: &Term) -> Option<Term> {
    if let (Some(left), Some(right)) = (as_integer(left), as_integer(right)) {
        let result = match operation {
            BuiltIn::Add => left.wrapping_add(right),
            BuiltIn::Subtract => left.wrapping_sub(right),
            BuiltIn::Multiply => left.wrapping_mul(right),
            BuiltIn::Divide if right != 0 => left.wrapping_div(right),
            BuiltIn::Divide | BuiltIn::Random => return None,
        };
        return Some(Term::Integer(result.into()));
    }
    let (left, right) = (as_number(left)?, as_number(right)?);
    Some(double(match operation {
        BuiltIn::Add => left + right,
        BuiltIn::Subtract => left - right,
        BuiltIn::Multiply => left * right,
        BuiltIn::Divide => left / right,
        BuiltIn::Random => return None,
    }))
}
