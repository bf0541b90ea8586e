//! What each token is.

use conatus_kr_prolog::syntax::TokenKind;
use conatus_lang::tree::Contents;
use conatus_source::Span;

use super::Loaded;
use super::file::{File, Token, is_reserved};
use crate::{Category, Highlight};

pub(super) fn highlights(loaded: &Loaded, file: &File) -> Vec<Highlight> {
    let plain = |span, category| Highlight { span, category, is_definition: false };
    let mut all: Vec<_> = file.comments().iter().map(|&span| plain(span, Category::Comment)).collect();
    let is_word = |span: Span| loaded.sources.slice(span).contains(char::is_alphanumeric);
    let mentions = loaded.names().mentions.iter().filter(|it| it.span.file == file.id && is_word(it.span));
    all.extend(mentions.map(|it| Highlight { is_definition: it.is_definition, ..plain(it.span, it.key.category()) }));
    if file.system.as_ref().is_none_or(|system| !system.is_xml) {
        let mut previous = "";
        for &token in &file.tokens {
            all.extend(category(loaded, file, token, previous).map(|category| plain(token.span, category)));
            previous = loaded.sources.slice(token.span);
        }
    }
    // The sort is stable, so what a name means wins over how it looks.
    all.sort_by_key(|highlight| highlight.span.start);
    all.dedup_by(|later, earlier| later.span.start < earlier.span.end);
    all
}

fn category(loaded: &Loaded, file: &File, Token { kind, span }: Token, previous: &str) -> Option<Category> {
    let text = loaded.sources.slice(span);
    let is_in_plans = || file.section_at(span.start).is_some_and(|it| !matches!(it.contents, Contents::Beliefs(_)));
    Some(match kind {
        TokenKind::Heading => Category::Keyword,
        TokenKind::Name | TokenKind::Variable if previous == "@" => Category::Module,
        TokenKind::Name | TokenKind::Variable if is_reserved(text) && is_in_plans() => Category::Keyword,
        TokenKind::Variable if file.system.is_none() => Category::Variable,
        TokenKind::Number => Category::Number,
        TokenKind::Quoted | TokenKind::UnclosedQuote => Category::Text,
        TokenKind::UnclosedComment => Category::Comment,
        TokenKind::Symbol if text != ";" => Category::Operator,
        _ => return None,
    })
}
