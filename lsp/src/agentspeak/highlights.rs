//! The category of each token.

use conatus_agentspeak::syntax::Sort;
use conatus_agentspeak::syntax::lexer::{Kind, tokens};
use conatus_source::{FileId, Span, is_layout};

use super::file::File;
use crate::{Category, Highlight};

pub(super) fn highlights(file: &File, text: &str, id: FileId) -> Vec<Highlight> {
    use Kind::*;
    let (mut found, mut names, mut end) = (Vec::new(), file.names.iter(), 0);
    let mut add =
        |range, category, is_definition| found.push(Highlight { span: Span::new(id, range), category, is_definition });
    for token in tokens(text) {
        // Only spaces and comments lie between tokens.
        let gap = &text[end..if token.kind == End { text.len() } else { token.range().start }];
        let comments = gap.trim_matches(is_layout);
        if !comments.is_empty() {
            let start = end + gap.len() - gap.trim_start_matches(is_layout).len();
            add(start..start + comments.len(), Category::Comment, false);
        }
        end = token.range().end;
        let name = if matches!(token.kind, Name | Variable) { names.next() } else { None };
        let category = match (token.kind, name.map(|name| name.sort)) {
            (_, Some(Sort::Variable)) => Category::Variable,
            (_, Some(Sort::Goal)) => Category::Procedure,
            (_, Some(Sort::Call)) => Category::Action,
            (_, Some(Sort::Label | Sort::Namespace)) => Category::Module,
            (_, Some(Sort::Other)) => Category::Predicate,
            (Number, _) => Category::Number,
            (String, _) => Category::Text,
            (If | Elif | Else | For | While | Not | Div | Mod, _) => Category::Keyword,
            (
                Open | Close | OpenList | CloseList | OpenBrace | CloseBrace | Comma | Semicolon | Stop | Invalid | End,
                _,
            ) => continue,
            _ => Category::Operator,
        };
        add(token.range(), category, name.is_some_and(|name| name.is_definition));
    }
    found
}
