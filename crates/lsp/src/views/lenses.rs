//! The lenses above each spec and each update.

use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::{self as lsp, CodeLens};

use super::plan::plan_lenses;
use super::status::title;
use super::view::View;
use crate::protocol::Command;
use crate::state::Spec;

pub(crate) fn lenses(view: &View) -> Vec<CodeLens> {
    let has_several = view.specs().nth(1).is_some();
    let (mut seen, mut templates) = (FxHashSet::default(), FxHashSet::default());
    templates.extend(view.specs().map(|spec| spec.info.name_range).filter(|&it| !seen.insert(it)));
    let mut lenses = Vec::new();
    for spec in view.specs() {
        let range = view.document.text.range(spec.info.name_range);
        let mut commands = spec_commands(view, &spec);
        // The instances of a spec in a loop share one line.
        if templates.contains(&spec.info.name_range) {
            commands[0].title.insert_str(0, &format!("{}: ", spec.info.name));
        } else if spec.problem.is_some() && !spec.is_running {
            commands.push(Command::CheckWithAbc(view.spec_ref(&spec)).titled("Check with ABC"));
        }
        let is_first = std::ptr::eq(spec.info, &spec.model.specs()[0]);
        if has_several && is_first && spec.problem.is_some() {
            commands.push(Command::CheckAll(view.document_ref()).titled("Check all"));
        }
        let lens = |command| CodeLens { range, command: Some(command), data: None };
        lenses.extend(commands.into_iter().map(lens));
    }
    lenses.extend(plan_lenses(view));
    lenses
}

fn spec_commands(view: &View, spec: &Spec) -> Vec<lsp::Command> {
    let (this, whole) = (|| view.spec_ref(spec), || view.document_ref());
    let mut commands = vec![Command::Check(this()).titled(title(spec))];
    if spec.problem.is_none() {
        return commands;
    }
    match view.state.selection.shown().filter(|shown| shown.is_requested && shown.is_of(spec)) {
        Some(shown) if shown.trace.last_step() > 0 => {
            let forward = format!("Step forward ({}/{})", shown.step, shown.trace.last_step());
            commands.push(Command::StepBack(whole()).titled("Step back"));
            commands.push(Command::StepForward(whole()).titled(forward));
        }
        None if spec.trace().is_some() => {
            let title = if spec.holds() { "Show example" } else { "Show counterexample" };
            commands.push(Command::ShowTrace(this()).titled(title));
        }
        _ => {}
    }
    if spec.is_running {
        commands.push(Command::Cancel(this().into()).titled("Cancel"));
    }
    commands
}
