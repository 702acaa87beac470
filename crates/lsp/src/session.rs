//! The loop that feeds messages to tower-lsp, one at a time, and keeps the server's appointments.

use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use serde::Deserialize;
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::task::JoinSet;
use tokio::time::sleep_until;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::DidChangeTextDocumentParams;
use tower_lsp::lsp_types::notification::{DidChangeTextDocument, Notification};
use tower_service::Service;

use crate::backend::Backend;
use crate::jobs::JobId;
use crate::router;
use crate::server::Server;
use crate::transport::{Message, Outbox};

/// Runs until `exit` or the end of the input. Returns whether the client asked for `shutdown`.
pub(crate) async fn run(
    backend: Backend,
    outbox: Outbox,
    mut messages: UnboundedReceiver<Message>,
    mut finished_jobs: UnboundedReceiver<JobId>,
) -> bool {
    let service = router::service(backend).finish().0;
    let mut session = Session { service, outbox, unanswered: JoinSet::new() };
    loop {
        let backend = session.service.inner();
        let wake = backend.serve(|server| Ok(server.advance(messages.is_empty())));
        let wake = wake.unwrap_or_else(|_| Instant::now() + Duration::from_secs(1));
        let message = tokio::select! {
            message = messages.recv() => message,
            Some(id) = finished_jobs.recv() => {
                backend.update(|server| server.on_job_finished(id));
                continue;
            }
            () = sleep_until(wake.into()) => continue,
        };
        match message {
            None => break session.await_answers().await,
            Some(Message::Request(request)) if request.method() == "exit" => break,
            Some(Message::Request(request)) => {
                if request.method() == "shutdown" {
                    session.await_answers().await;
                }
                session.dispatch(request);
            }
            Some(Message::Response { id, result }) => {
                backend.update(|server| server.on_response(&id, result));
            }
            Some(Message::Malformed(response)) => session.outbox.respond(&response),
        }
    }
    let backend = session.service.inner();
    backend.update(Server::publish);
    backend.serve(|server| Ok(server.is_shut_down)).unwrap_or(false)
}

struct Session {
    service: LspService<Backend>,
    outbox: Outbox,
    /// The requests that are answered in the background.
    unanswered: JoinSet<()>,
}

impl Session {
    /// A handler runs here until it first waits. By then it has written, or taken its snapshot.
    fn dispatch(&mut self, request: Request) {
        // tower-lsp drops a notification that it cannot read without a word.
        if let Some(params) =
            request.params().filter(|_| request.method() == DidChangeTextDocument::METHOD)
            && let Err(cause) = DidChangeTextDocumentParams::deserialize(params)
        {
            self.service.inner().update(|server| server.lose_edit(params, cause.to_string()));
        }
        let (method, id) = (request.method().to_owned(), request.id().cloned());
        let (outbox, start, call) =
            (self.outbox.clone(), Instant::now(), self.service.call(request));
        let mut answer = Box::pin(async move {
            // tower-lsp leaves an unknown `$/` request unanswered.
            let unknown = || Some(Response::from_error(id?, Error::method_not_found()));
            let response = call.await.ok().flatten().or_else(unknown);
            let error = response.as_ref().and_then(Response::error).map(|error| &*error.message);
            tracing::debug!(method, elapsed = ?start.elapsed(), error);
            response.inspect(|response| outbox.respond(response));
        });
        if answer.as_mut().poll(&mut Context::from_waker(Waker::noop())) == Poll::Pending {
            while self.unanswered.try_join_next().is_some() {}
            self.unanswered.spawn_on(answer, &self.service.inner().background);
        }
    }

    async fn await_answers(&mut self) {
        while self.unanswered.join_next().await.is_some() {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};
    use tower_lsp::jsonrpc::Result;

    use super::*;
    use crate::jobs::Jobs;

    async fn panic_at_once(backend: &Backend) -> Result<Value> {
        backend.read(|_, ()| panic!("on purpose"), ())
    }

    async fn panic_in_background(backend: &Backend) -> Result<Value> {
        backend.search(None, |_, ()| panic!("on purpose"), ()).await
    }

    #[tokio::test]
    async fn a_panic_fails_its_request_and_no_other() {
        let (outbox, sent) = Outbox::new();
        let server = Server::new(outbox.clone(), Jobs::new(outbox.clone()).0, Default::default());
        let service = router::service(Backend::new(server, tokio::runtime::Handle::current()))
            .custom_method("atOnce", panic_at_once)
            .custom_method("inBackground", panic_in_background);
        let mut session =
            Session { service: service.finish().0, outbox, unanswered: JoinSet::new() };
        let mut ask = async |request: tower_lsp::jsonrpc::RequestBuilder| {
            session.dispatch(request.id(1).finish());
            session.await_answers().await;
            serde_json::from_str::<Value>(&sent.recv().unwrap().unwrap()).unwrap()
        };
        ask(Request::build("initialize").params(json!({ "capabilities": {} }))).await;

        for method in ["atOnce", "inBackground"] {
            let error = json!({ "code": -32603, "message": "internal error: on purpose" });
            assert_eq!(ask(Request::build(method)).await["error"], error);
        }

        let symbols = ask(Request::build("workspace/symbol").params(json!({ "query": "" }))).await;
        assert_eq!(symbols["result"], json!([]));
    }
}
