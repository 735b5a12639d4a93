//! The methods that a frontend can call. Any may come as a request or as a notification.

use std::fmt;
use std::path::PathBuf;

use ropewalk_core::{Domain, Row, Table, ViewId};
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::edit::Edit;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Request {
    ClientStarted {
        #[serde(default)]
        config_dir: Option<PathBuf>,
    },
    NewView {
        #[serde(default)]
        file_path: Option<PathBuf>,
    },
    CloseView(OnView),
    Save {
        #[serde(alias = "tab")]
        view_id: ViewName,
        #[serde(default)]
        file_path: Option<PathBuf>,
    },
    Reopen {
        view_id: ViewName,
        #[serde(default)]
        encoding: Option<String>,
        #[serde(default)]
        force: bool,
    },
    SetEncoding {
        view_id: ViewName,
        encoding: String,
        #[serde(default)]
        bom: Option<bool>,
    },
    FileInfo(OnView),
    Edit(Edit),
    RenderLines {
        /// Without it, the view that was last opened or edited.
        #[serde(default, alias = "tab")]
        view_id: Option<ViewName>,
        first_line: Index,
        last_line: Index,
    },
    SetTheme {
        theme_name: String,
    },
    SetLanguage {
        #[serde(alias = "view-id")]
        view_id: ViewName,
        language_id: String,
    },
    GetConfig(OnView),
    ModifyUserConfig {
        domain: ConfigDomain,
        changes: Table,
    },
    DebugGetContents(OnView),
    /// xi's frontends send this at start. There is no tracing to turn on.
    TracingConfig,
}

#[derive(Debug, Deserialize)]
pub(crate) struct OnView {
    #[serde(alias = "tab")]
    pub view_id: ViewName,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ConfigDomain {
    General,
    #[serde(alias = "language")]
    Syntax(String),
    UserOverride(ViewName),
}

impl From<ConfigDomain> for Domain {
    fn from(domain: ConfigDomain) -> Self {
        match domain {
            ConfigDomain::General => Self::General,
            ConfigDomain::Syntax(name) => Self::Language(name),
            ConfigDomain::UserOverride(view) => Self::View(view.0),
        }
    }
}

/// A view's id as the protocol spells it: `view-id-1`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ViewName(pub ViewId);

impl fmt::Display for ViewName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "view-id-{}", self.0.0)
    }
}

impl Serialize for ViewName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for ViewName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(ViewNameVisitor)
    }
}

struct ViewNameVisitor;

impl Visitor<'_> for ViewNameVisitor {
    type Value = ViewName;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a view id such as \"view-id-1\"")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<ViewName, E> {
        let number = name.strip_prefix("view-id-").and_then(|digits| digits.parse().ok());
        number
            .map(|number| ViewName(ViewId(number)))
            .ok_or_else(|| E::custom(format_args!("there is no view `{name:.100}`")))
    }
}

/// A line or a column. Frontends work these out from pixels, so any number is taken, and one below zero is zero.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(from = "f64")]
pub(crate) struct Index(pub usize);

impl From<f64> for Index {
    fn from(number: f64) -> Self {
        Self(number as usize)
    }
}

impl Index {
    pub(crate) fn row(self) -> Row {
        Row(self.0)
    }
}
