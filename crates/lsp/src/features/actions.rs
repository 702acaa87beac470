//! Quick fixes, and the conversion of an `.apt` file.

use adammc_analysis::TextRange;
use adammc_ide as ide;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::server::Server;
use crate::views::{Spec, View};

impl Server {
    pub(crate) fn code_actions(&self, params: &CodeActionParams) -> Result<CodeActionResponse> {
        let view = self.view(&params.text_document.uri)?;
        let range = view.document.text.offsets(params.range);
        let is_wanted = |kind: CodeActionKind| {
            let covers = |only: &CodeActionKind| {
                let rest = kind.as_str().strip_prefix(only.as_str());
                only.as_str().is_empty() || rest.is_some_and(|r| r.is_empty() || r.starts_with('.'))
            };
            self.client.code_action_literals
                && params.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
        };
        let mut actions = Vec::new();
        if is_wanted(CodeActionKind::QUICKFIX) {
            for fix in ide::fixes(&self.workspace.db, view.document.file, range) {
                let diagnostics = fix.diagnostic.iter().map(|d| view.text_diagnostic(d)).collect();
                actions.push(self.quick_fix(fix, diagnostics));
            }
            for action in view.specs().filter_map(|spec| self.fairness_fix(&view, &spec, range)) {
                if actions.iter().all(|other| other.edit != action.edit) {
                    actions.push(action);
                }
            }
        }
        if is_wanted(CodeActionKind::REFACTOR_REWRITE) {
            actions.extend(self.conversion(&view));
        }
        Ok(actions.into_iter().map(CodeActionOrCommand::CodeAction).collect())
    }

    fn quick_fix(&self, fix: ide::Fix, diagnostics: Vec<Diagnostic>) -> CodeAction {
        CodeAction {
            title: fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(diagnostics).filter(|diagnostics| !diagnostics.is_empty()),
            edit: Some(self.workspace_edit(fix.edits)),
            is_preferred: (fix.is_preferred && self.client.preferred_actions).then_some(true),
            ..Default::default()
        }
    }

    /// Offered on the violated spec, and wherever its starved transitions are marked.
    fn fairness_fix(&self, view: &View, spec: &Spec, range: TextRange) -> Option<CodeAction> {
        let (starved, net) = (spec.trace()?.starved(), &spec.problem?.subject.model.net);
        let marks = starved.iter().map(|&t| view.in_document(spec.model, spec.model.transition(t)));
        if starved.is_empty()
            || marks.chain([spec.info.range]).all(|r| r.intersect(range).is_none())
        {
            return None;
        }
        let mut edits = Vec::new();
        for &transition in starved {
            edits.extend(ide::make_weakly_fair(&self.workspace.db, spec.model, transition)?.edits);
        }
        let names: Vec<&str> = starved.iter().map(|&t| net[t].name.as_str()).collect();
        let title = format!("Make `{}` weakly fair", names.join("`, `"));
        let fix = ide::Fix { title, edits, diagnostic: None, is_preferred: true };
        Some(self.quick_fix(fix, view.spec_diagnostics(spec)))
    }

    fn conversion(&self, view: &View) -> Option<CodeAction> {
        if !self.client.creates_files || !view.document.is_on_disk {
            return None;
        }
        let conversion = ide::convert_to_adam(&self.workspace.db, view.document.file)?;
        // The edit inserts its text, which would spoil a file that is already there.
        let stem = conversion.path.file_stem()?.to_string_lossy();
        let others = (2..).map(|n| conversion.path.with_file_name(format!("{stem}-{n}.adam")));
        let path = std::iter::once(conversion.path.clone()).chain(others).find(|p| !p.exists())?;
        let uri = Url::from_file_path(&path).ok()?;
        let warnings = conversion.warnings.iter().flat_map(|warning| warning.lines());
        let text: String = warnings.map(|line| format!("// Warning: {line}\n")).collect();
        let insertion = TextEdit::new(Range::default(), text + &conversion.text);
        let creation = CreateFile { uri: uri.clone(), options: None, annotation_id: None };
        let operations = DocumentChanges::Operations(vec![
            DocumentChangeOperation::Op(ResourceOp::Create(creation)),
            DocumentChangeOperation::Edit(self.document_edit(uri, vec![insertion])),
        ]);
        Some(CodeAction {
            title: format!("Convert to {}", path.file_name()?.to_string_lossy()),
            kind: Some(CodeActionKind::REFACTOR_REWRITE),
            edit: Some(WorkspaceEdit { document_changes: Some(operations), ..Default::default() }),
            ..Default::default()
        })
    }
}
