//! The manual's tables. A test that takes its list from one fails for a new row without a case.

use std::path::Path;

/// The cells of each row, of all tables on a page of `docs/` whose head starts with `head`.
pub(crate) fn rows(page: &str, head: &str) -> Vec<Vec<String>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(page);
    let text = std::fs::read_to_string(path).unwrap().replace('\r', "");
    let tables = text.split("\n\n").filter(|block| block.starts_with(head));
    let rows: Vec<_> = tables.flat_map(|table| table.lines().skip(2)).map(cells).collect();
    assert!(!rows.is_empty(), "{page} has no table that starts with {head}");
    rows
}

fn cells(row: &str) -> Vec<String> {
    let row = row.replace("\\|", "\0");
    row.split_terminator('|').skip(1).map(|cell| cell.trim().replace('\0', "|")).collect()
}

/// What stands between backticks.
pub(crate) fn code_in(text: &str) -> Vec<&str> {
    text.split('`').skip(1).step_by(2).collect()
}
