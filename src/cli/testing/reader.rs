//! From a test file to its tests. This is a stored format: keys may be added, and none may change.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use conatus_mas::STAND_IN;
use conatus_source::{Diagnostic, FileId, Limit, Sources};

use super::case::{Case, Claim, Conditions, Expectation, Placed, Target, When};
use super::value::{self, Result, Table, Value, mistake, unknown};
use crate::Semantics;
use crate::insight::{Input, Subject};
use crate::languages::{Kind, kind_of};
use crate::options::Override;

const FORMAT: u64 = 1;
const MOST_SEEDS: u64 = 1_000_000;
/// The keys that may stand in a test, or at the top of the file for all its tests.
const SHARED: &[&str] = &["system", "module", "seeds", "max-cycles", "set", "semantics", "limit"];
const KINDS: &[&str] = &["eventually", "always", "never", "finally", "prints"];

#[derive(Clone, Debug, Default)]
struct Shared {
    file: Option<Placed<PathBuf>>,
    is_module: bool,
    conditions: Conditions,
}

/// The tests of a file, or the first mistake in each.
pub(super) fn read(sources: &Sources, file: FileId) -> std::result::Result<Vec<Case>, Vec<Diagnostic>> {
    let folder = sources.path(file).parent().unwrap_or(Path::new(""));
    let document = value::parse(sources, file).map_err(|error| vec![error])?;
    let (defaults, tests) = top(Value::new(&document, file), folder).map_err(|error| vec![error])?;
    let (mut cases, mut mistakes, mut names) = (Vec::new(), Vec::new(), HashMap::new());
    for test in tests {
        match case(test, &defaults, folder) {
            Ok(case) => match names.insert(case.name.clone(), case.span) {
                Some(first) => mistakes.push(mistake("two tests have this name", case.span).label(first, "the first")),
                None => cases.push(case),
            },
            Err(error) => mistakes.push(error),
        }
    }
    if mistakes.is_empty() { Ok(cases) } else { Err(mistakes) }
}

fn top<'a>(document: Value<'a>, folder: &Path) -> Result<(Shared, Vec<Value<'a>>)> {
    // The format comes first, since a later one may have keys that this one lacks.
    if let Some(format) = document.table()?.get("format")
        && format.number(1)? != FORMAT
    {
        return Err(mistake(format!("this release of conatus reads only format {FORMAT}"), format.span));
    }
    let table = document.table_of(&[&["format", "test"], SHARED].concat())?;
    let tests = table.get("test").map(Value::items).unwrap_or_default();
    if tests.is_empty() {
        return Err(mistake("this file holds no test", table.span).hint("start each test with a line `[[test]]`"));
    }
    Ok((shared(&table, Shared::default(), folder)?, tests))
}

fn case(test: Value<'_>, defaults: &Shared, folder: &Path) -> Result<Case> {
    let table = test.table_of(&[&["name", "expect", "stand-in", "believe", "adopt"], SHARED].concat())?;
    let lacks = |what: &str, hint: &str| mistake(format!("this test {what}"), table.span).hint(hint);
    let name = table.get("name").ok_or_else(|| lacks("has no name", "add `name = \"...\"`"))?.text()?;
    if name.value.trim().is_empty() {
        return Err(mistake("this name is empty", name.span));
    }
    let Shared { file, is_module, conditions } = shared(&table, defaults.clone(), folder)?;
    let file =
        file.ok_or_else(|| lacks("has nothing to run", "name a file with `system = \"...\"` or `module = \"...\"`"))?;
    let expectations = table.get("expect").map(Value::items).unwrap_or_default();
    if expectations.is_empty() {
        return Err(lacks("expects nothing", "add `expect = [{ eventually = \"...\" }]`"));
    }
    let expectations = expectations.into_iter().map(|it| Ok(Placed { value: expectation(it)?, span: it.span }));
    let (inputs, expectations) = (inputs(&table, is_module)?, expectations.collect::<Result<_>>()?);
    Ok(Case { name: name.value, span: name.span, file, conditions, inputs, expectations })
}

fn shared(table: &Table<'_>, mut shared: Shared, folder: &Path) -> Result<Shared> {
    if let Some((key, value)) = table.one_of(&["system", "module"])? {
        let path = folder.join(value.text()?.value.replace('\\', "/"));
        shared.is_module = key == "module";
        if shared.is_module && kind_of(&path) == Some(Kind::System) {
            return Err(mistake("this is a system, not a module", value.span).hint("write `system = ...`"));
        }
        shared.file = Some(Placed { value: path, span: value.span });
    }
    let conditions = &mut shared.conditions;
    if let Some(value) = table.get("seeds") {
        conditions.seeds = seeds(value)?;
    }
    if let Some(value) = table.get("max-cycles") {
        conditions.max_cycles = value.number(1)?;
    }
    if let Some(value) = table.get("semantics") {
        let choices = [("thesis", Semantics::Thesis), ("platform", Semantics::Platform)];
        conditions.semantics = Some(value.choice("semantics", &choices)?);
    }
    for (name, value) in table.entries_of("limit")? {
        let limit = Limit::from_name(name.value);
        let limit = limit.ok_or_else(|| unknown("limit", name.value, &Limit::ALL.map(Limit::name), name.span))?;
        conditions.limits.push((limit, value.number(1)?));
    }
    for (environment, parameters) in table.entries_of("set")? {
        let parameters = parameters.table().map_err(|error| error.hint("write `set.ENVIRONMENT.KEY = VALUE`"))?;
        for (key, value) in parameters.entries {
            let (environment, span) = (environment.value.to_owned(), key.span.to(value.span));
            conditions.parameters.retain(|it| it.value.environment != environment || it.value.key != key.value);
            let value = Override { environment, key: key.value.into(), value: value.as_parameter()? };
            conditions.parameters.push(Placed { value, span });
        }
    }
    Ok(shared)
}

fn seeds(value: Value<'_>) -> Result<Vec<u64>> {
    let forms = |error: Diagnostic| error.hint("write a count, a list such as `[3, 7]`, or `{ from = 10, to = 19 }`");
    let range = if value.is_table() {
        let table = value.table_of(&["from", "to"])?;
        let end =
            |key| table.get(key).ok_or_else(|| forms(mistake(format!("`{key}` is missing"), value.span)))?.number(0);
        end("from")?..=end("to")?
    } else if value.is_list() {
        let seeds = value.items().into_iter().map(|seed| seed.number(0)).collect::<Result<Vec<_>>>()?;
        return if seeds.is_empty() {
            Err(forms(mistake("there is no seed in this list", value.span)))
        } else {
            Ok(seeds)
        };
    } else {
        0..=value.number(1).map_err(forms)? - 1
    };
    if range.is_empty() || range.end() - range.start() >= MOST_SEEDS {
        return Err(mistake(format!("a test runs from 1 to {MOST_SEEDS} seeds"), value.span));
    }
    Ok(range.collect())
}

fn inputs(table: &Table<'_>, is_module: bool) -> Result<Vec<Placed<Input>>> {
    let stand_in = table.get("stand-in").map(|value| value.table_of(&["beliefs", "goals"])).transpose()?;
    if let Some(stand_in) = stand_in.as_ref().filter(|_| !is_module) {
        let error = mistake("only the test of a `module` has a stand-in", stand_in.span);
        return Err(error.hint("to give an instance a belief or a goal of its own, use `believe.NAME` or `adopt.NAME`"));
    }
    let mut inputs = Vec::new();
    let mut gather = |own_key, stand_in_key, make: fn(String, String) -> Input| {
        let own = table.entries_of(own_key)?.into_iter().map(|(instance, texts)| (instance.value, texts));
        for (instance, texts) in own.chain(stand_in.iter().filter_map(|it| Some((STAND_IN, it.get(stand_in_key)?)))) {
            for text in texts.items() {
                inputs.push(Placed { value: make(instance.into(), text.text()?.value), span: text.span });
            }
        }
        Result::Ok(())
    };
    gather("believe", "beliefs", |instance, belief| Input::Believe { instance, belief })?;
    gather("adopt", "goals", |instance, goal| Input::Adopt { instance, goal })?;
    Ok(inputs)
}

fn expectation(value: Value<'_>) -> Result<Expectation> {
    let example = "write an expectation such as `{ eventually = \"done\", in = \"bob\" }`";
    value.table().map_err(|error| error.hint(example))?;
    let table = value.table_of(&[KINDS, &["in", "of", "environment"]].concat())?;
    let nothing = || mistake("this expects nothing", value.span).hint(format!("add one of `{}`", KINDS.join("`, `")));
    let (kind, operand) = table.one_of(KINDS)?.ok_or_else(nothing)?;
    let name = table.one_of(&["prints", "in", "environment"])?;
    table.one_of(&["prints", "of", "environment"])?;
    let when = match kind {
        "eventually" => When::Eventually,
        "always" => When::Always,
        "never" => When::Never,
        "finally" => When::Finally,
        _ => {
            let lines = operand.items().into_iter().map(|line| Ok(line.text()?.value)).collect::<Result<Vec<_>>>()?;
            let empty = || mistake("there is no line in this list", operand.span);
            return if lines.is_empty() { Err(empty()) } else { Ok(Expectation::Prints(lines)) };
        }
    };
    let target = match (name, table.get("of")) {
        (Some(("environment", _)), _) => Target::Environment,
        (_, Some(of)) => {
            Target::Instance(of.choice("base", &[("beliefs", Subject::Beliefs), ("goals", Subject::Goals)])?)
        }
        (_, None) => Target::Instance(Subject::Beliefs),
    };
    let name = name.map(|(_, name)| name.text()).transpose()?;
    Ok(Expectation::Holds(Claim { when, query: operand.text()?, target, name }))
}
