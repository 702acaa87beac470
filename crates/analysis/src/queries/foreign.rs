//! One error for a file that is in another format than its name or its start suggests.

use adammc_formats::foreign_format;
use adammc_syntax::{Dialect, TextRange, TextSize, sniff};
use salsa::Database as Db;

use super::{format, parse};
use crate::source::Source;
use crate::{Code, Diagnostic, Format};

/// `None` for any file that parses, and for one that may be ours with mistakes in it.
pub(super) fn refusal(db: &dyn Db, source: Source) -> Option<Diagnostic> {
    let text = source.text(db);
    if parse(db, source).as_ref().is_some_and(|parse| parse.errors().is_empty()) {
        return None;
    }
    let (message, bytes) = match foreign_format(text) {
        Some(error) => (error.message, error.range),
        None if format(db, source) != Format::Adam => return None,
        None => (misnamed(text)?.to_owned(), 0..0),
    };
    let [start, end] = [bytes.start, bytes.end].map(|offset| TextSize::new(offset as u32));
    Some(Diagnostic::error(TextRange::new(start, end), Code::ForeignFormat, message))
}

/// For a file that is named `.adam`.
fn misnamed(text: &str) -> Option<&'static str> {
    if adammc_formats::is_xml(text) && text.contains("<pnml") {
        Some("this is PNML, not `.adam`; give the file the extension `.pnml`")
    } else if sniff(text) == Some(Dialect::Apt) && text.contains(".places") {
        Some("this is the original tool's format, not `.adam`; give the file the extension `.apt`")
    } else {
        None
    }
}
