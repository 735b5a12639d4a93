//! Calls from a script to a client.

use std::rc::Rc;

use ropewalk_rpc::Address;
use ropewalk_vi::messages::Kind;
use ropewalk_vi::{Error, Result, Value, Vi, fail};

use super::packed;
use crate::Neovim;

/// Channel 0 is every client, but for those that have subscribed to other events and not to this one.
pub(super) fn notify(hub: &Rc<Neovim>, vi: &Vi, arguments: &[Value]) -> Result<Value> {
    let (id, event, packed) = (arguments[0].number()?, arguments[1].string()?, packed(&arguments[2..])?);
    let mut channels = hub.all_channels();
    channels.retain(|channel| {
        let subscriptions = channel.subscriptions.borrow();
        channel.id == id || id == 0 && (subscriptions.is_empty() || subscriptions.contains(&*event))
    });
    if id != 0 && channels.is_empty() {
        fail!("E475: Invalid argument: Channel doesn't exist");
    }
    vi.task.wait(vi.session.journaled());
    channels.iter().for_each(|channel| channel.notify(&event, &packed));
    Ok(true.into())
}

pub(super) fn request(hub: &Rc<Neovim>, vi: &Vi, arguments: &[Value]) -> Result<Value> {
    let (id, method) = (arguments[0].number()?, arguments[1].string()?);
    let Some(channel) = hub.channel(id) else {
        fail!("Error invoking '{method}' on channel {id}:\nInvalid channel: {id}")
    };
    channel.request(vi, &method, packed(&arguments[2..])?)
}

pub(super) fn start_server(hub: &Rc<Neovim>, vi: &Vi, arguments: &[Value]) -> Result<Value> {
    let address = arguments.first().map(Value::string).transpose()?.map(|spelled| match Address::from(&*spelled) {
        Address::Unix(path) => Address::Unix(vi.session.client.resolve(&path)),
        tcp => tcp,
    });
    let started = hub.servers.start(address.as_ref());
    let (name, warning) = started.map_err(|cause| Error::new(format!("Failed to start server: {cause}")))?;
    if let Some(warning) = warning {
        vi.say(Kind::Warning, &warning);
    }
    Ok(name.into())
}
