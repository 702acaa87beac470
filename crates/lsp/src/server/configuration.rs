//! The settings, and asking the client for them.

use std::time::{Duration, Instant};

use serde_json::Value;
use tower_lsp::jsonrpc::Id;
use tower_lsp::lsp_types::request::WorkspaceConfiguration;
use tower_lsp::lsp_types::{ConfigurationItem, ConfigurationParams};

use crate::settings::{SECTION, Settings, Sources};
use crate::transport::Outbox;

/// How long checks wait for settings that the client was asked for.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Configuration {
    pub(super) settings: Settings,
    pub(super) sources: Sources,
    complaints: Vec<String>,
    /// The latest request for the configuration, and when it was sent.
    asked: Option<(Id, Instant)>,
}

impl Configuration {
    pub(super) fn ask(&mut self, outbox: &Outbox) {
        let items = vec![ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) }];
        let id = outbox.request::<WorkspaceConfiguration>(ConfigurationParams { items });
        self.asked = Some((id, Instant::now()));
    }

    pub(super) fn awaited_until(&self, now: Instant) -> Option<Instant> {
        self.asked.as_ref().map(|&(_, at)| at + PATIENCE).filter(|&until| until > now)
    }

    /// Returns whether it was the answer to the latest request.
    pub(super) fn on_response(&mut self, id: &Id, result: Option<Value>) -> bool {
        let is_awaited = self.asked.take_if(|(asked, _)| asked == id).is_some();
        if is_awaited {
            let section = result.and_then(|mut sections| sections.get_mut(0).map(Value::take));
            self.sources.configuration = section.into();
        }
        is_awaited
    }

    /// Reads the sources, and warns once of each bad value. Returns the earlier settings if they
    /// differ.
    pub(super) fn reload(&mut self, outbox: &Outbox) -> Option<Settings> {
        let (settings, complaints) = self.sources.read();
        for complaint in complaints.iter().filter(|&new| !self.complaints.contains(new)) {
            outbox.warn(complaint.clone());
        }
        self.complaints = complaints;
        let before = std::mem::replace(&mut self.settings, settings);
        (before != self.settings).then_some(before)
    }
}
