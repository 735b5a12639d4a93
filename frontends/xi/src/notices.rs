//! What the core sends besides updates.

use ropewalk_core::direct::{Notice, Summary};
use ropewalk_core::{Client, Event, FileInfo, QueryStatus, Theme};
use ropewalk_rpc::Outbox;
use ropewalk_rpc::json::notify;
use ropewalk_rpc::strays::text_of;
use serde::Serialize;
use serde_json::{Value, json};

/// A notice's `kind`, and what a frontend needs besides the path to word it.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Kind<'a> {
    Conflict { clashes: usize },
    Removed,
    Unreadable { cause: &'a str },
    Several { notices: Vec<NoticeParams<'a>> },
    Settled,
    Recoverable,
    Reloaded { by: &'a str },
    Guessed { encoding: &'a str },
    Changed { by: &'a str, paths: Vec<String>, added: usize, removed: usize },
    Pointed { by: &'a str, line: usize, text: &'a str },
}

#[derive(Serialize)]
struct NoticeParams<'a> {
    #[serde(flatten)]
    kind: Kind<'a>,
    path: String,
    /// For a frontend that has no words for the kind.
    message: String,
}

impl<'a> From<&'a Notice> for NoticeParams<'a> {
    fn from(notice: &'a Notice) -> Self {
        let kind = match notice {
            Notice::Conflict(_, clashes) => Kind::Conflict { clashes: *clashes },
            Notice::Removed(_) => Kind::Removed,
            Notice::Unreadable(_, cause) => Kind::Unreadable { cause },
            Notice::Several(all) => Kind::Several { notices: all.iter().map(Self::from).collect() },
            Notice::Settled(_) => Kind::Settled,
            Notice::Recoverable(_) => Kind::Recoverable,
            Notice::Reloaded { by, .. } => Kind::Reloaded { by },
            Notice::Guessed(_, encoding) => Kind::Guessed { encoding },
            Notice::Changed { by, paths, added, removed } => Kind::Changed {
                by,
                paths: paths.iter().map(|path| text_of(path)).collect(),
                added: *added,
                removed: *removed,
            },
            Notice::Pointed { line, by, message, .. } => Kind::Pointed { by, line: line.0, text: message },
        };
        Self { kind, path: text_of(notice.path()), message: notice.to_string() }
    }
}

pub(crate) fn alert(outbox: &Outbox, message: impl ToString) {
    notify(outbox, "alert", json!({"msg": message.to_string()}));
}

pub(crate) fn greet(outbox: &Outbox, client: &Client) {
    notify(outbox, "available_languages", json!({"languages": client.languages()}));
    notify(outbox, "available_themes", json!({"themes": client.themes()}));
}

pub(crate) fn theme_changed(outbox: &Outbox, theme: &Theme) {
    let mut settings = json!(theme.settings());
    // xi's frontends know only these three names for an underline.
    for (_, style) in settings.as_object_mut().into_iter().flatten().filter(|(key, _)| key.ends_with("_options")) {
        if !matches!(style.as_str(), Some("Underline" | "StippledUnderline" | "SquigglyUnderline")) {
            *style = Value::Null;
        }
    }
    notify(outbox, "theme_changed", json!({"name": theme.name(), "theme": settings}));
}

/// Sends the notification that an event stands for. Those about settings are not part of the 2017 dialect.
pub(crate) fn announce(outbox: &Outbox, event: Event, started: bool) {
    let (method, view, mut params) = match event {
        Event::Alert(message) => return alert(outbox, message),
        Event::ListChanged(list) => return notify(outbox, "list_changed", json!({"list_id": list})),
        Event::Notice(notice) => return notify(outbox, "notice", NoticeParams::from(&notice)),
        Event::SettingsChanged(view, changes) if started => ("config_changed", view, json!({"changes": changes})),
        Event::LanguageChanged(view, name) if started => ("language_changed", view, json!({"language_id": name})),
        Event::Recoverable(view) => ("recovery_available", view, json!({})),
        Event::Recovered(view) => ("recovery_applied", view, json!({})),
        Event::Resumed(view) => ("work_resumed", view, json!({})),
        Event::Conflict(view) => ("file_conflict", view, json!({})),
        Event::Unreviewed(view, Summary { changes, clashes, authors }) => {
            let authors: Vec<_> = authors.iter().map(|name| &**name).collect();
            ("changes_status", view, json!({"changes": changes, "clashes": clashes, "authors": authors}))
        }
        Event::Renamed(view) => ("file_renamed", view, json!({})),
        Event::Opened(view, path) => ("view_opened", view, json!({"path": path.as_deref().map(text_of)})),
        Event::Shown(view) => ("show_view", view, json!({})),
        Event::Found(view, queries) => {
            ("find_status", view, json!({"queries": queries.iter().map(status).collect::<Value>()}))
        }
        Event::Reviewed { view, left, replaced } => {
            ("review_status", view, json!({"left": left, "replaced": replaced}))
        }
        Event::SubstituteChanged(view, substitute) => (
            "replace_status",
            view,
            json!({"status": {"chars": substitute.text, "preserve_case": substitute.preserve_case}}),
        ),
        Event::Plugins(view, all) => {
            let plugins: Value = all.into_iter().map(|(name, is_on)| json!({"name": name, "running": is_on})).collect();
            ("available_plugins", view, json!({"plugins": plugins}))
        }
        Event::Plugin(view, plugin, event) => match crate::plugins::notice(plugin, event) {
            Some((method, params)) => (method, view, params),
            None => return,
        },
        _ => return,
    };
    params["view_id"] = json!(view);
    notify(outbox, method, params);
}

fn status(QueryStatus { query, matches, lines, .. }: &QueryStatus) -> Value {
    json!({
        "id": query.id.map(|id| id.0),
        "chars": query.text,
        "case_sensitive": query.case_sensitive,
        "is_regex": query.regex,
        "whole_words": query.whole_words,
        "matches": matches,
        "lines": lines.iter().map(|line| line.0 + 1).collect::<Value>(),
    })
}

pub(crate) fn file_info(info: &FileInfo) -> Value {
    let mut described = json!({
        "path": info.path.as_deref().map(text_of),
        "encoding": info.encoding,
        "bom": info.byte_order_mark,
        "line_ending": info.line_ending,
        "pristine": info.pristine,
    });
    if info.encoding_is_guess {
        described["guessed"] = true.into();
    }
    described
}
