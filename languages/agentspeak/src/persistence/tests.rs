use std::io;
use std::sync::{Arc, Mutex};

use conatus_source::{MemoryFiles, NoStorage, SharedSources};

use super::*;
use crate::write::show;

impl Storage for Saved {
    fn save(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.0.lock().unwrap().push((path.into(), String::from_utf8(bytes.into()).unwrap()));
        Ok(())
    }
}

#[derive(Default)]
struct Saved(Mutex<Vec<(PathBuf, String)>>);

/// An error comes with its place.
fn open(agent: &str, text: &str) -> Result<(BeliefFile, Vec<Clause>), String> {
    let sources = SharedSources::default();
    let mut loader = Loader::new(Arc::new(MemoryFiles::new().with("p/a.bb", text)), sources.clone(), Limits::default());
    loader.set_base("p");
    BeliefFile::open(&loader, agent.into(), &Limits::default()).map_err(|errors| {
        let place = errors[0].span.map(|span| sources.with(|sources| sources.location(span)));
        format!("{}: {}", place.unwrap_or_default(), errors[0].message)
    })
}

fn saved_again(text: &str) -> String {
    let ((file, beliefs), saved) = (open("a", text).unwrap(), Saved::default());
    file.save(&saved, beliefs).unwrap();
    let [(path, text)] = &saved.0.into_inner().unwrap()[..] else { panic!("one file is saved") };
    assert_eq!(path, Path::new("p/a.bb"));
    text.clone()
}

#[test]
fn format_1_is_read_and_written() {
    let sample = include_str!("format-1.bb");
    let (_, beliefs) = open("a", sample).unwrap();
    let note = "note(\"two\nlines\",\"C:\\\",Infinity)[source(ann)[source(bo)],urgent]";
    assert_eq!(show(&beliefs[1].term, &[]).to_string(), note);
    assert_eq!(show(&beliefs[3].term, &[]).to_string(), "#main_1_own::secret(A(1))[source(self)]");
    assert_eq!(saved_again(sample), sample);
}

#[test]
fn a_file_without_the_heading_is_read_and_percepts_are_not_saved() {
    let text = "// another comment\nseen[source(percept)].\nboth[source(percept),source(self)].\n";
    assert_eq!(saved_again(text), "// Beliefs saved by conatus, format 1\nboth[source(self)].\n");
}

#[test]
fn an_agent_without_a_file_starts_with_nothing() {
    let (file, beliefs) = open("b", "").unwrap();
    assert!(beliefs.is_empty());
    let error = file.save(&NoStorage, beliefs).unwrap_err();
    assert!(error.message.ends_with("b.bb`: this run has nowhere to save files"), "{}", error.message);
}

#[test]
fn a_file_that_cannot_be_used_gives_an_error_with_its_place() {
    for (agent, text, start) in [
        ("a", "p(1).\nq(2]).\n", "a.bb:2:4: "),
        ("a", "p.\n{ include(\"x.asl\") }\n", "a.bb:2:1: only beliefs and rules can be saved"),
        ("a", "// Beliefs saved by conatus, format 2\n", "a.bb:1:37: these beliefs are in a format"),
        ("../a", "", "`../a.bb` is not the name of a file"),
    ] {
        let error = open(agent, text).unwrap_err();
        assert!(error.contains(start), "{error}");
    }
}
