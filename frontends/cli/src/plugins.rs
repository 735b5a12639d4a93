//! The plugins that are part of the binary. The core starts each as `ropewalk plugin NAME`.

use clap::ValueEnum;

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Bundled {
    Syntect,
}

impl Bundled {
    pub(crate) fn names() -> Vec<String> {
        Self::value_variants().iter().filter_map(Self::to_possible_value).map(|value| value.get_name().into()).collect()
    }

    pub(crate) fn run(self) {
        match self {
            Self::Syntect => ropewalk_syntect::run(),
        }
    }
}
