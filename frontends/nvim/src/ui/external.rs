//! The command line, its menu and the messages, for a UI that draws them itself.

use ropewalk_rpc::msgpack::Writer;
use ropewalk_vi::Vi;
use ropewalk_vi::keys::CommandLine;

use super::Features;
use super::events::{Events, NO_ARGUMENTS};
use super::paint::{Message, Painted};

/// What the UI has been told.
#[derive(Default)]
pub(super) struct External {
    /// The outermost first.
    lines: Vec<CommandLine>,
    /// What shows that the command line waits for a register's name or the like.
    special: Option<char>,
    /// How many lines of an unfinished block it has.
    block: usize,
    /// The items of the command line's menu, and the selected one.
    menu: Option<(Vec<String>, i64)>,
    /// The mode, the pending keys and the ruler.
    corners: [Option<Message>; 3],
    last_id: i64,
}

/// A list of chunks, each with the number of its look and the id of its group.
fn content(message: Option<&Message>) -> Writer {
    let mut out = Writer::default();
    out.put(Vec::from_iter(message.map(|message| (message.look, message.text.as_str(), message.group))));
    out
}

impl External {
    pub(super) fn update(&mut self, vi: &Vi, features: Features, painted: &mut Painted, events: &mut Events) {
        if features.cmdline {
            self.tell_block(vi, events);
            self.tell_lines(vi, events);
        }
        if features.wildmenu || features.popupmenu {
            self.tell_menu(vi, features, painted.cursor, events);
        }
        for message in &painted.said {
            self.last_id += 1;
            let out = events.begin("msg_show").array(7).put(message.kind).put(content(Some(message)));
            out.put(false).put(message.kind != "echo").put(false).put(self.last_id).put("");
        }
        for ((name, told), now) in
            ["msg_showmode", "msg_showcmd", "msg_ruler"].into_iter().zip(&mut self.corners).zip(&mut painted.corners)
        {
            if told != now {
                events.add(name, (content(now.as_ref()),));
                *told = now.take();
            }
        }
    }

    fn tell_lines(&mut self, vi: &Vi, events: &mut Events) {
        let lines = vi.session.command_lines();
        for level in (lines.len() + 1..=self.lines.len()).rev() {
            events.add("cmdline_hide", (level, vi.session.gave_up_command_line()));
        }
        for (index, line) in lines.iter().enumerate() {
            // The outer line is shown again when an inner one closes.
            let old = self.lines.get(index).filter(|_| index + 1 < lines.len() || self.lines.len() <= lines.len());
            let old = old.filter(|_| self.special.is_none() || self.special == vi.session.command_line_special());
            match old.filter(|old| (&old.prompt, &old.text) == (&line.prompt, &line.text)) {
                Some(old) if old.cursor == line.cursor => {}
                Some(_) => events.add("cmdline_pos", (line.cursor, index + 1)),
                None => {
                    let is_built_in = matches!(&*line.prompt, ":" | "/" | "?" | "=");
                    let (sign, prompt) = if is_built_in { (&*line.prompt, "") } else { ("", &*line.prompt) };
                    let out = events.begin("cmdline_show").array(7).put(vec![(0, line.text.as_str(), 0)]);
                    out.put(line.cursor).put(sign).put(prompt).put(0).put(index + 1).put(0);
                }
            }
        }
        let special = vi.session.command_line_special();
        if let (Some(mark), true) = (special, special != self.special) {
            events.add("cmdline_special_char", (&*mark.encode_utf8(&mut [0; 4]), true, lines.len()));
        }
        (self.lines, self.special) = (lines, special);
    }

    fn tell_block(&mut self, vi: &Vi, events: &mut Events) {
        let block = vi.session.command_block();
        let chunks = |line: &String| Writer::of(vec![(0, line.as_str(), 0)]);
        match self.block {
            1.. if block.is_empty() => events.add("cmdline_block_hide", NO_ARGUMENTS),
            0 if !block.is_empty() => events.add("cmdline_block_show", (block.iter().map(chunks).collect::<Vec<_>>(),)),
            told => block.iter().skip(told).for_each(|line| events.add("cmdline_block_append", (chunks(line),))),
        }
        self.block = block.len();
    }

    /// `cursor` is the one on the grid, which is in the command line unless the UI draws that too.
    fn tell_menu(&mut self, vi: &Vi, features: Features, cursor: (usize, usize), events: &mut Events) {
        let menu = vi.session.wild_menu().zip(vi.session.command_line());
        let name = |wild, popup| if features.wildmenu { wild } else { popup };
        let Some((menu, line)) = menu else {
            return self
                .menu
                .take()
                .into_iter()
                .for_each(|_| events.add(name("wildmenu_hide", "popupmenu_hide"), NO_ARGUMENTS));
        };
        let selected = menu.selected.map_or(-1, |index| index as i64);
        let known = self.menu.as_ref().filter(|(items, _)| *items == menu.items).map(|(_, selected)| *selected);
        if known == Some(selected) {
            return;
        } else if known.is_none() && features.wildmenu {
            events.add("wildmenu_show", (menu.items.iter().map(String::as_str).collect::<Vec<_>>(),));
        } else if known.is_none() {
            let items: Vec<_> = menu.items.iter().map(|item| (item.as_str(), "", "", "")).collect();
            let typed = line.text.get(menu.start..line.cursor).map_or(0, super::paint::width_of);
            let (row, column, grid) =
                if features.cmdline { (0, menu.start, -1) } else { (cursor.0, cursor.1.saturating_sub(typed), 1) };
            events.add("popupmenu_show", (items, selected, row, column, grid));
        }
        if known.is_some() || features.wildmenu {
            events.add(name("wildmenu_select", "popupmenu_select"), (selected,));
        }
        self.menu = Some((menu.items.clone(), selected));
    }
}
