//! The log on standard error, where editors collect it.

use std::sync::OnceLock;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;
use tracing_subscriber::{Registry, fmt, reload};

static FILTER: OnceLock<reload::Handle<Targets, Registry>> = OnceLock::new();

pub(crate) fn start() {
    let (filter, handle) = reload::Layer::new(targets(None));
    let output = fmt::layer().with_writer(std::io::stderr).with_thread_names(true);
    if tracing_subscriber::registry().with(filter).with(output).try_init().is_ok() {
        FILTER.get_or_init(|| handle);
    }
}

/// Without a level, `ADAMMC_LOG` decides.
pub(crate) fn set_level(level: Option<LevelFilter>) {
    if let Some(filter) = FILTER.get() {
        filter.reload(targets(level)).ok();
    }
}

/// Only our own crates: salsa logs each query.
fn targets(level: Option<LevelFilter>) -> Targets {
    let from_environment = || std::env::var("ADAMMC_LOG").ok()?.parse().ok();
    let level = level.or_else(from_environment).unwrap_or(LevelFilter::WARN);
    Targets::new().with_target("adammc", level)
}
