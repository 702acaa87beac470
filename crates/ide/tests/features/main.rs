//! One `check` for each feature. In a fixture `$0` is the cursor, and `//- name` starts a file.

mod completion;
mod fixes;
mod fuzz;
mod hover;
mod navigation;
mod structure;
mod templates;
mod traces;

use adammc_analysis::{File, TextRange, TextSize};
use adammc_files::Files;
use adammc_ide::Edit;

/// An imported net with labels. The `#` is the place of a formula.
const LABELLED: &str = r#"//- n.apt
.places n1[label="start"] n2[label="n1"] .transitions a[label="check form"] b[label="check form"]
.flows a: {n1} -> {n2} b: {n1} -> {n2} .initial_marking {n1}
//- n.adam
net N from "n.apt" { spec s: # }"#;

struct Fixture {
    db: Files,
    /// The one with the cursor, or else the last.
    file: File,
    offset: TextSize,
}

impl Fixture {
    fn new(fixture: &str) -> Self {
        let mut db = Files::default();
        let (mut cursor, mut last) = (None, None);
        for (index, part) in fixture.split("//- ").enumerate() {
            let (name, text) =
                if index == 0 { ("main", part) } else { part.split_once('\n').unwrap() };
            if index > 0 || !fixture.starts_with("//- ") {
                let file = db.open(name.as_ref(), text.replace("$0", ""));
                cursor = cursor.or(text.find("$0").map(|offset| (file, offset as u32)));
                last = Some((file, 0));
            }
        }
        let (file, offset) = cursor.or(last).unwrap();
        Self { db, file, offset: offset.into() }
    }

    fn text(&self, range: TextRange) -> &str {
        &self.db.text(self.file)[range]
    }

    /// The text of each file that the edits touch, once they are made.
    fn apply(&self, edits: &[Edit]) -> String {
        let texts = edits.chunk_by(|a, b| a.file == b.file).map(|edits| {
            let mut text = self.db.text(edits[0].file).to_owned();
            for edit in edits.iter().rev() {
                text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
            }
            text
        });
        texts.collect()
    }

    /// The text of each file with `‹›` around these ranges.
    fn mark(&self, ranges: impl IntoIterator<Item = (File, TextRange)>) -> String {
        let marks = ranges.into_iter().map(|(file, range)| Edit {
            file,
            range,
            text: format!("‹{}›", &self.db.text(file)[range]),
        });
        self.apply(&marks.collect::<Vec<_>>())
    }
}
