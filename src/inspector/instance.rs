//! One instance as the page shows it, with what the latest round has changed.

use std::collections::HashSet;
use std::path::Path;

use conatus_kr_prolog::Symbol;
use conatus_mas::{Attitude, ModuleView};
use conatus_source::{Sources, Span};
use serde_json::{Value, json};

use crate::insight::Record;

/// Of goals, of plans, and of what has gone. An agent bounds the beliefs that it lists.
const MOST_ROWS: usize = 200;

/// A belief or a goal, with its exporter if it is imported.
type Key<'a> = (&'a str, Option<Symbol>);

/// What the latest round has done to the beliefs, or to the goals.
struct Changes<'a> {
    gained: HashSet<Key<'a>>,
    lost: Vec<Key<'a>>,
}

/// `earlier` is the instance before the round, and `records` are its agent's transitions since.
pub(super) fn of(module: &ModuleView, earlier: Option<&ModuleView>, records: &[&Record], sources: &Sources) -> Value {
    let beliefs = Changes::own(module.name, records, "added", "removed")
        .with_imports(&module.beliefs, earlier.map_or(&module.beliefs, |earlier| &earlier.beliefs));
    let goals = Changes::own(module.name, records, "adopted", "dropped")
        .with_imports(&module.goals, earlier.map_or(&module.goals, |earlier| &earlier.goals));
    let plans = module.plans.iter().take(MOST_ROWS).map(|plan| {
        let step = place(plan.step, sources);
        json!({ "text": plan.text, "step": step, "purpose": plan.purpose, "waiting": plan.waiting })
    });
    let specification = module.specification.text();
    let stem = Path::new(&*specification).file_stem();
    let file = sources.ids().map(|file| sources.path(file)).filter(|path| path.file_stem() == stem).last();
    json!({
        "name": module.name.to_string(),
        "file": file.map(|path| path.display().to_string()),
        "interface": module.interface,
        "beliefs": attitudes(&module.beliefs, usize::MAX, &beliefs, sources),
        "goals": attitudes(&module.goals, MOST_ROWS, &goals, sources),
        "plans": plans.collect::<Value>(),
        "unlisted": {
            "beliefs": module.unlisted_beliefs,
            "goals": module.goals.len().saturating_sub(MOST_ROWS),
            "plans": module.plans.len().saturating_sub(MOST_ROWS),
        },
    })
}

fn attitudes(held: &[Attitude], most: usize, changes: &Changes<'_>, sources: &Sources) -> Value {
    let name = |from: Option<Symbol>| from.map(|from| from.to_string());
    let rows = held.iter().take(most).map(|attitude| {
        json!({
            "text": attitude.text,
            "from": name(attitude.from),
            "onDemand": attitude.on_demand,
            "place": place(attitude.span, sources),
            "new": keys(attitude).any(|key| changes.gained.contains(&key)),
        })
    });
    let mut seen: HashSet<_> = held.iter().flat_map(keys).collect();
    let gone = changes.lost.iter().filter(|&&lost| seen.insert(lost)).take(MOST_ROWS);
    let gone = gone.map(|&(text, from)| json!({ "text": text, "from": name(from) }));
    json!({ "held": rows.collect::<Value>(), "gone": gone.collect::<Value>() })
}

impl<'a> Changes<'a> {
    /// `gain` and `loss` are kinds of effect.
    fn own(instance: Symbol, records: &[&'a Record], gain: &str, loss: &str) -> Changes<'a> {
        let name = instance.text();
        let effects = records.iter().flat_map(|&record| &record.effects).filter(|effect| effect.instance == name);
        let of_kind = |kind: &str| -> Vec<Key<'a>> {
            effects.clone().filter(|effect| effect.kind == kind).map(|effect| (effect.text.as_str(), None)).collect()
        };
        Changes { gained: of_kind(gain).into_iter().collect(), lost: of_kind(loss) }
    }

    fn with_imports(mut self, now: &'a [Attitude], before: &'a [Attitude]) -> Changes<'a> {
        let imports = |all: &'a [Attitude]| all.iter().filter(|it| it.from.is_some() && !it.on_demand).map(key);
        let known: HashSet<_> = imports(before).collect();
        self.gained.extend(imports(now).filter(|import| !known.contains(import)));
        // Those that are still held are left out when the rows are made.
        self.lost.extend(imports(before));
        self
    }
}

fn key(attitude: &Attitude) -> Key<'_> {
    (&attitude.text, attitude.from)
}

/// A trace has a belief without its annotations, which start at one of its square brackets.
fn keys(attitude: &Attitude) -> impl Iterator<Item = Key<'_>> {
    let (text, from) = key(attitude);
    let brackets = text.match_indices('[').filter(|_| text.ends_with(']')).map(|(position, _)| position);
    brackets.chain([text.len()]).map(move |end| (&text[..end], from))
}

fn place(span: Option<Span>, sources: &Sources) -> Option<Value> {
    let it = sources.place(span.filter(|span| sources.contains(span.file))?);
    Some(json!({ "file": it.path, "line": it.line, "column": it.column, "end": [it.end_line, it.end_column] }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_belief_with_annotations_is_new_if_the_trace_has_added_it() {
        let belief = |text: &str| Attitude { text: text.into(), from: None, on_demand: false, span: None };
        let held = ["p([1])[source(self)]", "p([2])[source(self)]"].map(belief);
        let changes = Changes { gained: [("p([1])", None)].into(), lost: vec![("p([1])", None)] };
        let rows = attitudes(&held, 9, &changes, &Sources::new());
        assert_eq!(json!([rows["held"][0]["new"], rows["held"][1]["new"], rows["gone"]]), json!([true, false, []]));
    }
}
