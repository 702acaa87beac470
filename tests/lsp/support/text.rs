//! Positions as an editor counts them, written apart from the server's code.

use serde_json::{Value, json};

use super::{items, string};

pub(crate) struct Text {
    pub(crate) string: String,
    is_utf8: bool,
}

impl Text {
    pub(crate) fn new(string: &str, is_utf8: bool) -> Self {
        Self { string: string.to_owned(), is_utf8 }
    }

    #[track_caller]
    pub(crate) fn find(&self, piece: &str) -> usize {
        self.string.find(piece).unwrap_or_else(|| panic!("`{piece}` is not in the text"))
    }

    pub(crate) fn position(&self, offset: usize) -> Value {
        let before = &self.string[..offset];
        let line = before.rsplit('\n').next().unwrap();
        let character = if self.is_utf8 { line.len() } else { line.encode_utf16().count() };
        json!({ "line": before.matches('\n').count(), "character": character })
    }

    pub(crate) fn range(&self, range: std::ops::Range<usize>) -> Value {
        json!({ "start": self.position(range.start), "end": self.position(range.end) })
    }

    /// Panics unless the position is exactly at a character.
    pub(crate) fn offset(&self, position: &Value) -> usize {
        let line = position["line"].as_u64().unwrap() as usize;
        let start: usize = self.string.split_inclusive('\n').take(line).map(str::len).sum();
        let mut offsets =
            (start..=self.string.len()).filter(|&at| self.string.is_char_boundary(at));
        offsets.find(|&at| self.position(at) == *position).expect("a position in the text")
    }

    pub(crate) fn slice(&self, range: &Value) -> &str {
        &self.string[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    /// `3:send` for a range on line 3, counted from 0.
    pub(crate) fn show(&self, range: &Value) -> String {
        format!("{}:{}", range["start"]["line"], self.slice(range))
    }

    /// Shows the range at a JSON pointer in each item of a list.
    pub(crate) fn show_each(&self, list: &Value, pointer: &str) -> Vec<String> {
        items(list).iter().map(|item| self.show(item.pointer(pointer).unwrap())).collect()
    }

    pub(crate) fn with_edits(&self, edits: &Value) -> String {
        let offset = |edit: &Value, end: &str| self.offset(&edit["range"][end]);
        let mut edits: Vec<&Value> = items(edits).iter().collect();
        edits.sort_by_key(|edit| offset(edit, "start"));
        let mut edited = self.string.clone();
        for edit in edits.into_iter().rev() {
            edited.replace_range(
                offset(edit, "start")..offset(edit, "end"),
                string(&edit["newText"]),
            );
        }
        edited
    }
}
