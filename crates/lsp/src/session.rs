//! The loop that feeds messages to tower-lsp, one at a time, and keeps the server's appointments.

use std::time::{Duration, Instant};

use serde::Deserialize;
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::time::timeout_at;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::DidChangeTextDocumentParams;
use tower_lsp::lsp_types::notification::{DidChangeTextDocument, Notification};
use tower_service::Service;

use crate::backend::Backend;
use crate::checks::JobEvent;
use crate::server::Server;
use crate::transport::Message;

pub(crate) enum Event {
    Message(Message),
    InputClosed,
    Job(JobEvent),
}

/// Runs until `exit` or the end of the input. Returns whether the client asked for `shutdown`.
pub(crate) async fn run(server: Server, mut events: UnboundedReceiver<Event>) -> bool {
    let outbox = server.outbox.clone();
    let mut service = Backend::service(server).finish().0;
    loop {
        let backend = service.inner();
        let wake = backend.serve(|server| Ok(server.advance(events.is_empty())));
        let wake = wake.unwrap_or_else(|_| Instant::now() + Duration::from_secs(1));
        let Ok(event) = timeout_at(wake.into(), events.recv()).await else { continue };
        match event.unwrap_or(Event::InputClosed) {
            Event::InputClosed => break,
            Event::Message(Message::Request(request)) if request.method() == "exit" => break,
            Event::Message(Message::Request(request)) => {
                if let Some(response) = dispatch(&mut service, request).await {
                    outbox.respond(&response);
                }
            }
            Event::Message(Message::Response { id, result }) => {
                backend.update(|server| server.on_response(&id, result));
            }
            Event::Message(Message::Malformed(response)) => outbox.respond(&response),
            Event::Job(event) => backend.update(|server| server.on_job(event)),
        }
    }
    service.inner().update(Server::publish);
    service.inner().serve(|server| Ok(server.is_shut_down)).unwrap_or(false)
}

/// No handler waits for anything, so the service is always ready and answers at once.
async fn dispatch(service: &mut LspService<Backend>, request: Request) -> Option<Response> {
    // tower-lsp drops a notification that it cannot read without a word.
    if let Some(params) =
        request.params().filter(|_| request.method() == DidChangeTextDocument::METHOD)
        && let Err(cause) = DidChangeTextDocumentParams::deserialize(params)
    {
        service.inner().update(|server| server.lose_edit(params, cause.to_string()));
    }
    let id = request.id().cloned();
    let response = service.call(request).await.ok().flatten();
    // tower-lsp leaves an unknown `$/` request unanswered.
    response.or_else(|| Some(Response::from_error(id?, Error::method_not_found())))
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};
    use tower_lsp::jsonrpc::{ErrorCode, Result};

    use super::*;
    use crate::checks::Workers;
    use crate::transport::Outbox;

    impl Backend {
        async fn panic(&self) -> Result<Value> {
            self.serve(|_| panic!("on purpose"))
        }
    }

    #[tokio::test]
    async fn a_panic_fails_its_request_and_no_other() {
        let workers = Workers::new(tokio::sync::mpsc::unbounded_channel().0);
        let server = Server::new(Outbox::new().0, workers, Default::default());
        let mut service =
            Backend::service(server).custom_method("panic", Backend::panic).finish().0;
        let mut ask = async |request: tower_lsp::jsonrpc::RequestBuilder| {
            dispatch(&mut service, request.id(1).finish()).await.unwrap().into_parts().1
        };
        ask(Request::build("initialize").params(json!({ "capabilities": {} }))).await.unwrap();

        let error = ask(Request::build("panic")).await.unwrap_err();
        assert_eq!(error.code, ErrorCode::InternalError);
        assert_eq!(error.message, "internal error: on purpose");

        let symbols = ask(Request::build("workspace/symbol").params(json!({ "query": "" }))).await;
        assert_eq!(symbols, Ok(json!([])));
    }
}
