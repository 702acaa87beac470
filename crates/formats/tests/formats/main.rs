//! The readers and writers, through their public interface.

mod fuzz;
mod pnml;
mod properties;
mod round_trips;
mod text;
mod topology;
mod writers;

use std::fmt::Debug;

use adammc_formats::{Error, read_pnml, write_adam};

/// A PNML file whose one page holds `body`.
fn pnml_file(body: &str) -> String {
    format!("<pnml><net id='N'><page id='top'>{body}</page></net></pnml>")
}

/// The net of a PNML file, as `.adam`.
fn as_adam(pnml: &str) -> String {
    write_adam(&read_pnml(pnml).unwrap().net.into(), &[]).text
}

/// An error's message, and the text that it points at.
fn complaint<T: Debug>(text: &str, read: impl Fn(&str) -> Result<T, Error>) -> String {
    let error = read(text).unwrap_err();
    format!("{} @ {}", error.message, &text[error.range])
}
