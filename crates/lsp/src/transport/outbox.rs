//! Messages to the client, in the order they are sent. Sending never waits for the client.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};

use serde::Serialize;
use tower_lsp::jsonrpc::{Id, Response};
use tower_lsp::lsp_types::notification::{Notification, ShowMessage};
use tower_lsp::lsp_types::request::Request;
use tower_lsp::lsp_types::{MessageType, ShowMessageParams};

use super::spellings::Spellings;

pub(crate) type Body = Arc<String>;

#[derive(Clone)]
pub(crate) struct Outbox {
    /// `None` ends the output. Sending fails only when the server is about to exit.
    bodies: Sender<Option<Body>>,
    next_id: Arc<AtomicI64>,
}

#[derive(Serialize)]
struct Call<'a, P> {
    jsonrpc: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<i64>,
    method: &'a str,
    #[serde(skip_serializing_if = "is_unit")]
    params: P,
}

fn is_unit<P>(_: &P) -> bool {
    size_of::<P>() == 0
}

impl Outbox {
    pub(crate) fn new() -> (Self, Receiver<Option<Body>>) {
        let (bodies, receiver) = channel();
        (Self { bodies, next_id: Arc::default() }, receiver)
    }

    pub(crate) fn respond(&self, response: &Response) {
        self.send(response);
    }

    pub(crate) fn notify<N: Notification>(&self, params: N::Params) {
        self.notify_as(N::METHOD, &params);
    }

    pub(crate) fn notify_as(&self, method: &str, params: &impl Serialize) {
        self.send(&Call { jsonrpc: "2.0", id: None, method, params });
    }

    /// Takes the parameters as JSON text. Sends nothing if the message would be the same as `last`.
    /// Returns the message.
    pub(crate) fn notify_if_new(&self, method: &str, params: &str, last: Option<&Body>) -> Body {
        let body = Arc::new(
            [r#"{"jsonrpc":"2.0","method":""#, method, r#"","params":"#, params, "}"].concat(),
        );
        if last != Some(&body) {
            self.bodies.send(Some(Arc::clone(&body))).ok();
        }
        body
    }

    /// The answer arrives as a message with the returned id.
    pub(crate) fn request<R: Request>(&self, params: R::Params) -> Id {
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        self.send(&Call { jsonrpc: "2.0", id: Some(id), method: R::METHOD, params });
        Id::Number(id)
    }

    pub(crate) fn warn(&self, message: String) {
        tracing::info!("warning the user: {message}");
        self.notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message });
    }

    pub(crate) fn inform(&self, message: String) {
        self.notify::<ShowMessage>(ShowMessageParams { typ: MessageType::INFO, message });
    }

    pub(crate) fn close(&self) {
        self.bodies.send(None).ok();
    }

    fn send(&self, message: &impl Serialize) {
        self.bodies.send(Some(Arc::new(json_text(message)))).ok();
    }
}

pub(crate) fn json_text(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("messages have string keys")
}

/// Writes until the outbox is closed or the client stops listening.
pub(crate) fn write_messages(
    bodies: &Receiver<Option<Body>>,
    spellings: &Spellings,
    mut output: impl Write,
) -> io::Result<()> {
    while let Ok(Some(body)) = bodies.recv() {
        let body = spellings.restore(&body);
        tracing::trace!("sending {body}");
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()?;
    }
    Ok(())
}
