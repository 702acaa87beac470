//! Where the planner is offered.

use adammc_analysis::{ModelInfo, TextRange};
use adammc_ide as ide;
use tower_lsp::lsp_types::{self as lsp, CodeLens};

use super::diagnostics::spec_diagnostics;
use super::view::View;
use crate::protocol::{CancelParams, Command, ModelRef};
use crate::state::Spec;

pub(crate) const PLAN_TITLE: &str = "Find a safe update order";

impl View<'_> {
    /// The keyword and the whole item of an update with changes, in a network without errors.
    pub(crate) fn update_item(&self, info: &ModelInfo) -> Option<(TextRange, TextRange)> {
        info.model()?.encoding.as_ref()?.network.update.changes().next()?;
        let keyword = ide::update_keyword(&self.db.syntax(self.document.file)?, info)?;
        Some((keyword.text_range(), keyword.parent()?.text_range()))
    }

    fn plan_command(&self, info: &ModelInfo) -> lsp::Command {
        let (uri, model) = (self.document.uri.clone(), info.name().to_owned());
        if self.state.busy_models.contains(&model) {
            Command::Cancel(CancelParams::Document(self.document_ref())).titled("Cancel planning")
        } else {
            Command::Plan(ModelRef { uri, model }).titled(PLAN_TITLE)
        }
    }

    fn models_with_specs(&self) -> impl Iterator<Item = &ModelInfo> {
        self.state.models.iter().map(|model| &model.info).filter(|info| !info.specs().is_empty())
    }
}

pub(super) fn plan_lenses<'a>(view: &'a View) -> impl Iterator<Item = CodeLens> + 'a {
    view.models_with_specs().filter_map(|info| {
        let range = view.document.text.range(view.update_item(info)?.0);
        Some(CodeLens { range, command: Some(view.plan_command(info)), data: None })
    })
}

/// The command for the network whose update or violated spec is in the range, and the diagnostics
/// that it would settle.
pub(crate) fn plan_action(
    view: &View,
    range: TextRange,
) -> Option<(lsp::Command, Vec<lsp::Diagnostic>)> {
    let is_here = |other: TextRange| other.intersect(range).is_some();
    view.models_with_specs().filter(|info| is_here(info.range())).find_map(|info| {
        let is_violated_here = |spec: &Spec| {
            let is_violated = spec.report().is_some_and(|it| it.verdict.holds() == Some(false));
            is_violated && spec.model.name() == info.name() && is_here(spec.info.range)
        };
        let (violated, (_, update)) =
            (view.specs().find(is_violated_here), view.update_item(info)?);
        let diagnostics = violated.iter().flat_map(|spec| spec_diagnostics(view, spec));
        (violated.is_some() || is_here(update))
            .then(|| (view.plan_command(info), diagnostics.collect()))
    })
}
