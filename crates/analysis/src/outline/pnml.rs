//! Puts a PNML file into the same form as the others.

use std::ops::Range;
use std::sync::Arc;

use adammc_formats::{PnmlNode, read_pnml};
use adammc_syntax::{TextRange, TextSize};

use super::{Annotations, Body, Builder, Definitions, ModelOutline, Options, Structure};
use crate::diagnostic::Findings;
use crate::{Code, Diagnostic, Format};

pub(crate) fn outline_pnml(text: &str, file_stem: &str) -> Result<ModelOutline, Diagnostic> {
    let pnml = read_pnml(text)
        .map_err(|error| Diagnostic::error(range(&error.range), Code::Pnml, error.message))?;
    let mut builder = Builder::for_model(TextRange::up_to(TextSize::of(text)));
    let name = if pnml.net.name.is_empty() { file_stem } else { &pnml.net.name };
    let name = builder.named(name, TextRange::default());
    let nodes = pnml.places.iter().chain(&pnml.transitions);
    let spans = nodes.map(|node| builder.span(range(&node.range))).collect();
    let mut findings = Findings::default();
    for warning in pnml.warnings {
        findings.warning(builder.span(range(&warning.range)), Code::Pnml, warning.message);
    }
    let annotations = Annotations {
        places: pnml.places.iter().map(label).collect(),
        transitions: pnml.transitions.iter().map(label).collect(),
        ..Annotations::default()
    };
    let structure = Structure {
        name,
        format: Format::Pnml,
        runs: Vec::new(),
        body: Body::Pnml(Arc::new(pnml.net), spans),
        annotations: Arc::new(annotations),
        skipped: Default::default(),
        findings,
    };
    Ok(ModelOutline { structure, definitions: Definitions::default(), ranges: builder.finish() })
}

/// As an option of `.apt`, whose strings hold no quote and no line break.
fn label(node: &PnmlNode) -> Options {
    let plain = node.label.iter().map(|label| label.replace('"', "'").replace(['\r', '\n'], " "));
    plain.map(|label| ("label".to_owned(), format!("\"{label}\""))).collect()
}

fn range(bytes: &Range<usize>) -> TextRange {
    TextRange::new(TextSize::new(bytes.start as u32), TextSize::new(bytes.end as u32))
}
