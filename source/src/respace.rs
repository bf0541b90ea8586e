//! From text with other white space back to the bytes of its file.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::decode::{encoding_of, lines, plain};
use crate::{decode, is_layout};

/// The bytes for `text`, which differs only in white space from what `original` decodes to.
///
/// Whatever is unchanged keeps its bytes, so nothing depends on a guess at the encoding. New lines end as most of the
/// file's do. There is no result if the bytes would not decode to `text`, as when lines in two encodings are joined.
pub fn respace(original: &[u8], text: &str) -> Option<Vec<u8>> {
    let (encoding, mark) = encoding_of(original);
    let (characters, end) = characters(original, encoding, mark);
    let start_of = |index: usize| characters.get(index).map_or(end, |character| character.start);
    let encode = |text: &str| -> Vec<u8> {
        match encoding {
            Some(encoding) if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Some(encoding) if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => text.into(),
        }
    };
    let line_ends = ["\r", "\r\n", "\n"].map(encode);
    let uses = |line_end: &[u8]| {
        let is_one = |&index: &usize| &original[start_of(index)..start_of(index + 1)] == line_end;
        (0..characters.len()).filter(|&index| characters[index].decoded == '\n').filter(is_one).count()
    };
    let (line_end, space) = (line_ends.iter().max_by_key(|line_end| uses(line_end))?, encode(" "));

    let (mut bytes, mut at) = (original[..start_of(0)].to_vec(), 0);
    let decoded = |index: usize| characters.get(index).map(|character| character.decoded);
    let mut is_in_step = true;
    for next in text.chars() {
        if !is_layout(next) {
            at = (at..).find(|&index| !decoded(index).is_some_and(is_layout))?;
            is_in_step = true;
        }
        is_in_step &= decoded(at) == Some(next);
        if is_in_step {
            bytes.extend(&original[start_of(at)..start_of(at + 1)]);
            at += 1;
        } else if next != '\n' {
            bytes.extend(&space);
        } else {
            // A line feed would make one line end with a carriage return before it.
            bytes.extend(if bytes.ends_with(&line_ends[0]) { &line_ends[0] } else { line_end });
        }
    }
    bytes.extend(&original[end..]);
    decode(&bytes).is_ok_and(|again| again == text).then_some(bytes)
}

/// A character of the decoded text. Its bytes run up to those of the next.
struct Character {
    decoded: char,
    start: usize,
}

/// The characters of a file, and the offset of the padding after them.
fn characters(bytes: &[u8], encoding: Option<&'static Encoding>, mark: usize) -> (Vec<Character>, usize) {
    let (mut all, mut end) = (Vec::with_capacity(bytes.len()), mark);
    let mut add = |text: &str, length: fn(char) -> usize| {
        for decoded in text.chars() {
            all.push(Character { decoded, start: end });
            end = bytes.len().min(end + length(decoded));
        }
    };
    match encoding.filter(|&encoding| encoding == UTF_16LE || encoding == UTF_16BE) {
        Some(encoding) => add(&encoding.decode_without_bom_handling(&bytes[mark..]).0, |it| 2 * it.len_utf16()),
        None => lines(&bytes[mark..]).for_each(|line| match str::from_utf8(line) {
            Ok(text) => add(text, char::len_utf8),
            Err(_) => add(&WINDOWS_1252.decode_without_bom_handling(line).0, |_| 1),
        }),
    }
    while let Some(padding) = all.pop_if(|last| matches!(last.decoded, '\u{1A}' | '\0')) {
        end = padding.start;
    }
    let mut previous = ' ';
    all.retain_mut(|character| {
        let kept = match (std::mem::replace(&mut previous, character.decoded), character.decoded) {
            ('\r', '\n') => None,
            (_, '\r') => Some('\n'),
            (_, other) => plain(other),
        };
        kept.map(|decoded| character.decoded = decoded).is_some()
    });
    (all, end)
}
