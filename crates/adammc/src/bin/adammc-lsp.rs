//! The language server's binary.

use std::process::ExitCode;

use clap::Parser;

/// The language server for Petri nets with transits and Flow-LTL.
///
/// An editor starts it, and speaks the Language Server Protocol on its standard input and output.
#[derive(Parser)]
#[command(name = "adammc-lsp", version)]
struct Arguments {
    /// Use standard input and output (the default, and the only transport)
    #[arg(long, overrides_with = "stdio")]
    stdio: bool,

    /// Some clients add this; `initialize` says the same.
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<u32>,
}

fn main() -> ExitCode {
    Arguments::parse();
    adammc_lsp::serve_stdio().unwrap_or_else(|cause| {
        eprintln!("error: cannot start the server: {cause}");
        ExitCode::from(2)
    })
}
