//! What each side can do.

use std::path::Path;

use serde_json::{Value, json};

use crate::config::Spec;
use crate::text::Encoding;
use crate::uri;

/// How many kinds of symbol the protocol has.
const SYMBOL_KINDS: u32 = 26;

pub(super) fn folders(root: &Path) -> Value {
    json!([{"uri": uri::of(root), "name": root.file_name().unwrap_or(root.as_os_str()).to_string_lossy()}])
}

/// The parameters of `initialize`.
pub(super) fn introduction(spec: &Spec, root: &Path) -> Value {
    let symbol_kinds = json!({"valueSet": Vec::from_iter(1..=SYMBOL_KINDS)});
    let completion_item = json!({"snippetSupport": true, "resolveSupport": {"properties": ["additionalTextEdits"]}});
    let signature = json!({
        "documentationFormat": ["plaintext", "markdown"],
        "parameterInformation": {"labelOffsetSupport": true},
        "activeParameterSupport": true,
    });
    let code_action = json!({
        "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor", "source"]}},
        "isPreferredSupport": true,
        "dataSupport": true,
        "resolveSupport": {"properties": ["edit"]},
    });
    let mut params = json!({
        "processId": std::process::id(),
        "clientInfo": {"name": "ropewalk", "version": env!("CARGO_PKG_VERSION")},
        "rootUri": uri::of(root),
        "workspaceFolders": folders(root),
        "capabilities": {
            "general": {"positionEncodings": ["utf-8", "utf-32", "utf-16"]},
            "window": {"workDoneProgress": true},
            "workspace": {
                "applyEdit": true,
                "diagnostics": {"refreshSupport": true},
                "executeCommand": {},
                "symbol": {"symbolKind": symbol_kinds},
                "configuration": true,
                "didChangeWatchedFiles": {"dynamicRegistration": true, "relativePatternSupport": true},
                "workspaceFolders": true,
                "workspaceEdit": {
                    "documentChanges": true,
                    "failureHandling": "transactional",
                    "resourceOperations": ["create", "rename", "delete"],
                },
            },
            "textDocument": {
                "synchronization": {"didSave": true},
                "publishDiagnostics": {"versionSupport": true},
                "hover": {"contentFormat": ["plaintext", "markdown"]},
                "diagnostic": {},
                "completion": {"completionItem": completion_item, "contextSupport": true},
                "signatureHelp": {"signatureInformation": signature},
                "codeAction": code_action,
                "references": {},
                "typeDefinition": {"linkSupport": true},
                "implementation": {"linkSupport": true},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": symbol_kinds},
                "definition": {"linkSupport": true},
                "rename": {},
                "formatting": {},
            },
        },
    });
    if !spec.initialization_options.is_null() {
        params["initializationOptions"] = spec.initialization_options.clone();
    }
    params
}

/// From the result of `initialize`. It is read loosely, so that an oddity in what is not used costs nothing.
pub(crate) struct Abilities {
    capabilities: Value,
    pub encoding: Encoding,
    /// It is python-lsp-server, which agrees on no encoding and yet does not count in UTF-16.
    pub is_pylsp: bool,
}

impl Abilities {
    pub(super) fn new(result: &Value) -> Self {
        let (capabilities, agreed) = (result["capabilities"].clone(), &result["capabilities"]["positionEncoding"]);
        let is_pylsp = agreed.is_null() && result["serverInfo"]["name"] == "pylsp";
        let encoding = match agreed.as_str() {
            Some("utf-8") => Encoding::Utf8,
            Some("utf-32") => Encoding::Utf32,
            _ if is_pylsp => Encoding::Utf32,
            _ => Encoding::Utf16,
        };
        Self { capabilities, encoding, is_pylsp }
    }

    pub(super) fn has(&self, provider: &str) -> bool {
        is_on(&self.capabilities[provider])
    }

    /// Whether the items of that provider may have more to them than it lists.
    pub(super) fn resolves(&self, provider: &str) -> bool {
        self.capabilities[provider]["resolveProvider"] == true
    }

    /// Whether typing the character calls for that provider.
    pub(super) fn is_trigger(&self, provider: &str, typed: char) -> bool {
        let lists = ["triggerCharacters", "retriggerCharacters"].map(|key| self.capabilities[provider][key].as_array());
        lists.into_iter().flatten().flatten().filter_map(Value::as_str).any(|trigger| trigger.ends_with(typed))
    }

    /// What the server calls the diagnostics that it gives when asked.
    pub(super) fn diagnostics_identifier(&self) -> Option<&Value> {
        self.capabilities["diagnosticProvider"].get("identifier")
    }

    /// 0 for no changes, 1 for whole texts and 2 for parts.
    fn sync_kind(&self) -> u64 {
        let sync = &self.capabilities["textDocumentSync"];
        sync.as_u64().or(sync["change"].as_u64()).unwrap_or_default()
    }

    pub(super) fn takes_parts(&self) -> bool {
        self.sync_kind() == 2
    }

    pub(super) fn wants(&self, notification: &str) -> bool {
        let sync = &self.capabilities["textDocumentSync"];
        match notification {
            "textDocument/didChange" => self.sync_kind() > 0,
            "textDocument/didSave" if sync.is_object() => is_on(&sync["save"]),
            _ => self.sync_kind() > 0 || is_on(&sync["openClose"]),
        }
    }

    pub(super) fn wants_saved_text(&self) -> bool {
        self.capabilities["textDocumentSync"]["save"]["includeText"] == true
    }
}

fn is_on(capability: &Value) -> bool {
    !matches!(capability, Value::Null | Value::Bool(false))
}
