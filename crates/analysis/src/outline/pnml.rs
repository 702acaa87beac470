//! Puts a PNML file into the same form as the others.

use std::ops::Range;
use std::sync::Arc;

use adammc_formats::read_pnml;
use adammc_syntax::{TextRange, TextSize};

use super::{Body, Builder, ModelOutline, Structure};
use crate::diagnostic::Findings;
use crate::{Code, Diagnostic, Format};

pub(crate) fn outline_pnml(text: &str, file_stem: &str) -> Result<ModelOutline, Diagnostic> {
    let mut pnml = read_pnml(text)
        .map_err(|error| Diagnostic::error(range(&error.range), Code::Pnml, error.message))?;
    let mut builder = Builder::for_model(TextRange::up_to(TextSize::of(text)));
    if pnml.net.name.is_empty() {
        file_stem.clone_into(&mut pnml.net.name);
    }
    let name = builder.named(&pnml.net.name, range(&pnml.range));
    let nodes = pnml.places.iter().chain(&pnml.transitions);
    let spans = nodes.map(|node| builder.span(range(node))).collect();
    let mut findings = Findings::default();
    for warning in pnml.warnings {
        findings.warning(builder.span(range(&warning.range)), Code::Pnml, warning.message);
    }
    let structure = Structure {
        name,
        format: Format::Pnml,
        constants: Vec::new(),
        runs: Vec::new(),
        body: Body::Pnml(Arc::new(pnml.net), spans),
        annotations: Arc::default(),
        skipped: Default::default(),
        is_incomplete: false,
        empty_range: None,
        findings,
    };
    Ok(ModelOutline {
        structure: structure.into(),
        definitions: Arc::default(),
        spent: builder.spent(),
        ranges: builder.finish(),
    })
}

fn range(bytes: &Range<usize>) -> TextRange {
    TextRange::new(TextSize::new(bytes.start as u32), TextSize::new(bytes.end as u32))
}
