//! The front end's diagnostics, and those that checks give rise to.

use adammc_analysis::{self as analysis, Database, Location, ModelInfo, Severity, TextRange};
use adammc_check::{CheckError, Report, Vacuity, Verdict};
use adammc_ide::trace::Trace;
use adammc_network::Model;
use adammc_report::{describe_transition, error_message, starvation_message, verdict_json};
use tower_lsp::lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    Range,
};

use super::{Spec, View};
use crate::checks::{Outcome, TrackedModel};

const ERROR: DiagnosticSeverity = DiagnosticSeverity::ERROR;
const WARNING: DiagnosticSeverity = DiagnosticSeverity::WARNING;
const INFORMATION: DiagnosticSeverity = DiagnosticSeverity::INFORMATION;

pub(crate) fn diagnostic(
    range: Range,
    severity: DiagnosticSeverity,
    code: &str,
    message: String,
) -> Diagnostic {
    let (code, source) = (NumberOrString::String(code.to_owned()), "adammc".to_owned());
    Diagnostic::new(range, Some(severity), Some(code), Some(source), message, None, None)
}

impl View<'_> {
    pub(crate) fn diagnostics(&self, db: &Database) -> Vec<Diagnostic> {
        let of_text = db.diagnostics(self.document.file).iter().map(|d| self.text_diagnostic(d));
        let of_models = self.state.models.iter().filter_map(|model| self.unsafety(model));
        let of_specs = self.specs().flat_map(|spec| self.spec_diagnostics(&spec));
        of_text.chain(of_models).chain(of_specs).collect()
    }

    pub(crate) fn text_diagnostic(&self, found: &analysis::Diagnostic) -> Diagnostic {
        let severity = match found.severity {
            Severity::Error => ERROR,
            Severity::Warning => WARNING,
            Severity::Hint => DiagnosticSeverity::HINT,
        };
        let related = found.related.iter().map(|(location, message)| {
            let location = self.locator.locate(*location);
            DiagnosticRelatedInformation { location, message: message.clone() }
        });
        let has_related = self.client.related_information == Some(true) && related.len() > 0;
        let is_faded = self.client.unnecessary_tag && found.code.is_unnecessary();
        Diagnostic {
            related_information: has_related.then(|| related.collect()),
            tags: is_faded.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..self.at(found.range, severity, found.code.as_str(), found.message.clone())
        }
    }

    pub(crate) fn spec_diagnostics(&self, spec: &Spec) -> Vec<Diagnostic> {
        let (Some(outcome), Some(problem), Some(cause)) =
            (spec.outcome, spec.problem, spec.message())
        else {
            return Vec::new();
        };
        let (name, mut range) = (&spec.info.name, spec.info.name_range);
        let (severity, code, state) = match outcome {
            Outcome::Finished { report, trace: Some(trace) } => {
                return self.violation(spec, &problem.subject.model, report, trace);
            }
            Outcome::Finished { report, .. } => match report.verdict {
                Verdict::Holds { vacuity } => {
                    if let Some(Vacuity::AssumptionNeverMet(node)) = vacuity {
                        range = spec.info.node_range(node).unwrap_or(range);
                    }
                    (WARNING, "vacuous", "holds vacuously")
                }
                _ => (INFORMATION, "unknown", "is undecided"),
            },
            Outcome::Failed(CheckError::Unsafe { .. }) | Outcome::OverBudget => return Vec::new(),
            Outcome::Failed(_) => (ERROR, "check-failed", "could not be checked"),
        };
        vec![self.at(range, severity, code, format!("`{name}` {state}: {cause}"))]
    }

    fn violation(
        &self,
        spec: &Spec,
        model: &Model,
        report: &Report,
        trace: &Trace,
    ) -> Vec<Diagnostic> {
        let (name, story) = (&spec.info.name, trace.story());
        let starvation =
            (!trace.starved().is_empty()).then(|| starvation_message(model, trace.starved()));
        let mut message = format!("`{name}` is violated: {}", story.summary);
        message.extend(starvation.iter().map(|starvation| format!(". {starvation}")));
        let steps = story.steps.iter().zip(1..).map(|(step, number)| {
            (spec.model.transition(step.transition), trace.describe_step(number))
        });
        let data = || verdict_json(&self.document.name(), model, name, report);
        let mut diagnostics = vec![Diagnostic {
            related_information: self.steps(spec.model, steps),
            data: (self.client.diagnostic_data != Some(false)).then(data),
            ..self.at(spec.info.name_range, ERROR, "violated", message)
        }];
        if let Some(failing) = trace.failing()
            && let Some(range) = spec.info.node_range(failing.node)
            && range != spec.info.formula_range
        {
            let message = format!("`{name}` fails here: {}", failing.message);
            diagnostics.push(self.at(range, INFORMATION, "failing-part", message));
        }
        for &transition in trace.starved() {
            let range = self.in_document(spec.model, spec.model.transition(transition));
            let message = format!("`{name}`: {}", starvation.as_deref().unwrap_or_default());
            diagnostics.push(self.at(range, INFORMATION, "starved", message));
        }
        diagnostics.dedup();
        diagnostics
    }

    /// One error for the net, whichever of its checks found it unsafe.
    fn unsafety(&self, tracked: &TrackedModel) -> Option<Diagnostic> {
        let (info, model) = (&tracked.info, &tracked.subject.as_ref()?.model);
        tracked.problems().find_map(|problem| {
            let Outcome::Failed(error @ CheckError::Unsafe { steps, place }) =
                self.checks.outcome(problem.key)?
            else {
                return None;
            };
            let own = steps.iter().filter(|&&transition| model.is_users_own(transition));
            let steps = own.zip(1..).map(|(&transition, number)| {
                let title = describe_transition(model, transition);
                (info.transition(transition), format!("{number}. {title}"))
            });
            let range = self.in_document(info, info.place(*place));
            Some(Diagnostic {
                related_information: self.steps(info, steps),
                ..self.at(range, ERROR, "unsafe", error_message(model, error))
            })
        })
    }

    fn steps(
        &self,
        info: &ModelInfo,
        steps: impl Iterator<Item = (Option<Location>, String)>,
    ) -> Option<Vec<DiagnosticRelatedInformation>> {
        let steps = steps.map(|(location, message)| DiagnosticRelatedInformation {
            location: self.locate(info, location),
            message,
        });
        (self.client.related_information != Some(false)).then(|| steps.collect())
    }

    /// What an imported file declares is marked at the import.
    pub(crate) fn in_document(&self, info: &ModelInfo, location: Option<Location>) -> TextRange {
        let own = location.filter(|location| location.file == self.document.file);
        own.map(|location| location.range).or(info.import_range()).unwrap_or(info.name_range())
    }

    fn at(
        &self,
        range: TextRange,
        severity: DiagnosticSeverity,
        code: &str,
        message: String,
    ) -> Diagnostic {
        diagnostic(self.document.text.range(range), severity, code, message)
    }
}
