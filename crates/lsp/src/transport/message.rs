//! Tells requests from responses and from nonsense.

use serde_json::{Map, Value};
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::lsp_types::InitializeParams;

use super::lenient::drop_unreadable;
use super::spellings::Spellings;
use crate::error::error;

#[derive(Debug)]
pub(crate) enum Message {
    /// Or a notification.
    Request(Request),
    /// The client's answer to one of our requests; no result if that failed.
    Response { id: Id, result: Option<Value> },
    /// With the answer that it deserves.
    Malformed(Response),
}

impl Message {
    pub(super) fn malformed(error: Error) -> Self {
        Self::Malformed(Response::from_error(Id::Null, error))
    }

    pub(super) fn parse(body: &[u8], spellings: &Spellings) -> Self {
        // Dropping an edit for one bad character would leave our text out of step for good.
        let parsed = serde_json::from_slice(body).or_else(|_| {
            serde_json::from_str(&replace_lone_surrogates(&String::from_utf8_lossy(body)))
        });
        match parsed {
            Ok(Value::Object(fields)) => Self::from_fields(fields, spellings),
            Ok(_) => Self::malformed(error(ErrorCode::InvalidRequest, "expected an object")),
            Err(cause) => Self::malformed(error(ErrorCode::ParseError, cause.to_string())),
        }
    }

    fn from_fields(mut fields: Map<String, Value>, spellings: &Spellings) -> Self {
        let invalid = |cause| error(ErrorCode::InvalidRequest, cause);
        let Ok(id) = fields.remove("id").map(serde_json::from_value::<Id>).transpose() else {
            return Self::malformed(invalid("the id must be an integer or a string"));
        };
        let is_response = fields.contains_key("result") || fields.contains_key("error");
        let is_current = fields.get("jsonrpc").is_some_and(|version| version == "2.0");
        let method = match fields.remove("method") {
            Some(Value::String(method)) if is_current => method,
            None if is_response => {
                return Self::Response {
                    id: id.unwrap_or(Id::Null),
                    result: fields.remove("result"),
                };
            }
            _ => {
                let error = invalid("expected `\"jsonrpc\": \"2.0\"` and a method");
                return Self::Malformed(Response::from_error(id.unwrap_or(Id::Null), error));
            }
        };
        // Clients differ on how to send no parameters, and tower-lsp takes one way for each method.
        let params = match method.as_str() {
            "shutdown" | "exit" => None,
            "initialized" => Some(Value::Object(Map::new())),
            "initialize" => fields.remove("params").map(drop_unreadable::<InitializeParams>),
            _ => fields.remove("params").map(|params| spellings.learn(&method, params)),
        };
        let mut request = Request::build(method);
        if let Some(id) = id {
            request = request.id(id);
        }
        if let Some(params) = params {
            request = request.params(params);
        }
        Self::Request(request.finish())
    }
}

/// JavaScript writes half a surrogate pair as an escape that is no character. U+FFFD is as wide.
fn replace_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(backslash) = rest.find('\\') {
        mended += &rest[..backslash];
        rest = &rest[backslash..];
        let (length, is_lone) = match unit(rest) {
            Some(0xD800..0xDC00) if matches!(unit(&rest[6..]), Some(0xDC00..0xE000)) => (12, false),
            Some(0xD800..0xE000) => (6, true),
            _ if rest.starts_with("\\\\") => (2, false),
            _ => (1, false),
        };
        mended += if is_lone { "\u{FFFD}" } else { &rest[..length] };
        rest = &rest[length..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::replace_lone_surrogates;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let json = r#""\ud835\udd38 \ud835 \\ud835 \udd38\n\u00e9""#;
        let text: String = serde_json::from_str(&replace_lone_surrogates(json)).unwrap();
        assert_eq!(text, "𝔸 \u{FFFD} \\ud835 \u{FFFD}\né");
    }
}
