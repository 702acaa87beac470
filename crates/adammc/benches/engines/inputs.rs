//! The models to measure.

use std::error::Error;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::ADAMMC;

pub(crate) struct Input {
    pub(crate) name: String,
    /// For `adammc check`.
    pub(crate) arguments: Vec<OsString>,
}

pub(crate) fn generate(folder: &Path) -> Result<Vec<Input>, Box<dyn Error>> {
    let mut recipes = Vec::new();
    for (switches, hops) in [(10, 3), (40, 6), (150, 15), (750, 50), (10_000, 200)] {
        for kind in ["", " --faulty", " --update parallel"] {
            recipes.push(format!("reroute --switches {switches} --hops {hops}{kind}"));
        }
    }
    recipes.extend([5, 20].map(|n| format!("switch-failure --switches {n}")));
    recipes.extend([2, 6].map(|n| format!("pipelines --upper {n} --lower {n}")));

    let mut inputs = Vec::new();
    for (index, name) in recipes.into_iter().enumerate() {
        let file = folder.join(format!("{index}.adam"));
        let status = Command::new(ADAMMC)
            .arg("generate")
            .args(name.split(' '))
            .arg("-o")
            .arg(&file)
            .status()?;
        if !status.success() {
            return Err(format!("`adammc generate {name}` failed").into());
        }
        inputs.push(Input { name, arguments: vec![file.into()] });
    }
    Ok(inputs)
}

pub(crate) fn in_folder(folder: &Path) -> Result<Vec<Input>, Box<dyn Error>> {
    let entries = folder.read_dir().map_err(|error| format!("{}: {error}", folder.display()))?;
    let mut paths =
        entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<PathBuf>>>()?;
    paths.sort();
    let has = |path: &Path, extension| {
        path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
    };

    let mut inputs = Vec::new();
    for path in &paths {
        if path.is_dir() {
            inputs.extend(in_folder(path)?);
        } else if has(path, "adam") || has(path, "apt") {
            inputs.push(Input { name: path.display().to_string(), arguments: vec![path.into()] });
        } else if has(path, "pnml") {
            inputs.extend(paths.iter().filter(|other| has(other, "xml")).map(|properties| Input {
                name: properties.display().to_string(),
                arguments: vec![path.into(), "--properties".into(), properties.into()],
            }));
        }
    }
    Ok(inputs)
}
