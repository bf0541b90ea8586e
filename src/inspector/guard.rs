//! Keeping other sites out. Any page in the same browser can send requests to loopback.

use super::http::Request;

/// Says why a request is refused, if it is.
pub(super) fn admit(request: &Request, port: u16) -> Result<(), &'static str> {
    // A foreign name that has been made to resolve to loopback shows in the Host header.
    let host = match request.header("host").collect::<Vec<_>>()[..] {
        [host] if is_own(host, port) => host,
        _ => return Err("the Host header must name 127.0.0.1 or localhost, with the inspector's port"),
    };
    let is_foreign = request.header("origin").any(|origin| origin.strip_prefix("http://") != Some(host))
        || request.header("sec-fetch-site").any(|site| !matches!(site, "same-origin" | "none"));
    if is_foreign {
        return Err("requests from other sites are refused; paste the address into the address bar");
    }
    // No form can send this type, and a foreign script would first need a permission that is never given.
    let is_json = request.header("content-type").any(|it| it.split(';').next() == Some("application/json"));
    if request.method == "POST" && !is_json {
        return Err("a command must have the type application/json");
    }
    Ok(())
}

fn is_own(host: &str, port: u16) -> bool {
    let (name, given) = host.split_once(':').unwrap_or((host, "80"));
    (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && given == port.to_string()
}
