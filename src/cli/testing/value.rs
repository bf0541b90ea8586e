//! TOML values that know their place, so that each mistake is marked.

use conatus_source::{Diagnostic, FileId, Sources, Span, did_you_mean, excerpt, stray_character};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::case::Placed;

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Value<'a> {
    inner: &'a DeValue<'a>,
    pub(super) span: Span,
}

/// The entries of a table, in the order of the file.
#[derive(Debug)]
pub(super) struct Table<'a> {
    pub(super) entries: Vec<(Placed<&'a str>, Value<'a>)>,
    pub(super) span: Span,
}

pub(super) fn parse(sources: &Sources, file: FileId) -> Result<Spanned<DeValue<'_>>> {
    let text = sources.text(file);
    let table = DeTable::parse(text).map_err(|error| {
        let range = error.span().unwrap_or_default();
        let span = Span::new(file, range.clone());
        match text.get(range.start..).and_then(|rest| rest.chars().next()) {
            Some(quote @ ('“' | '”' | '‘' | '’' | '„')) => stray_character(quote).at(span),
            _ if text.trim_start().starts_with("```") => {
                mistake("the file starts with a Markdown fence", span).hint("remove the lines of three backticks")
            }
            _ => mistake(format!("this is not TOML: {}", error.message()), span),
        }
    })?;
    Ok(Spanned::new(0..0, DeValue::Table(table.into_inner())))
}

pub(super) fn mistake(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::error("bad-test", message).at(span)
}

/// The error for a word that is none of those known.
pub(super) fn unknown(what: &str, word: &str, known: &[impl AsRef<str>], span: Span) -> Diagnostic {
    let known: Vec<_> = known.iter().map(AsRef::as_ref).collect();
    let hint = match did_you_mean(word, &known) {
        Some(near) => format!("did you mean `{near}`?"),
        None if known.is_empty() => "there are none at all".into(),
        None if known.len() > 20 => format!("the first are `{}`", known[..20].join("`, `")),
        None => format!("the choices are `{}`", known.join("`, `")),
    };
    mistake(format!("there is no {what} `{}`", excerpt(word)), span).hint(hint)
}

impl<'a> Value<'a> {
    pub(super) fn new(value: &'a Spanned<DeValue<'a>>, file: FileId) -> Value<'a> {
        Value { inner: value.get_ref(), span: Span::new(file, value.span()) }
    }

    pub(super) fn is_table(self) -> bool {
        self.inner.is_table()
    }

    pub(super) fn is_list(self) -> bool {
        self.inner.is_array()
    }

    pub(super) fn text(self) -> Result<Placed<String>> {
        let text = self.inner.as_str().ok_or_else(|| self.is_not("text in quotes"))?;
        Ok(Placed { value: text.into(), span: self.span })
    }

    pub(super) fn number(self, least: u64) -> Result<u64> {
        let number = self.inner.as_integer().and_then(|it| u64::from_str_radix(it.as_str(), it.radix()).ok());
        number.filter(|&number| number >= least).ok_or_else(|| self.is_not(&format!("a whole number from {least} up")))
    }

    pub(super) fn choice<T: Copy>(self, what: &str, choices: &[(&str, T)]) -> Result<T> {
        let word = self.text()?.value;
        let chosen = choices.iter().find(|(name, _)| *name == word).map(|&(_, choice)| choice);
        chosen.ok_or_else(|| unknown(what, &word, &choices.iter().map(|it| it.0).collect::<Vec<_>>(), self.span))
    }

    /// One value alone counts as a list of it.
    pub(super) fn items(self) -> Vec<Value<'a>> {
        let items = |array: &'a toml::de::DeArray<'a>| array.iter().map(|it| Value::new(it, self.span.file)).collect();
        self.inner.as_array().map_or_else(|| vec![self], items)
    }

    /// A table with any keys.
    pub(super) fn table(self) -> Result<Table<'a>> {
        let (table, file) = (self.inner.as_table().ok_or_else(|| self.is_not("a table"))?, self.span.file);
        let entries = table.iter().map(|(key, value)| {
            (Placed { value: &**key.get_ref(), span: Span::new(file, key.span()) }, Value::new(value, file))
        });
        Ok(Table { entries: entries.collect(), span: self.span })
    }

    pub(super) fn table_of(self, keys: &[&str]) -> Result<Table<'a>> {
        let table = self.table()?;
        match table.entries.iter().find(|(key, _)| !keys.contains(&key.value)) {
            Some((key, _)) => Err(unknown("key", key.value, keys, key.span)),
            None => Ok(table),
        }
    }

    /// The value as `--set` would have it. The parser bounds the nesting.
    pub(super) fn as_parameter(self) -> Result<String> {
        Ok(match self.inner {
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(number) => number.to_string(),
            DeValue::Float(number) => number.as_str().into(),
            DeValue::Boolean(truth) => truth.to_string(),
            DeValue::Array(_) => {
                format!(
                    "[{}]",
                    self.items().into_iter().map(Value::as_parameter).collect::<Result<Vec<_>>>()?.join(",")
                )
            }
            DeValue::Datetime(_) | DeValue::Table(_) => {
                return Err(self.is_not("a number, a list, a truth value or text"));
            }
        })
    }

    fn is_not(self, wanted: &str) -> Diagnostic {
        mistake(format!("expected {wanted}"), self.span)
    }
}

impl<'a> Table<'a> {
    pub(super) fn get(&self, key: &str) -> Option<Value<'a>> {
        self.entries.iter().find(|(held, _)| held.value == key).map(|&(_, value)| value)
    }

    /// The entries of the table under a key, if there is one.
    pub(super) fn entries_of(&self, key: &str) -> Result<Vec<(Placed<&'a str>, Value<'a>)>> {
        self.get(key).map_or(Ok(Vec::new()), |value| Ok(value.table()?.entries))
    }

    /// The entry that has one of some keys, which exclude one another.
    pub(super) fn one_of(&self, keys: &[&str]) -> Result<Option<(&'a str, Value<'a>)>> {
        let mut found = self.entries.iter().filter(|(key, _)| keys.contains(&key.value));
        match (found.next(), found.next()) {
            (Some((first, _)), Some((second, _))) => {
                Err(mistake(format!("`{}` cannot stand together with `{}`", second.value, first.value), second.span))
            }
            (first, _) => Ok(first.map(|(key, value)| (key.value, *value))),
        }
    }
}
