//! The topology that a network's `from` leads to.

use std::sync::Arc;

use adammc_formats::{Error, MAX_FILE_BYTES, Topology, read_topology};
use adammc_network::SwitchId;
use adammc_syntax::{TextRange, TextSize};
use salsa::Database as Db;

use crate::source::Source;
use crate::{Code, Diagnostic, File, Location, Severity};

#[salsa::tracked]
pub(super) fn topology(db: &dyn Db, source: Source) -> Result<Arc<Topology>, Error> {
    let text = source.text(db);
    if text.len() > MAX_FILE_BYTES {
        let message = format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
        return Err(Error { message, range: 0..0 });
    }
    let topology = read_topology(text)?;
    // A link's rules and hops are named after its switches, which the file may name only once.
    let length = |switch: SwitchId| topology.switches[switch.index()].len();
    if topology.links.iter().map(|&(a, b)| length(a) + length(b)).sum::<usize>() > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        let message = format!("the names at the ends of its links pass the limit of {limit} MiB");
        return Err(Error { message, range: 0..0 });
    }
    Ok(Arc::new(topology))
}

/// At the `from` string: why the file is no topology, or what was lost in reading it.
pub(super) fn diagnostics(
    db: &dyn Db,
    source: Source,
    path: &str,
    range: TextRange,
) -> Vec<Diagnostic> {
    let relay = |inner: &Error, severity, message| {
        let [start, end] = [inner.range.start, inner.range.end].map(|it| TextSize::new(it as u32));
        let location = Location { file: File(source), range: TextRange::new(start, end) };
        let related = vec![(location, inner.message.clone())];
        Diagnostic { severity, related, ..Diagnostic::error(range, Code::Import, message) }
    };
    match topology(db, source) {
        Ok(topology) => {
            let warn = |it: &Error| relay(it, Severity::Warning, format!("in `{path}`: {it}"));
            topology.warnings.iter().map(warn).collect()
        }
        // The file may be any at all, so none of its text is shown without a reason.
        Err(error) if error.range == (0..0) => {
            vec![Diagnostic::error(range, Code::Import, format!("cannot import `{path}`: {error}"))]
        }
        Err(error) => {
            let before = source.text(db).get(..error.range.start).unwrap_or_default();
            let line = before.matches('\n').count() + 1;
            let message = format!("cannot import `{path}`: line {line}: {}", error.message);
            vec![relay(error, Severity::Error, message)]
        }
    }
}
