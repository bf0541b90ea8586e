//! Headless Chromium, driven through ChromeDriver.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Inspector, call, eventually};

const REQUEST: &str = "this test needs Chromium, and `chromedriver` on the PATH or named by CHROMEDRIVER; \
    on Debian, run `sudo apt-get install chromium chromium-driver`";
/// The key under which WebDriver names an element.
const ELEMENT: &str = "element-6066-11e4-a52e-4f735466cecf";
const FLAGS: [&str; 9] = [
    "--headless",
    "--window-size=1280,860",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

pub struct Browser {
    driver: Child,
    port: u16,
    session: String,
    profile: TempDir,
}

impl Browser {
    pub fn open(inspector: &Inspector) -> Browser {
        let mut command = Command::new(std::env::var_os("CHROMEDRIVER").unwrap_or("chromedriver".into()));
        let mut driver = command.arg("--port=0").stdout(Stdio::piped()).spawn().expect(REQUEST);
        let port = BufReader::new(driver.stdout.as_mut().unwrap()).lines().find_map(|line| {
            line.ok()?.split_once("started successfully on port ")?.1.trim_end_matches('.').parse().ok()
        });
        let (port, profile) = (port.expect(REQUEST), tempfile::tempdir().unwrap());
        let mut browser = Browser { driver, port, session: String::new(), profile };
        browser.start_session();
        browser.post("url", json!({ "url": format!("http://127.0.0.1:{}/", inspector.port) })).unwrap();
        browser
    }

    /// Waits until some element that matches has this among its text.
    #[track_caller]
    pub fn see(&self, selector: &str, text: &str) {
        let script =
            "return [...document.querySelectorAll(arguments[0])].some(it => it.textContent.includes(arguments[1]))";
        eventually(&format!("`{text}` in `{selector}`"), || {
            (self.evaluate(script, json!([selector, text])) == true).then_some(())
        });
    }

    pub fn count(&self, selector: &str) -> Value {
        self.evaluate("return document.querySelectorAll(arguments[0]).length", json!([selector]))
    }

    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.act(selector, "click", json!({}));
    }

    #[track_caller]
    pub fn type_into(&self, selector: &str, text: &str) {
        self.act(selector, "clear", json!({}));
        self.act(selector, "value", json!({ "text": text }));
    }

    /// Uncaught exceptions, failed requests and breaches of the content security policy.
    pub fn errors(&self) -> Value {
        self.post("se/log", json!({ "type": "browser" })).unwrap()
    }

    fn start_session(&mut self) {
        let mut flags = FLAGS.map(String::from).to_vec();
        flags.push(format!("--user-data-dir={}", self.profile.path().display()));
        // Chromium does not start as root with its sandbox.
        #[cfg(unix)]
        if std::os::unix::fs::MetadataExt::uid(&self.profile.path().metadata().unwrap()) == 0 {
            flags.push("--no-sandbox".into());
        }
        let wishes = json!({ "goog:chromeOptions": { "args": flags }, "goog:loggingPrefs": { "browser": "SEVERE" } });
        let reply =
            call(self.port, "POST", "/session", &json!({ "capabilities": { "alwaysMatch": wishes } }).to_string());
        assert_eq!(reply.status, 200, "{REQUEST}\n{}", reply.body);
        self.session =
            serde_json::from_str::<Value>(&reply.body).unwrap()["value"]["sessionId"].as_str().unwrap().into();
    }

    /// It tries again, since the element may not be there yet, or may have been drawn anew.
    #[track_caller]
    fn act(&self, selector: &str, action: &str, fields: Value) {
        eventually(&format!("`{selector}`"), || {
            let element = self.post("element", json!({ "using": "css selector", "value": selector })).ok()?;
            self.post(&format!("element/{}/{action}", element[ELEMENT].as_str()?), fields.clone()).ok()
        });
    }

    fn evaluate(&self, script: &str, arguments: Value) -> Value {
        self.post("execute/sync", json!({ "script": script, "args": arguments })).unwrap()
    }

    fn post(&self, path: &str, fields: Value) -> Result<Value, String> {
        let reply = call(self.port, "POST", &format!("/session/{}/{path}", self.session), &fields.to_string());
        if reply.status != 200 {
            return Err(reply.body);
        }
        Ok(serde_json::from_str::<Value>(&reply.body).unwrap()["value"].take())
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Ending the session ends Chromium, which killing the driver would not.
        if !self.session.is_empty() && matches!(self.driver.try_wait(), Ok(None)) {
            call(self.port, "DELETE", &format!("/session/{}", self.session), "");
        }
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}
