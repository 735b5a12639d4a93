//! Attaching a UI.

use ropewalk_vi::Value;

use super::{Answer, Call, Failure};
use crate::codec::{Options, Text};
use crate::ui::{Features, Ui};

/// Of columns, and of rows.
const LARGEST_SCREEN: (i64, i64) = (2000, 1000);

api!(
    /// A second UI gets windows and a mode of its own.
    #[api(since = 1)]
    fn nvim_ui_attach(call: &Call, width: i64, height: i64, options: Options) -> Answer<()> {
        let (channel, size, mut features) = (call.remote()?, size(width, height)?, Features::default());
        if channel.ui.borrow().is_some() {
            return Err(Failure::exception(format!("UI already attached to channel: {}", channel.id)));
        }
        options.0.entries().iter().try_for_each(|(name, value)| features.set(name, value))?;
        let session = channel.claim_session(call)?;
        channel.introduce_to(&session);
        channel.lend_files(&session);
        channel.lend_clipboard(&session);
        session.ui.size.set(size);
        channel.ui.replace(Some(Ui::new(session.clone(), features)));
        let vi = ropewalk_vi::Vi::new(&session, call.task);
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

    /// There is only grid 1.
    #[api(since = 6)]
    fn nvim_ui_try_resize_grid(call: &Call, grid: i64, width: i64, height: i64) -> Answer<()> {
        if grid != 1 {
            invalid!("No window with the given handle");
        }
        nvim_ui_try_resize(call, width, height)
    }

    #[api(since = 1)]
    fn nvim_ui_set_option(call: &Call, name: Text, value: Value) -> Answer<()> {
        with_ui(call, |ui| {
            let mut features = ui.features;
            features.set(&name, &value)?;
            if features.linegrid != ui.features.linegrid {
                invalid!("ext_linegrid option cannot be changed");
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
