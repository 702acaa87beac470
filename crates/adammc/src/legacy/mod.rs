//! The original AdamMC's commands, so that existing scripts run.

mod flags;
mod settings;

use std::ffi::OsString;
use std::path::PathBuf;

use adammc_formats::{printable, write_dot};

use crate::check::{Runner, report_error, text};
use crate::convert::{self, Target, only_subject};
use crate::terminal::{self, Outcome, error};
use crate::{Status, files, graphviz, input};
use flags::Flags;

pub(crate) const SUMMARY: &str = "The original AdamMC's commands work too: \
    mc_pn, mc_pnwt, mc_sdn, pnwt2dot, sdn2dot, pnwt2pdf, sdn2pdf.";

/// `None` if the first word is none of the original's commands.
pub(crate) fn run(words: &[OsString]) -> Option<Outcome<Status>> {
    let (name, words) = words.split_first()?;
    let name = name.to_str()?;
    let command: fn(&Flags) -> Outcome<Status> = match name {
        "mc_pn" | "mc_pnwt" | "mc_sdn" => check,
        "pnwt2dot" | "sdn2dot" => |flags| draw(flags, false),
        "pnwt2pdf" | "sdn2pdf" => |flags| draw(flags, true),
        _ => return None,
    };
    Some(Flags::parse(words).and_then(|flags| {
        if flags.has("h") {
            terminal::print(&flags::help(name));
            return Ok(Status::Success);
        }
        command(&flags)
    }))
}

/// As in the original, a violation is a result and no failure: scripts read it from the output.
fn check(flags: &Flags) -> Outcome<Status> {
    let (selection, options) = (settings::selection(flags)?, settings::options(flags)?);
    let subjects = load(flags, &selection)?;
    let subject = only_subject(&subjects)?;
    if subject.goals.is_empty() {
        return Err(error("there is nothing to check; pass -f FORMULA or -c PROPERTY"));
    }
    if flags.has("t") {
        save(flags, "_mc.apt", &convert::reduced(subject, Target::Apt, &options)?)?;
    }
    let (runner, mut status, mut statistics) =
        (Runner::new(subject, &options), Status::Success, String::new());
    for goal in &subject.goals {
        let report = runner.check(goal).map_err(|cause| report_error(subject, goal, &cause))?;
        let (net, formula) = (&subject.model.net.name, goal.text());
        let sentence = match report.verdict.holds() {
            Some(true) => format!("The net '{net}' SATISFIES the formula '{formula}'"),
            Some(false) => {
                format!("The net '{net}' does NOT SATISFY the formula '{formula}'")
            }
            None => {
                status = Status::Unknown;
                format!("The verdict on the net '{net}' and the formula '{formula}' is UNKNOWN")
            }
        };
        terminal::print(&format!("{}\n", printable(&sentence)));
        if !flags.has("psst") {
            terminal::print(&text::explanation(subject, goal, &report.verdict));
        }
        statistics += &text::stages(&report);
    }
    match flags.value("stats").filter(|path| !path.is_empty()) {
        Some(path) => {
            files::refuse_overwrite(&input_path(flags)?, Some(path.as_ref()))?;
            files::write(
                path.as_ref(),
                anstream::adapter::strip_str(&statistics).to_string().as_bytes(),
            )?;
        }
        None if flags.has("stats") || flags.has("v") => terminal::print(&statistics),
        None => {}
    }
    Ok(status)
}

/// Draws the net, as the original does, also for a network.
fn draw(flags: &Flags, as_pdf: bool) -> Outcome<Status> {
    let subjects = load(flags, &settings::selection(flags)?)?;
    let mut model = only_subject(&subjects)?.model.clone();
    model.encoding = None;
    let dot = write_dot(&model, None);
    save(flags, ".dot", dot.as_bytes())?;
    if as_pdf {
        save(flags, ".pdf", &graphviz::render(&dot, "pdf")?)?;
    }
    Ok(Status::Success)
}

fn load(flags: &Flags, selection: &input::Selection) -> Outcome<Vec<input::Subject>> {
    let mut subjects = input::load(&input_path(flags)?, selection)?;
    input::narrow(&mut subjects, selection)?;
    Ok(subjects)
}

fn input_path(flags: &Flags) -> Outcome<PathBuf> {
    flags.value("i").map(PathBuf::from).ok_or_else(|| error("the input is missing; pass -i FILE"))
}

/// `-o` gives a path without its ending, and defaults to the input's.
fn save(flags: &Flags, ending: &str, content: &[u8]) -> Outcome<()> {
    let input = input_path(flags)?;
    let mut path = flags.value("o").map_or_else(|| input.with_extension("").into(), OsString::from);
    path.push(ending);
    let path = PathBuf::from(path);
    files::refuse_overwrite(&input, Some(&path))?;
    files::write(&path, content)?;
    flags.note(format!("wrote {}", path.display()));
    Ok(())
}
