//! A plugin's main loop.

use std::rc::Rc;

use ropewalk_rpc::json::{self, Id};
use serde_json::Value;

use crate::link::Link;
use crate::protocol::{ToCore, ToPlugin};
use crate::{Buffer, Buffers, Error, Inquiry, Plugin, Result, ViewId};

/// Serves the core on standard input and output until it is done with the plugin. If the core dies while one of the
/// plugin's methods is running, the process ends a second later.
pub fn run(plugin: impl Plugin) {
    let link = Rc::new(Link::open());
    let mut host = Host { plugin, link: link.clone(), buffers: Buffers::new() };
    let (mut has_work, mut waiting) = (false, Vec::<(Id, ViewId)>::new());
    loop {
        let call = if has_work { link.poll() } else { link.wait() };
        match call {
            Some((_, Ok(ToPlugin::Shutdown {}))) => return link.flush(),
            Some((Some(id), Ok(ToPlugin::Update(update)))) if update.sync => waiting.push((id, update.view_id)),
            Some((Some(id), Ok(ToPlugin::Ask { view_id, position, question }))) => {
                let inquiry = Inquiry::new(link.clone(), id.as_u64().unwrap_or_default(), question, position);
                host.tell(view_id, |plugin, buffer| plugin.asked(buffer, inquiry));
            }
            Some((Some(id), call)) => {
                let failure = |error| json::Error::new(json::Error::FAILED, error);
                link.respond(&id, call.and_then(|call| host.dispatch(call).map_err(failure)));
            }
            Some((None, Ok(call))) => {
                let outcome = host.dispatch(call);
                host.report(outcome);
            }
            // A later core may have more to tell.
            Some((None, Err(_))) => {}
            None => {
                let outcome = host.plugin.idle(&mut host.buffers);
                has_work = host.report(outcome);
                let mut is_behind = |view| has_work && host.catch_up(view) || host.plugin.is_waiting(view);
                let done = waiting.extract_if(.., |(_, view)| !is_behind(*view));
                done.for_each(|(id, _)| link.respond(&id, Ok(1.into())));
                link.flush();
                continue;
            }
        }
        has_work = true;
    }
}

struct Host<P> {
    plugin: P,
    link: Rc<Link>,
    buffers: Buffers,
}

impl<P: Plugin> Host<P> {
    fn dispatch(&mut self, call: ToPlugin) -> Result<Value> {
        match call {
            ToPlugin::Initialize { buffer_info, .. } | ToPlugin::NewBuffer { buffer_info } => {
                for info in buffer_info {
                    let view = info.views[0];
                    self.buffers.insert(view, Buffer::new(self.link.clone(), info));
                    self.tell(view, P::opened);
                }
            }
            ToPlugin::Update(update) => self.tell(update.view_id, |plugin, buffer| {
                buffer.follow(&update);
                plugin.changed(buffer, &update)
            }),
            ToPlugin::DidSave { view_id, path } => self.tell(view_id, |plugin, buffer| {
                buffer.info.path = Some(path);
                plugin.saved(buffer)
            }),
            ToPlugin::DidClose { view_id } => {
                self.tell(view_id, P::closed);
                self.buffers.remove(&view_id);
            }
            ToPlugin::ConfigChanged { view_id, changes } => self.tell(view_id, |plugin, buffer| {
                buffer.info.config.extend(changes);
                plugin.configured(buffer)
            }),
            ToPlugin::LanguageChanged { view_id, new_lang, syntax_file } => self.tell(view_id, |plugin, buffer| {
                (buffer.info.syntax, buffer.info.syntax_file) = (new_lang, syntax_file);
                plugin.configured(buffer)
            }),
            ToPlugin::Visible { view_id, ranges } => {
                self.buffers.get_mut(&view_id).ok_or(Error::Outdated)?.visible = ranges
            }
            ToPlugin::GetHover { view_id, request_id, position } => {
                self.tell(view_id, |plugin, buffer| plugin.hover(buffer, request_id, position))
            }
            ToPlugin::CustomCommand { view_id, method, params } => {
                return self.plugin.command(self.buffers.get_mut(&view_id).ok_or(Error::Outdated)?, &method, params);
            }
            ToPlugin::Cancel { id } => self.plugin.cancelled(id),
            ToPlugin::Ping(_) | ToPlugin::Ask { .. } | ToPlugin::Shutdown {} => {}
        }
        Ok(1.into())
    }

    /// Returns whether the buffer has more work.
    fn catch_up(&mut self, view: ViewId) -> bool {
        let Some(buffer) = self.buffers.get_mut(&view) else { return false };
        let outcome = self.plugin.catch_up(buffer);
        self.report(outcome)
    }

    fn tell(&mut self, view: ViewId, act: impl FnOnce(&mut P, &mut Buffer) -> Result<()>) {
        if let Some(buffer) = self.buffers.get_mut(&view)
            && let Err(Error::Failed(message)) = act(&mut self.plugin, buffer)
        {
            buffer.alert(message);
        }
    }

    fn report<T: Default>(&self, outcome: Result<T>) -> T {
        if let Err(Error::Failed(msg)) = &outcome {
            self.link.notify(&ToCore::Alert { view_id: None, msg: msg.clone() });
        }
        outcome.unwrap_or_default()
    }
}
