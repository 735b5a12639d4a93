//! What a socket asks for in its address.

use std::collections::HashMap;

use crate::nvim::Keys;

/// Of a session and of a store, in bytes.
const LONGEST_ID: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Protocol {
    Nvim,
    Xi,
}

pub(crate) struct ConnectOptions {
    pub protocol: Protocol,
    /// With one, the session outlasts the socket.
    pub session: Option<String>,
    /// Tells the browser's own files from those of the same names in another browser.
    pub store: String,
    /// The rest are for Neovim's protocol.
    pub keys: Keys,
    pub columns: i64,
    pub rows: i64,
    /// Whether the page draws the tab bar and the completion menu itself.
    pub has_widgets: bool,
    /// Whether it answers `read_clipboard`.
    pub reads_clipboard: bool,
    /// Whether it opens its first files itself.
    pub is_blank: bool,
}

impl ConnectOptions {
    pub(crate) fn read(protocol: Protocol, parameters: &HashMap<String, String>) -> Result<Self, &'static str> {
        let size = |name: &str, usual, most| match parameters.get(name).map_or(Ok(usual), |text| text.parse()) {
            Ok(size) if (1..=most).contains(&size) => Ok(size),
            _ => Err("The limit is 2000 columns and 1000 rows"),
        };
        let session = parameters.get("session").cloned();
        let store = parameters.get("store").cloned().unwrap_or_default();
        if session.as_ref().is_some_and(|id| id.is_empty() || id.len() > LONGEST_ID) {
            return Err("The id of a session has 1 to 64 bytes");
        } else if store.len() > LONGEST_ID || !store.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
            return Err("The id of a store has up to 64 letters, digits and dashes");
        }
        Ok(Self {
            protocol,
            session,
            store,
            keys: parameters.get("keys").map_or(Ok(Keys::Vi), |name| Keys::named(name.as_bytes()))?,
            columns: size("columns", 80, 2000)?,
            rows: size("rows", 24, 1000)?,
            has_widgets: parameters.contains_key("widgets"),
            reads_clipboard: parameters.contains_key("clipboard"),
            is_blank: parameters.contains_key("blank"),
        })
    }
}
