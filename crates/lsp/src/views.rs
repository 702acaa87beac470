//! A snapshot of the server, and its verdicts and traces in the protocol's terms. Nothing here
//! changes any state.

mod diagnostics;
mod diagnostics_json;
mod graph;
mod lenses;
mod plan;
mod snapshot;
mod status;
mod timeline;
mod trace;
mod view;
mod without_lenses;

pub(crate) use self::diagnostics::{
    net_diagnostic, spec_diagnostics, text_diagnostic, waiting_packet,
};
pub(crate) use self::diagnostics_json::DiagnosticsJson;
pub(crate) use self::graph::graph;
pub(crate) use self::lenses::lenses;
pub(crate) use self::plan::{PLAN_TITLE, plan_action};
pub(crate) use self::snapshot::Snapshot;
pub(crate) use self::status::{status, verdict_lines};
pub(crate) use self::timeline::timeline;
pub(crate) use self::trace::trace;
pub(crate) use self::view::View;
pub(crate) use self::without_lenses::commands_at;
