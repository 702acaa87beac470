//! Colour appears on a terminal only.

use std::io::Read;

use crate::signals::open_terminal;
use crate::support::{Run, Sandbox};

#[test]
fn a_terminal_gets_colour_unless_no_color_is_set() {
    let sandbox = Sandbox::new();
    let command = || {
        let mut command = sandbox.command(&["check", "examples/mutex.adam", "--engine=explicit"]);
        command.env("TERM", "xterm").env_remove("NO_COLOR").env_remove("CLICOLOR");
        command
    };
    assert!(!Run::of(&mut command()).stdout.contains('\x1b'));
    for no_color in [None, Some(("NO_COLOR", "1"))] {
        let [mut screen, terminal] = open_terminal();
        let mut child = command().envs(no_color).stdout(terminal).spawn().unwrap();
        // The output starts with a verdict or with its colour.
        let mut first = [0];
        screen.read_exact(&mut first).unwrap();
        assert_eq!(&first, if no_color.is_some() { b"h" } else { b"\x1b" });
        child.kill().unwrap();
        child.wait().unwrap();
    }
}
