//! What an author is called who gives no name.

use std::sync::LazyLock;

use super::read_user_files;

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
    let (settings, _) = read_user_files(None);
    let chosen = settings.general.get("name").and_then(|name| name.as_str()).filter(|name| !name.is_empty());
    chosen.unwrap_or_else(|| login_name()).into()
}
