//! The mentions in text that the parser left out, guessed from its tokens so that navigation goes on working.

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::syntax::TokenKind;
use conatus_kr_prolog::{Functor, Symbol};
use conatus_lang::index::Role;
use conatus_lang::tree::Contents;
use conatus_source::Sources;

use super::Loaded;
use super::file::{File, Token, is_reserved};
use super::names::{Key, Names};

/// Arguments are counted over no more tokens than this.
const REACH: usize = 256;

/// `parsed` holds the start of each term that is in the tree.
pub(super) fn add(loaded: &Loaded, file: &File, parsed: &FastSet<u32>, names: &mut Names) {
    let (sources, mut uses) = (&loaded.sources, vec![]);
    for (position, &Token { kind, span }) in file.tokens.iter().enumerate() {
        let is_word = matches!(kind, TokenKind::Name | TokenKind::Variable);
        if !is_word || parsed.contains(&span.start) || is_reserved(sources.slice(span)) {
            continue;
        }
        let (arity, rest) = arguments(sources, &file.tokens[position + 1..]);
        let functor = Functor::new(Symbol::new(sources.slice(span)), arity);
        let next = rest.first().map_or("", |token| sources.slice(token.span));
        for &module in &file.modules {
            let (key, role) = match (file.section_at(span.start).map(|it| &it.contents), kind, next) {
                (None | Some(Contents::Include(_)), ..) => continue,
                (Some(Contents::ProcedureRules(_)), TokenKind::Name, "<-") => {
                    (Key::Procedure(module, functor), Role::ProcedureDefined)
                }
                (Some(Contents::BeliefUpdates(_)), TokenKind::Variable, "{") => {
                    (Key::Update(module, functor), Role::UpdateDefined)
                }
                (Some(Contents::Beliefs(_)), TokenKind::Name, ":-") => {
                    (Key::Predicate(module, functor), Role::BeliefSupplied)
                }
                _ => {
                    uses.push((module, functor, span));
                    continue;
                }
            };
            names.add(key, span, span, Some(role), true);
        }
    }
    for (module, functor, span) in uses {
        // A call that is being typed may lack some of its arguments.
        let functors = (functor.arity..functor.arity + 8).map(|arity| Functor { arity, ..functor });
        let mut keys = functors.flat_map(|it| [Key::Procedure, Key::Update, Key::Predicate].map(|key| key(module, it)));
        if let Some(key) = keys.find(|&key| names.has(key)) {
            names.add(key, span, span, None, false);
        }
    }
}

/// The number of arguments that the tokens start with, and what follows them.
fn arguments<'a>(sources: &Sources, tokens: &'a [Token]) -> (usize, &'a [Token]) {
    let (mut depth, mut count) = (0, 0);
    for (position, token) in tokens.iter().enumerate().take(REACH) {
        match (sources.slice(token.span), depth) {
            ("(", 0) => depth = 1,
            (_, 0) => return (0, tokens),
            (")", 1) => return (count, &tokens[position + 1..]),
            (";" | "}" | "<-" | ".", _) | ("]" | "|", 1) => break,
            ("(" | "[", _) => (depth, count) = (depth + 1, count.max(1)),
            (")" | "]", _) => depth -= 1,
            (",", 1) => count += 1,
            _ => count = count.max(1),
        }
    }
    (count, &[])
}
