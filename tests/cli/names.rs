//! Names stay text.

use crate::support::{Run, Sandbox};

/// As `.adam` reads them: raw, but for the backslashes.
const CONTROLS: &str = "\x1b[2J\x07\u{9b}31m\u{202e}\x7f";
const MARKUP: &str = r#"<script>&amp;\"];x[label=\\N $(touch gone); quit"#;

fn model(name: &str) -> String {
    format!(
        "net \"{name}\" {{ marked place \"p{name}\"; place q; chain \"p{name}\";
         transition \"t{name}\": \"p{name}\" -> q {{ \"p{name}\" -> q; }}
         spec \"s{name}\": A G \"p{name}\"; }}"
    )
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let file = format!("{CONTROLS}.adam");
    let sandbox = Sandbox::with(&file, model(CONTROLS));
    let broken = format!("broken{file}");
    sandbox.write(&broken, model(CONTROLS).replace("place q", &format!("place \"{CONTROLS}\"")));
    let commands: &[&[&str]] = &[
        &["check", &file, &file, "--stats"],
        &["check", &file, "--format", "json"],
        &["check", &file, "--spec", "other"],
        &["check", &file, "-f", CONTROLS],
        &["check", &broken],
        &["check", CONTROLS],
        &["check", &format!("--{file}")],
        &["fmt", "--check", &file],
        &["convert", &file, "--to", "adam"],
        &["convert", &file, "--to", "apt"],
        &["convert", &file, "--to", "pnml"],
        &["convert", &file, "--to", "dot", "-f", "false"],
        &["mc_pnwt", "-i", &file],
    ];
    for command in commands {
        // With colours on, nothing strips escape sequences on our behalf.
        let run =
            Run::of(sandbox.command(command).env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR"));
        let output = run.stdout + &run.stderr;
        let raw = ["\x1b[2J", "\x07", "\u{9b}", "\u{202e}", "\x7f"]
            .iter()
            .any(|raw| output.contains(raw));
        assert!(!raw && !output.is_empty(), "{command:?}: {output:?}");
    }
    assert_eq!(sandbox.check(&[&file]).column("model"), CONTROLS);
}

#[test]
fn markup_in_a_name_is_shown_and_not_obeyed() {
    let sandbox = Sandbox::with("n.adam", model(MARKUP));
    let name = MARKUP.replace("\\\"", "\"").replace("\\\\", "\\");
    assert_eq!(sandbox.verdicts(&["n.adam"]), "violated");
    assert!(!sandbox.path("gone").exists());

    let svg = sandbox.run(&["convert", "n.adam", "--to", "svg", "-f", "false"]).succeeded().stdout;
    let escaped =
        name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    assert!(svg.contains(&format!(">p{escaped}</text>")) && !svg.contains("<script"), "{svg}");
    assert_eq!(svg.matches("class=\"node\"").count(), 3);

    sandbox.run(&["convert", "n.adam", "-o", "n.pnml"]).succeeded();
    let objects = sandbox.check(&["n.pnml", "-f", "false"]).objects();
    assert_eq!(objects[0]["counterexample"]["prefix"][0], format!("t{name}"));
}

#[cfg(unix)]
#[test]
fn no_name_reaches_abc() {
    let sandbox = Sandbox::with("secret.adam", model("secret"));
    let log = sandbox.path("log");
    let abc =
        sandbox.script("abc", &format!("{{ echo \"$@\"; /bin/cat ./*; }} >> '{}'", log.display()));
    let run = sandbox.check(&["secret.adam", "--engine", "abc", "--abc", abc.to_str().unwrap()]);
    assert_eq!(run.verdicts(), "unknown");
    let log = String::from_utf8_lossy(&std::fs::read(log).unwrap()).into_owned();
    assert!(log.contains("aig ") && !log.contains("secret"), "{log}");
}
