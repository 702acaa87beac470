//! The `adammc/…` requests and notifications.

#[cfg(test)]
use ts_rs::TS;

#[cfg(test)]
use super::{graph::*, references::*, status::*, timeline::*, trace::*};

macro_rules! methods {
    ($(#[$doc:meta])* $module:ident, $table:ident { $($constant:ident = $name:literal: $shape:ty,)* }) => {
        pub(crate) mod $module {
            $(pub(crate) const $constant: &str = $name;)*
        }

        $(#[$doc])*
        #[cfg(test)]
        #[derive(TS)]
        #[expect(dead_code, non_snake_case, reason = "only its declaration is used")]
        pub(super) struct $table {
            $(#[ts(rename = $name)] $constant: $shape,)*
        }
    };
}

#[cfg(test)]
#[derive(TS)]
#[expect(dead_code, reason = "only its declaration is used")]
struct Exchange<Params, Result> {
    params: Params,
    result: Result,
}

methods! {
    /// Each request's parameters and result.
    request, Requests {
        STATUS = "adammc/status": Exchange<DocumentRef, Status>,
        TRACE = "adammc/trace": Exchange<DocumentRef, Option<Trace<'static>>>,
        TIMELINE = "adammc/timeline": Exchange<TimelineParams, Timeline>,
        GRAPH = "adammc/graph": Exchange<ModelRef, Graph<'static>>,
        SIMULATE = "adammc/simulate": Exchange<SimulateParams, Trace<'static>>,
        FIRE = "adammc/fire": Exchange<FireParams, Trace<'static>>,
        BACK = "adammc/back": Exchange<DocumentRef, Trace<'static>>,
    }
}

methods! {
    /// Each notification's parameters.
    notification, Notifications {
        STATUS_CHANGED = "adammc/statusChanged": Status,
        TRACE_CHANGED = "adammc/traceChanged": TraceChanged<'static>,
        ABC_MISSING = "adammc/abcMissing": AbcMissing,
    }
}
