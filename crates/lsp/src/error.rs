//! The errors that requests are answered with.

use std::panic::{AssertUnwindSafe, catch_unwind};

use tower_lsp::jsonrpc::{Error, ErrorCode};

/// LSP's `RequestFailed`.
const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

pub(crate) fn error(code: ErrorCode, message: impl Into<String>) -> Error {
    Error { code, message: message.into().into(), data: None }
}

/// A well-formed request that cannot be served. The message is for the user.
pub(crate) fn refusal(message: impl Into<String>) -> Error {
    error(REQUEST_FAILED, message)
}

/// The text that a request was about has changed. The client drops the request, or asks again.
pub(crate) fn content_modified() -> Error {
    error(ErrorCode::ContentModified, "The text has changed.")
}

pub(crate) fn internal_error(cause: String) -> Error {
    error(ErrorCode::InternalError, format!("internal error: {cause}"))
}

/// Turns a panic into its message. The panic hook has logged it by then.
pub(crate) fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic").to_owned()
    })
}
