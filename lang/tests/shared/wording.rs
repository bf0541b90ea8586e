//! Snapshots of diagnostics, beside the files that cause them.

use conatus_source::{Diagnostic, Sources};

pub fn beside(files: &[(&str, &str)], sources: &Sources, diagnostics: &[Diagnostic]) -> String {
    assert_ne!(diagnostics, []);
    let texts = files.iter().map(|(path, text)| format!("----- {path}\n{text}"));
    let rendered = diagnostics.iter().map(|diagnostic| sources.render(diagnostic, false));
    texts.chain(["-----".to_owned()]).chain(rendered).collect::<Vec<_>>().join("\n")
}

/// One test for each case, through the caller's `shown`.
macro_rules! cases {
    ($($name:ident: $($path:literal = $text:expr),+;)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!(shown(&[$(($path, $text)),+]));
            });
        }
    )*};
}
pub(crate) use cases;
