//! Terms as JSON, without loss. The protocol and traces share this form: cases may be added, and none may change.

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::OrderedSet;
use conatus_source::excerpt;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// Many readers of JSON, ours among them, refuse more than 128 levels, and a structure takes two.
const DEEPEST: usize = 48;
/// Beyond this, a reader that has only doubles would change an integer.
const LARGEST_EXACT: u64 = (1 << 53) - 1;
/// Variables that were never sent are numbered from here, far beyond those of any plan.
const FIRST_UNKNOWN: usize = usize::MAX / 2;

/// Numbers the variables of one exchange from 0, so that an answer can name those of its question.
#[derive(Debug, Default)]
pub(super) struct Codec(OrderedSet<usize>);

/// A term without variables, as a field.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Value", into = "Value")]
pub(super) struct Ground(pub(super) Term);

impl Codec {
    pub(super) fn write(&mut self, term: &Term) -> Value {
        self.nested(term, 0)
    }

    pub(super) fn write_all<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<Value> {
        terms.into_iter().map(|term| self.write(term)).collect()
    }

    pub(super) fn read(&self, value: &Value) -> Result<Term, String> {
        let wrong = || format!("`{}` is not a term", excerpt(&value.to_string()));
        let fields = match value {
            Value::Null => return Err(wrong()),
            Value::Bool(truth) => return Ok(Term::atom(if *truth { "true" } else { "false" })),
            Value::Number(number) if number.is_f64() => {
                return number.as_f64().map(|real| crate::Term::from(real).0).ok_or_else(wrong);
            }
            Value::Number(number) => return Term::from_digits(&number.to_string(), 10).ok_or_else(wrong),
            Value::String(name) => return Ok(Term::atom(name)),
            Value::Array(items) => return Ok(Term::list(self.read_all(items)?)),
            Value::Object(fields) => fields,
        };
        let has_only = |keys: &[&str]| fields.keys().all(|key| keys.contains(&key.as_str()));
        let terms = |key: &str| match fields.get(key) {
            Some(list) => self.read_all(list.as_array().ok_or_else(wrong)?),
            None => Ok(Vec::new()),
        };
        if let Some(name) = value["name"].as_str().filter(|_| has_only(&["name", "arguments", "annotations"])) {
            let (bare, annotations) = (Term::structure(name, terms("arguments")?), terms("annotations")?);
            return Ok(if annotations.is_empty() {
                bare
            } else {
                Term::structure("@", [bare, Term::list(annotations)])
            });
        }
        if let Some(tail) = fields.get("tail").filter(|_| has_only(&["items", "tail"])) {
            return Ok(Term::list_with_tail(terms("items")?, self.read(tail)?));
        }
        match fields.iter().next().filter(|_| fields.len() == 1).map(|(key, content)| (key.as_str(), content)) {
            Some(("string", Value::String(text))) => Ok(crate::Term::string(text).0),
            Some(("integer", Value::String(digits))) => Term::from_digits(digits, 10).ok_or_else(wrong),
            Some(("variable", number)) => {
                let number = number.as_u64().and_then(|it| u32::try_from(it).ok()).ok_or_else(wrong)? as usize;
                Ok(Term::Variable(self.0.get_index(number).copied().unwrap_or(FIRST_UNKNOWN.saturating_add(number))))
            }
            Some(("postfix", Value::Array(parts))) => self.read_postfix(parts)?.ok_or_else(wrong),
            _ => Err(wrong()),
        }
    }

    pub(super) fn read_all(&self, values: &[Value]) -> Result<Vec<Term>, String> {
        values.iter().map(|value| self.read(value)).collect()
    }

    fn nested(&mut self, term: &Term, depth: usize) -> Value {
        let (name, arguments) = match term {
            Term::Variable(slot) => return json!({ "variable": self.0.insert_full(*slot).0 }),
            Term::Integer(whole) if whole.unsigned_abs() <= LARGEST_EXACT => return (*whole).into(),
            Term::Integer(_) | Term::Big(_) => return json!({ "integer": term.to_string() }),
            Term::Float(real) => return real.value().into(),
            Term::Atom(Symbol::NIL) => return json!([]),
            Term::Atom(name) => return name.to_string().into(),
            Term::Compound(_) if depth >= DEEPEST => return self.postfix(term),
            Term::Compound(compound) => (compound.name(), compound.arguments()),
        };
        let mut inner = |terms: Vec<&Term>| Value::from_iter(terms.into_iter().map(|it| self.nested(it, depth + 1)));
        match (name, arguments) {
            (Symbol::QUOTED, [Term::Atom(text)]) => json!({ "string": text.to_string() }),
            (Symbol::CONS, [_, _]) => {
                let (mut items, mut rest) = (Vec::new(), term);
                while let Some((Symbol::CONS, [item, tail])) = rest.parts() {
                    items.push(item);
                    rest = tail;
                }
                match inner(items) {
                    items if *rest == Term::NIL => items,
                    items => object([("items", items), ("tail", self.nested(rest, depth + 1))]),
                }
            }
            (_, [bare, list])
                if name.text() == "@"
                    && let Some((name, arguments)) = bare.parts()
                    && let Some(annotations) = list.as_list().filter(|all| !all.is_empty()) =>
            {
                let arguments = inner(arguments.iter().collect());
                object([
                    ("name", name.to_string().into()),
                    ("arguments", arguments),
                    ("annotations", inner(annotations)),
                ])
            }
            _ => object([("name", name.to_string().into()), ("arguments", inner(arguments.iter().collect()))]),
        }
    }

    /// The flat form, in which each structure follows its arguments.
    fn postfix(&mut self, term: &Term) -> Value {
        let (mut parts, mut pending) = (Vec::new(), vec![(term, false)]);
        while let Some((term, has_arguments)) = pending.pop() {
            match term {
                Term::Compound(it) if has_arguments => {
                    parts.push(json!({ "name": it.name().to_string(), "arity": it.arguments().len() }));
                }
                Term::Compound(it) => {
                    pending.push((term, true));
                    pending.extend(it.arguments().iter().rev().map(|argument| (argument, false)));
                }
                _ => parts.push(self.nested(term, 0)),
            }
        }
        object([("postfix", parts.into())])
    }

    /// `None` unless the parts make exactly one term.
    fn read_postfix(&self, parts: &[Value]) -> Result<Option<Term>, String> {
        let mut made = Vec::new();
        for part in parts {
            let term = match part["name"].as_str().zip(part["arity"].as_u64()) {
                Some((_, arity)) if arity > made.len() as u64 => return Ok(None),
                Some((name, arity)) => Term::structure(name, made.split_off(made.len() - arity as usize)),
                None => self.read(part)?,
            };
            made.push(term);
        }
        Ok(made.pop().filter(|_| made.is_empty()))
    }
}

/// Unlike `json!`, it does not copy the values.
fn object<const N: usize>(fields: [(&str, Value); N]) -> Value {
    fields.into_iter().collect()
}

impl TryFrom<Value> for Ground {
    type Error = String;

    fn try_from(value: Value) -> Result<Ground, String> {
        let term = Some(Codec::default().read(&value)?).filter(Term::is_ground);
        term.map(Ground).ok_or_else(|| format!("`{}` has a variable", excerpt(&value.to_string())))
    }
}

impl From<Ground> for Value {
    fn from(Ground(term): Ground) -> Value {
        Codec::default().write(&term)
    }
}
