//! The page's files, which are part of the binary.

pub(crate) const PAGE: &str = include_str!("../page/index.html");

macro_rules! assets {
    ($($kind:literal: $($name:literal)*;)*) => {
        /// The media type and the text of the file at an address.
        pub(crate) fn find(path: &str) -> Option<(&'static str, &'static str)> {
            match path.strip_prefix('/')? {
                $($($name => Some(($kind, include_str!(concat!("../page/", $name)))),)*)*
                _ => None,
            }
        }
    };
}

assets! {
    "image/svg+xml": "icon.svg";
    "text/css; charset=utf-8": "page.css" "screen.css" "widgets.css";
    "text/javascript; charset=utf-8":
        "client.js" "clipboard.js" "commands.js" "connection.js" "documents.js" "dom.js" "editor.js" "geometry.js"
        "host.js" "input.js" "keyboard.js" "main.js" "storage.js" "strays.js" "wording.js" "workspace.js"
        "grid/cells.js" "grid/editor.js" "grid/keys.js" "grid/layout.js" "grid/mouse.js" "grid/msgpack.js"
        "grid/screen.js" "grid/wire.js"
        "rows/cache.js" "rows/commands.js" "rows/completion.js" "rows/editor.js" "rows/find.js" "rows/hover.js"
        "rows/measure.js" "rows/mouse.js" "rows/notices.js" "rows/notifications.js" "rows/paint.js" "rows/plugins.js"
        "rows/review.js" "rows/screen.js" "rows/scrollbar.js" "rows/signature.js" "rows/status.js" "rows/stored.js"
        "rows/view.js" "rows/wire.js"
        "widgets/completions.js" "widgets/dialogs.js" "widgets/files.js" "widgets/menu.js" "widgets/narrowing.js"
        "widgets/notices.js" "widgets/picker.js" "widgets/places.js" "widgets/reader.js" "widgets/search.js"
        "widgets/tabs.js" "widgets/themes.js" "widgets/toolbar.js" "widgets/undelivered.js" "widgets/unsaved.js";
}
