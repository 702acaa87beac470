//! Reads and writes the user's files. One that exists is replaced whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use adammc_check::Control;
use adammc_formats::{Text, read_text};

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

pub(crate) fn write(path: &Path, content: &[u8]) -> Outcome<()> {
    let written = interrupt::guard(&Control::new(), || match fs::metadata(path) {
        Ok(old) if old.is_file() => replace(path, &old, content),
        _ => fs::write(path, content),
    });
    written.map_err(|cause| error(format!("cannot write {}: {cause}", path.display())))
}

/// Guards an input against an output of the same name.
pub(crate) fn refuse_overwrite(input: &Path, output: Option<&Path>) -> Outcome<()> {
    match (fs::canonicalize(input), output.map(fs::canonicalize)) {
        (Ok(from), Some(Ok(to))) if from == to => {
            Err(error(format!("the output would overwrite the input {}", input.display())))
        }
        _ => Ok(()),
    }
}

fn replace(path: &Path, old: &Metadata, content: &[u8]) -> io::Result<()> {
    // Renaming would succeed even on a file that we may not write.
    if old.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    File::options().write(true).open(path)?;
    // A link stays a link: it is its target that we replace.
    let target = fs::canonicalize(path)?;
    let mut new = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(&target))?;
    new.write_all(content)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only some users may give a file away.
        let _ = fchown(new.as_file(), None, Some(old.gid()));
        let _ = fchown(new.as_file(), Some(old.uid()), None);
    }
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(target)?;
    Ok(())
}
