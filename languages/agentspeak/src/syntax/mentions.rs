//! Where names stand in a text. Only tokens are looked at, so syntax errors do no harm.

use std::ops::Range;

use super::lexer::{Kind, tokens};

#[derive(Clone, Debug)]
pub struct Mention<'a> {
    /// Without its namespace or its `~`.
    pub name: &'a str,
    pub arity: usize,
    pub sort: Sort,
    pub is_negated: bool,
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// It follows `!`.
    Goal,
    /// It has a dot.
    Call,
    Variable,
    Label,
    Namespace,
    /// A belief, an action or data.
    Other,
}

/// The names and variables of a text, in order.
pub fn mentions(text: &str) -> Vec<Mention<'_>> {
    let tokens = tokens(text);
    let kind = |index: Option<usize>| index.and_then(|index| tokens.get(index)).map(|token| token.kind);
    // For each open bracket, the mention whose arguments it holds.
    let (mut found, mut open) = (Vec::<Mention<'_>>::new(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        let before = |count: usize| kind(index.checked_sub(count));
        match token.kind {
            Kind::Name | Kind::Variable => {
                let (name, next) = (&text[token.range()], kind(Some(index + 1)));
                let is_negated = before(1) == Some(Kind::Tilde);
                let mut sign = 1 + usize::from(is_negated);
                if before(sign) == Some(Kind::Colons) {
                    sign += 1 + usize::from(matches!(before(sign + 1), Some(Kind::Name | Kind::Variable)));
                }
                let sort = match before(sign) {
                    _ if token.kind == Kind::Variable => Sort::Variable,
                    _ if next == Some(Kind::Colons) => Sort::Namespace,
                    _ if name.contains('.') && !name.starts_with('\'') => Sort::Call,
                    Some(Kind::Bang) => Sort::Goal,
                    Some(Kind::At) => Sort::Label,
                    _ => Sort::Other,
                };
                found.push(Mention {
                    name,
                    arity: usize::from(next == Some(Kind::Open)),
                    sort,
                    is_negated,
                    range: token.range(),
                });
            }
            Kind::Open if before(1) == Some(Kind::Name) => open.push(found.len().checked_sub(1)),
            Kind::Open | Kind::OpenList | Kind::OpenBrace => open.push(None),
            Kind::Close | Kind::CloseList | Kind::CloseBrace => _ = open.pop(),
            Kind::Comma => {
                if let Some(&Some(owner)) = open.last() {
                    found[owner].arity += 1;
                }
            }
            _ => {}
        }
    }
    found
}
