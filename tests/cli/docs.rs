//! The examples, and every model and command in the manual, do what they say.
//!
//! A block fenced as `adam` or `apt` is a whole file, with `// holds` or `// violated` after each
//! spec. A first line such as `// plan.adam` saves it under that name for the page's later commands.
//! In a `console` block each `$ adammc …` is run; `UPDATE_EXPECT=1` rewrites the outputs.

use std::fs;
use std::path::{Path, PathBuf};

use expect_test::expect_file;

use crate::support::{BINARY, Run, Sandbox, files_in, repository, without_times};

fn pages() -> Vec<PathBuf> {
    let mut pages = [files_in(&repository()), files_in(&repository().join("docs"))].concat();
    pages.retain(|path| path.extension().is_some_and(|ending| ending == "md"));
    pages
}

pub(crate) fn stated_verdicts(text: &str) -> Vec<&str> {
    let comments = text.lines().filter_map(|line| Some(line.split_once(" // ")?.1));
    let words = comments.filter_map(|comment| comment.split(|c: char| !c.is_alphabetic()).next());
    words.filter(|word| ["holds", "violated"].contains(word)).collect()
}

/// Returns how many specs there are.
fn assert_stated_verdicts(sandbox: &Sandbox, name: &str) -> usize {
    let text = sandbox.read(name);
    let stated = stated_verdicts(&text);
    if stated.is_empty() {
        sandbox.check(&[name]).assert_refused("there is no spec to check");
    } else {
        assert_eq!(sandbox.verdicts(&[name]), stated.join(" "), "{text}");
    }
    stated.len()
}

#[test]
fn each_example_is_listed_has_no_warning_and_gets_its_verdicts() {
    let (sandbox, mut specs) = (Sandbox::new(), 0);
    let index = sandbox.read("examples/README.md");
    for path in files_in(&sandbox.path("examples")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || index.contains(name), "{name} is not listed");
        if !name.ends_with(".md") && !name.ends_with(".xml") {
            let name = format!("examples/{name}");
            specs += assert_stated_verdicts(&sandbox, &name);
            assert_eq!(sandbox.check(&[&name, "-f", "true"]).stderr, "");
        }
    }
    assert!(specs >= 20);
}

#[cfg(unix)]
#[test]
fn the_manual_is_true() {
    let mut blocks = 0;
    for page in pages() {
        let sandbox = Sandbox::new();
        sandbox.copy_examples(".");
        let text = fs::read_to_string(&page).unwrap();
        // Every other piece is the inside of a fence.
        let mut pieces: Vec<String> = text.split("\n```").map(String::from).collect();
        for piece in pieces.iter_mut().skip(1).step_by(2) {
            match piece.split_once('\n') {
                Some((language @ ("adam" | "apt"), model)) => {
                    check_model(&sandbox, language, model)
                }
                Some(("console", session)) => {
                    *piece = format!("console\n{}", replay(&sandbox, session))
                }
                _ => continue,
            }
            blocks += 1;
        }
        expect_file![page].assert_eq(&pieces.join("\n```"));
    }
    assert!(blocks >= 10);
}

fn check_model(sandbox: &Sandbox, language: &str, model: &str) {
    let named = model.lines().next().and_then(|line| line.strip_prefix("// "));
    let named = named.filter(|name| name.ends_with(language) && !name.contains(' '));
    let name = named.map_or(format!("block.{language}"), String::from);
    sandbox.write(&name, model);
    assert_stated_verdicts(sandbox, &name);
}

/// The session with true outputs. One that differs only in its times stays as it is.
fn replay(sandbox: &Sandbox, session: &str) -> String {
    let exchanges = format!("\n{session}");
    let exchanges = exchanges.split("\n$ ").skip(1).map(|exchange| {
        let (command, stated) = exchange.split_once('\n').unwrap_or((exchange, ""));
        if !command.starts_with("adammc ") {
            return format!("$ {exchange}");
        }
        let actual = run_in_shell(sandbox, command);
        if without_times(stated.trim_end()) == without_times(actual.trim_end()) {
            return format!("$ {exchange}");
        }
        format!("$ {command}\n{actual}").trim_end().to_owned()
    });
    exchanges.collect::<Vec<_>>().join("\n")
}

/// Engines that race may find different counterexamples, so ABC is hidden unless it is asked for.
fn run_in_shell(sandbox: &Sandbox, command: &str) -> String {
    let mut shell = sandbox.program("/bin/sh");
    let mut path = Path::new(BINARY).parent().unwrap().display().to_string();
    if ["abc", "-veri", "svg", "pdf"].iter().any(|tool| command.contains(tool)) {
        path = format!("{path}:{}", std::env::var("PATH").unwrap());
    } else {
        shell.env_remove("ADAMMC_ABC");
    }
    Run::of(shell.env("PATH", path).args(["-c", &format!("exec 2>&1; {command}")])).stdout
}
