//! The commands and `adammc/…` messages, as `docs/protocol.md` describes them.
//!
//! `editors/vscode/src/protocol.ts` is generated from these types, with their comments. A field of
//! one of LSP's own types names it with `#[ts(type = "…")]`.

mod commands;
mod graph;
mod methods;
mod references;
mod status;
mod timeline;
mod trace;
#[cfg(test)]
mod typescript;

use serde::Serialize;
use serde_json::Value;

pub(crate) use self::commands::*;
pub(crate) use self::graph::*;
pub(crate) use self::methods::*;
pub(crate) use self::references::*;
pub(crate) use self::status::*;
pub(crate) use self::timeline::*;
pub(crate) use self::trace::*;

pub(crate) fn to_json(value: &impl Serialize) -> Value {
    serde_json::to_value(value).expect("messages have string keys")
}
