//! People's cursors, diagnostics and a file's bytes, as JSON.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ropewalk_core::direct::{PlacedDiagnostic, ViewCursors};
use ropewalk_core::{Client, Error, ViewId};
use ropewalk_rpc::strays::text_of;
use serde_json::{Value, json};

pub(crate) fn cursors(client: &Client) -> Value {
    let describe = |view: ViewCursors| {
        let selections = view.selections.iter().map(|(anchor, cursor)| json!({"anchor": anchor, "cursor": cursor}));
        json!({
            "buffer_id": view.buffer.0,
            "path": view.path.as_deref().map(text_of),
            "client_id": view.client.0,
            "name": view.name,
            "selections": selections.collect::<Value>(),
        })
    };
    client.core().cursors().into_iter().map(describe).collect()
}

pub(crate) fn diagnostics(client: &Client, view: Option<ViewId>) -> Result<Value, Error> {
    let describe = |placed: PlacedDiagnostic| {
        json!({
            "buffer_id": placed.buffer.0,
            "path": placed.path.as_deref().map(text_of),
            "start": placed.start,
            "end": placed.end,
            "severity": placed.diagnostic.severity,
            "message": placed.diagnostic.message,
        })
    };
    Ok(client.diagnostics(view)?.into_iter().map(describe).collect())
}

pub(crate) async fn encoded(client: &Client, view: ViewId, text: Option<&str>) -> Result<Value, Error> {
    Ok(json!({"bytes": STANDARD.encode(client.encode_text(view, text).await?)}))
}
