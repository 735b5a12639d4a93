//! Lists a plugin's fixes and refactorings, and runs the one that is chosen.

use std::ops::Range;

use ropewalk_core::direct::Answer;

use super::Call;
use super::plugins::own_view;
use super::questions::{make_edits, wrong_kind};
use crate::messages::Kind;
use crate::{Result, Shape, Vi, fail, refused};

/// The key that chooses each action of the list.
const KEYS: &str = "123456789abcdefghijklmnopqrstuvwxyz";

/// With an argument, only the actions whose titles have it count, and a lone one runs at once.
pub(super) fn command(vi: &Vi, call: &Call) -> Result<()> {
    let cursor = vi.lines().offset(vi.cursor());
    choose(vi, cursor..cursor, call.argument.trim())
}

impl Vi<'_> {
    /// `gra`.
    pub(crate) fn choose_code_action_at_selection(&self) -> Result<()> {
        let (window, lines) = (self.window(), self.lines());
        let (first, last) = (window.anchor().min(window.cursor()), window.anchor().max(window.cursor()));
        let range = match window.visual.get() {
            None => lines.offset(window.cursor())..lines.offset(window.cursor()),
            Some(Shape::Lines) => lines.span(first.line).start..lines.span(last.line).end,
            Some(_) => lines.offset(first)..lines.offset(lines.right(last).unwrap_or(last)),
        };
        drop(lines);
        self.end_visual();
        choose(self, range, "")
    }
}

fn choose(vi: &Vi, range: Range<usize>, part: &str) -> Result<()> {
    let (view, client) = (own_view(vi)?, &vi.session.client);
    let reply = vi.wait(client.code_actions(view, Some(range)))?.map_err(refused)?;
    let Answer::Actions { actions, message } = vi.wait(reply.answer())?.map_err(refused)? else {
        return Err(wrong_kind());
    };
    if let Some(message) = message {
        vi.say(Kind::Warning, &message);
        return Ok(());
    }
    let titles = actions.iter().map(|action| &*action.title).enumerate();
    let fitting: Vec<_> = titles.filter(|(_, title)| title.to_lowercase().contains(&part.to_lowercase())).collect();
    let chosen = match fitting[..] {
        [] => fail!("E486: No code action has this in its title: {part}"),
        [(index, _)] if !part.is_empty() => Some(index),
        _ => ask_which(vi, &fitting)?,
    };
    let Some(index) = chosen else { return Ok(()) };
    make_edits(vi, || {
        let reply = vi.wait(client.apply_code_action(view, index))?.map_err(refused)?;
        vi.wait(reply.answer())?.map_err(refused)
    })
}

/// Takes each action's index and title, and returns the index of the chosen one. Any other key gives up.
fn ask_which(vi: &Vi, actions: &[(usize, &str)]) -> Result<Option<usize>> {
    let list: String = KEYS.chars().zip(actions).map(|(key, (_, title))| format!("{key}: {title}\n")).collect();
    let more = if actions.len() > KEYS.len() { " (:CodeAction TEXT finds the others)" } else { "" };
    vi.session.messages.add(Kind::Echo, &format!("{list}Type an action's key, or Esc{more}: "));
    vi.session.touch();
    let typed = vi.ask_key();
    vi.session.messages.clear();
    let typed = typed?;
    Ok(KEYS.chars().zip(actions).find(|(key, _)| typed.chars().eq([*key])).map(|(_, (index, _))| *index))
}
