//! `conatus repl`, fed from a file.

use std::fs::{self, File};

use crate::support::{Folder, Outcome, assert_has};

const SHOP: &str = "
Include: till
Interface: price(_, _), sold(_)
Beliefs: open.
Plans: create(till, spare)
PC-rules: message(From, request, _, _, quote(Item)) <- price(Item, Price) | print(quote(From, Price))";

const TILL: &str = "
Interface: price(_, _), sold(_)
Beliefs: price(tea, 3). price(pie, 5).
PG-rules: sold(Item) <- price(Item, _) and staffed | { print(selling(Item)); +sold(Item) }";

fn converse(script: impl AsRef<[u8]>) -> Outcome {
    let folder = Folder::with(&[("shop.2apl", SHOP), ("till.2apl", TILL)]);
    fs::write(folder.path("script"), script).unwrap();
    let mut command = folder.command("repl shop.2apl --limit inferences=10000");
    command.env("XDG_STATE_HOME", folder.path("state")).stdin(File::open(folder.path("script")).unwrap());
    let outcome = command.output().unwrap().into();
    assert!(!fs::exists(folder.path("state")).unwrap(), "a script leaves no history");
    outcome
}

#[track_caller]
fn answers(script: &str) -> String {
    let Outcome { status, output, errors } = converse(script);
    assert_eq!((status, errors.as_str()), (Some(0), ""));
    output
}

#[test]
fn queries_see_imports_and_change_nothing() {
    let script = "\u{feff}price(Item, N) and N > 3.\r\n% a comment\n\nopen\nassert(shut)\nshut\n:quit\nopen";
    assert_eq!(answers(script), "Item = pie, N = 5\ntrue\ntrue\nfalse\n");
    assert_eq!(converse(script.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), converse(script));
}

#[test]
fn solutions_come_a_page_at_a_time() {
    let page = |numbers: std::ops::Range<u32>| numbers.map(|number| format!("N = {number}\n")).collect::<String>();
    let expected = format!("{}... `;` shows more\n{}", page(1..11), page(11..21));
    assert_eq!(answers("numlist(1, 20, _Ns), member(N, _Ns)\n;"), expected);
}

#[test]
fn changes_wake_an_idle_system() {
    let output =
        answers(":run\n:adopt sold(tea)\n:use till#1\n:goal sold(X)\n:why-not sold(tea)\n:believe staffed\n:run");
    assert_has(&output, "X = tea\n");
    assert_has(&output, "`staffed`");
    assert_has(&output, "[shop] selling(tea)\nThe run ended");
    assert_eq!(answers(":forget open\nopen\n:adopt rich\n:drop rich\n:goal rich"), "false\nfalse\n");
    assert_eq!(answers("@ann :send shop request quote(pie)\n:step 2"), "[shop] quote(ann, 5)\nAfter round 2.\n");
}

#[test]
fn instances_are_listed_and_shown_even_if_inactive() {
    let output =
        answers(":step\n:agents\n:modules\n:show\n:why price(tea, _)\n:use spare\n:adopt rich\n:show\nprice(tea, N)");
    assert_has(&output, "shop\nshop\n  till#1 (till), included by shop\nInactive:\n  spare (till)\n");
    assert_has(&output, "  open\n  price(tea, 3)  (from till#1)\n");
    assert_has(&output, "shop imports `price(tea, 3)` from till#1");
    assert_has(&output, "spare (till) is inactive.\n");
    assert!(output.ends_with("Goals:\n  rich\nPlans: none\nN = 3\n"), "{output}");
}

#[test]
fn a_mistake_is_explained_and_the_rest_goes_on() {
    let mistakes = [
        (":stpe", "did you mean `:step`?"),
        (":step many", "`many` is not a number of rounds"),
        (":adopt", "write `:adopt GOAL`"),
        (":adopt sold(X)", "a goal cannot have variables"),
        (":adopt a or b", "a goal is atoms joined by `and`"),
        ("@nobody :modules", "no agent or module `nobody`"),
        (":use shpo", "did you mean `shop`?"),
        (":send shop", "write `:send NAME PERFORMATIVE CONTENT`"),
        (":forget price(tea, 3)", "shop has no such belief of its own"),
        (":drop rich", "shop has no such goal of its own"),
        (";", "no query has further solutions"),
        ("price(", "cannot read `price(`"),
        ("step 3", "commands start with a colon"),
        ("length(_, N), N < 0", "inferences"),
    ];
    let Outcome { status, output, errors } = converse(mistakes.map(|(line, _)| line).join("\n") + "\nopen");
    assert_eq!((status, output.as_str(), errors.lines().count()), (Some(1), "true\n", mistakes.len()), "{errors}");
    for (index, (error, (_, expected))) in errors.lines().zip(mistakes).enumerate() {
        assert_has(error, &format!("error: line {}: ", index + 1));
        assert_has(error, expected);
    }
}
