//! Files that the client stores itself, such as a browser's. Their bytes travel in Base64.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ropewalk_core::direct::is_remote;
use ropewalk_core::{Error, ViewId};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::request::FilePath;
use crate::session::Session;

#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Bytes(Vec<u8>);

impl TryFrom<String> for Bytes {
    type Error = base64::DecodeError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        STANDARD.decode(text).map(Self)
    }
}

fn check_name(name: &FilePath) -> Result<(), Error> {
    if is_remote(name) { Ok(()) } else { Err(Error::Invalid("the name of a stored file starts with `vfs://`".into())) }
}

impl Session {
    pub(crate) async fn open_stored(&self, name: FilePath, bytes: Option<Bytes>) -> Result<ViewId, Error> {
        check_name(&name)?;
        self.client.open_remote(&name, bytes.map(|bytes| bytes.0)).await
    }

    pub(crate) async fn begin_store(&self, view: ViewId, name: FilePath) -> Result<Value, Error> {
        check_name(&name)?;
        let buffer = self.client.core().buffer_of(view).ok_or(Error::NoSuchView(view))?;
        let (bytes, note_stored) = self.client.save_remote(buffer, &name).await?;
        self.storing.replace(Some((view, Box::new(note_stored))));
        Ok(json!({"bytes": STANDARD.encode(bytes)}))
    }

    pub(crate) fn end_store(&self, view: ViewId) -> Result<(), Error> {
        let begun = self.storing.take().filter(|(begun_in, _)| *begun_in == view);
        let (_, note_stored) = begun.ok_or_else(|| Error::Invalid("no `begin_store` is open for this view".into()))?;
        note_stored();
        Ok(())
    }
}
