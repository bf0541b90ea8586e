//! Messages over standard input and output. The transport of `lsp-server` would end at the first malformed one.

use std::io::{self, BufRead, Read, Write};
use std::thread;

use lsp_server::{Connection, ErrorCode, Message};
use serde_json::{Value, json};

use crate::{Ending, Language, serve};

/// Serves one editor until it says `exit` or closes the input.
pub fn serve_standard_streams(languages: Vec<Language>) -> Ending {
    let (server, Connection { sender, receiver }) = Connection::memory();
    // The reader is never joined, because it may wait for input that does not come.
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(body) = read_body(&mut input) {
            let is_delivered = match parse(&body) {
                Ok(message) => sender.send(message).is_ok(),
                Err(refusal) => write_refusal(&refusal).is_ok(),
            };
            if !is_delivered {
                break;
            }
        }
    });
    let writer = thread::spawn(move || receiver.iter().try_for_each(|it| it.write(&mut io::stdout().lock())));
    let ending = serve(server, languages);
    if writer.join().is_ok() { ending } else { Ending::Abrupt }
}

/// Passes over anything before a length, so that the stream recovers from a broken header.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut bytes = vec![];
        input.read_until(b'\n', &mut bytes).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = vec![];
            return input.take(length).read_to_end(&mut body).ok().map(|_| body);
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Value> {
    let refusal = |id: &Value, code: ErrorCode, message: &str| json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } });
    let value: Value =
        serde_json::from_slice(body).map_err(|it| refusal(&Value::Null, ErrorCode::ParseError, &it.to_string()))?;
    let (id, is_answer) = (value.get("id").cloned(), value.get("result").or(value.get("error")).is_some());
    match serde_json::from_value(value) {
        Ok(message @ Message::Request(_)) => Ok(message),
        Ok(message @ Message::Notification(_)) if id.is_none() => Ok(message),
        Ok(message @ Message::Response(_)) if is_answer => Ok(message),
        _ => Err(refusal(&id.unwrap_or_default(), ErrorCode::InvalidRequest, "this is not a valid request")),
    }
}

/// A [`Message`] cannot hold the null id that the answer to an unreadable request has.
fn write_refusal(refusal: &Value) -> io::Result<()> {
    let (text, mut output) = (refusal.to_string(), io::stdout().lock());
    write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    output.flush()
}
