//! The real file system: the one place in the core crates that does input and output.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

use std::ffi::OsString;
use std::fs;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Files, Storage};

/// The files of this machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        // Merely opening a pipe can block for ever, so look first.
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        if !metadata.is_file() {
            return Err(io::Error::new(ErrorKind::InvalidInput, "it is a pipe or a device, not an ordinary file"));
        }
        if metadata.len() > most {
            return Err(ErrorKind::FileTooLarge.into());
        }
        // The file may have grown since, and some file systems report no length.
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        fs::File::open(path)?.take(most.saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > most { Err(ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
    }

    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path)
    }
}

impl Storage for Disk {
    fn save(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        static DRAFTS: AtomicU64 = AtomicU64::new(0);
        // A symbolic link stays a link.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&path).ok();
        if let Some(metadata) = &existing {
            if !metadata.is_file() {
                return Err(io::Error::new(ErrorKind::InvalidInput, "it is not an ordinary file"));
            }
            // Renaming would succeed even where the file itself may not be written.
            fs::File::options().append(true).open(&path)?;
        }
        let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
        let draft = path.with_file_name(format!(".conatus-save-{}-{number}.tmp", std::process::id()));
        let mut file = fs::File::create_new(&draft)?;
        let written = existing.map_or(Ok(()), |metadata| file.set_permissions(metadata.permissions()));
        let written = written.and_then(|()| file.write_all(bytes)).and_then(|()| file.sync_all());
        drop(file);
        written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| _ = fs::remove_file(&draft))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn saving_replaces_a_file_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.bb");
        for text in ["the first", "next"] {
            Disk.save(&path, text.as_bytes()).unwrap();
            assert_eq!(Disk.read(&path, 100).unwrap(), text.as_bytes());
        }
        assert_eq!(Disk.save(folder.path(), b"").unwrap_err().kind(), ErrorKind::InvalidInput);
        assert_eq!(Disk.list(folder.path()).unwrap(), ["a.bb"]);
    }
}
