//! Tells the client what has changed. Diagnostics, status and trace go out together, from one
//! state, so that what a client draws from them never disagrees.

use std::time::Instant;

use serde::Serialize;
use tower_lsp::lsp_types::notification::{Notification, PublishDiagnostics};
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, SemanticTokensRefresh,
};
use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams, Url};

use super::Server;
use crate::checks::Fingerprint;
use crate::error::contain;
use crate::protocol::{STATUS_CHANGED, Status, TRACE_CHANGED};
use crate::transport::Body;
use crate::views::diagnostic;

/// What the client last heard of a document.
#[derive(Clone, Default)]
pub(super) struct Published {
    version: Option<i32>,
    diagnostics: Option<Body>,
    status: Option<Body>,
    /// `None` also for no trace.
    trace: Option<Body>,
    /// Of what lenses and hints say, wherever they stand: a client follows edits by itself.
    lenses: Option<Fingerprint>,
    hints: Option<Fingerprint>,
    models: Option<Fingerprint>,
}

#[derive(Serialize)]
struct TraceChanged<'a, T> {
    uri: &'a Url,
    version: i32,
    trace: Option<T>,
}

impl Server {
    pub(crate) fn publish(&mut self) {
        if self.is_shut_down {
            return;
        }
        // Also before, so that a panic cannot leave the same work due for ever.
        (self.publish_at, self.is_urgent) = (None, false);
        self.sync();
        (self.publish_at, self.is_urgent) = (None, false);
        let dirty = self.states.iter().filter(|(_, state)| state.is_dirty);
        let dirty: Vec<Url> = dirty.map(|(uri, _)| uri.clone()).collect();
        let start = Instant::now();
        let (mut lenses, mut hints, mut tokens) = (false, false, false);
        for uri in &dirty {
            let published = contain(|| self.publish_document(uri));
            let Some(state) = self.states.get_mut(uri) else { continue };
            let before = state.published.clone();
            state.is_dirty = false;
            let now = published.unwrap_or_else(|fault| self.publish_fault(uri, fault));
            lenses |= now.lenses != before.lenses && before.lenses.is_some();
            hints |= now.hints != before.hints;
            tokens |= now.models != before.models && now.version == before.version;
            self.states.entry(uri.clone()).and_modify(|state| state.published = now);
        }
        if !dirty.is_empty() {
            self.publish_cost = start.elapsed();
        }
        if lenses && self.client.refreshes_lenses {
            self.outbox.request::<CodeLensRefresh>(());
        }
        if hints && self.client.refreshes_hints {
            self.outbox.request::<InlayHintRefreshRequest>(());
        }
        if tokens && self.client.refreshes_tokens {
            self.outbox.request::<SemanticTokensRefresh>(());
        }
    }

    /// Takes back all that the client shows for a document that it closes.
    pub(super) fn unpublish(&self, uri: &Url) {
        let Ok(view) = self.view(uri) else { return };
        let (uri, version) = (uri.clone(), view.document.version);
        let diagnostics = PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None);
        self.outbox.notify::<PublishDiagnostics>(diagnostics);
        if self.client.custom_notifications {
            self.outbox
                .notify_as(TRACE_CHANGED, &TraceChanged::<()> { uri: &uri, version, trace: None });
            let status = Status { uri, version, models: Vec::new(), specs: Vec::new() };
            self.outbox.notify_as(STATUS_CHANGED, &status);
        }
        if view.state.published.hints.is_some() && self.client.refreshes_hints {
            self.outbox.request::<InlayHintRefreshRequest>(());
        }
    }

    /// A document that cannot be analysed shows the cause, and no verdict.
    fn publish_fault(&mut self, uri: &Url, fault: String) -> Published {
        self.states.entry(uri.clone()).and_modify(|state| {
            state.fault = Some(fault);
            state.models.clear();
            state.selection = Default::default();
        });
        self.publish_document(uri)
    }

    fn publish_document(&self, uri: &Url) -> Published {
        let Ok(view) = self.view(uri) else { return Published::default() };
        let (before, version) = (&view.state.published, view.document.version);
        let diagnostics = match (&view.document.lost_edit, &view.state.fault) {
            (Some(cause), _) => vec![lost_edit(cause)],
            (None, Some(fault)) => vec![internal_error(fault)],
            (None, None) => view.diagnostics(&self.workspace.db),
        };
        let diagnostics = PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(version));
        let diagnostics = Some(self.outbox.notify_if_new(
            PublishDiagnostics::METHOD,
            &diagnostics,
            before.diagnostics.as_ref(),
        ));

        let status = view.status();
        let shown = view.state.selection.shown();
        let hints = shown.map(|shown| Fingerprint::of(&shown.identity()));
        let titles: Vec<&str> = status.specs.iter().map(|spec| spec.title.as_str()).collect();
        let revisions: Vec<_> = status.models.iter().map(|model| &model.revision).collect();
        let mut now = Published {
            version: Some(version),
            diagnostics,
            lenses: Some(Fingerprint::of(&(titles, hints))),
            hints,
            models: Some(Fingerprint::of(&revisions)),
            ..Published::default()
        };
        if self.client.custom_notifications {
            now.status =
                Some(self.outbox.notify_if_new(STATUS_CHANGED, &status, before.status.as_ref()));
            if shown.is_some() || before.trace.is_some() {
                let changed = TraceChanged { uri, version, trace: view.trace() };
                let body =
                    self.outbox.notify_if_new(TRACE_CHANGED, &changed, before.trace.as_ref());
                now.trace = shown.map(|_| body);
            }
        }
        now
    }
}

fn lost_edit(cause: &str) -> Diagnostic {
    let message = format!("the editor sent an edit that cannot be read ({cause}); reopen the file");
    diagnostic(Default::default(), DiagnosticSeverity::ERROR, "lost-edit", message)
}

fn internal_error(cause: &str) -> Diagnostic {
    let message = format!("internal error: {cause}");
    diagnostic(Default::default(), DiagnosticSeverity::ERROR, "internal", message)
}
