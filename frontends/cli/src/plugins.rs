//! The plugins that are part of the binary. The core starts each as `ropewalk plugin NAME`.

use clap::ValueEnum;
use ropewalk_core::Options;

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Bundled {
    Syntect,
    Lsp,
}

impl Bundled {
    pub(crate) fn add_all(options: &mut Options) {
        options.bundled_plugins = Self::value_variants().iter().filter_map(Self::name).collect();
        options.highlighter = Self::Syntect.name();
        options.narrow_plugins = vec![(ropewalk_lsp::manifest(), ropewalk_lsp::has_server)];
    }

    fn name(&self) -> Option<String> {
        self.to_possible_value().map(|value| value.get_name().into())
    }

    pub(crate) fn run(self) {
        match self {
            Self::Syntect => ropewalk_syntect::run(),
            Self::Lsp => ropewalk_lsp::run(ropewalk_core::state_folder()),
        }
    }
}
