//! What is said about the name under the pointer.

use conatus_kr_prolog::is_provided;
use conatus_lang::index::Role;
use conatus_lang::tree::Contents;

use super::documentation::{self, escape};
use super::names::{Key, Mention, Part};
use super::{Loaded, outline};

pub(super) fn describe(loaded: &Loaded, mention: &Mention) -> String {
    let like = loaded.names().like(mention);
    let mut homes: Vec<_> = like.clone().filter(|it| is_entry(it) || it.is_definition).collect();
    // The entry of the module at hand says what the predicate means there.
    homes.sort_by_key(|it| (!is_entry(it), it.span != mention.span, it.span.file != mention.span.file));
    let documented = homes.iter().find_map(|&home| Some((home, comment(loaded, home)?)));
    let home = documented.as_ref().map(|&(home, _)| home).or(homes.first().copied()).unwrap_or(mention);
    let mut comment = documented.map(|(_, text)| text);
    let is_shared = homes.first().is_some_and(|it| is_entry(it));
    let what = match mention.key {
        Key::Variable(..) => {
            comment = None;
            "Variable".to_owned()
        }
        Key::Procedure(..) => "Procedure".to_owned(),
        Key::Update(..) => "Belief update".to_owned(),
        Key::Predicate(_, functor) if homes.is_empty() && is_provided(functor) => "Built-in predicate".to_owned(),
        Key::Predicate(..) if is_shared => participants(loaded, mention),
        Key::Predicate(..) => "Predicate, in no interface".to_owned(),
        Key::File(file) => {
            comment = loaded.file(file).and_then(|file| documentation::of_file(&loaded.sources, file));
            format!("File {}", escape(&loaded.sources.path(file).file_name().unwrap_or_default().to_string_lossy()))
        }
    };
    // On one line that starts with a name, nothing can close the fence.
    let signature = format!("```2apl\n{}\n```", outline::label(&loaded.sources, home.term));
    [Some(signature), comment, Some(what)].into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}

fn is_entry(mention: &Mention) -> bool {
    mention.role == Some(Role::InterfaceEntry)
}

fn comment(loaded: &Loaded, home: &Mention) -> Option<String> {
    let file = loaded.file(home.term.file)?;
    let start = match &file.section_at(home.term.start)?.contents {
        Contents::BeliefUpdates(updates) => updates.iter().find(|it| it.head.span == home.term)?.span.start,
        _ => home.term.start,
    };
    documentation::above(&loaded.sources, file, start)
}

fn participants(loaded: &Loaded, mention: &Mention) -> String {
    let parts = [
        (Part::Supplies, "Exported"),
        (Part::Tests, "Imported"),
        (Part::Adopts, "Adopted"),
        (Part::Pursues, "Pursued"),
    ];
    let lines = parts.into_iter().filter_map(|(part, verb)| {
        let mentions = loaded.names().like(mention).filter(|it| it.part() == Some(part));
        let mut modules: Vec<_> = mentions.filter_map(|it| Some(it.key.in_module()?.0)).collect();
        modules.sort_unstable();
        modules.dedup();
        let names: Vec<_> =
            modules.iter().filter_map(|&it| loaded.module_name(it)).map(|it| escape(&it.text())).collect();
        (!names.is_empty()).then(|| format!("- {verb} by {}", names.join(", ")))
    });
    Some(lines.collect::<Vec<_>>().join("\n")).filter(|it| !it.is_empty()).unwrap_or("Used by no module".into())
}
