//! From text to models and diagnostics, through the public API.

mod diagnostics;
mod limits;
mod lowering;
mod networks;
mod properties;
mod templates;

use std::fmt::Write;

use adammc_analysis::{Database, Diagnostic, File, ModelInfo};

/// The format is told from the content.
fn open(text: &str) -> (Database, File) {
    let mut db = Database::default();
    let file = db.open("fixture".as_ref(), text.to_owned());
    (db, file)
}

/// The first model of a text without errors.
fn model(text: &str) -> ModelInfo {
    let (db, file) = open(text);
    assert_eq!(db.diagnostics(file).iter().find(|it| it.is_error()), None);
    db.models(file)[0].clone()
}

fn render(text: &str, diagnostics: &[Diagnostic]) -> String {
    let mut report = String::new();
    for Diagnostic { range, severity, code, message, .. } in diagnostics {
        writeln!(report, "{severity:?} {} ‹{}›: {message}", code.as_str(), &text[*range]).unwrap();
    }
    report
}

/// The diagnostics, and which specs can be checked all the same.
fn report(db: &Database, file: File) -> String {
    let specs = db.models(file).iter().flat_map(ModelInfo::specs);
    let checkable: Vec<_> = specs.filter(|it| it.formula.is_some()).map(|it| &*it.name).collect();
    let diagnostics = render(db.text(file), db.diagnostics(file));
    format!("{diagnostics}checkable: [{}]\n", checkable.join(", "))
}
