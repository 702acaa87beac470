//! The handshake with the client, and changes of settings.

use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Id;
use tower_lsp::lsp_types::notification::{
    DidChangeConfiguration, DidChangeWatchedFiles, Notification,
};
use tower_lsp::lsp_types::request::{RegisterCapability, WorkspaceConfiguration};
use tower_lsp::lsp_types::*;

use super::Server;
use crate::capabilities::{self, Client};
use crate::settings::{SECTION, Settings, Sources};
use crate::supervisor::is_running;
use crate::workspace::Workspace;

/// How long checks wait for settings that the client was asked for.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Configuration {
    pub(super) settings: Settings,
    sources: Sources,
    complaints: Vec<String>,
    /// The latest request for the configuration, and when it was sent.
    asked: Option<(Id, Instant)>,
}

impl Configuration {
    pub(super) fn awaited_until(&self, now: Instant) -> Option<Instant> {
        self.asked.as_ref().map(|&(_, at)| at + PATIENCE).filter(|&until| until > now)
    }
}

impl Server {
    pub(crate) fn initialize(&mut self, params: InitializeParams) -> InitializeResult {
        self.client = Client::new(&params.capabilities);
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let mut folders: Vec<Url> = folders.collect();
        if folders.is_empty() {
            folders.extend(params.root_uri);
        }
        self.workspace = Workspace::new(self.client.encoding, folders);
        // From inside a container the client's process cannot be seen, though it lives.
        if let Some(process) = params.process_id.filter(|&process| is_running(process)) {
            self.client_process.get_or_init(|| process);
        }
        self.checks.log_starts(params.trace.unwrap_or_default());
        self.configuration.sources.initialization = params.initialization_options.into();
        self.apply_settings();
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        InitializeResult {
            capabilities: capabilities::offered_to(&self.client),
            server_info: Some(ServerInfo { name: "adammc-lsp".to_owned(), version }),
        }
    }

    pub(crate) fn initialized(&mut self) {
        let watchers = json!({ "watchers": [{ "globPattern": "**/*.{apt,pnml}" }] });
        let wanted = [
            (self.client.registers_watchers, DidChangeWatchedFiles::METHOD, watchers),
            (
                self.client.registers_configuration,
                DidChangeConfiguration::METHOD,
                json!({ "section": SECTION }),
            ),
        ];
        for (_, method, options) in wanted.into_iter().filter(|&(is_possible, ..)| is_possible) {
            let (id, method) = (method.to_owned(), method.to_owned());
            let registrations = vec![Registration { id, method, register_options: Some(options) }];
            self.outbox.request::<RegisterCapability>(RegistrationParams { registrations });
        }
        self.ask_for_configuration();
    }

    pub(crate) fn configuration_changed(&mut self, settings: Value) {
        self.configuration.sources.notification = settings;
        if !self.ask_for_configuration() {
            self.apply_settings();
        }
    }

    pub(super) fn on_configuration(&mut self, id: &Id, result: Option<Value>) {
        if self.configuration.asked.take_if(|(asked, _)| asked == id).is_some() {
            let section = result.and_then(|mut sections| sections.get_mut(0).map(Value::take));
            self.configuration.sources.configuration = section.into();
            self.apply_settings();
        }
    }

    fn ask_for_configuration(&mut self) -> bool {
        if self.client.configuration {
            let items = vec![ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) }];
            let id = self.outbox.request::<WorkspaceConfiguration>(ConfigurationParams { items });
            self.configuration.asked = Some((id, Instant::now()));
        }
        self.client.configuration
    }

    fn apply_settings(&mut self) {
        let (settings, complaints) = self.configuration.sources.read();
        for complaint in complaints.iter().filter(|&c| !self.configuration.complaints.contains(c)) {
            self.outbox.warn(complaint.clone());
        }
        self.configuration.complaints = complaints;
        let before = std::mem::replace(&mut self.configuration.settings, settings.clone());
        if before != settings {
            self.checks.options_changed(&before.options, &settings.options);
            self.sync();
            self.retrack(&self.states.keys().cloned().collect::<Vec<_>>());
        }
    }
}
