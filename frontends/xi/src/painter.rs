//! Turns the core's events into notifications, in the connection's dialect.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use ropewalk_core::{Client, Error, Event, Row, ViewId};
use ropewalk_rpc::Outbox;
use ropewalk_rpc::json::{self, Id};
use serde_json::{Value, json};

use crate::cache::Cache;
use crate::styles::Styles;
use crate::{dialect2017, notices, sharing, update};

pub(crate) struct Painter {
    outbox: Outbox,
    /// The frontend sent `client_started`, so it speaks xi 0.4.
    started: bool,
    /// The client is a script that wants no updates.
    pub is_blind: bool,
    caches: BTreeMap<ViewId, Cache>,
    stale: BTreeSet<ViewId>,
    styles: Styles,
    /// The `measure_width` requests that await an answer, by id.
    measuring: BTreeMap<u64, (ViewId, Vec<String>)>,
    next_request: u64,
}

impl Painter {
    pub(crate) fn new(outbox: Outbox) -> Self {
        let (caches, stale, styles, measuring) = Default::default();
        Self { outbox, started: false, is_blind: false, caches, stale, styles, measuring, next_request: 0 }
    }

    pub(crate) fn start(&mut self, client: &Client) {
        if !std::mem::replace(&mut self.started, true) {
            // A view that was opened in the 2017 dialect has no lines in the frontend's cache.
            self.caches.values_mut().for_each(Cache::clear);
        }
        notices::greet(&self.outbox, client);
    }

    /// Takes the frontend to have lost all that it was sent, and sends that again after `resynced`.
    pub(crate) fn start_again(&mut self, client: &Client) {
        self.send_notices(client);
        json::notify(&self.outbox, "resynced", json!({}));
        self.styles = Styles::default();
        self.measuring.clear();
        self.caches.values_mut().for_each(|cache| cache.is_owed = true);
        notices::greet(&self.outbox, client);
        self.change_theme(client);
        client.repeat_news();
    }

    pub(crate) fn change_theme(&mut self, client: &Client) {
        notices::theme_changed(&self.outbox, &client.theme());
        self.styles.forget_theme();
        self.caches.values_mut().for_each(Cache::clear);
    }

    /// Makes the view's next redraw send an update even if nothing changed, since frontends wait for one.
    pub(crate) fn owe_update(&mut self, view: ViewId) {
        self.caches.entry(view).or_default().is_owed = true;
    }

    pub(crate) fn note_scroll(&mut self, view: ViewId, rows: Range<Row>) {
        self.caches.entry(view).or_default().scroll(rows);
    }

    pub(crate) fn note_request(&mut self, view: ViewId, rows: Range<Row>) {
        self.caches.entry(view).or_default().request(rows);
    }

    pub(crate) fn forget(&mut self, view: ViewId) {
        self.caches.remove(&view);
        self.measuring.retain(|_, (asker, _)| *asker != view);
    }

    /// Sends all that the frontend has yet to hear.
    pub(crate) fn paint(&mut self, client: &Client) {
        self.send_notices(client);
        while let Some(view) = self.stale.pop_first() {
            // An error means that the view has been closed since.
            let _ = self.paint_view(client, view);
            self.send_notices(client);
        }
    }

    /// Sends all but the updates.
    pub(crate) fn send_notices(&mut self, client: &Client) {
        for event in client.take_events() {
            match event {
                Event::Redraw(view) => drop(self.stale.insert(view)),
                Event::Measure(view, strings) if self.started => {
                    json::request(
                        &self.outbox,
                        self.next_request,
                        "measure_width",
                        json!([{"id": 0, "strings": strings}]),
                    );
                    self.measuring.insert(self.next_request, (view, strings));
                    self.next_request += 1;
                }
                event => notices::announce(&self.outbox, event, self.started),
            }
        }
    }

    fn paint_view(&mut self, client: &Client, view: ViewId) -> Result<(), Error> {
        let Some(screen) = client.take_screen(view)? else { return Ok(()) };
        if let Some(changes) = client.take_changes(view)? {
            let mut params = sharing::changes(changes);
            params["view_id"] = json!(view);
            json::notify(&self.outbox, "buffer_changed", params);
        }
        if self.is_blind {
            return Ok(());
        }
        let cache = self.caches.entry(view).or_default();
        let windows = cache.windows(&screen, self.started);
        let frames = windows.into_iter().map(|rows| client.frame(view, rows)).collect::<Result<Vec<_>, _>>()?;
        if cache.is_out_of_date(&screen, &frames) {
            match self.started {
                true => update::send(
                    &self.outbox,
                    view,
                    &screen,
                    cache,
                    &frames,
                    self.styles.define(&self.outbox, client, &frames),
                ),
                false => dialect2017::send(&self.outbox, view, &screen, &frames[0]),
            }
        }
        cache.store(screen, frames);
        Ok(())
    }

    /// Takes the frontend's response to `measure_width`.
    pub(crate) fn take_widths(&mut self, client: &Client, id: &Id, outcome: Result<Value, Value>) {
        let Some((view, strings)) = id.as_u64().and_then(|id| self.measuring.remove(&id)) else { return };
        let widths = outcome.ok().and_then(|result| serde_json::from_value::<[Vec<f64>; 1]>(result).ok());
        match widths.filter(|[widths]| widths.len() == strings.len()) {
            Some([widths]) => drop(client.set_widths(view, strings.into_iter().zip(widths))),
            None => notices::alert(
                &self.outbox,
                "the answer to `measure_width` must be a list of one list of widths, one for each string",
            ),
        }
    }
}
