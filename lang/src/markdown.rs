//! Users' text in Markdown, where it must stay text.

use conatus_source::printable;

/// Text for one line, such as a heading or the cell of a table. Words between single backticks stay code.
pub fn line(text: &str) -> String {
    let text = one_line(text);
    let pieces: Vec<_> = text.split('`').collect();
    let is_code = |piece: &&str| !piece.trim().is_empty() && !piece.contains('|');
    let has_code = pieces.len() % 2 == 1 && pieces.iter().skip(1).step_by(2).all(is_code) && !text.contains("``");
    let mut written = match has_code {
        true => pieces.iter().enumerate().map(|(at, it)| if at % 2 == 1 { code(it) } else { escape(it) }).collect(),
        false => escape(&text),
    };
    // At the start of a line these would open a list or underline a heading.
    let digits = written.bytes().take_while(u8::is_ascii_digit).count();
    let markers: &[char] = if digits == 0 { &['-', '+', '='] } else { &['.', ')'] };
    if written[digits..].starts_with(markers) {
        written.insert(digits, '\\');
    }
    written
}

/// A paragraph for each run of lines, each followed by a blank line.
pub fn paragraphs(text: &str) -> String {
    text.split("\n\n").map(line).filter(|it| !it.is_empty()).map(|it| it + "\n\n").collect()
}

/// A code span. It is not for tables, where a `|` would end the cell.
pub fn code(text: &str) -> String {
    let text = one_line(text);
    let longest = text.split(|next| next != '`').map(str::len).max().unwrap_or(0);
    let (fence, padding) = ("`".repeat(longest + 1), if longest > 0 || text.is_empty() { " " } else { "" });
    format!("{fence}{padding}{text}{padding}{fence}")
}

fn one_line(text: &str) -> String {
    printable(&text.split_whitespace().collect::<Vec<_>>().join(" ")).to_string()
}

fn escape(text: &str) -> String {
    let mut written = String::new();
    for character in text.chars() {
        match character {
            '<' => written += "&lt;",
            '>' => written += "&gt;",
            '&' => written += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => written.extend(['\\', character]),
            _ => written.push(character),
        }
    }
    written
}
