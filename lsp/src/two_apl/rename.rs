//! The renamings that would change what a program means, and are refused.

use conatus_kr_prolog::syntax::TokenKind;
use conatus_kr_prolog::{Functor, Symbol, is_provided};
use conatus_lang::index::Role;
use conatus_source::{Span, excerpt};

use super::Loaded;
use super::file::{KEYWORDS, TESTS, is_reserved, sole_token};
use super::names::{Key, Mention};

pub(super) fn check(loaded: &Loaded, cursor: Span, new_name: Option<&str>) -> Result<Span, String> {
    let names = loaded.names();
    // A use in what the parser left out would keep the old name.
    let broken = |mention: Option<&Mention>| match mention.map(|it| it.key) {
        Some(Key::Variable(scope, _)) => {
            let mut errors = loaded.load_diagnostics.iter().filter(|it| it.is_error()).filter_map(|it| it.span);
            errors.find(|it| it.file == scope.file && (scope.start..=scope.end).contains(&it.start)).map(|it| it.file)
        }
        Some(Key::Predicate(..)) => loaded.sources.ids().find(|&file| loaded.has_errors(file)),
        _ => (mention.into_iter().flat_map(|it| names.like(it)).map(|it| it.span.file).chain([cursor.file]))
            .find(|&file| loaded.has_errors(file)),
    };
    if let Some(file) = broken(names.at(cursor)) {
        let name = loaded.sources.path(file).file_name().unwrap_or_default().display();
        return Err(format!("mend the errors in `{name}` first, since they may hide a use of this name"));
    }
    let mention = names.at(cursor).ok_or("only variables, predicates, procedures and belief updates can be renamed")?;
    match mention.key {
        Key::File(_) => return Err("a specification is named by its file; rename that instead".into()),
        Key::Procedure(_, functor) if is_handler(functor) => {
            return Err(format!("2APL calls `{functor}` by this name"));
        }
        Key::Predicate(_, functor) if is_provided(functor) && !names.like(mention).any(|it| it.is_definition) => {
            return Err(format!("`{functor}` is built in"));
        }
        _ => {}
    }
    if let Some(name) = new_name.filter(|&name| name != loaded.sources.slice(mention.span)) {
        check_spelling(mention.key, name)?;
        check_clashes(loaded, mention, Symbol::new(name))?;
    }
    Ok(mention.span)
}

fn check_spelling(key: Key, name: &str) -> Result<(), String> {
    let (kind, start) = match key {
        Key::Variable(..) | Key::Update(..) => (TokenKind::Variable, "a capital"),
        _ => (TokenKind::Name, "a lowercase letter"),
    };
    if sole_token(name) != Some(kind) || name == "_" {
        return Err(format!("`{}` will not do: this name must be one word that starts with {start}", excerpt(name)));
    }
    let is_taken = match key.renamed(Symbol::new(name)) {
        Key::Predicate(_, functor) => KEYWORDS.contains(&name) || is_provided(functor),
        Key::Procedure(_, functor) => is_reserved(name) || is_handler(functor),
        Key::Update(..) => TESTS.contains(&name),
        _ => false,
    };
    if is_taken { Err(format!("`{name}` has a meaning of its own in 2APL")) } else { Ok(()) }
}

fn check_clashes(loaded: &Loaded, mention: &Mention, name: Symbol) -> Result<(), String> {
    let names = loaded.names();
    let mut clash = names.like(mention).map(|it| it.key.renamed(name)).find(|&key| names.has(key));
    // An entry under the new name could begin to share with a module that has no part in the old one.
    let is_entry = |it: &&Mention| it.role == Some(Role::InterfaceEntry);
    if clash.is_none() && names.like(mention).any(|it| is_entry(&it)) {
        let functor = |key: Key| key.in_module().map(|(_, functor)| functor);
        let mut entries = names.mentions.iter().filter(is_entry).map(|it| it.key);
        clash = entries.find(|&key| functor(key) == functor(mention.key.renamed(name)));
    }
    match clash.map(Key::in_module) {
        None => Ok(()),
        Some(None) => Err(format!("this rule already has a variable `{name}`")),
        Some(Some((module, functor))) => {
            let module = loaded.module_name(module).map_or("an instance".into(), |name| format!("`{name}`"));
            Err(format!("{module} already has `{functor}`"))
        }
    }
}

fn is_handler(procedure: Functor) -> bool {
    matches!((&*procedure.name.text(), procedure.arity), ("message", 3 | 5) | ("event", 2) | ("stop", 0))
}
