//! Vim's signs. Each one that is placed is an extmark, so every frontend shows it and it follows every edit.

use std::collections::BTreeMap;
use std::rc::Rc;

use ropewalk_core::BufferId;
use ropewalk_core::direct::{Bias, Decoration, Extmark, Label};
use unicode_width::UnicodeWidthStr;

use crate::cell::RefCell;
use crate::window::SIGN_WIDTH;
use crate::{Buffer, Pos, Result, Value, Vi, fail};

/// Of their extmarks. No client is given a namespace below 0.
const NAMESPACE: i64 = -2;
const DEFAULT_PRIORITY: i64 = 10;
const ATTRIBUTES: [&str; 7] = ["text", "texthl", "linehl", "numhl", "culhl", "icon", "priority"];

/// A sign's attributes, by their names.
pub(crate) type Definition = BTreeMap<&'static str, Value>;
/// The buffer, the sign's group and its id.
type Key = (BufferId, Rc<str>, i64);

#[derive(Default)]
pub(crate) struct Signs {
    pub(crate) defined: RefCell<BTreeMap<Rc<str>, Definition>>,
    /// Each with the name of its definition and the number of its extmark.
    placed: RefCell<BTreeMap<Key, (Rc<str>, i64)>>,
}

#[derive(Clone)]
pub(crate) struct Placed {
    pub(crate) id: i64,
    /// Empty for the global one.
    pub(crate) group: Rc<str>,
    pub(crate) name: Rc<str>,
    pub(crate) line: usize,
    pub(crate) priority: i64,
}

/// What to place. An `id` of 0 asks for a new one, and without a `line` a sign stays where it is.
pub(crate) struct Placing {
    pub(crate) id: i64,
    pub(crate) group: Rc<str>,
    pub(crate) name: Rc<str>,
    pub(crate) line: Option<usize>,
    pub(crate) priority: Option<i64>,
}

impl Vi<'_> {
    pub(crate) fn signs(&self) -> &Signs {
        &self.editor.ex.highlights.signs
    }

    /// Signs of that name that are placed already change with it.
    pub(crate) fn define_sign(&self, name: &str, attributes: Vec<(Rc<str>, Value)>) -> Result<()> {
        let old = self.signs().defined.borrow().get(name).cloned();
        let mut definition = old.clone().unwrap_or_default();
        for (key, value) in attributes {
            let Some(key) = ATTRIBUTES.into_iter().find(|known| **known == *key) else { continue };
            let text = value.string()?;
            match key {
                _ if text.is_empty() => definition.remove(key),
                "text" if text.width() > SIGN_WIDTH || text.contains(char::is_control) => {
                    fail!("E239: Invalid sign text: {text}")
                }
                "text" => definition.insert(key, format!("{text}{}", " ".repeat(SIGN_WIDTH - text.width())).into()),
                "priority" => definition.insert(key, value.number()?.into()),
                _ => definition.insert(key, text.into()),
            };
        }
        self.signs().defined.borrow_mut().insert(name.into(), definition);
        for buffer in old.iter().flat_map(|_| self.editor.buffers()) {
            for Placed { id, group, name, priority, .. } in
                self.placed_signs(&buffer, "*", None).into_iter().filter(|sign| *sign.name == *name)
            {
                self.place_sign(&buffer, Placing { id, group, name, line: None, priority: Some(priority) })?;
            }
        }
        Ok(())
    }

    pub(crate) fn undefine_sign(&self, name: &str) -> Result<()> {
        if self.signs().defined.borrow_mut().remove(name).is_none() {
            fail!("E155: Unknown sign: {name}");
        }
        Ok(())
    }

    /// Returns its id.
    pub(crate) fn place_sign(
        &self,
        buffer: &Buffer,
        Placing { id, group, name, line, priority }: Placing,
    ) -> Result<i64> {
        let Some(definition) = self.signs().defined.borrow().get(&name).cloned() else {
            fail!("E155: Unknown sign: {name}")
        };
        if id < 0 || &*group == "*" {
            fail!("E474: Invalid argument");
        }
        let old = self.placed_signs(buffer, &group, Some(id)).pop();
        let Some(line) = line.or(old.map(|old| old.line)) else { fail!("E885: Not possible to change sign {name}") };
        let lines = self.lines_of(buffer);
        // After the line's first character it stays, whether lines are put above or the line is replaced whole.
        let first = Pos::new(line.min(lines.last()), 0);
        let start =
            lines.right(first).map_or((lines.offset(first), Bias::After), |it| (lines.offset(it), Bias::Before));
        let text = |key| definition.get(key).and_then(|value| value.string().ok());
        let look = |key| text(key).map(|name| self.editor.ex.highlights.shared(&name));
        let priority = priority.or(definition.get("priority").and_then(|it| it.number().ok()));
        let decoration = Decoration {
            sign: text("text").map(|text| Label { text, groups: look("texthl").into_iter().collect() }),
            cursor_line_group: look("culhl"),
            line_group: look("linehl"),
            number_group: look("numhl"),
            ..Decoration::default()
        };
        let mark = Extmark::new(start, priority.unwrap_or(DEFAULT_PRIORITY), decoration);
        let mut placed = self.signs().placed.borrow_mut();
        let highest = placed.range((buffer.id, group.clone(), 0)..=(buffer.id, group.clone(), i64::MAX)).next_back();
        let id = if id > 0 { id } else { highest.map_or(1, |(key, _)| key.2.saturating_add(1)) };
        let key = (buffer.id, group, id);
        let known = placed.get(&key).map(|(_, number)| *number);
        if let Some(number) = self.editor.core.modify_extmarks(buffer.id, |all| all.set(NAMESPACE, known, mark)) {
            placed.insert(key, (name, number));
        }
        Ok(id)
    }

    /// Those of a group, or of all with `*`, by their lines and then with the topmost first.
    pub(crate) fn placed_signs(&self, buffer: &Buffer, group: &str, id: Option<i64>) -> Vec<Placed> {
        let (lines, placed) = (buffer.lines(), self.signs().placed.borrow());
        let is_one = group != "*" && id.is_some();
        let from = (buffer.id, Rc::from(if group == "*" { "" } else { group }), id.filter(|_| is_one).unwrap_or(0));
        let near = placed.range(from..).take(if is_one { 1 } else { usize::MAX });
        let chosen = near
            .take_while(|(key, _)| key.0 == buffer.id && (group == "*" || *key.1 == *group))
            .filter(|(key, _)| id.is_none_or(|id| key.2 == id));
        let found = self.editor.core.extmarks(buffer.id, |marks| {
            let sign = |((_, group, id), (name, number)): (&Key, &(Rc<str>, i64))| {
                let mark = marks.get((NAMESPACE, *number))?;
                let (line, priority) = (lines.pos(mark.start.0).line, mark.priority);
                Some((*number, Placed { id: *id, group: group.clone(), name: name.clone(), line, priority }))
            };
            chosen.filter_map(sign).collect::<Vec<_>>()
        });
        let mut found = found.unwrap_or_default();
        found.sort_by_key(|(number, sign)| (sign.line, std::cmp::Reverse((sign.priority, *number))));
        found.into_iter().map(|(_, sign)| sign).collect()
    }

    /// From one buffer or from all. Returns whether there was any.
    pub(crate) fn unplace_signs(&self, buffer: Option<Rc<Buffer>>, group: &str, id: Option<i64>) -> bool {
        let mut has_found = false;
        for buffer in buffer.map_or_else(|| self.editor.buffers(), |buffer| vec![buffer]) {
            for sign in self.placed_signs(&buffer, group, id) {
                let gone = self.signs().placed.borrow_mut().remove(&(buffer.id, sign.group, sign.id));
                let remove =
                    |(_, number)| self.editor.core.modify_extmarks(buffer.id, |all| all.remove((NAMESPACE, number)));
                has_found |= gone.and_then(remove).is_some();
            }
        }
        has_found
    }

    /// Returns the sign's line.
    pub(crate) fn jump_to_sign(&self, buffer: &Rc<Buffer>, group: &str, id: i64) -> Result<usize> {
        let Some(sign) = self.placed_signs(buffer, group, Some(id)).pop() else { fail!("E157: Invalid sign ID: {id}") };
        let windows = std::iter::once(self.window()).chain(self.tab().windows());
        match windows.into_iter().find(|window| window.buffer().id == buffer.id) {
            Some(window) => self.enter_window(&window)?,
            None => self.execute(&format!("buffer {}", buffer.number))?,
        }
        self.set_cursor(self.lines().home(sign.line));
        self.open_folds_at_cursor();
        Ok(sign.line)
    }
}
