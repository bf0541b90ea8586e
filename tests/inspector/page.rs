//! The page, as a person uses it.

use serde_json::json;

use crate::browser::Browser;
use crate::support::Inspector;

/// WebDriver's code for the key.
const ENTER: char = '\u{e007}';

#[test]
fn bomb_disposal_is_stepped_through_and_explained() {
    let inspector = Inspector::bombs("--at 59");
    let browser = Browser::open(&inspector);
    browser.see("#status", "after round 59.");
    browser.click(".agent[title=w1]");
    browser.click(".module[aria-label^=searching]");
    browser.see("#instance-name", "searching");
    browser.see("#source mark", "B");
    browser.see("#messages", "request start(blue, 0, 3)");

    browser.click("#step");
    browser.see("#status", "after round 60.");
    browser.see("#imports .new", "at([4,1])from blockworld");
    browser.see("#imports .gone", "at([4,0])");
    browser.click("#back");
    browser.see("#status", "after round 59.");
    browser.see("#imports", "at([4,0])from blockworld");

    browser.click("[data-term^='at([4,0])'] .why");
    browser.see("#answer", "imports at([4,0]) from blockworld");
    browser.see("#answer", "because w1 in blockworld#1 called sense()");
    browser.type_into("#question", &format!("world(Width, _, _){ENTER}"));
    browser.see("#answer", "Width = 16");

    browser.click("#picture svg");
    browser.see("#caption", "7 lying");
    browser.see("#furthest", "of 59");

    browser.click("[data-term^='at([4,0])'] .break");
    browser.see("#breakpoints", "at([4,0])");
    browser.click("#run");
    browser.see("#status", "Breakpoint in round 60");
    assert_eq!(browser.errors(), json!([]));
}

#[test]
fn markup_in_a_program_stays_text() {
    const MARKUP: &str = "<img src=x onerror=alert(1)>";
    let program = format!(
        "Beliefs: note('{MARKUP}').
         Goals: shown('{MARKUP}')
         Plans: print('{MARKUP}'); send(a, inform, '{MARKUP}'); B(seen('{MARKUP}'))"
    );
    let inspector = Inspector::start(&[("a.2apl", &program)], "a.2apl --at 9");
    let browser = Browser::open(&inspector);
    browser.click("#beliefs .why");
    for panel in ["#beliefs", "#goals", "#plans", "#source", "#output", "#messages", "#answer .outline", "#status"] {
        browser.see(panel, MARKUP);
    }
    assert_eq!(browser.count("img"), 0);
    assert_eq!(browser.errors(), json!([]));
}

#[test]
fn a_trader_is_shown_with_its_rules_and_a_chart() {
    let trader = include_str!("../../examples/stock-trader/trader.mst");
    let inspector = Inspector::start(&[("m.mas", "t : t.mst @market"), ("t.mst", trader)], "m.mas --at 9");
    let browser = Browser::open(&inspector);
    browser.see("#status", "after round 9.");
    browser.see("#source mark", "[{");
    browser.see("#picture title", "ore for 12 on day 1");
    assert_eq!(browser.errors(), json!([]));
}
