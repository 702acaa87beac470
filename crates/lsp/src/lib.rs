//! The language server: protocol, positions and jobs. `docs/protocol.md` describes what it speaks.
//!
//! One thread handles all messages in order and owns all state, so an answer never mixes two
//! versions of a text. Checks run on threads of their own, and report back through the same queue.

mod backend;
mod capabilities;
mod checks;
mod commands;
mod error;
mod features;
mod protocol;
mod server;
mod session;
mod settings;
mod supervisor;
mod transport;
mod views;
mod workspace;

pub use supervisor::serve_stdio;

/// For each thread that walks syntax trees or formulas, which may be nested thousands deep. Only the
/// pages that are touched cost memory.
const STACK_SIZE: usize = 256 << 20;
