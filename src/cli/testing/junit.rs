//! The results as JUnit XML. It has no times, so the same tests give the same bytes.

use super::{Record, Suite, Verdict};

pub(super) fn document(suites: &[Suite]) -> String {
    let all = counts(suites.iter().flat_map(|suite| &suite.records));
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"conatus\" {all}>\n");
    for suite in suites {
        let file = attribute(&suite.path.to_string_lossy());
        xml += &format!("  <testsuite name=\"{file}\" {}>\n", counts(suite.records.iter()));
        for Record { name, verdict, headline, details } in &suite.records {
            xml += &format!("    <testcase name=\"{}\" classname=\"{file}\"", attribute(name));
            let element = match verdict {
                Verdict::Passed => {
                    xml += "/>\n";
                    continue;
                }
                Verdict::Failed => "failure",
                Verdict::Wrong => "error",
            };
            let (message, details) = (attribute(headline), text(details));
            xml += &format!(">\n      <{element} message=\"{message}\">{details}</{element}>\n    </testcase>\n");
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn counts<'a>(records: impl Iterator<Item = &'a Record> + Clone) -> String {
    let count = |verdict| records.clone().filter(|record| record.verdict == verdict).count();
    let (failures, errors) = (count(Verdict::Failed), count(Verdict::Wrong));
    format!("tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\"", records.clone().count())
}

/// A parser would turn a plain line break or tab in an attribute into a space.
fn attribute(raw: &str) -> String {
    text(raw).replace('"', "&quot;").replace('\n', "&#10;").replace('\t', "&#9;")
}

fn text(raw: &str) -> String {
    // XML has no way at all to write these.
    let is_forbidden = |it| matches!(it, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}');
    let allowed = raw.replace(is_forbidden, "\u{FFFD}");
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('\r', "&#13;")
}
