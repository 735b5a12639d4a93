//! Between bytes on disk and text in a buffer. All of it may block, so it runs off the state thread.

mod decode;
mod detect;
mod encode;
mod format;
pub(crate) mod load;
pub(crate) mod place;
mod private;
pub(crate) mod save;
pub(crate) mod watches;
mod write_behind;

pub(crate) use format::{Encoding, Format};
pub use format::{stray_byte, stray_char};
pub(crate) use private::create_private_folder;

/// Without an `encoding`, it is detected.
pub(crate) fn decode_all(bytes: &[u8], encoding: Option<Encoding>) -> (crate::Text, Format) {
    decode::decode(bytes, encoding.unwrap_or_else(|| detect::detect(bytes, true)))
}

pub(crate) fn encode_all(text: &crate::Text, format: &Format) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(text.len());
    encode::encode(text, format, &mut bytes).map(|()| bytes)
}
