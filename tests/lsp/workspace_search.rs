//! Which closed files a search of the workspace reads.

use serde_json::json;

use crate::support::*;

fn files_with(editor: &mut Editor, query: &str) -> Vec<String> {
    let symbols = editor.request("workspace/symbol", json!({ "query": query }));
    each(&symbols, "/location/uri").into_iter().map(String::from).collect()
}

#[test]
fn hidden_folders_dependencies_and_large_files_are_passed_over() {
    let mut editor = Editor::new("");
    for folder in ["models", ".hidden", "node_modules", "target"] {
        std::fs::create_dir(editor.path(folder)).unwrap();
        editor.write(&format!("{folder}/post.adam"), POST);
    }
    editor.write("large.adam", &format!("{POST}//{}", " ".repeat(4 << 20)));
    assert_eq!(files_with(&mut editor, "arrives"), [editor.uri_of("models/post.adam")]);
}

#[test]
fn a_search_reads_two_thousand_files_at_most() {
    let mut editor = Editor::new("");
    // One answer has room for 256 symbols, so the files are asked for in groups.
    let names = ["B", "C", "D", "H", "J", "K", "L", "M"];
    for (number, name) in names.iter().cycle().take(2001).enumerate() {
        std::fs::write(editor.path(&format!("{number}.adam")), format!("net {name} {{}}")).unwrap();
    }
    let found = names.map(|query| files_with(&mut editor, query).len());
    assert_eq!(found.iter().sum::<usize>(), 2000);
}

#[test]
fn references_to_an_imported_name_are_found_in_closed_files() {
    let mut editor = Editor::new("");
    editor.write("ferry.apt", FERRY);
    editor.write("closed.adam", "net Closed from \"ferry.apt\" { spec s: F cross; }");
    editor.edit(0..0, "net Open from \"ferry.apt\" { spec s: G cross; }");
    let references = editor.ask_at("references", "G $0cross");
    let mut files = each(&references, "/uri");
    files.sort_unstable();
    files.dedup();
    assert_eq!(files, ["closed.adam", "ferry.apt", "main.adam"].map(|name| editor.uri_of(name)));
}
