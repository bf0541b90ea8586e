//! Errors of the operating system in the style of the other messages.

use std::io;

/// The cause as a phrase, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let Some(number) = error.raw_os_error() else { return text };
    let mut letters = text.strip_suffix(&format!(" (os error {number})")).unwrap_or(&text).chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
