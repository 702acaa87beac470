//! Quick fixes, the conversion of an `.apt` file, and commands for a client without lenses.

use adammc_analysis::TextRange;
use adammc_ide as ide;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::edits::workspace_edit;
use super::plan::unwritten_plans;
use super::{conversion, resolve};
use crate::checks::TrackedModel;
use crate::state::Spec;
use crate::views::{
    Snapshot, View, commands_at, net_diagnostic, plan_action, spec_diagnostics, text_diagnostic,
    waiting_packet,
};

pub(crate) fn code_actions(
    snapshot: &Snapshot,
    params: &CodeActionParams,
) -> Result<CodeActionResponse> {
    let view = snapshot.view(&params.text_document.uri)?;
    let range = view.document.text.offsets(params.range);
    let is_wanted = |kind: CodeActionKind| {
        let covers = |only: &CodeActionKind| {
            let rest = kind.as_str().strip_prefix(only.as_str());
            only.as_str().is_empty() || rest.is_some_and(|r| r.is_empty() || r.starts_with('.'))
        };
        params.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    let mut actions = Vec::new();
    let commands = match !snapshot.client.lenses && is_wanted(CodeActionKind::QUICKFIX) {
        true => commands_at(&view, range),
        false => Vec::new(),
    };
    let plan = plan_action(&view, range).filter(|_| is_wanted(CodeActionKind::QUICKFIX));
    if !snapshot.client.code_action_literals {
        let commands = plan.map(|(command, _)| command).into_iter().chain(commands);
        return Ok(commands.map(CodeActionOrCommand::Command).collect());
    }
    if is_wanted(CodeActionKind::QUICKFIX) {
        for fix in ide::fixes(snapshot.db, view.document.file, range) {
            let diagnostics = fix.diagnostic.iter().map(|d| text_diagnostic(&view, d)).collect();
            actions.extend(quick_fix(snapshot, &view, fix, diagnostics));
        }
        actions.extend(
            unwritten_plans(&view, range)
                .filter_map(|it| quick_fix(snapshot, &view, it, Vec::new())),
        );
        let models = view.state.models.iter();
        actions.extend(models.filter_map(|model| bounded_fix(snapshot, &view, model, range)));
        let fixes = view.specs().flat_map(|spec| {
            [fairness_fix, waiting_fix].map(|fix| fix(snapshot, &view, &spec, range))
        });
        for action in fixes.flatten() {
            if actions.iter().all(|other| other.edit != action.edit) {
                actions.push(action);
            }
        }
    }
    let commands = plan.into_iter().chain(commands.into_iter().map(|it| (it, Vec::new())));
    actions.extend(commands.map(|(command, diagnostics)| CodeAction {
        title: command.title.clone(),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(diagnostics).filter(|diagnostics| !diagnostics.is_empty()),
        command: Some(command),
        ..Default::default()
    }));
    if is_wanted(CodeActionKind::REFACTOR_REWRITE) {
        actions.extend(conversion::action(snapshot, &view));
    }
    if snapshot.client.resolves_edits {
        resolve::guard(snapshot, &mut actions);
    }
    Ok(actions.into_iter().map(CodeActionOrCommand::CodeAction).collect())
}

fn quick_fix(
    snapshot: &Snapshot,
    view: &View,
    fix: ide::Fix,
    diagnostics: Vec<Diagnostic>,
) -> Option<CodeAction> {
    Some(CodeAction {
        title: fix.title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(diagnostics).filter(|diagnostics| !diagnostics.is_empty()),
        edit: Some(workspace_edit(snapshot, &view.document.uri, fix.edits).ok()?),
        is_preferred: (fix.is_preferred && snapshot.client.preferred_actions).then_some(true),
        ..Default::default()
    })
}

/// Offered on the violated spec, and wherever its starved transitions are marked.
fn fairness_fix(
    snapshot: &Snapshot,
    view: &View,
    spec: &Spec,
    range: TextRange,
) -> Option<CodeAction> {
    let advice = spec.trace()?.fairness();
    let marks = advice.iter().map(|&(t, _)| view.in_document(spec.model, spec.model.transition(t)));
    marks.chain([spec.info.range]).find_map(|mark| mark.intersect(range))?;
    let fix = ide::make_fair(snapshot.db, spec.model, advice)?;
    quick_fix(snapshot, view, fix, spec_diagnostics(view, spec))
}

/// Offered on the place that gets a second token, and on the specs that this keeps from a verdict.
fn bounded_fix(
    snapshot: &Snapshot,
    view: &View,
    tracked: &TrackedModel,
    range: TextRange,
) -> Option<CodeAction> {
    let info = &tracked.info;
    let (_, fault) = view.net_fault(tracked)?;
    let specs = info.specs().iter().map(|spec| spec.range);
    let mut marks = specs.chain([view.in_document(info, info.place(fault.place))]);
    if !fault.is_mended_by_bounded(info.model()?) || marks.all(|it| it.intersect(range).is_none()) {
        return None;
    }
    let fix = ide::declare_bounded(snapshot.db, info)?;
    quick_fix(snapshot, view, fix, net_diagnostic(view, tracked).into_iter().collect())
}

fn waiting_fix(
    snapshot: &Snapshot,
    view: &View,
    spec: &Spec,
    range: TextRange,
) -> Option<CodeAction> {
    spec.info.range.intersect(range)?;
    let warning = waiting_packet(view, spec)?;
    quick_fix(snapshot, view, ide::drop_unmatched(snapshot.db, spec.model)?, vec![warning])
}
