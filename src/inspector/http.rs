//! As much of HTTP/1.1 as one page needs: a connection carries one request, of bounded size, in bounded time.

use std::io::{self, Cursor, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

const LONGEST_HEAD: usize = 32 << 10;
const LONGEST_BODY: usize = 64 << 10;
const MOST_HEADERS: usize = 64;
const PATIENCE: Duration = Duration::from_secs(10);
const LINGERING: Duration = Duration::from_secs(1);

/// On every response. The page may load its own files and talk to this server, and may not parse text as markup.
const PROTECTIONS: &str = "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    Cross-Origin-Opener-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-store\r\n";

pub(super) struct Request {
    pub(super) method: String,
    /// Without its query.
    pub(super) path: String,
    headers: Vec<(String, String)>,
    pub(super) body: Vec<u8>,
}

pub(super) struct Response {
    status: Status,
    content_type: &'static str,
    length: u64,
    body: Box<dyn Read + Send>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Status {
    Ok,
    BadRequest,
    Forbidden,
    NotFound,
    MethodNotAllowed,
    TooLarge,
    Unprocessable,
    Unavailable,
}

impl Request {
    /// The error is what to answer.
    pub(super) fn read(stream: &TcpStream) -> Result<Request, Response> {
        let (mut bytes, deadline) = (Vec::new(), Instant::now() + PATIENCE);
        let incomplete = |_| Response::error(Status::BadRequest, "the request is incomplete");
        let mut request = loop {
            read_more(stream, &mut bytes, deadline).map_err(incomplete)?;
            if let Some(request) = Request::parse(&bytes)? {
                break request;
            }
        };
        let length = request.length()?;
        while request.body.len() < length {
            read_more(stream, &mut request.body, deadline).map_err(incomplete)?;
        }
        request.body.truncate(length);
        Ok(request)
    }

    /// Every value of a header, since it may be repeated.
    pub(super) fn header(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.headers.iter().filter(move |(given, _)| given.eq_ignore_ascii_case(name)).map(|(_, value)| value.trim())
    }

    /// `None` until the head is whole.
    fn parse(bytes: &[u8]) -> Result<Option<Request>, Response> {
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        let length = match head.parse(bytes) {
            Ok(httparse::Status::Complete(length)) if length <= LONGEST_HEAD => length,
            Ok(httparse::Status::Partial) if bytes.len() <= LONGEST_HEAD => return Ok(None),
            Ok(_) => return Err(Response::error(Status::TooLarge, "the headers are too long")),
            Err(error) => return Err(Response::error(Status::BadRequest, &error.to_string())),
        };
        let headers = head.headers.iter().map(|it| (it.name.into(), String::from_utf8_lossy(it.value).into()));
        Ok(Some(Request {
            method: head.method.unwrap_or_default().into(),
            path: head.path.and_then(|path| path.split('?').next()).unwrap_or_default().into(),
            headers: headers.collect(),
            body: bytes[length..].into(),
        }))
    }

    fn length(&self) -> Result<usize, Response> {
        let lengths: Vec<_> = self.header("content-length").map(str::parse::<usize>).collect();
        match (&lengths[..], self.header("transfer-encoding").next()) {
            ([], None) => Ok(0),
            (&[Ok(length)], None) if length <= LONGEST_BODY => Ok(length),
            ([Ok(_)], None) => Err(Response::error(Status::TooLarge, "the request is longer than 64 KiB")),
            _ => Err(Response::error(Status::BadRequest, "a body needs one Content-Length")),
        }
    }
}

impl Response {
    pub(super) fn new(content_type: &'static str, length: u64, body: impl Read + Send + 'static) -> Response {
        Response { status: Status::Ok, content_type, length, body: Box::new(body) }
    }

    pub(super) fn json(value: &Value) -> Response {
        let text = value.to_string();
        Response::new("application/json", text.len() as u64, Cursor::new(text))
    }

    pub(super) fn error(status: Status, message: &str) -> Response {
        Response { status, ..Response::json(&json!({ "error": message })) }
    }

    pub(super) fn send(mut self, mut stream: &TcpStream) -> io::Result<()> {
        let status = match self.status {
            Status::Ok => "200 OK",
            Status::BadRequest => "400 Bad Request",
            Status::Forbidden => "403 Forbidden",
            Status::NotFound => "404 Not Found",
            Status::MethodNotAllowed => "405 Method Not Allowed",
            Status::TooLarge => "413 Content Too Large",
            Status::Unprocessable => "422 Unprocessable Content",
            Status::Unavailable => "503 Service Unavailable",
        };
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {}\r\nContent-Length: {}\r\n{PROTECTIONS}Connection: close\r\n\r\n",
            self.content_type, self.length
        );
        stream.set_write_timeout(Some(PATIENCE))?;
        stream.set_nodelay(true)?;
        stream.write_all(head.as_bytes())?;
        io::copy(&mut self.body, &mut stream)?;
        stream.shutdown(Shutdown::Write)?;
        // To close with input unread would reset the connection, and the client might lose the answer.
        let deadline = Instant::now() + LINGERING;
        while read_more(stream, &mut Vec::new(), deadline).is_ok() {}
        Ok(())
    }
}

fn read_more(mut stream: &TcpStream, bytes: &mut Vec<u8>, deadline: Instant) -> io::Result<()> {
    let mut chunk = [0; 4096];
    stream.set_read_timeout(Some(deadline.checked_duration_since(Instant::now()).ok_or(io::ErrorKind::TimedOut)?))?;
    match stream.read(&mut chunk)? {
        0 => Err(io::ErrorKind::UnexpectedEof.into()),
        length => {
            bytes.extend_from_slice(&chunk[..length]);
            Ok(())
        }
    }
}
