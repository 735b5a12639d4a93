//! Between bytes on disk and text in a buffer. All of it may block, so it runs off the state thread.

mod decode;
mod detect;
mod encode;
mod format;
pub(crate) mod load;
mod locale;
pub(crate) mod place;
mod private;
pub(crate) mod save;
pub(crate) mod watches;
mod write_behind;
pub(crate) mod writers;

pub(crate) use detect::Hints;
pub(crate) use format::{Encoding, Format};
pub(crate) use private::create_private_folder;
pub use save::{Obstacle, SaveOptions};

/// Whether files can be read and saved in the encoding with this name.
pub fn is_encoding(name: &str) -> bool {
    Encoding::named(name).is_ok()
}

pub(crate) fn decode_all(bytes: &[u8], hints: &Hints) -> (crate::Text, Format) {
    decode::decode(bytes, hints.choose(bytes, true))
}

pub(crate) fn encode_all(text: &crate::Text, format: &Format) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len());
    encode::encode(text, format, &mut bytes).map(|()| bytes)
}
