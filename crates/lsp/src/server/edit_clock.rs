//! Lets a request that is answered in the background see that its text has changed.

use rustc_hash::FxHashMap;
use tokio::sync::watch;
use tower_lsp::lsp_types::Url;

#[derive(Default)]
pub(crate) struct EditClock {
    now: watch::Sender<u64>,
    of_documents: FxHashMap<Url, u64>,
    last_edit: u64,
}

impl EditClock {
    /// When this document was last opened or edited or, without one, when any was last edited.
    pub(crate) fn last_change(&self, document: Option<&Url>) -> Option<u64> {
        document.map_or(Some(self.last_edit), |uri| self.of_documents.get(uri).copied())
    }

    /// Hears of every change to any document.
    pub(crate) fn subscribe(&self) -> watch::Receiver<u64> {
        self.now.subscribe()
    }

    pub(super) fn opened(&mut self, uri: &Url) {
        self.of_documents.insert(uri.clone(), self.tick());
    }

    pub(super) fn edited(&mut self, uri: &Url) {
        self.last_edit = self.tick();
        if let Some(time) = self.of_documents.get_mut(uri) {
            *time = self.last_edit;
        }
    }

    pub(super) fn closed(&mut self, uri: &Url) {
        self.tick();
        self.of_documents.remove(uri);
    }

    fn tick(&self) -> u64 {
        self.now.send_modify(|now| *now += 1);
        *self.now.borrow()
    }
}
