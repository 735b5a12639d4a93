//! What a client says of itself, and learns of the others.

use ropewalk_rpc::msgpack::Writer;
use ropewalk_vi::{Dict, Value};

use super::{Answer, Call, dict};
use crate::codec::{Options, Text};

api!(
    #[api(since = 1, was = "vim_get_api_info", fast = true)]
    fn nvim_get_api_info(call: &Call) -> Answer<Writer> {
        Ok(Writer::of((call.remote()?.id, Writer(super::api_info()))))
    }

    /// A UI's name, or its attribute `author`, is what others see beside its cursor. A script's signs its edits.
    #[api(since = 4)]
    fn nvim_set_client_info(
        call: &Call,
        name: Text,
        version: Options,
        kind: Text,
        methods: Options,
        attributes: Options,
    ) -> Answer<()> {
        let channel = call.remote()?;
        if version.get("major").is_none() {
            version.0.set("major", Value::Number(0));
        }
        channel.set_client(dict([
            ("name", name.as_ref().into()),
            ("version", version.0.into()),
            ("type", kind.as_ref().into()),
            ("methods", methods.0.into()),
            ("attributes", attributes.0.into()),
        ]));
        if channel.ui.borrow().is_some() {
            channel.introduce_to(&call.session);
        }
        Ok(())
    }

    #[api(since = 4)]
    fn nvim_get_chan_info(call: &Call, chan: i64) -> Answer<Dict> {
        let id = call.channel.filter(|_| chan == 0).map_or(chan, |own| own.id);
        let info = call.hub.channel(id).map(|channel| channel.info()).or_else(|| call.hub.streams.info(id));
        Ok(info.and_then(|info| info.as_dict().ok()).unwrap_or_default())
    }

    #[api(since = 4)]
    fn nvim_list_chans(call: &Call) -> Answer<Vec<Value>> {
        Ok(call.hub.all_channels().iter().map(|channel| channel.info()).chain(call.hub.streams.all_info()).collect())
    }

    #[api(since = 7)]
    fn nvim_chan_send(call: &Call, chan: i64, data: Text) -> Answer<()> {
        // A line feed within an item of a list stands for a NUL.
        let lines = data.split('\n').map(|line| line.replace('\0', "\n")).collect();
        call.call_function(&"chansend".into(), &[chan.into(), lines]).map(drop).map_err(super::Failure::plain)
    }

    /// A client hears every broadcast until it subscribes, and then only those that it has named.
    #[api(since = 1, deprecated = 13, was = "vim_subscribe")]
    fn nvim_subscribe(call: &Call, event: Text) -> Answer<()> {
        call.remote()?.subscriptions.borrow_mut().insert(event.into_owned());
        Ok(())
    }

    #[api(since = 1, deprecated = 13, was = "vim_unsubscribe")]
    fn nvim_unsubscribe(call: &Call, event: Text) -> Answer<()> {
        call.remote()?.subscriptions.borrow_mut().remove(&*event);
        Ok(())
    }
);
