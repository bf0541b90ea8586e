//! What the server refuses.

use std::net::TcpStream;

use serde_json::json;

use crate::support::{COUNTER, Inspector, assert_has, call, exchange};

fn counter() -> Inspector {
    Inspector::start(&[COUNTER], "counter.2apl")
}

#[test]
fn only_the_page_itself_may_give_commands() {
    let inspector = counter();
    let port = inspector.port;
    let step = |headers: &str| {
        exchange(port, &format!("POST /api/step HTTP/1.1\r\n{headers}Content-Length: 2\r\n\r\n{{}}")).status
    };
    let (host, json) = (format!("Host: localhost:{port}\r\n"), "Content-Type: application/json\r\n");
    for foreign in [
        json.into(),
        format!("Host: example.org:{port}\r\n{json}"),
        format!("Host: localhost.example.org:{port}\r\n{json}"),
        format!("Host: localhost:1\r\n{json}"),
        format!("{host}Host: example.org\r\n{json}"),
        format!("{host}Origin: http://example.org\r\n{json}"),
        format!("{host}Origin: http://localhost:1\r\n{json}"),
        format!("{host}Origin: null\r\n{json}"),
        format!("{host}Sec-Fetch-Site: cross-site\r\n{json}"),
        format!("{host}Sec-Fetch-Site: same-site\r\n{json}"),
        format!("{host}Content-Type: text/plain\r\n"),
    ] {
        assert_eq!(step(&foreign), 403, "{foreign}");
    }
    assert_eq!(inspector.get("/api/step").status, 405);
    assert_eq!(exchange(port, "GET /trace.jsonl HTTP/1.1\r\nHost: example.org\r\n\r\n").status, 403);
    assert_eq!(inspector.status()["round"], 0);
    assert_eq!(step(&format!("{host}Origin: http://localhost:{port}\r\nSec-Fetch-Site: same-origin\r\n{json}")), 200);
    assert_eq!(inspector.status()["round"], 1);
}

#[test]
fn the_page_comes_with_a_strict_policy_and_nothing_else_is_served() {
    let inspector = counter();
    let page = inspector.get("/");
    assert_has(&page.head, "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self';");
    assert_has(&page.body, "<title>conatus");
    assert_eq!(inspector.get("/counter.2apl").status, 404);
    std::fs::write(inspector.folder.path().join("other.txt"), "private").unwrap();
    assert_has(inspector.refusal("source", json!({ "file": "other.txt" })), "has no file");
    assert_eq!(inspector.ask("source", json!({ "file": "counter.2apl" }))["text"], COUNTER.1);
}

#[test]
fn bad_requests_are_refused_and_the_server_goes_on() {
    let inspector = counter();
    let port = inspector.port;
    let _silent = TcpStream::connect(("127.0.0.1", port)).unwrap();
    assert_eq!(exchange(port, "\u{1}nonsense\r\n\r\n").status, 400);
    assert_eq!(exchange(port, &format!("GET /{} HTTP/1.1\r\n\r\n", "a".repeat(40_000))).status, 413);
    assert_eq!(exchange(port, "POST /api/step HTTP/1.1\r\nContent-Length: 999999999\r\n\r\n").status, 413);
    assert_eq!(exchange(port, "POST /api/step HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n").status, 400);
    let deep = "[".repeat(50_000);
    for (name, body) in [("jump", r#"{"round":-1}"#), ("run", r#"{"speed":0}"#), ("fly", "{}"), ("view", &deep)] {
        assert_eq!(call(port, "POST", &format!("/api/{name}"), body).status, 400, "{name}");
    }
    let query = json!({ "instance": "counter", "subject": "beliefs", "text": "f(".repeat(25_000) });
    assert_has(inspector.refusal("query", query), "cannot read");
    assert_eq!(inspector.view(json!({ "page": u64::MAX }))["scene"]["agents"]["page"], 0);
}

#[test]
fn a_request_cannot_add_an_agent() {
    let input = json!({ "do": "add-agent", "name": "second", "file": "counter.2apl", "environments": [] });
    assert_has(counter().refusal("input", input), "only a host can add an agent");
}
