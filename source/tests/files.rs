//! Files as people save them, and diagnostics as people read them.

use std::path::Path;

use conatus_source::{Diagnostic, Disk, FileId, Files, Limits, MemoryFiles, Position, Sources, Span};
use conatus_source::{decode, locate, missing_file};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CLEAN: &str = "Beliefs:\n  café('5 €').\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_clean_text() {
    let marked = format!("\u{FEFF}{CLEAN}");
    let saved = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        b"Beliefs:\r\n\xA0 caf\xE9('5 \x80').\r\n\x1A".to_vec(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace('\n', "\u{2028}").into_bytes(),
        CLEAN.replace(' ', "\u{A0}").into_bytes(),
    ];
    for bytes in saved {
        assert_eq!(decode(&bytes).as_deref(), Ok(CLEAN), "{bytes:?}");
    }
}

#[test]
fn one_line_in_windows_1252_does_not_spoil_the_others() {
    assert_eq!(decode(b"% caf\xE9\ncaf\xC3\xA9.").as_deref(), Ok("% café\ncafé."));
}

#[test]
fn files_that_cannot_be_loaded() {
    let contents: [&[u8]; 9] = [
        b"%PDF-1.7",
        b"{\\rtf1\\ansi",
        b"PK\x03\x04..[Content_Types].xml",
        b"PK\x03\x04..META-INF/",
        b"\n<!DOCTYPE html><html>",
        b"\xCA\xFE\xBA\xBE",
        b"\x00\x05\x16\x07",
        b"a\x00\x00b\x01",
        &[b'a'; 101],
    ];
    let limits = Limits { file_size: 100, ..Limits::default() };
    let messages = contents.map(|bytes| {
        let mut sources = Sources::new();
        let error = sources.load(&MemoryFiles::new().with("a.2apl", bytes), Path::new("a.2apl"), &limits).unwrap_err();
        sources.render(&error, false)
    });
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn the_exact_name_wins_over_one_that_differs_in_case() {
    let files = MemoryFiles::from_iter([("a/Lib/Worker.pl", ""), ("a/Both.pl", ""), ("b/both.pl", "")]);
    let folders = [Path::new("a"), Path::new("b")];
    let exact = locate(&files, &folders, "both.pl").unwrap();
    assert_eq!((exact.path.as_path(), exact.warning), (Path::new("b/both.pl"), None));
    let alike = locate(&files, &folders, "..\\a\\lib\\worker.PL").unwrap();
    assert_eq!(alike.identity, Path::new("a/Lib/Worker.pl"));
    assert_eq!(alike.warning.unwrap().code, "file-name-case");
}

#[test]
fn a_missing_file_suggests_a_near_one() {
    let files = MemoryFiles::from_iter([("worker.2apl", ""), ("boss.2apl.txt", ""), ("a.2apl", "")]);
    let hint = |name| missing_file(&files, &[Path::new("")], name).hints.concat();
    assert_eq!(hint("wroker.2apl"), "did you mean `worker.2apl`?");
    assert_eq!(hint("boss.2apl"), "did you mean `boss.2apl.txt`?");
    assert_eq!(hint("b.2apl"), "it was looked for in the current folder");
}

#[test]
fn the_disk_reads_only_ordinary_files_within_the_limit() {
    use std::io::ErrorKind;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.pl");
    std::fs::write(&path, "abc").unwrap();
    assert_eq!(Disk.read(&path, 3).unwrap(), b"abc");
    assert_eq!(Disk.read(&path, 2).unwrap_err().kind(), ErrorKind::FileTooLarge);
    assert_eq!(Disk.read(folder.path(), 9).unwrap_err().kind(), ErrorKind::IsADirectory);
    assert_eq!(Disk.list(folder.path()).unwrap(), ["a.pl"]);
    assert_eq!(Disk.identify(&folder.path().join("./a.pl")).unwrap(), Disk.identify(&path).unwrap());
    if cfg!(unix) {
        let pipe = folder.path().join("pipe.pl");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        assert_eq!(Disk.read(&pipe, 9).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn columns_count_characters() {
    let mut sources = Sources::new();
    let span = Span::new(sources.add("a.pl", "a.\né(ü, x)."), 10..11);
    assert_eq!(sources.slice(span), "x");
    assert_eq!(sources.position(span), Position { line: 2, column: 6 });
    assert_eq!(sources.location(span), "a.pl:2:6");
}

#[test]
fn a_diagnostic_with_places_in_two_files() {
    let mut sources = Sources::new();
    let (main, other) =
        (sources.add("main.2apl", "Plans:\n\tgo(1)\n"), sources.add("other.2apl", "go() <- true | skip"));
    let diagnostic = Diagnostic::warning("example", "something is amiss")
        .at(Span::new(main, 8..13))
        .label(Span::new(other, 0..4), "compare this")
        .hint("do otherwise");
    assert!(sources.render(&diagnostic, true).contains('\u{1B}'));
    let json = serde_json::to_string_pretty(&sources.report(&diagnostic)).unwrap();
    insta::assert_snapshot!(format!("{}\n{json}", sources.render(&diagnostic, false)));
}

#[test]
fn a_huge_line_is_shown_only_around_the_mark() {
    let mut sources = Sources::new();
    let file = sources.add("a.pl", format!("{0}oops{0}", "a, ".repeat(1_000_000)));
    let diagnostic = Diagnostic::error("example", "found it").at(Span::new(file, 3_000_000..3_000_004));
    insta::assert_snapshot!(sources.render(&diagnostic, false));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes_give_clean_text_or_a_cause(bytes: Vec<u8>) {
        let unclean = ['\r', '\0', '\u{A0}', '\u{FEFF}'];
        prop_assert!(!decode(&bytes).is_ok_and(|text| text.contains(unclean)));
    }

    #[test]
    fn any_span_renders_without_control_characters(
        text in "[a \t\n\r\u{1B}\u{7}\u{9B}\u{202E}\u{301}é爆]{0,40}[a爆\t]{0,200}",
        spans: [(u8, u8); 3],
    ) {
        let mut sources = Sources::new();
        sources.add(&text, text.as_str());
        let [first, second, third] = spans.map(|(start, end)| Span::new(FileId(0), start.into()..end.into()));
        let diagnostic = Diagnostic::error("example", &text).at(first).label(second, &text).label(third, "").hint(&text);
        let shown = sources.render(&diagnostic, false);
        let is_raw = |it: char| it.is_control() && it != '\n' && it != '\t' || it == '\u{202E}';
        prop_assert!(!shown.contains(is_raw));
    }
}
