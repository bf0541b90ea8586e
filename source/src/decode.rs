//! From the bytes that an editor saved to clean text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A file that holds something other than a program's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WrongKind {
    /// What it holds, such as "a PDF document".
    pub kind: &'static str,
    pub advice: &'static str,
}

/// How much of a file is examined to guess what it is.
const SAMPLE: usize = 4096;

const SAVE_AS_TEXT: &str = "copy the program into a text editor and save it as plain text";
const NAME_THE_SOURCE: &str = "name the text file that holds the program instead";
const UNPACK: &str = "unpack it, and name the program inside";

const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"%PDF-", "a PDF document", SAVE_AS_TEXT),
    (b"{\\rtf", "a rich text (RTF) document", SAVE_AS_TEXT),
    (b"\xD0\xCF\x11\xE0", "a Word or other Office document", SAVE_AS_TEXT),
    (b"PK\x03\x04", "a zip or jar archive", UNPACK),
    (b"PK\x05\x06", "a zip or jar archive", UNPACK),
    (b"\x1F\x8B", "a gzip archive", UNPACK),
    (b"\xCA\xFE\xBA\xBE", "a compiled Java class", NAME_THE_SOURCE),
    (b"\xAC\xED\x00\x05", "a saved Java object", NAME_THE_SOURCE),
    (b"\x7FELF", "an executable", NAME_THE_SOURCE),
    (b"\x89PNG", "a PNG image", NAME_THE_SOURCE),
    (b"\xFF\xD8\xFF", "a JPEG image", NAME_THE_SOURCE),
    (b"\x00\x05\x16\x07", "a macOS metadata file", "the program is in the file of the same name without `._`"),
    (b"\xFF\xFE\x00\x00", "text in UTF-32", "save it as UTF-8"),
    (b"\x00\x00\xFE\xFF", "text in UTF-32", "save it as UTF-8"),
];

/// Decodes UTF-8, UTF-16 or Windows-1252. Every line end becomes `\n`, and a no-break space an ordinary one.
pub fn decode(bytes: &[u8]) -> Result<String, WrongKind> {
    if let Some(wrong) = by_signature(bytes) {
        return Err(wrong);
    }
    let (encoding, mark) = encoding_of(bytes);
    let bytes = &bytes[mark..];
    let text = match encoding {
        Some(encoding) if encoding == UTF_16LE || encoding == UTF_16BE => {
            encoding.decode_without_bom_handling(bytes).0.into_owned()
        }
        _ => utf8_or_windows_1252(bytes),
    };
    let text = clean(text);
    by_content(&text).map_or(Ok(text), Err)
}

/// The encoding, if the file shows one, and the length of its byte-order mark.
pub(crate) fn encoding_of(bytes: &[u8]) -> (Option<&'static Encoding>, usize) {
    Encoding::for_bom(bytes).map_or((unmarked_utf16(bytes), 0), |(encoding, mark)| (Some(encoding), mark))
}

fn by_signature(bytes: &[u8]) -> Option<WrongKind> {
    let &(_, kind, advice) = SIGNATURES.iter().find(|(signature, ..)| bytes.starts_with(signature))?;
    let holds = |part: &[u8]| bytes[..bytes.len().min(SAMPLE)].windows(part.len()).any(|window| window == part);
    if bytes.starts_with(b"PK") && (holds(b"[Content_Types].xml") || holds(b"word/") || holds(b"opendocument")) {
        return Some(WrongKind { kind: "a Word or other Office document", advice: SAVE_AS_TEXT });
    }
    Some(WrongKind { kind, advice })
}

fn by_content(text: &str) -> Option<WrongKind> {
    let start = text.trim_start().chars().take(16).collect::<String>().to_ascii_lowercase();
    if start.starts_with("<!doctype html") || start.starts_with("<html") {
        let advice = "if you saved it from a browser, download the raw file instead";
        return Some(WrongKind { kind: "a web page (HTML)", advice });
    }
    text.contains('\0').then_some(WrongKind { kind: "binary data", advice: NAME_THE_SOURCE })
}

/// Programs hold much ASCII, so in UTF-16 their zero bytes fall on one side of each pair.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |side: usize| sample.chunks_exact(2).filter(|pair| pair[side] == 0).count();
    let dominates = |many: usize, few: usize| many > few * 4 && many * 16 >= sample.len();
    let (first, second) = (zeros(0), zeros(1));
    dominates(second, first).then_some(UTF_16LE).or(dominates(first, second).then_some(UTF_16BE))
}

/// Text pasted from elsewhere can mix the two, so the choice is made for each line.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    lines(bytes)
        .map(|line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into))
        .collect()
}

pub(crate) fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r')
}

fn clean(mut text: String) -> String {
    // DOS tools end a file with Ctrl-Z, and some copies are padded with zeros.
    text.truncate(text.trim_end_matches(['\u{1A}', '\0']).len());
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.is_ascii() {
        return text;
    }
    text.chars().filter_map(plain).collect()
}

pub(crate) fn plain(character: char) -> Option<char> {
    match character {
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{A0}' | '\u{2007}' | '\u{202F}' => Some(' '),
        '\u{FEFF}' => None,
        other => Some(other),
    }
}
