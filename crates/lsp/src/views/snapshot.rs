//! All that a handler may read, of one moment.

use adammc_analysis::Database;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::view::View;
use crate::capabilities::Client;
use crate::checks::Verdicts;
use crate::error::refusal;
use crate::state::States;
use crate::workspace::{Documents, Locator};

#[derive(Clone, Copy)]
pub(crate) struct Snapshot<'a> {
    pub(crate) db: &'a Database,
    pub(crate) documents: &'a Documents,
    /// Empty in a search of the workspace, which sees texts only.
    pub(crate) states: &'a States,
    pub(crate) verdicts: &'a Verdicts,
    pub(crate) client: &'a Client,
    pub(crate) is_cancelled: &'a dyn Fn() -> bool,
}

impl<'a> Snapshot<'a> {
    pub(crate) fn view(&self, uri: &Url) -> Result<View<'a>> {
        Ok(View {
            document: self.documents.get(uri)?,
            state: self.states.get(uri).ok_or_else(|| refusal("A search sees no verdicts."))?,
            db: self.db,
            verdicts: self.verdicts,
            client: self.client,
            locator: self.locator(),
        })
    }

    pub(crate) fn views(&self) -> impl Iterator<Item = View<'a>> {
        self.states.keys().filter_map(|uri| self.view(uri).ok())
    }

    pub(crate) fn locator(&self) -> Locator<'a> {
        Locator::new(self.db, self.documents)
    }

    /// For long loops: fails once nobody waits for the answer.
    pub(crate) fn heed_cancel(&self) -> Result<()> {
        if (self.is_cancelled)() { Err(Error::request_cancelled()) } else { Ok(()) }
    }
}
