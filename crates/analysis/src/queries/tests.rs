//! Which queries run again after an edit.

use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::Database;

const TEXT: &str = "
net One { marked place a; transition t: a -> a; spec s: G a; }
net Two { marked place b; transition u: b -> b; spec s: G b; }";

struct Watched {
    db: Database,
    log: Arc<Mutex<Vec<String>>>,
}

impl Watched {
    fn new() -> Self {
        let log = Arc::new(Mutex::new(Vec::new()));
        let writer = Arc::clone(&log);
        Self { db: Database::with_listener(move |query| writer.lock().unwrap().push(query)), log }
    }

    /// Sets the text, asks for the diagnostics of all files, and gives the per-model work done.
    fn edit(&mut self, path: &str, text: &str) -> Vec<&'static str> {
        self.db.open(Path::new(path), text.to_owned());
        for file in self.db.files() {
            self.db.diagnostics(file);
        }
        let log = std::mem::take(&mut *self.log.lock().unwrap());
        let stage = |query: &String| {
            ["lower_model", "lower_specs", "lint"].into_iter().find(|it| query.starts_with(it))
        };
        log.iter().filter_map(stage).collect()
    }
}

const ONE_MODEL: [&str; 3] = ["lower_model", "lower_specs", "lint"];

#[test]
fn comments_layout_and_order_lower_nothing() {
    let mut watched = Watched::new();
    assert_eq!(watched.edit("a.adam", TEXT).len(), 6);
    let commented = TEXT.replace("place a;", "place /* here */ a; // there\n");
    let swapped: String = TEXT.lines().rev().collect();
    for text in [commented, format!("/// Docs.\n{TEXT}"), TEXT.replace("G a", "□(a)"), swapped] {
        assert_eq!(watched.edit("a.adam", &text), [""; 0], "{text}");
    }
}

#[test]
fn an_edit_lowers_only_its_own_model() {
    let mut watched = Watched::new();
    watched.edit("a.adam", TEXT);
    let second_net = |db: &Database| Arc::clone(&db.models(db.files()[0])[1].model().unwrap().net);
    let before = second_net(&watched.db);
    for edited in ["place a, c;", "place a c;", "place a; {"] {
        assert_eq!(watched.edit("a.adam", &TEXT.replace("place a;", edited)), ONE_MODEL);
        assert!(Arc::ptr_eq(&before, &second_net(&watched.db)));
    }
}

#[test]
fn an_edit_outlines_only_its_own_model() {
    let mut watched = Watched::new();
    watched.edit("a.adam", TEXT);
    let file = watched.db.open(Path::new("a.adam"), TEXT.replace("place a;", "place a, c;"));
    let moved = watched.db.models(file)[1].name_range();
    assert_eq!(&watched.db.text(file)[moved], "Two");
    let log = watched.log.lock().unwrap();
    assert_eq!(log.iter().filter(|query| query.starts_with("outline_written")).count(), 1);
}

#[test]
fn an_edit_to_a_spec_leaves_the_net_alone() {
    let mut watched = Watched::new();
    watched.edit("a.adam", TEXT);
    for edited in ["G F a", "G (a &", "G a; spec other: t"] {
        assert_eq!(watched.edit("a.adam", &TEXT.replace("G a", edited)), ["lower_specs", "lint"]);
    }
}

#[test]
fn closed_files_leave_no_inputs_behind() {
    let mut db = Database::default();
    let files = ["a.adam", "b.apt"].map(|path| {
        let file = db.open(Path::new(path), TEXT.to_owned());
        db.close(Path::new(path));
        file
    });
    assert_eq!(files[0], files[1]);
    assert_eq!(db.files(), []);
}
