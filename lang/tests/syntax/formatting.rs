//! The formatter: its style, and what it promises for any file.

#![cfg(test)]
// The cases are read from the disk.
#![allow(clippy::disallowed_methods)]

use std::fs;
use std::path::{Path, PathBuf};

use conatus_lang::system_file::parse_system_file;
use conatus_lang::{format, parse_beliefs, parse_program};
use conatus_source::{Diagnostic, FileId, Limits};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

fn formatted(suffix: &str, text: &str) -> Result<String, Vec<Diagnostic>> {
    let format = match suffix {
        "mas" => format::system_file,
        "pl" => format::beliefs,
        _ => format::program,
    };
    format(text, FileId(0), &Limits::default())
}

/// The words of each comment, or nothing if the text has errors.
fn comments<'a>(suffix: &str, text: &'a str) -> Option<Vec<Vec<&'a str>>> {
    let (file, limits) = (FileId(0), &Limits::default());
    let (comments, diagnostics) = if suffix == "mas" {
        let (system, diagnostics) = parse_system_file(text, file, limits);
        (system.comments, diagnostics)
    } else {
        let (program, diagnostics) = if suffix == "pl" { parse_beliefs } else { parse_program }(text, file, limits);
        (program.comments, diagnostics)
    };
    let words = comments.iter().map(|comment| text[comment.range()].split_whitespace().collect());
    (!diagnostics.iter().any(Diagnostic::is_error)).then(|| words.collect())
}

#[track_caller]
fn keeps_its_promises(suffix: &str, text: &str) -> String {
    let once = formatted(suffix, text).unwrap_or_else(|errors| panic!("{errors:?} for\n{text}"));
    let twice = formatted(suffix, &once).unwrap();
    assert!(twice == once, "a second run changes\n{once}\ninto\n{twice}");
    assert_eq!(comments(suffix, &once), comments(suffix, text));
    assert_eq!(once.split_whitespace().collect::<String>(), text.split_whitespace().collect::<String>());
    once
}

/// The suffix and the text of each source file among the cases and examples.
fn samples() -> Vec<(&'static str, String)> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (mut pending, mut paths) = (vec![project.join("tests/cases"), project.join("examples")], Vec::<PathBuf>::new());
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => paths.push(path),
        }
    }
    paths.sort();
    let sample = |path: &PathBuf| {
        let suffix = ["2apl", "mas", "pl"].into_iter().find(|suffix| path.extension() == Some(suffix.as_ref()))?;
        Some((suffix, fs::read_to_string(path).unwrap()))
    };
    paths.iter().filter_map(sample).collect()
}

#[test]
fn every_case_and_example() {
    let samples = samples();
    assert!(samples.len() > 150);
    samples.iter().for_each(|(suffix, text)| _ = keeps_its_promises(suffix, text));
}

#[test]
fn random_layout_and_comments() {
    const FILLERS: &[&str] = &[
        " ",
        "\t  ",
        "\n",
        "\n\n\n    ",
        " % a\n",
        " // b ; }\n\n",
        "\n  // c\n",
        "/* d */",
        "\n/* e */ ",
        " /* f */\n",
        "\n\n/**\n     * g\n*/\n",
        " /* h\n   i */ ",
    ];
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let (mut tried, mut sound) = (0, 0);
    for (suffix, text) in samples() {
        for rarity in [3, 15] {
            let mut shuffled = String::new();
            for line in text.lines() {
                // Inside these, a filler would mostly make an error.
                let is_fragile = line.contains(['\'', '"', '%', '/']) || line.trim_start().starts_with('*');
                for part in line.split_inclusive([' ', ',', ';', '(', ')', '{', '}', '[', ']']) {
                    shuffled += part;
                    if !is_fragile && random.next_u32().is_multiple_of(rarity) {
                        shuffled += FILLERS[random.next_u32() as usize % FILLERS.len()];
                    }
                }
                shuffled.push(if is_fragile || !random.next_u32().is_multiple_of(rarity) { '\n' } else { ' ' });
            }
            tried += 1;
            if comments(suffix, &shuffled).is_some() {
                keeps_its_promises(suffix, &shuffled);
                sound += 1;
            }
        }
    }
    assert!(sound * 2 > tried, "only {sound} of {tried} programs had no errors");
}

#[test]
fn style() {
    let program = "// Top.\n\n\n\nInclude:a,b.2apl Interface:\n/**\n* One.\n*/\none(X),two
        Beliefs:p(1).p([ X , Y ],[a,b|T]):-X>Y+1,\\+q(K-V). % Why.
        r(X):-(X<0->long_name_of_a_predicate(X,negative,number),another_long_name(X);the_last_alternative_of_all(X),!).
        BeliefUpdates:{}Go(){gone}{at(X)}Move(X,Y){not at(X),at(Y)}
        Goals:a and b,c Plans:if B(a)then{x();y()}else z(),[skip]
        // About rules.
        PG-rules:<-true|{\nskip\n}
        goal(X)<-guard(X)|{send(somebody,inform,a_long_message(X));while B(waiting(X))&G(more)do{Wait();m.B(done)};skip}
        pcrules:go()<-N<=1|{if(a){+b;}else if(c)-d;else{skip;//Last.\n}}";
    let system = "a:b.2apl w : worker\n3@ world( size=[1,2] ,n = 3),other // Why.";
    insta::assert_snapshot!(keeps_its_promises("2apl", program) + "\n" + &keeps_its_promises("mas", system));
}

#[test]
fn white_space_that_matters_stays() {
    for (suffix, text) in [
        ("pl", "a(- 1, -1, -(1), - (1), 0' , \"a  b\").\n"),
        ("pl", "a :- \\+ (b, c), \\+(d), X = + .\n"),
        ("pl", "half(X, Y) :- Y is X // 2,\n  true.\n"),
        ("pl", "a(X) :- X>-1, not =(X, 2).\n"),
        ("2apl", "Beliefs:\n  a(X) :-\n    X is 4 // A comment.\n      .\n"),
        ("2apl", "Include:\n  my file.2apl, ../other.pl\n"),
        ("2apl", "PR-rules:\n  a(); Rest <- true | Rest\n  (b); Rest <- true | skip\n"),
        ("mas", "<apaplmas>\n\n\n <agent  name=\"a\" file=\"a\"/></apaplmas>"),
        ("pl", "a :-\n  (   b -> c\n  ;   d\n  ).\n"),
        ("2apl", ""),
    ] {
        assert_eq!(keeps_its_promises(suffix, text), text);
    }
}

#[test]
fn a_long_head_after_a_semicolon_stays_on_its_line() {
    let text = format!("PC-rules:\n  a <- true | b;\n  c({}X) <-\n      true | d\n", "Argument, ".repeat(12));
    assert_eq!(keeps_its_promises("2apl", &text), text);
}

#[test]
fn a_file_with_errors_gives_them() {
    assert_eq!(formatted("2apl", "Plans: a(").unwrap_err()[0].code, "syntax");
}

#[test]
fn long_and_deep_programs_fit_the_stack() {
    for text in [
        format!("Plans: {}skip", "if B(a) then b else ".repeat(5_000)),
        format!("Plans: {}skip{}", "[".repeat(990), "]".repeat(990)),
        format!("Beliefs: a :- {}b{}.", "f(".repeat(990), ")".repeat(990)),
        format!("Beliefs: a :- b{}.", ",b".repeat(20_000)),
    ] {
        let result = formatted("2apl", &text).unwrap();
        assert!(result.lines().count() > 1 && result.len() < 100 * text.len());
    }
}
