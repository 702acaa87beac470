//! The commands of `workspace/executeCommand`. Each takes one object as its only argument.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tower_lsp::jsonrpc::Error;
use tower_lsp::lsp_types::{self as lsp, ExecuteCommandParams, Url};
use ts_rs::TS;

use super::references::{DocumentRef, ModelRef, SpecRef};

macro_rules! commands {
    ($($name:literal => $variant:ident($argument:ty),)*) => {
        #[derive(Clone, Serialize)]
        #[serde(untagged)]
        pub(crate) enum Command {
            $($variant($argument),)*
        }

        impl Command {
            pub(crate) const NAMES: &[&str] = &[$($name,)*];

            fn name(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => $name,)*
                }
            }

            fn read(name: &str, argument: &Value) -> Option<serde_json::Result<Self>> {
                match name {
                    $($name => Some(Deserialize::deserialize(argument).map(Self::$variant)),)*
                    _ => None,
                }
            }
        }

        /// Each command's argument.
        #[cfg(test)]
        #[derive(TS)]
        #[expect(dead_code, non_snake_case, reason = "only its declaration is used")]
        pub(super) struct Commands {
            $(#[ts(rename = $name)] $variant: $argument,)*
        }
    };
}

commands! {
    "adammc.check" => Check(SpecRef),
    "adammc.checkWithAbc" => CheckWithAbc(SpecRef),
    "adammc.checkAll" => CheckAll(DocumentRef),
    "adammc.plan" => Plan(ModelRef),
    "adammc.cancel" => Cancel(CancelParams),
    "adammc.showTrace" => ShowTrace(SpecRef),
    "adammc.closeTrace" => CloseTrace(DocumentRef),
    "adammc.stepForward" => StepForward(DocumentRef),
    "adammc.stepBack" => StepBack(DocumentRef),
    "adammc.goToStep" => GoToStep(GoToStepParams),
    "adammc.showDocument" => ShowDocument(DocumentRef),
}

impl Command {
    pub(crate) fn parse(params: &ExecuteCommandParams) -> Result<Self, Error> {
        let name = &params.command;
        let command = Self::read(name, params.arguments.first().unwrap_or(&Value::Null));
        let command = command.ok_or_else(|| format!("there is no command `{name}`"));
        command
            .and_then(|read| read.map_err(|cause| format!("bad argument for `{name}`: {cause}")))
            .map_err(Error::invalid_params)
    }

    /// As a lens or a code action holds it.
    pub(crate) fn titled(&self, title: impl Into<String>) -> lsp::Command {
        let argument = serde_json::to_value(self).expect("messages have string keys");
        lsp::Command::new(title.into(), self.name().to_owned(), Some(vec![argument]))
    }
}

#[derive(Clone, Deserialize, Serialize, TS)]
#[serde(untagged)]
pub(crate) enum CancelParams {
    Spec(SpecRef),
    Document(DocumentRef),
}

impl From<SpecRef> for CancelParams {
    fn from(spec: SpecRef) -> Self {
        Self::Spec(spec)
    }
}

#[derive(Clone, Deserialize, Serialize, TS)]
pub(crate) struct GoToStepParams {
    #[ts(type = "string")]
    pub(crate) uri: Url,
    pub(crate) step: usize,
}
