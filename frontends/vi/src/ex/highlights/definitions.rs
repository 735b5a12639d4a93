//! Highlight groups as the API reads and writes them, whole and in namespaces.

use super::style::terminal_colour;
use super::{Group, Highlight, Highlights, MOST_GROUPS, MOST_LINKS};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Definition {
    pub style: Highlight,
    /// `ctermfg` and `ctermbg`.
    pub terminal_colours: [Option<u8>; 2],
    /// It has no colours.
    pub terminal_attributes: Highlight,
    pub link: Option<String>,
    /// It gives way to any other.
    pub is_default: bool,
}

impl Highlights {
    fn group_in(&self, namespace: i64, index: usize) -> Option<Group> {
        match namespace {
            0 => self.groups.borrow().get(index).cloned(),
            _ => self.overrides.borrow().get(&(namespace, index)).cloned(),
        }
    }

    /// What a namespace has for a group, or with `follows_links`, for the group at the end of its links.
    pub fn definition(&self, namespace: i64, name: &str, follows_links: bool) -> Option<Definition> {
        let linked = |group: &Group| self.group_in(namespace, group.link?).or_else(|| self.group_in(0, group.link?));
        let chain = std::iter::successors(self.group_in(namespace, self.index(name)?), linked);
        let group = chain.take(if follows_links { MOST_LINKS } else { 1 }).last()?;
        Some(Definition {
            style: group.style,
            terminal_colours: group.terminal_colours,
            terminal_attributes: group.terminal_attributes,
            link: group.link.and_then(|index| self.name(index as i64 + 1)),
            is_default: group.is_default,
        })
    }

    pub fn define(&self, namespace: i64, name: &str, definition: Definition) {
        let Definition { style, terminal_colours, terminal_attributes, link, is_default } = definition;
        let (Some(index), link) = (self.index_or_new(name), link.and_then(|link| self.index_or_new(&link))) else {
            return;
        };
        let [foreground, background] = terminal_colours.map(|index| index.map(terminal_colour));
        let mixed = Highlight {
            foreground: style.foreground.or(foreground),
            background: style.background.or(background),
            ..style
        };
        let new = Group {
            style,
            mixed,
            terminal_colours,
            terminal_attributes,
            link,
            is_default,
            is_changed: true,
            has_own_ink: true,
            ..Group::default()
        };
        if namespace == 0 {
            return self.change(name, |old| {
                let default_link = link.filter(|_| is_default).or(old.default_link);
                *old = Group { name: std::mem::take(&mut old.name), default_link, ..new };
            });
        }
        let mut overrides = self.overrides.borrow_mut();
        if overrides.len() < MOST_GROUPS || overrides.contains_key(&(namespace, index)) {
            overrides.insert((namespace, index), new);
            self.version.update(|version| version + 1);
        }
    }
}
