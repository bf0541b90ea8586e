//! Characters that every language treats alike.

use std::borrow::Cow;

use crate::Diagnostic;

/// Whether a character only separates tokens. That includes the invisible ones that come with pasted text.
pub fn is_layout(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

/// The error for a character that can start no token, with its likely cause. The caller adds the place.
pub fn stray_character(character: char) -> Diagnostic {
    let quote = |plain| {
        Diagnostic::error("typographic-quote", format!("`{character}` is a typographic quote"))
            .hint(format!("write the plain quote `{plain}`; word processors and PDF files replace it with a curly one"))
    };
    let stray = Diagnostic::error(
        "stray-character",
        format!("the character `{}` (U+{:04X}) cannot stand here", visible(character), u32::from(character)),
    );
    let plain = match character {
        '‘' | '’' | '‚' | '‛' | '´' | '′' => return quote('\''),
        '“' | '”' | '„' | '‟' | '«' | '»' | '″' => return quote('"'),
        '‐' | '‑' | '‒' | '–' | '—' | '−' => "-",
        '←' => "<-",
        '→' => "->",
        '≤' => "=<",
        '≥' => ">=",
        '≠' => "\\=",
        '×' | '∗' => "*",
        '¬' => "not",
        '，' => ",",
        '；' | '\u{37E}' => ";",
        '：' => ":",
        '（' => "(",
        '）' => ")",
        '。' => ".",
        _ => return stray.hint("remove it, or put it inside quotes"),
    };
    stray.hint(format!("write `{plain}` instead"))
}

/// Text that is safe on a terminal: each control character but the tab is replaced by a visible one.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| visible(character) == character) {
        text.into()
    } else {
        text.chars().map(visible).collect()
    }
}

/// The start of a piece of source, short enough to quote in a message.
pub fn excerpt(text: &str) -> Cow<'_, str> {
    const MOST: usize = 40;
    match text.char_indices().enumerate().find(|&(count, (_, character))| count == MOST || character == '\n') {
        Some((_, (end, _))) => format!("{}...", &text[..end]).into(),
        None => text.into(),
    }
}

fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' => character,
        '\0'..='\u{1F}' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or('\u{FFFD}'),
        // More controls, the code points kept for a program's own use, and those that reverse the direction of text.
        '\u{7F}'..='\u{9F}' | '\u{FDD0}'..='\u{FDEF}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '\u{FFFD}',
        _ => character,
    }
}
