use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_adammc");
pub(crate) const ENGINES: [&str; 2] = ["explicit", "abc"];

/// One chain, which moves from `p` to `q`.
pub(crate) const SMALL_NET: &str = "net N {
    marked place p;
    place q;
    chain p;
    transition t: p -> q { p -> q; }
    spec good: A F q;
    spec bad: A G p;
}
";

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// A working folder with a copy of `examples/`, and `tmp/` for temporary files.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        fs::create_dir(sandbox.path("tmp")).unwrap();
        sandbox.copy_examples("examples");
        sandbox
    }

    pub(crate) fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, content);
        sandbox
    }

    /// With a file of `tests/models`.
    pub(crate) fn with_model(name: &str) -> Self {
        Self::with(name, fs::read(repository().join("tests/models").join(name)).unwrap())
    }

    pub(crate) fn copy_examples(&self, folder: &str) {
        for path in files_in(&repository().join("examples")) {
            let name = path.file_name().unwrap().display();
            self.write(&format!("{folder}/{name}"), fs::read(&path).unwrap());
        }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// An executable shell script. Another process writes it: a file that this one had open could
    /// still be open in a child of another test, and then would not start.
    #[cfg(unix)]
    pub(crate) fn script(&self, name: &str, body: &str) -> PathBuf {
        let mut writer = self.program("/bin/sh");
        writer.args(["-c", r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#, name, body]);
        assert!(writer.status().unwrap().success());
        self.path(name)
    }

    pub(crate) fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path("")).stdin(Stdio::null());
        command.env("TMPDIR", self.path("tmp")).env_remove("CLICOLOR_FORCE");
        command
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(BINARY);
        command.args(arguments);
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// As on a machine with neither ABC nor Graphviz.
    pub(crate) fn run_without_tools(&self, arguments: &[&str]) -> Run {
        Run::of(self.command(arguments).env("PATH", self.path("tmp")).env_remove("ADAMMC_ABC"))
    }

    /// `adammc check --format json`.
    pub(crate) fn check(&self, arguments: &[&str]) -> Run {
        self.run(&[&["check", "--format", "json"], arguments].concat())
    }

    /// The verdicts, which must be the same with each engine.
    #[track_caller]
    pub(crate) fn verdicts(&self, arguments: &[&str]) -> String {
        let [explicit, abc] =
            ENGINES.map(|engine| self.check(&[arguments, &["--engine", engine]].concat()));
        assert_eq!(explicit.verdicts(), abc.verdicts(), "{arguments:?}");
        explicit.verdicts()
    }
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8_lossy(&b).into_owned());
        let code = output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status));
        assert!(!stderr.contains("panicked"), "{stderr}");
        Self { code, stdout, stderr }
    }

    #[track_caller]
    pub(crate) fn succeeded(self) -> Self {
        assert_eq!(self.code, 0, "{self:?}");
        self
    }

    /// An error that mentions `cause`, and no result.
    #[track_caller]
    pub(crate) fn assert_refused(&self, cause: &str) {
        let as_expected = self.code == 2 && self.stdout.is_empty() && self.stderr.contains(cause);
        assert!(as_expected, "expected an error with {cause:?}: {self:?}");
    }

    pub(crate) fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// One field of each JSON line, joined by spaces.
    pub(crate) fn column(&self, field: &str) -> String {
        self.objects()
            .iter()
            .map(|object| object[field].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Also asserts that the exit status goes with them.
    #[track_caller]
    pub(crate) fn verdicts(&self) -> String {
        let verdicts = self.column("verdict");
        let code =
            [("violated", 1), ("unknown", 3)].into_iter().find(|(word, _)| verdicts.contains(word));
        assert_eq!(self.code, code.map_or(0, |(_, code)| code), "{self:?}");
        verdicts
    }
}

/// Hides what differs from run to run: the time at the end of a line, and the engine before it.
pub(crate) fn without_times(output: &str) -> String {
    let mask = |line: &str| {
        let timed = [" ms", " s", " ms)", " s)"].iter().any(|unit| line.ends_with(unit));
        match line.rsplit_once("  ") {
            Some((rest, _)) if timed => format!("{}  …\n", rest.trim_end()),
            _ => format!("{line}\n"),
        }
    };
    output.lines().map(mask).collect()
}
