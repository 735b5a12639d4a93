//! The `plugin` method in its two spellings, and the notifications about plugins.

use ropewalk_core::{Client, Error, PluginEvent, PluginReply, ViewId};
use serde::Deserialize;
use serde_json::{Map, Value, json};

#[derive(Debug, Deserialize)]
#[serde(try_from = "Map<String, Value>")]
pub(crate) struct PluginCall(pub Spelled);

/// As xi 0.4 spells it, with the name under `command` beside the parameters.
#[derive(Debug, Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
pub(crate) enum Spelled {
    Start {
        view_id: ViewId,
        plugin_name: String,
    },
    Stop {
        view_id: ViewId,
        plugin_name: String,
    },
    PluginRpc {
        view_id: ViewId,
        receiver: String,
        #[serde(alias = "notification")]
        rpc: Option<Rpc>,
        request: Option<Rpc>,
    },
}

#[derive(Debug, Deserialize)]
pub(crate) struct Rpc {
    rpc_type: Option<String>,
    method: String,
    params: Option<Value>,
}

impl TryFrom<Map<String, Value>> for PluginCall {
    type Error = serde_json::Error;

    /// The 2017 spelling has `method` and `params`.
    fn try_from(mut fields: Map<String, Value>) -> Result<Self, Self::Error> {
        if let (Some(method), Some(Value::Object(params))) = (fields.remove("method"), fields.remove("params")) {
            fields.extend(params.into_iter().chain([("command".into(), method)]));
        }
        serde_json::from_value(fields.into()).map(Self)
    }
}

impl PluginCall {
    /// The view, if this sends a plugin a command.
    pub(crate) fn commanded_view(&self) -> Option<ViewId> {
        if let Spelled::PluginRpc { view_id, .. } = self.0 { Some(view_id) } else { None }
    }

    pub(crate) async fn run(self, client: &Client) -> Result<Option<PluginReply>, Error> {
        match self.0 {
            Spelled::Start { view_id, plugin_name } => client.start_plugin(view_id, &plugin_name).await.map(|()| None),
            Spelled::Stop { view_id, plugin_name } => client.stop_plugin(view_id, &plugin_name).map(|()| None),
            Spelled::PluginRpc { view_id, receiver, rpc, request } => {
                let is_request = request.is_some();
                let rpc = request.or(rpc).ok_or_else(|| Error::Invalid("plugin_rpc: missing field `rpc`".into()))?;
                let is_request = is_request || rpc.rpc_type.is_some_and(|kind| kind == "request");
                client.call_plugin(view_id, &receiver, rpc.method, rpc.params.unwrap_or(json!({})), is_request).await
            }
        }
    }
}

/// The method and the parameters, but for the view.
pub(crate) fn notice(plugin: String, event: PluginEvent) -> Option<(&'static str, Value)> {
    Some(match event {
        PluginEvent::Started => ("plugin_started", json!({"plugin": plugin})),
        PluginEvent::Stopped => ("plugin_stopped", json!({"plugin": plugin, "code": 0})),
        PluginEvent::Crashed => ("plugin_stopped", json!({"plugin": plugin, "code": 1})),
        PluginEvent::Commands(commands) => ("update_cmds", json!({"plugin": plugin, "cmds": commands})),
        PluginEvent::StatusAdded { key, value, on_right } => {
            let alignment = if on_right { "right" } else { "left" };
            ("add_status_item", json!({"source": plugin, "key": key, "value": value, "alignment": alignment}))
        }
        PluginEvent::StatusChanged(key, value) => {
            ("update_status_item", json!({"source": plugin, "key": key, "value": value}))
        }
        PluginEvent::StatusRemoved(key) => ("remove_status_item", json!({"source": plugin, "key": key})),
        PluginEvent::Hover(id, content) => ("show_hover", json!({"request_id": id, "result": content})),
        PluginEvent::Completions(menu) => ("show_completions", menu),
        _ => return None,
    })
}
