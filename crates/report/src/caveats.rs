//! What a spec's text adds to its verdict, such as an empty range or an update that cannot end.

use adammc_analysis::{Caveats, SpecInfo};
use adammc_check::Verdict;
use serde_json::Value;

/// An unknown verdict claims nothing, so it needs none.
pub fn caveats(spec: &SpecInfo, verdict: &Verdict) -> Caveats {
    verdict.holds().map(|holds| spec.caveats(holds)).unwrap_or_default()
}

/// Adds them to the object of [`verdict_json`](crate::verdict_json).
pub fn add_caveats(object: &mut Value, caveats: &Caveats) {
    if let Some(vacuity) = &caveats.vacuity {
        object["vacuous"] = vacuity.message.as_str().into();
    }
    if !caveats.notes.is_empty() {
        object["notes"] = caveats.notes.iter().map(|note| note.message.as_str()).collect();
    }
}
