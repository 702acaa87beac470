//! Writes a hover as Markdown or as plain text. In both, names stay text.

use adammc_syntax::{is_bare_name, quote};

/// The most names that a list shows.
pub(super) const MAX_LISTED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Markdown,
    Plain,
}

/// The text with a backslash before each character that Markdown could act on, on one line.
pub fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if character.is_ascii_punctuation() && !matches!(character, ',' | ';' | '\'' | '"') {
            escaped.push('\\');
        }
        escaped.push(if character.is_control() { ' ' } else { character });
    }
    escaped
}

/// More backticks than `text` has in a row.
fn fence(text: &str, shortest: usize) -> String {
    let longest_run = text.split(|character| character != '`').map(str::len).max();
    "`".repeat(shortest.max(longest_run.unwrap_or(0) + 1))
}

impl Style {
    pub(super) fn name(self, name: &str) -> String {
        // Quotes keep line breaks out, and a backtick from either end.
        self.code(&if is_bare_name(name) { name.into() } else { quote(name) })
    }

    /// A piece of `.adam`, on one line.
    pub(super) fn code(self, code: &str) -> String {
        let code = code.replace(['\r', '\n'], " ");
        let fence = if self == Style::Markdown { fence(&code, 1) } else { String::new() };
        format!("{fence}{code}{fence}")
    }

    pub(super) fn names<'a>(self, names: impl IntoIterator<Item = &'a str>) -> String {
        list(names, |name| self.name(name))
    }
}

/// The first few items with commas between them.
pub(super) fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(MAX_LISTED).map(show).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        rest => format!("{shown} and {rest} more"),
    }
}

pub(super) struct Markup {
    pub(super) style: Style,
    paragraphs: Vec<String>,
}

impl Markup {
    pub(super) fn new(style: Style) -> Self {
        Self { style, paragraphs: Vec::new() }
    }

    pub(super) fn code(&mut self, code: &str) {
        let fence = fence(code, 3);
        self.paragraph(match self.style {
            Style::Markdown => format!("{fence}adam\n{code}\n{fence}"),
            Style::Plain => code.to_owned(),
        });
    }

    /// Our own words, which hold no markup.
    pub(super) fn text(&mut self, text: &str) {
        self.paragraph(text.to_owned());
    }

    /// Words from a file that are not meant as Markdown.
    pub(super) fn foreign_text(&mut self, text: &str) {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        self.paragraph(if self.style == Style::Markdown { escape_markdown(&text) } else { text });
    }

    /// Each fact that has a value, as a list.
    pub(super) fn facts(&mut self, facts: &[(&str, String)]) {
        let known = facts.iter().filter(|(_, value)| !value.is_empty());
        let lines: Vec<_> = known.map(|(label, value)| format!("- {label}: {value}")).collect();
        self.paragraph(lines.join("\n"));
    }

    /// Text that is already in this style.
    pub(super) fn paragraph(&mut self, text: String) {
        if !text.is_empty() {
            self.paragraphs.push(text);
        }
    }

    pub(super) fn finish(self) -> String {
        self.paragraphs.join("\n\n")
    }
}
