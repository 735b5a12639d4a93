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
    "text/css; charset=utf-8": "editor.css" "dialogs.css";
    "text/javascript; charset=utf-8":
        "completion.js" "connection.js" "dialogs.js" "documents.js" "dom.js" "find.js" "grid.js" "keyboard.js"
        "main.js" "mouse.js" "msgpack.js" "picker.js" "screen.js" "shortcuts.js" "storage.js" "strays.js" "tabs.js"
        "themes.js";
}
