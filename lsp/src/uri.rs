//! Between `file:` URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

pub(crate) fn to_path(uri: &Uri) -> Option<PathBuf> {
    if !uri.scheme()?.as_str().eq_ignore_ascii_case("file") {
        return None;
    }
    let path = uri.path().as_estr().decode().into_string().ok()?;
    let host = uri.authority().map(|it| it.as_str()).filter(|host| !matches!(*host, "" | "localhost"));
    match host {
        Some(host) => cfg!(windows).then(|| format!("//{host}{path}").into()),
        None if cfg!(windows) => Some(path.trim_start_matches('/').into()),
        None => Some((*path).into()),
    }
}

pub(crate) fn from_path(path: &Path) -> Option<Uri> {
    let mut path = path.to_str()?.to_owned();
    if cfg!(windows) {
        let plain = path.trim_start_matches(r"\\?\").replace('\\', "/");
        path = plain.strip_prefix("UNC/").map_or_else(|| format!("/{plain}"), str::to_owned);
    }
    let mut uri = String::from("file://");
    for byte in path.bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) {
            uri.push(byte.into());
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri.parse().ok()
}
