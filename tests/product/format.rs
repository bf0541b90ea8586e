//! `conatus fmt`.

use std::fs::{self, File};

use crate::support::{Folder, Outcome, assert_has, in_project};

const UNTIDY: &str = "Plans:print(a);skip";
const TIDY: &str = "Plans:\n  print(a); skip\n";

#[test]
fn the_examples_are_formatted() {
    let outcome: Outcome =
        Folder::with(&[]).command("fmt --check").arg(in_project("examples")).output().unwrap().into();
    assert_eq!(outcome, Outcome { status: Some(0), output: String::new(), errors: String::new() });
}

#[test]
fn check_lists_what_would_change() {
    let folder = Folder::with(&[("a.2apl", UNTIDY), ("b.2apl", TIDY), ("c.pl", "a.b."), ("d.txt", UNTIDY)]);
    let outcome = folder.conatus("fmt --check . a.2apl");
    assert_eq!((outcome.status, &*outcome.output), (Some(1), "a.2apl\nc.pl\n"));
    assert_eq!(folder.read("a.2apl"), UNTIDY);
}

#[test]
fn a_file_with_errors_is_left_alone_and_the_others_are_formatted() {
    let folder = Folder::with(&[("a.2apl", "Plans:print(a"), ("b.2apl", UNTIDY)]);
    let outcome = folder.conatus("fmt .");
    assert_eq!(outcome.status, Some(1));
    assert_has(&outcome.errors, "a.2apl:1:");
    assert_eq!([folder.read("a.2apl"), folder.read("b.2apl")], ["Plans:print(a", TIDY]);
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::with(&[("program", UNTIDY), ("system", "a:b")]);
    let piped = |arguments, name| {
        let input = File::open(folder.path(name)).unwrap();
        Outcome::from(folder.command(arguments).stdin(input).output().unwrap()).output
    };
    assert_eq!(piped("fmt -", "program"), TIDY);
    assert_eq!(piped("fmt - --stdin-name a.mas", "system"), "a : b\n");
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let (before, after) = ("a('é\u{A0}'). b. % €\u{A0}\r\n\r\n\r\nc.", "a('é\u{A0}').\r\nb. % €\u{A0}\r\n\r\nc.\r\n");
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}\u{1A}").into(),
        |text| text.replace("\r\n", "\r").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|character| if character == '€' { 0x80 } else { character as u8 }).collect(),
    ];
    let folder = Folder::with(&[]);
    for encode in encodings {
        fs::write(folder.path("a.pl"), encode(before)).unwrap();
        assert_eq!(folder.conatus("fmt a.pl").status, Some(0));
        assert_eq!(fs::read(folder.path("a.pl")).unwrap(), encode(after));
    }
}

#[test]
fn lines_in_two_encodings_are_not_joined() {
    let (folder, mixed) = (Folder::with(&[]), b"a('\xE9',\n'\xC3\xA9').");
    fs::write(folder.path("a.pl"), mixed).unwrap();
    assert_has(&folder.conatus("fmt a.pl").errors, "mix encodings");
    assert_eq!(fs::read(folder.path("a.pl")).unwrap(), mixed);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let folder = Folder::with(&[("a.2apl", UNTIDY), ("tidy.2apl", TIDY), ("twin.2apl", UNTIDY)]);
    let metadata = |name| fs::symlink_metadata(folder.path(name)).unwrap();
    fs::set_permissions(folder.path("a.2apl"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("a.2apl", folder.path("link.2apl")).unwrap();
    let untouched = metadata("tidy.2apl").ino();
    assert_eq!(folder.conatus("fmt link.2apl tidy.2apl").status, Some(0));
    assert_eq!(folder.read("a.2apl"), TIDY);
    assert!(metadata("link.2apl").is_symlink());
    assert_eq!((metadata("a.2apl").mode() & 0o777, metadata("tidy.2apl").ino()), (0o640, untouched));

    fs::hard_link(folder.path("twin.2apl"), folder.path("other.2apl")).unwrap();
    assert_has(&folder.conatus("fmt twin.2apl").errors, "hard links");
    assert_eq!(metadata("twin.2apl").nlink(), 2);
}
