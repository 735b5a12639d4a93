//! The request that each of the user's questions becomes.

use ropewalk_plugin::Buffer;
use ropewalk_plugin::protocol::Question;
use serde_json::{Value, json};

pub(super) const COMPLETION_PROVIDER: &str = "completionProvider";
pub(super) const ACTION_PROVIDER: &str = "codeActionProvider";
pub(super) const SIGNATURE_PROVIDER: &str = "signatureHelpProvider";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    Hover,
    Completion,
    ResolveCompletion,
    Signature,
    Definition,
    TypeDefinition,
    Implementation,
    References,
    Symbols,
    WorkspaceSymbols,
    Rename,
    Formatting,
    CodeActions,
    ResolveAction,
    Command,
}

/// What a request is about, besides its own parameters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Position,
    Range,
    Document,
    Project,
}

impl Method {
    /// Its name, the capability of a server that has it, and its scope.
    pub(super) fn properties(self) -> (&'static str, &'static str, Scope) {
        match self {
            Self::Hover => ("textDocument/hover", "hoverProvider", Scope::Position),
            Self::Completion => ("textDocument/completion", COMPLETION_PROVIDER, Scope::Position),
            Self::ResolveCompletion => ("completionItem/resolve", COMPLETION_PROVIDER, Scope::Project),
            Self::Signature => ("textDocument/signatureHelp", SIGNATURE_PROVIDER, Scope::Position),
            Self::Definition => ("textDocument/definition", "definitionProvider", Scope::Position),
            Self::TypeDefinition => ("textDocument/typeDefinition", "typeDefinitionProvider", Scope::Position),
            Self::Implementation => ("textDocument/implementation", "implementationProvider", Scope::Position),
            Self::References => ("textDocument/references", "referencesProvider", Scope::Position),
            Self::Symbols => ("textDocument/documentSymbol", "documentSymbolProvider", Scope::Document),
            Self::WorkspaceSymbols => ("workspace/symbol", "workspaceSymbolProvider", Scope::Project),
            Self::Rename => ("textDocument/rename", "renameProvider", Scope::Position),
            Self::Formatting => ("textDocument/formatting", "documentFormattingProvider", Scope::Document),
            Self::CodeActions => ("textDocument/codeAction", ACTION_PROVIDER, Scope::Range),
            Self::ResolveAction => ("codeAction/resolve", ACTION_PROVIDER, Scope::Project),
            Self::Command => ("workspace/executeCommand", "executeCommandProvider", Scope::Project),
        }
    }
}

/// The method, and its parameters but for the document and the place. `None` if the question is no single request.
pub(super) fn call_for(question: &Question, buffer: &Buffer) -> Option<(Method, Value)> {
    Some(match question {
        Question::Complete | Question::TriggerCompletion => (Method::Completion, json!({})),
        Question::Signature { .. } => (Method::Signature, json!({})),
        Question::Definition => (Method::Definition, json!({})),
        Question::TypeDefinition => (Method::TypeDefinition, json!({})),
        Question::Implementation => (Method::Implementation, json!({})),
        Question::References => (Method::References, json!({"context": {"includeDeclaration": true}})),
        Question::Symbols => (Method::Symbols, json!({})),
        Question::WorkspaceSymbols { query } => (Method::WorkspaceSymbols, json!({"query": query})),
        Question::Rename { new_name } => (Method::Rename, json!({"newName": new_name})),
        Question::CodeActions { .. } => (Method::CodeActions, json!({})),
        Question::Format => {
            let [tab, indent, spaces] =
                ["tab_size", "indent_size", "translate_tabs_to_spaces"].map(|key| buffer.setting(key));
            let size = if indent.as_u64().is_some_and(|size| size > 0) { indent } else { tab };
            (Method::Formatting, json!({"options": {"tabSize": size, "insertSpaces": spaces}}))
        }
        _ => return None,
    })
}
