//! Whether a program could have to do with a predicate, judged from its text alone and erring towards yes.

/// No program's call is longer, and a text full of open brackets must not take quadratic time.
const LONGEST_CALL: usize = 4096;

/// For each place where a name stands as a whole word, its number of arguments, if brackets follow and tell it.
pub(super) fn arities<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = Option<usize>> + 'a {
    let continues = |letter: char| letter.is_alphanumeric() || letter == '_';
    text.match_indices(name)
        .map(|(start, _)| (&text[..start], &text[start + name.len()..]))
        .filter(move |(before, after)| !before.ends_with(continues) && !after.starts_with(continues))
        .map(|(before, after)| match count_arguments(after) {
            // It is a variable in AgentC, and a test of an atom in AgentSpeak. Neither stands for a structure.
            None if before.ends_with('?') && !after.starts_with('(') => Some(0),
            count => count.filter(|_| !before.trim_end().ends_with("call(")),
        })
}

fn count_arguments(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('(')?.trim_start();
    let (mut depth, mut count) = (0_usize, usize::from(!inside.starts_with(')')));
    let mut letters = inside.chars().take(LONGEST_CALL);
    while let Some(letter) = letters.next() {
        match letter {
            '(' | '[' | '{' => depth += 1,
            ')' if depth == 0 => return Some(count),
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            ',' if depth == 0 => count += 1,
            '"' => _ = letters.find(|letter| matches!(letter, '"' | '\\')).filter(|&end| end == '"')?,
            // Other quotes, escapes and comments may hide commas and brackets.
            '\'' | '%' | '/' => return None,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_only_where_it_is_sure() {
        let text = "at([1,2], f(a, b)) at() cat(1) at('a,b') at call(at(1), 2) at(1";
        assert_eq!(arities(text, "at").collect::<Vec<_>>(), [Some(2), Some(0), None, None, None, None]);
        let text = r#"?at ?at(1) at("a,)", 2) at("\",", 2)"#;
        assert_eq!(arities(text, "at").collect::<Vec<_>>(), [Some(0), Some(1), Some(2), None]);
    }
}
