//! The editing features of `adammc_ide`, in the protocol's terms and as far as the client can go.

mod actions;
mod completion;
mod editing;
mod hints;
mod hover;
mod navigation;
mod structure;
mod tokens;

use tower_lsp::lsp_types::*;

use crate::capabilities::Client;

pub(crate) fn offered_to(client: &Client) -> ServerCapabilities {
    let triggers = adammc_ide::TRIGGER_CHARACTERS.iter().map(|&trigger| trigger.to_owned());
    let rename = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE]),
        ..Default::default()
    };
    let tokens = SemanticTokensOptions {
        legend: tokens::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    ServerCapabilities {
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(triggers.collect()),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(match client.prepares_rename {
            true => OneOf::Right(rename),
            false => OneOf::Left(true),
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(tokens.into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(match client.code_action_literals {
            true => actions.into(),
            false => false.into(),
        }),
        ..Default::default()
    }
}
