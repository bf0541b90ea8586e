//! Names of files and agents, which may hold characters that no token does.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::{Input, Parsed, TokenKind};
use conatus_source::is_layout;

use crate::tree::Name;

/// Longer than any path in a program. The bound keeps a line with very many names from being scanned again for each.
const LONGEST: usize = 1024;

/// Parses a name in quotes, or else as much of the line as `extent` picks. The line stops at a comment or at `stops`.
pub fn name<'a>(
    input: Input<'a>,
    expected: &'static str,
    stops: &[char],
    extent: fn(&str) -> &str,
) -> Parsed<'a, Name> {
    if input.kind == TokenKind::Quoted && input.text().len() > 2 {
        // Escapes are not decoded, so that `"agents\new.2apl"` names a file in a folder.
        let symbol = Symbol::new(&input.text()[1..input.text().len() - 1]);
        return Ok((input.advance(), Name { symbol, span: input.span() }));
    }
    let rest = &input.rest()[..input.rest().floor_char_boundary(LONGEST)];
    let ends = |&(at, next): &(usize, char)| {
        matches!(rest.as_bytes()[at..], [b'\n' | b'%', ..] | [b'/', b'/' | b'*', ..]) || stops.contains(&next)
    };
    let line = &rest[..rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)];
    let text = extent(line.trim_end_matches(is_layout));
    let starts_name = matches!(input.kind, TokenKind::Name | TokenKind::Variable | TokenKind::Number)
        || text.starts_with(['.', '/', '\\']);
    if text.is_empty() || !starts_name {
        return Err(input.expected(expected));
    }
    let rest = input.skip_bytes(text.len());
    Ok((rest, Name { symbol: Symbol::new(text), span: input.span_to(rest) }))
}

pub fn first_word(line: &str) -> &str {
    line.split(is_layout).next().unwrap_or_default()
}

/// Compares without regard to case, as Windows does.
pub fn has_suffix(name: &str, suffix: &str) -> bool {
    name.len().checked_sub(suffix.len()).and_then(|at| name.get(at..)).is_some_and(|it| it.eq_ignore_ascii_case(suffix))
}

/// Whether an entry of `Include:` is merged as text, and makes no module instance.
pub fn is_textual(name: &str) -> bool {
    has_suffix(name, ".2apl") || has_suffix(name, ".pl")
}
