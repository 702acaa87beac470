//! Times `adammc plan` as a whole process, with its proof, and then `adammc check` on each plan.
//!
//! `cargo bench --bench plans -- --help` lists the options.

#[path = "../support/process.rs"]
mod process;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Parser;
use fastrand::Rng;
use serde_json::Value;

use self::process::Finished;

const ADAMMC: &str = env!("CARGO_BIN_EXE_adammc");

#[derive(Parser)]
struct Arguments {
    /// Each is a row of the table, and has `.adam` files with one network each. Without any,
    /// generated networks.
    folders: Vec<PathBuf>,
    /// Seconds for one network.
    #[arg(long, default_value = "10")]
    timeout: String,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

struct Attempt {
    planning: Finished,
    answer: Value,
    /// Of the plan, if there is one.
    checking: Option<Finished>,
}

fn main() -> Result<(), Box<dyn Error>> {
    // Cargo starts benchmarks in their crate's folder; users think from the project's.
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
    let (mut arguments, scratch) = (Arguments::parse(), tempfile::tempdir()?);
    if arguments.folders.is_empty() {
        arguments.folders.push(generate(scratch.path())?);
    }
    println!(
        "| Set | Shortest plan | Impossible | Median | Slowest | Peak memory | Slowest check |"
    );
    println!("|---|---|---|---|---|---|---|");
    for folder in &arguments.folders {
        let entries =
            folder.read_dir().map_err(|error| format!("{}: {error}", folder.display()))?;
        let mut files = entries.map(|it| Ok(it?.path())).collect::<std::io::Result<Vec<_>>>()?;
        files.retain(|file| file.extension().is_some_and(|ending| ending == "adam"));
        files.sort();
        let attempts = files.iter().map(|file| attempt(file, &arguments.timeout));
        let row = summary(&attempts.collect::<Result<Vec<_>, _>>()?);
        println!("| {} | {} |", folder.file_name().unwrap_or_default().display(), row.join(" | "));
    }
    Ok(())
}

fn attempt(file: &Path, timeout: &str) -> Result<Attempt, Box<dyn Error>> {
    let run = |arguments: &[&str]| {
        let common = ["--format", "json", "--timeout", timeout];
        process::run(Command::new(ADAMMC).args(arguments).arg(file).args(common))
    };
    let planning = run(&["plan"])?;
    let answer: Value = serde_json::from_str(&planning.output)
        .map_err(|_| format!("there is not one answer for {}", file.display()))?;
    let checking =
        answer["update"].as_str().map(|it| run(&["check", "--update", it])).transpose()?;
    if checking.as_ref().is_some_and(|check| check.output.contains(r#""verdict":"violated""#)) {
        return Err(format!("the plan for {} is violated", file.display()).into());
    }
    eprintln!("{:8.3}  {:12}  {}", planning.seconds, answer["result"].to_string(), file.display());
    Ok(Attempt { planning, answer, checking })
}

fn summary(attempts: &[Attempt]) -> [String; 6] {
    let count =
        |field, value: Value| attempts.iter().filter(|it| it.answer[field] == value).count();
    let mut times: Vec<f64> = attempts.iter().map(|it| it.planning.seconds).collect();
    times.sort_by(f64::total_cmp);
    let peak = attempts.iter().map(|it| it.planning.peak_kilobytes).max();
    let checks = attempts.iter().filter_map(|it| Some(it.checking.as_ref()?.seconds));
    [
        format!("{} of {}", count("fewest", true.into()), attempts.len()),
        count("result", "impossible".into()).to_string(),
        format!("{:.1} ms", times.get(times.len() / 2).unwrap_or(&0.0) * 1e3),
        format!("{:.2} s", times.last().unwrap_or(&0.0)),
        format!("{} MB", peak.unwrap_or(0) / 1024),
        format!("{:.2} s", checks.fold(0.0, f64::max)),
    ]
}

fn generate(scratch: &Path) -> std::io::Result<PathBuf> {
    let (folder, rng) = (scratch.join("generated"), &mut Rng::with_seed(0));
    std::fs::create_dir(&folder)?;
    for switches in [10, 30, 100, 300, 1_000] {
        for stretch in [3, 5, 8] {
            let file = folder.join(format!("{switches:04}-{stretch}.adam"));
            std::fs::write(file, shuffled_route(rng, switches, stretch))?;
        }
    }
    Ok(folder)
}

/// A line of switches, of which the new route passes each `stretch` in another order.
fn shuffled_route(rng: &mut Rng, switches: usize, stretch: usize) -> String {
    let mut route: Vec<usize> = (0..switches).collect();
    route[1..switches - 1].chunks_mut(stretch).for_each(|part| rng.shuffle(part));
    let moved =
        || route.windows(2).map(|hop| (hop[0], hop[1])).filter(|(from, to)| from + 1 != *to);
    let line = (1..switches)
        .map(|to| format!("switch s{to}; link s{0} -- s{to}; forward s{0}.fwd(s{to});\n", to - 1));
    let links = moved().filter(|(from, to)| to + 1 != *from);
    let links = links.map(|(from, to)| format!("link s{from} -- s{to};\n"));
    let changes = moved().map(|(from, to)| format!("upd(s{from}.fwd(s{to}/s{}))", from + 1));
    format!(
        "network Shuffled {{ unmatched drop; switch s0; ingress s0; egress s{};\n{}update {};
        spec arrives: connectivity; spec no_loops: loop_freedom; }}\n",
        switches - 1,
        line.chain(links).collect::<String>(),
        changes.collect::<Vec<_>>().join(" || "),
    )
}
