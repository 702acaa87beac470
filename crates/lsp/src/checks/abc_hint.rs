//! The one hint that a user without ABC gets.

use std::path::Path;

use adammc_check::{EngineKind, Options, find_abc};

use crate::capabilities::Client;
use crate::protocol::{AbcMissing, notification};
use crate::transport::Outbox;

/// `None` where no package manager is known to have ABC.
fn install_command() -> Option<&'static str> {
    if cfg!(target_os = "macos") {
        return Some("brew install yosys");
    }
    Path::new("/usr/bin/apt").exists().then_some("sudo apt install berkeley-abc")
}

/// Tells the user if a check with these options will miss ABC. Returns whether it did.
pub(super) fn hint_if_missing(options: &Options, client: &Client, outbox: &Outbox) -> bool {
    if options.engine == EngineKind::Explicit || find_abc(options.abc.as_deref()).is_ok() {
        return false;
    }
    let place = options.abc.as_ref().map(|path| format!(" at {}", path.display()));
    let meanwhile = match options.engine {
        EngineKind::Abc => "The built-in engine needs no installation.",
        _ => "Checking goes on with the built-in engine.",
    };
    let install_command = install_command();
    let advice = match install_command {
        Some(command) => format!("Install it with `{command}`"),
        None => "Install it with Yosys, which has it as `yosys-abc`".to_owned(),
    };
    let message = format!(
        "ABC was not found{}. {advice}, or set `adammc.abcPath`. {meanwhile}",
        place.unwrap_or_default()
    );
    if client.custom_notifications {
        outbox.notify_as(
            notification::ABC_MISSING,
            &AbcMissing { message, install_command: install_command.unwrap_or_default() },
        );
    } else {
        outbox.warn(message);
    }
    true
}
