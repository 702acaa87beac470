//! Finds the workspace's files.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use adammc_analysis::Format;

/// A search of the workspace ends after this many directory entries.
const MOST_ENTRIES: usize = 50_000;
const MOST_FILES: usize = 2_000;
/// A larger file is only known while it is open or imported.
const LARGEST_FILE: u64 = 4 << 20;

/// The `.adam` and `.apt` files under some folders, shallowest first.
pub(super) fn model_files(folders: &[PathBuf]) -> Vec<PathBuf> {
    let mut pending: VecDeque<PathBuf> = folders.iter().cloned().collect();
    let (mut files, mut budget) = (Vec::new(), MOST_ENTRIES);
    while let Some(folder) = pending.pop_front() {
        for entry in folder.read_dir().into_iter().flatten().flatten().take(budget) {
            budget -= 1;
            let (name, path) = (entry.file_name(), entry.path());
            let name = name.to_string_lossy();
            if name.starts_with('.') || name == "node_modules" || name == "target" {
                continue;
            }
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                pending.push_back(path);
            } else if is_model(&path) {
                files.push(path);
            }
        }
    }
    files.truncate(MOST_FILES);
    files
}

fn is_model(path: &Path) -> bool {
    matches!(Format::from_extension(path), Some(Format::Adam | Format::Apt))
        && path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_FILE)
}
