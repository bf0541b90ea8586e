//! The file that `--dump` names. It holds either what it held before or the whole dump.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::{io, process};

use anyhow::Context;

use super::output_file;
use crate::System;

#[derive(Debug)]
pub(super) struct DumpFile {
    path: PathBuf,
    /// Where the dump is written first. A pipe or a device has no such place, since it must not be replaced.
    draft: Option<PathBuf>,
}

impl DumpFile {
    /// Makes sure that the file can be written, so that a long run is not wasted. It leaves nothing behind.
    pub(super) fn prepare(path: &Path) -> anyhow::Result<DumpFile> {
        DumpFile::probe(path).with_context(|| failure(path))
    }

    pub(super) fn write(&self, system: &System) -> anyhow::Result<()> {
        let written = match &self.draft {
            Some(draft) => self.replace(draft, system).inspect_err(|_| _ = fs::remove_file(draft)),
            None => File::create(&self.path).and_then(|file| system.write_dump(file)),
        };
        written.with_context(|| failure(&self.path))
    }

    fn probe(path: &Path) -> anyhow::Result<DumpFile> {
        output_file::vet(path)?;
        let mut path = path.to_owned();
        match fs::metadata(&path) {
            Ok(metadata) if !metadata.is_file() => return Ok(DumpFile { path, draft: None }),
            Ok(_) => {
                File::options().append(true).open(&path)?;
                // A link stays a link.
                path = fs::canonicalize(path)?;
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error.into()),
        }
        let draft = path.with_file_name(format!(".conatus-dump-{}.tmp", process::id()));
        File::create_new(&draft)?;
        fs::remove_file(&draft)?;
        Ok(DumpFile { path, draft: Some(draft) })
    }

    fn replace(&self, draft: &Path, system: &System) -> io::Result<()> {
        let file = File::create_new(draft)?;
        if let Ok(metadata) = fs::metadata(&self.path) {
            file.set_permissions(metadata.permissions())?;
        }
        system.write_dump(file)?;
        fs::rename(draft, &self.path)
    }
}

fn failure(path: &Path) -> String {
    format!("cannot write the dump to `{}`", path.display())
}
