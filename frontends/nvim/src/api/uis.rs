//! Attaching a UI.

use ropewalk_vi::{Dict, Value};

use super::{Answer, Call, Failure};
use crate::codec::{Options, Text};
use crate::ui::{Features, Ui, grids};

/// Of columns, and of rows.
const LARGEST_SCREEN: (i64, i64) = (2000, 1000);

api!(
    /// A second UI gets windows and a mode of its own.
    #[api(since = 1)]
    fn nvim_ui_attach(call: &Call, width: i64, height: i64, options: Options) -> Answer<()> {
        let (channel, size, mut features) = (call.remote()?, size(width, height)?, Features::plain());
        if channel.ui.borrow().is_some() {
            return Err(Failure::exception(format!("UI already attached to channel: {}", channel.id)));
        }
        let terminal = Dict::default();
        for (name, value) in options.0.entries() {
            if !features.set(&name, &value)? {
                terminal.set(&name, value);
            }
        }
        let session = channel.claim_session(call)?;
        channel.introduce_to(&session);
        channel.lend_files(&session);
        channel.lend_clipboard(&session);
        session.ui.size.set(size);
        let mut ui = Ui::new(session.clone(), features);
        ui.terminal = terminal;
        channel.ui.replace(Some(ui));
        let vi = ropewalk_vi::Vi::new(&session, call.task);
        channel.finish_start(call.task);
        vi.report(vi.fire("UIEnter", &vi.buffer()));
        Ok(())
    }

    #[api(since = 1, was = "ui_detach")]
    fn nvim_ui_detach(call: &Call) -> Answer<()> {
        with_ui(call, |_| Ok(()))?;
        call.remote()?.detach_ui();
        Ok(call.fire("UILeave", &call.buffer())?)
    }

    #[api(since = 1, was = "ui_try_resize")]
    fn nvim_ui_try_resize(call: &Call, width: i64, height: i64) -> Answer<()> {
        if with_ui(call, |ui| Ok(ui.session.ui.size.replace(size(width, height)?) != ui.session.ui.size.get()))? {
            call.session.arrange();
            call.fire("VimResized", &call.buffer())?;
        }
        Ok(())
    }

    #[api(since = 6)]
    fn nvim_ui_try_resize_grid(call: &Call, grid: i64, width: i64, height: i64) -> Answer<()> {
        if grid == grids::MAIN {
            return nvim_ui_try_resize(call, width, height);
        }
        let has_grids = with_ui(call, |ui| Ok(ui.features.multigrid))?;
        let Some(window) = grids::window_of(call, grid).filter(|_| has_grids) else {
            invalid!("No window with the given handle")
        };
        window.grid_size.set(if (width, height) == (0, 0) { None } else { Some(size(width, height)?) });
        call.session.arrange();
        Ok(())
    }

    #[api(since = 11)]
    fn nvim_ui_set_focus(call: &Call, gained: bool) -> Answer<()> {
        with_ui(call, |_| Ok(()))?;
        if gained {
            call.session.note_use();
        }
        Ok(call.fire(if gained { "FocusGained" } else { "FocusLost" }, &call.buffer())?)
    }

    #[api(since = 12)]
    fn nvim_ui_term_event(call: &Call, event: Text, value: Value) -> Answer<()> {
        match (&*event, value) {
            ("termresponse", value @ Value::String(_)) => call.editor.globals.vim.set("termresponse", value),
            ("termresponse", _) => invalid!("termresponse must be a String"),
            _ => return Ok(()),
        }
        Ok(call.fire("TermResponse", &call.buffer())?)
    }

    /// Reaches only the UI of the caller's session.
    #[api(since = 14)]
    fn nvim_ui_send(call: &Call, content: Text) -> Answer<()> {
        for channel in call.hub.all_channels() {
            if let Some(ui) =
                channel.ui.borrow_mut().as_mut().filter(|ui| std::rc::Rc::ptr_eq(&ui.session, &call.session))
                && matches!(ui.terminal.get("stdout_tty"), Some(Value::Bool(true)))
            {
                if ui.unsent.len() + content.len() > ropewalk_rpc::MAX_MESSAGE / 2 {
                    invalid!("Over {} MiB are waiting for the terminal", ropewalk_rpc::MAX_MESSAGE >> 21);
                }
                ui.unsent.push_str(&content);
            }
        }
        call.session.touch();
        Ok(())
    }

    /// The height is checked, and changes nothing.
    #[api(since = 6)]
    fn nvim_ui_pum_set_height(call: &Call, height: i64) -> Answer<()> {
        if !with_ui(call, |ui| Ok(ui.features.popupmenu))? {
            invalid!("UI must support the ext_popupmenu option");
        } else if height <= 0 {
            invalid!("Expected pum height > 0");
        }
        Ok(())
    }

    /// The bounds are checked, and change nothing.
    #[api(since = 7)]
    fn nvim_ui_pum_set_bounds(call: &Call, width: Value, height: Value, _row: Value, _col: Value) -> Answer<()> {
        let is_positive =
            |value: &Value| matches!(value, Value::Number(1..)) || matches!(value, Value::Float(it) if *it > 0.0);
        nvim_ui_pum_set_height(call, (is_positive(&width) && is_positive(&height)).into())
    }

    #[api(since = 1)]
    fn nvim_ui_set_option(call: &Call, name: Text, value: Value) -> Answer<()> {
        with_ui(call, |ui| {
            let mut features = ui.features;
            if !features.set(&name, &value)? {
                ui.terminal.set(&name, value);
                return Ok(());
            } else if features.linegrid != ui.features.linegrid {
                invalid!("ext_linegrid option cannot be changed");
            } else if ui.features.multigrid && !features.multigrid {
                invalid!("ext_multigrid cannot be turned off");
            }
            ui.use_features(features);
            Ok(())
        })
    }

    #[api(since = 4)]
    fn nvim_list_uis(call: &Call) -> Answer<Vec<Value>> {
        Ok(call
            .hub
            .all_channels()
            .iter()
            .filter_map(|channel| Some(channel.ui.borrow().as_ref()?.info(channel.id)))
            .collect())
    }
);

fn size(width: i64, height: i64) -> Answer<(usize, usize)> {
    let (most_columns, most_rows) = LARGEST_SCREEN;
    if width <= 0 || height <= 0 {
        invalid!("Expected width > 0 and height > 0");
    } else if width > most_columns || height > most_rows {
        invalid!("The screen is over the limit of {most_columns} columns and {most_rows} rows");
    }
    Ok((width as usize, height as usize))
}

fn with_ui<T>(call: &Call, act: impl FnOnce(&mut Ui) -> Answer<T>) -> Answer<T> {
    let channel = call.remote()?;
    let detached = || Failure::exception(format!("UI not attached to channel: {}", channel.id));
    act(channel.ui.borrow_mut().as_mut().ok_or_else(detached)?)
}
