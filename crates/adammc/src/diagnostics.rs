//! Errors and warnings in the style of a compiler, and places in a text as `file:line:column`.

use std::cell::OnceCell;
use std::ops::Range;

use adammc_formats::printable;
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use line_index::{LineIndex, TextSize, WideEncoding};

use crate::terminal::{self, Reported};

/// Of a longer span, only this many lines are shown.
const LONGEST_SPAN: usize = 4;

/// A file, or the value of a flag.
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    lines: OnceCell<LineIndex>,
}

#[derive(Clone)]
pub(crate) struct Span<'a> {
    pub(crate) source: &'a Source,
    pub(crate) range: Range<usize>,
}

impl Source {
    pub(crate) fn new(name: impl ToString, text: impl Into<String>) -> Self {
        Self { name: name.to_string(), text: text.into(), lines: OnceCell::new() }
    }

    pub(crate) fn span(&self, range: impl Into<Range<usize>>) -> Span<'_> {
        Span { source: self, range: range.into() }
    }

    pub(crate) fn report(&self, error: adammc_formats::Error) -> Reported {
        show(Level::ERROR, None, &error.message, self.span(error.range), &[]);
        Reported
    }

    pub(crate) fn warn(&self, warning: &adammc_formats::Error) {
        show(Level::WARNING, None, &warning.message, self.span(warning.range.clone()), &[]);
    }

    /// Both count from 1, the column in characters.
    fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let lines = self.lines.get_or_init(|| LineIndex::new(&self.text));
        let position = lines.line_col(TextSize::new(offset as u32));
        let column = lines.to_wide(WideEncoding::Utf32, position).map_or(position.col, |p| p.col);
        (position.line as usize + 1, column as usize + 1)
    }
}

impl<'a> Span<'a> {
    pub(crate) fn text(&self) -> &'a str {
        &self.source.text[self.range.clone()]
    }

    pub(crate) fn position(&self) -> String {
        let (line, column) = self.source.line_and_column(self.range.start);
        format!("{}:{line}:{column}", self.source.name)
    }

    /// Only the lines in question, so that a message costs the same in a file of any size.
    fn snippet(&self, kind: AnnotationKind, label: Option<&str>) -> Snippet<'a, Annotation<'a>> {
        let text = &self.source.text;
        let start = text[..self.range.start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_count = self.text().lines().take(LONGEST_SPAN).count().max(1);
        let lines = text[start..].split_inclusive('\n').take(line_count);
        let end = start + lines.map(str::len).sum::<usize>();
        let marked = self.range.start - start..self.range.end.min(end) - start;
        // The renderer tames ASCII's control characters. The stand-in for the others is as long.
        let shown = text[start..end].replace(|c: char| c.is_control() && !c.is_ascii(), "¿");
        Snippet::source(shown)
            .line_start(self.source.line_and_column(start).0)
            .path(printable(&self.source.name))
            .annotation(kind.span(marked).label(label.map(|label| printable(label).into_owned())))
    }
}

pub(crate) fn show(
    level: Level,
    code: Option<&str>,
    message: &str,
    span: Span,
    related: &[(Span, &str)],
) {
    let title = level.primary_title(printable(message));
    let title = if let Some(code) = code { title.id(code) } else { title };
    let related = related.iter().map(|(at, why)| at.snippet(AnnotationKind::Context, Some(why)));
    let group = Group::with_title(title).element(span.snippet(AnnotationKind::Primary, None));
    terminal::print_error(&(Renderer::styled().render(&[group.elements(related)]) + "\n\n"));
}
