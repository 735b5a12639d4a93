//! What an author is called who gives no name, and the other settings that a client reads for itself.

use std::sync::LazyLock;

use serde_json::Value;

use super::{Table, read_user_files};

/// Of the user that runs this process.
pub(crate) fn login_name() -> &'static str {
    static NAME: LazyLock<String> = LazyLock::new(|| {
        let from = |variable| std::env::var(variable).ok().filter(|name| !name.is_empty());
        let from_system = || Some(uzers::get_current_username()?.to_string_lossy().into());
        from("USER").or_else(|| from("LOGNAME")).or_else(from_system).unwrap_or_else(|| {
            // A container may run as a user that it has no entry for.
            format!("user {}", uzers::get_current_uid())
        })
    });
    &NAME
}

/// The setting `name` in the user's `config.toml`, or else the login name. It blocks.
pub fn user_name() -> String {
    let chosen = user_setting("name");
    chosen.as_ref().and_then(Value::as_str).filter(|name| !name.is_empty()).unwrap_or_else(|| login_name()).into()
}

/// One of the general settings in the user's `config.toml`, for a client that needs it before it connects. The
/// first call reads the file, and blocks.
pub fn user_setting(key: &str) -> Option<Value> {
    static GENERAL: LazyLock<Table> = LazyLock::new(|| read_user_files(None).0.general);
    GENERAL.get(key).cloned()
}
