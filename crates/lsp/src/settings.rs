//! The user's settings, from the three places that a client may put them.

use std::str::FromStr;
use std::time::Duration;

use adammc_check::Options;
use serde_json::Value;
use tracing::level_filters::LevelFilter;

pub(crate) const SECTION: &str = "adammc";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) options: Options,
    pub(crate) live: bool,
    /// `None` leaves it to the environment.
    pub(crate) log: Option<LevelFilter>,
}

/// Each overrides the one before it, key by key.
#[derive(Default)]
pub(crate) struct Sources {
    pub(crate) initialization: Value,
    pub(crate) notification: Value,
    pub(crate) configuration: Value,
}

impl Default for Settings {
    fn default() -> Self {
        let timeout = Some(Duration::from_secs(60));
        Self { options: Options { timeout, ..Options::default() }, live: true, log: None }
    }
}

impl Sources {
    /// The settings, and a complaint for each value that was ignored.
    pub(crate) fn read(&self) -> (Settings, Vec<String>) {
        let (mut settings, mut complaints) = (Settings::default(), Vec::new());
        for source in [&self.initialization, &self.notification, &self.configuration] {
            let entries = source.get(SECTION).unwrap_or(source).as_object().into_iter().flatten();
            for (key, value) in entries.filter(|(_, value)| !value.is_null()) {
                if let Err(cause) = settings.set(key, value) {
                    let complaint = format!("The setting `{SECTION}.{key}` is ignored: {cause}.");
                    if !complaints.contains(&complaint) {
                        complaints.push(complaint);
                    }
                }
            }
        }
        (settings, complaints)
    }
}

impl Settings {
    fn set(&mut self, key: &str, value: &Value) -> Result<(), String> {
        let flag = || value.as_bool().ok_or(format!("{value} is neither true nor false"));
        let options = &mut self.options;
        match key {
            "engine" => options.engine = choice(value)?,
            "abcPath" => options.abc = Some(text(value)?).filter(|p| !p.is_empty()).map(Into::into),
            "timeoutSeconds" => options.timeout = time_limit(value)?,
            "live" => self.live = flag()?,
            "log" => self.log = log_level(value)?,
            "approach" => options.approach = choice(value)?,
            "tracking" => options.tracking = choice(value)?,
            "encoding" => options.encoding = choice(value)?,
            "algorithm" => options.algorithms = choices(value)?,
            "simplify" => options.simplify = flag()?,
            "optimiseGates" => options.optimise_gates = flag()?,
            "assumeSafe" => options.assume_safe = flag()?,
            // A client keeps its own settings in the same section.
            _ => {}
        }
        Ok(())
    }
}

fn text(value: &Value) -> Result<&str, String> {
    value.as_str().ok_or(format!("{value} is not a string"))
}

fn log_level(value: &Value) -> Result<Option<LevelFilter>, String> {
    let level = Some(text(value)?).filter(|level| !level.is_empty()).map(str::parse);
    level.transpose().map_err(|_| format!("{value} is none of warn, info, debug and trace"))
}

fn choice<T: FromStr<Err = String>>(value: &Value) -> Result<T, String> {
    text(value)?.parse()
}

/// A list, or the command line's `ic3,bmc3`.
fn choices<T: FromStr<Err = String>>(value: &Value) -> Result<Vec<T>, String> {
    match value {
        Value::Array(items) => items.iter().map(choice).collect(),
        // Lua cannot tell an empty list from an empty object.
        Value::Object(entries) if entries.is_empty() => Ok(Vec::new()),
        _ => text(value)?.split_terminator(',').map(|name| name.trim().parse()).collect(),
    }
}

fn time_limit(value: &Value) -> Result<Option<Duration>, String> {
    const YEAR: f64 = 365.0 * 24.0 * 3600.0;
    let seconds = value.as_f64().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or(format!("{value} is not a number of seconds"))?;
    Ok((seconds > 0.0 && seconds < YEAR).then(|| Duration::from_secs_f64(seconds)))
}

#[cfg(test)]
mod tests {
    use adammc_check::{Algorithm, Approach, EngineKind, Tracking, TransitionEncoding};
    use serde_json::json;

    use super::*;

    #[test]
    fn every_setting_reaches_the_checker() {
        let initialization = json!({
            "engine": "abc", "abcPath": "/opt/abc", "timeoutSeconds": 1.5, "live": false,
            "approach": "sequential", "tracking": "token", "encoding": "explicit",
            "algorithm": ["ic3", "sim"], "simplify": false, "optimiseGates": false,
            "assumeSafe": true, "log": "debug",
        });
        let options = Options {
            engine: EngineKind::Abc,
            approach: Approach::Sequential,
            tracking: Tracking::Token,
            encoding: TransitionEncoding::Explicit,
            optimise_gates: false,
            algorithms: vec![Algorithm::Ic3, Algorithm::Simulation],
            simplify: false,
            assume_safe: true,
            timeout: Some(Duration::from_millis(1500)),
            abc: Some("/opt/abc".into()),
            ..Options::default()
        };
        let log = Some(LevelFilter::DEBUG);
        let sources = Sources { initialization, ..Sources::default() };
        assert_eq!(sources.read(), (Settings { options, live: false, log }, Vec::new()));
    }

    #[test]
    fn later_sources_win_unless_their_value_is_bad() {
        let (settings, complaints) = Sources {
            initialization: json!({ "engine": "abc", "live": false, "abcPath": "abc" }),
            notification: json!({ "adammc": { "algorithm": "int, bmc", "timeoutSeconds": 0 } }),
            configuration: json!({ "engine": 7, "live": null, "abcPath": "", "serverPath": 1 }),
        }
        .read();
        let algorithms = vec![Algorithm::Interpolation, Algorithm::Bmc];
        let options = Options { engine: EngineKind::Abc, algorithms, ..Options::default() };
        assert_eq!(settings, Settings { options, live: false, log: None });
        assert_eq!(complaints, ["The setting `adammc.engine` is ignored: 7 is not a string."]);
    }
}
