//! The lenses above each spec.

use serde_json::Value;
use tower_lsp::lsp_types::{CodeLens, Command};

use super::{View, to_json};
use crate::protocol::{DocumentRef, SpecRef, command};

impl View<'_> {
    pub(crate) fn lenses(&self) -> Vec<CodeLens> {
        let uri = &self.document.uri;
        let whole = to_json(&DocumentRef { uri: uri.clone() });
        let has_several = self.specs().nth(1).is_some();
        let mut lenses = Vec::new();
        for spec in self.specs() {
            let (model, name) = (spec.model.name().to_owned(), spec.info.name.clone());
            let this = to_json(&SpecRef { uri: uri.clone(), model, spec: name });
            let range = self.document.text.range(spec.info.name_range);
            let mut add = |title: &str, command: &str, argument: &Value| {
                let arguments = Some(vec![argument.clone()]);
                let command = Command::new(title.to_owned(), command.to_owned(), arguments);
                lenses.push(CodeLens { range, command: Some(command), data: None });
            };
            add(&spec.title(), command::CHECK, &this);
            if spec.problem.is_none() {
                continue;
            }
            match self.state.selection.shown().filter(|shown| shown.is_of(&spec)) {
                Some(shown) if shown.trace.last_step() > 0 => {
                    add("Step back", command::STEP_BACK, &whole);
                    let title =
                        format!("Step forward ({}/{})", shown.step, shown.trace.last_step());
                    add(&title, command::STEP_FORWARD, &whole);
                }
                None if spec.trace().is_some() => {
                    add("Show counterexample", command::SHOW_TRACE, &this);
                }
                _ => {}
            }
            if spec.is_running {
                add("Cancel", command::CANCEL, &this);
            } else {
                add("Check with ABC", command::CHECK_WITH_ABC, &this);
            }
            if has_several && std::ptr::eq(spec.info, &spec.model.specs()[0]) {
                add("Check all", command::CHECK_ALL, &whole);
            }
        }
        lenses
    }
}
