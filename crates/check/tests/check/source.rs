//! Problems written in the `.adam` language.

use adammc_analysis::Database;
use adammc_check::{CheckError, EngineKind, Options, Verdict};
use adammc_model::{Formula, Net};

use crate::{check, engine};

/// The one model in `text`, and its specs.
pub(crate) fn load(text: &str) -> (Net, Vec<Formula>) {
    let mut db = Database::default();
    let file = db.open("test.adam".as_ref(), text.to_owned());
    let info = &db.models(file)[0];
    let model = info.model().unwrap_or_else(|| panic!("{:?}", db.diagnostics(file)));
    let specs = info.specs().iter().map(|spec| Formula::clone(spec.formula.as_ref().unwrap()));
    (Net::clone(&model.net), specs.collect())
}

pub(crate) fn check_first(text: &str, options: &Options) -> Result<Verdict, CheckError> {
    let (net, specs) = load(text);
    check(&net, &specs[0], options)
}

/// Asserts for both engines, with and without shortcuts, which specs hold.
pub(crate) fn assert_verdicts(text: &str, expected: &[bool]) {
    let (net, specs) = load(text);
    for (kind, simplify) in
        [EngineKind::Explicit, EngineKind::Abc].into_iter().flat_map(|e| [(e, true), (e, false)])
    {
        let holds = |spec| match check(&net, spec, &Options { simplify, ..engine(kind) }) {
            Ok(Verdict::Holds { .. }) => true,
            Ok(Verdict::Violated { .. }) => false,
            other => panic!("{other:?}"),
        };
        assert_eq!(
            specs.iter().map(holds).collect::<Vec<_>>(),
            expected,
            "{kind}, simplify: {simplify}, {text}"
        );
    }
}

/// `count` places that each blink by themselves, so 2^count markings.
pub(crate) fn blinkers(count: usize) -> String {
    let one = |i| {
        format!(
            "marked place off{i}; place on{i}; transition up{i}: off{i} -> on{i}; transition down{i}: on{i} -> off{i};"
        )
    };
    (0..count).map(one).collect()
}
