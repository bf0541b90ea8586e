//! A folder that is filled completely or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};

/// Unless it is kept, dropping it removes what it made, and nothing else.
#[derive(Debug)]
pub(super) struct NewFolder {
    root: PathBuf,
    files: Vec<PathBuf>,
    /// Each comes after its parent.
    folders: Vec<PathBuf>,
}

impl NewFolder {
    /// Makes the folder, or takes an empty one.
    pub(super) fn claim(root: &Path) -> anyhow::Result<NewFolder> {
        let mut folder = NewFolder { root: root.to_owned(), files: vec![], folders: vec![] };
        match fs::create_dir(root) {
            Ok(()) => folder.folders.push(root.to_owned()),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                let is_empty = fs::read_dir(root).is_ok_and(|mut entries| entries.next().is_none());
                ensure!(is_empty, "it exists already, and is not an empty folder");
            }
            Err(error) if error.kind() == ErrorKind::NotFound => bail!("the folder above it does not exist"),
            Err(error) => return Err(error.into()),
        }
        Ok(folder)
    }

    pub(super) fn add_folder(&mut self, name: &Path) -> io::Result<()> {
        let path = self.root.join(name);
        fs::create_dir(&path)?;
        self.folders.push(path);
        Ok(())
    }

    pub(super) fn add_file(&mut self, name: &Path, contents: &[u8]) -> io::Result<()> {
        let path = self.root.join(name);
        let mut file = File::create_new(&path)?;
        self.files.push(path);
        file.write_all(contents)
    }

    pub(super) fn keep(mut self) {
        self.files.clear();
        self.folders.clear();
    }
}

impl Drop for NewFolder {
    fn drop(&mut self) {
        self.files.iter().for_each(|file| _ = fs::remove_file(file));
        self.folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    }
}
