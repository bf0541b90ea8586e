//! The quick fix for `missing-interface-entry`.

use conatus_lang::sharing::Sharing;
use conatus_lang::tree::{Contents, Syntax};
use conatus_source::{Diagnostic, Span};

use super::Loaded;
use super::file::File;
use super::mentions::name_in;
use crate::{Edit, Fix};

/// The finding marks a use in one module and labels one in the other. Each of the two that lacks the entry gets it.
pub(super) fn add_interface_entry(loaded: &Loaded, diagnostic: &Diagnostic) -> Option<Fix> {
    if diagnostic.code != "missing-interface-entry" {
        return None;
    }
    let (sharing, places) = (Sharing::new(&loaded.system), [diagnostic.span?, diagnostic.labels.first()?.span]);
    let at = |span| sharing.index().occurrences().filter(move |(_, occurrence)| occurrence.span == span);
    let (_, need) = at(places[0]).next()?;
    let [users, others] = places.map(|span| at(span).flat_map(|(id, it)| sharing.subjects(id, it)).collect::<Vec<_>>());
    let mut pairs = users.iter().flat_map(|&user| others.iter().map(move |&other| [user, other]));
    let lacks = |&module: &usize| !sharing.interfaces(module, &need.pattern);
    let pair = pairs
        .find(|&[user, other]| user != other && sharing.can_share(user, other) && [user, other].iter().any(lacks))?;
    let lacking: Vec<_> =
        pair.into_iter().filter(lacks).filter_map(|it| loaded.system.specifications.all.get(it)).collect();

    let predicate = need.pattern.functor()?;
    let mut entry = loaded.sources.slice(name_in(loaded, need.span, predicate.name)?).to_owned();
    if predicate.arity > 0 {
        entry += &format!("({})", vec!["_"; predicate.arity].join(", "));
    }
    let files = lacking.iter().filter_map(|specification| loaded.file(specification.file));
    let edits: Vec<_> = files.map(|file| insertion(loaded.sources.text(file.id), file, &entry)).collect();
    let modules: Vec<_> = lacking.iter().map(|specification| format!("`{}`", specification.name)).collect();
    let title = format!("Add `{entry}` to the interface of {}", modules.join(" and of "));
    (!edits.is_empty()).then_some(Fix { title, edits })
}

fn insertion(text: &str, file: &File, entry: &str) -> Edit {
    let replace = |start: usize, end, text| Edit { span: Span::new(file.id, start..end), text };
    let insert = |offset: u32, text| replace(offset as usize, offset as usize, text);
    let sections = &file.program.sections;
    for section in sections {
        let Contents::Interface(entries) = &section.contents else { continue };
        let Some(last) = entries.last() else { return insert(section.heading.end, format!("\n  {entry}")) };
        let (before, end) = (&text[..last.span.start as usize], last.span.end as usize);
        let line = before.rsplit('\n').next().unwrap_or_default();
        let indent = &line[..line.len() - line.trim_start().len()];
        let gap =
            if section.heading.end as usize + line.len() > before.len() { " ".into() } else { format!("\n{indent}") };
        // A comment behind the last entry stays with it.
        let rest = text[end..].split('\n').next().unwrap_or_default();
        return if rest.trim_start().starts_with('%') || rest.trim_start().starts_with("//") {
            replace(end, end + rest.len(), format!(",{rest}\n{}{entry}", if indent.is_empty() { "  " } else { indent }))
        } else {
            insert(last.span.end, format!(",{gap}{entry}"))
        };
    }
    let is_lowercase = sections.first().is_some_and(|section| section.syntax == Syntax::Lowercase);
    let section = format!("{}:\n  {entry}\n", if is_lowercase { "interface" } else { "Interface" });
    match sections.iter().find(|section| !matches!(section.contents, Contents::Include(_))) {
        Some(next) => insert(next.heading.start, section + "\n"),
        None => insert(text.len() as u32, format!("\n{section}")),
    }
}
