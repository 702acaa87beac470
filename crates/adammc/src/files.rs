//! Reads and writes the user's files. A write that fails leaves all as it was.

mod replace;

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use adammc_check::Control;
use adammc_formats::{Text, decode, read_text};

use self::replace::replace;
use crate::interrupt;
use crate::terminal::{self, Outcome, error};

pub(crate) fn read(path: &Path) -> Outcome<Text> {
    read_text(path).map_err(|cause| error(format!("cannot read {}: {cause}", path.display())))
}

/// Without a path, or with `-`, writes to standard output.
pub(crate) fn deliver(path: Option<&Path>, content: &[u8]) -> Outcome<()> {
    match path.filter(|&path| !["-", "/dev/stdout"].map(Path::new).contains(&path)) {
        Some(path) => write(path, content),
        None => terminal::print_file(content),
    }
}

/// Writes an output, whatever the file held before.
pub(crate) fn write(path: &Path, content: &[u8]) -> Outcome<()> {
    let written = match fs::metadata(path) {
        Ok(old) if old.is_file() => uninterrupted(|| replace(path, content, || Ok(()))),
        // A pipe may block for ever, so a signal must still end us.
        Ok(_) => fs::write(path, content),
        Err(_) => uninterrupted(|| create(path, content)),
    };
    written.map_err(|cause| error(format!("cannot write {}: {cause}", path.display())))
}

/// Puts `new` in place of `old` in the file's own encoding, unless the file no longer holds `old`.
pub(crate) fn rewrite(path: &Path, old: &str, new: &str) -> io::Result<()> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let unchanged = || match read_text(path).map_err(io::Error::other)? {
        Text { text, encoding } if text == old => Ok(encoding),
        _ => Err(io::Error::other("it has changed since it was read")),
    };
    let encoding = unchanged()?;
    if new == old {
        return Ok(());
    }
    // An encoding without a mark is guessed, and the guess must come out the same next time.
    let bytes = encoding.encode(new).filter(|it| decode(it).is_ok_and(|read| read.text == new));
    let bytes = bytes.ok_or_else(|| {
        io::Error::other("its encoding cannot hold the new text; save it as UTF-8")
    })?;
    uninterrupted(|| replace(path, &bytes, || unchanged().map(drop)))
}

/// Guards an input against an output that is the same file, by any of its names.
pub(crate) fn refuse_overwrite(input: &Path, output: Option<&Path>) -> Outcome<()> {
    match (identity(input), output.and_then(identity)) {
        (Some(from), Some(to)) if from == to => {
            Err(error(format!("the output would overwrite the input {}", input.display())))
        }
        _ => Ok(()),
    }
}

/// Each file once, by the first of its names.
pub(crate) fn distinct(paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut seen = HashSet::new();
    paths.iter().filter(|path| seen.insert(identity(path).ok_or(*path))).cloned().collect()
}

/// The same for all links to a regular file.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|it| (it.dev(), it.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok()
}

/// A signal waits for `work`, and a limit on the size of files becomes an error that it can undo.
fn uninterrupted(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    // SAFETY: ignoring a signal runs no code, and no other thread sets handlers.
    #[cfg(unix)]
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    interrupt::guard(&Control::new(), work)
}

fn create(path: &Path, content: &[u8]) -> io::Result<()> {
    let mut file = File::create(path)?;
    let written = file.write_all(content).and_then(|()| file.sync_all());
    drop(file);
    if written.is_err() {
        // The path may be a symbolic link that led nowhere, and that stays.
        let _ = fs::canonicalize(path).and_then(fs::remove_file);
    }
    written
}
