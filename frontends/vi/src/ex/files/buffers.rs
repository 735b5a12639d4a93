//! Commands on the list of buffers.

use std::rc::Rc;

use super::text_of;
use crate::autocommands::Wildcards;
use crate::ex::syntax::expansion::FileOptions;
use crate::ex::{Call, leading_number, windows};
use crate::messages::Kind;
use crate::{Buffer, Error, Opt, Result, Vi, fail};

impl Vi<'_> {
    fn listed_buffers(&self) -> Vec<Rc<Buffer>> {
        self.session.buffers().into_iter().filter(|buffer| buffer.options.flag(Opt::BufListed)).collect()
    }

    pub(crate) fn buffer_numbered(&self, number: i64) -> Option<Rc<Buffer>> {
        let is_deleted = |buffer: &Buffer| self.session.ex.deleted.borrow().contains(&buffer.id);
        self.editor.buffer(number).filter(|buffer| self.session.holds(buffer) || !is_deleted(buffer))
    }

    /// The one with exactly this file.
    pub(crate) fn buffer_at(&self, name: &str) -> Option<Rc<Buffer>> {
        let path = Some(self.session.locate(name));
        self.session.buffers().into_iter().find(|buffer| buffer.properties().path == path)
    }

    /// By `%`, `#`, or wildcards that match the whole of one name, or else its start, its end or any part.
    pub(crate) fn buffer_named(&self, name: &str) -> Result<Rc<Buffer>> {
        let exact = match name {
            "" | "%" => Some(self.buffer()),
            "#" => Some(self.alternate().ok_or_else(|| Error::new("E23: No alternate file"))?),
            _ => self.buffer_at(name),
        };
        if let Some(buffer) = exact {
            return Ok(buffer);
        }
        let (start, part) = name.strip_prefix('^').map_or(("*", name), |rest| ("", rest));
        let (end, part) = part.strip_suffix('$').map_or(("*", part), |rest| ("", rest));
        for is_listed in [true, false] {
            for (before, after) in [("", ""), ("", end), (start, ""), (start, end)] {
                let wildcards = Wildcards::new(&format!("{before}{part}{after}"))?;
                let mut found = self.session.buffers().into_iter().filter(|buffer| {
                    let fits = |path: std::path::PathBuf| {
                        wildcards.matches(&self.session.shortened(&path)) || wildcards.matches(&text_of(&path))
                    };
                    buffer.options.flag(Opt::BufListed) == is_listed && buffer.properties().path.is_some_and(fits)
                });
                match (found.next(), found.next()) {
                    (Some(only), None) => return Ok(only),
                    (Some(_), Some(_)) => fail!("E93: More than one match for {name}"),
                    _ => {}
                }
            }
        }
        fail!("E94: No matching buffer for {name}")
    }
}

fn show(vi: &Vi, call: &Call, buffer: &Rc<Buffer>) -> Result<()> {
    if call.name.starts_with('s') {
        windows::make_room(vi, call, None)?;
    }
    vi.switch_to(buffer, call.bang)
}

pub(in crate::ex) fn go(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let buffer = match (options.rest, leading_number(options.rest)) {
        ("", (number, _)) | (_, (number @ Some(_), "")) => {
            let number = number.unwrap_or(call.last);
            vi.buffer_numbered(number as i64)
                .ok_or_else(|| Error::new(format!("E86: Buffer {number} does not exist")))?
        }
        (name, _) => vi.buffer_named(&name.replace("\\ ", " "))?,
    };
    show(vi, call, &buffer)?;
    options.command.map_or(Ok(()), |command| vi.execute(&command))
}

pub(in crate::ex) fn step(vi: &Vi, call: &Call) -> Result<()> {
    let (mut all, current) = (vi.listed_buffers(), vi.buffer().number);
    all.retain(|buffer| call.name != "bmodified" || buffer.properties().is_edited);
    match (all.len(), call.name) {
        (0, "bmodified") => fail!("E84: No modified buffer found"),
        (0, _) => fail!("E85: There is no listed buffer"),
        _ => {}
    }
    let index = match call.name {
        "bfirst" | "brewind" => 0,
        "blast" => all.len() - 1,
        "bnext" | "sbnext" | "bmodified" => all.partition_point(|it| it.number <= current) + all.len() + call.last - 1,
        _ => all.partition_point(|it| it.number < current) + all.len() - call.last % all.len(),
    };
    show(vi, call, &all[index % all.len()])
}

pub(in crate::ex) fn add(vi: &Vi, call: &Call) -> Result<()> {
    let options = FileOptions::read(call.argument)?;
    let Some(path) = vi.expand_name(options.rest)? else { fail!("E471: Argument required") };
    let buffer = vi.open_buffer(Some(&path), None)?;
    if let Some(line) = options.command.and_then(|command| leading_number(&command).0) {
        buffer.last_cursor.set(crate::Pos::new(line.saturating_sub(1), 0));
    }
    if call.name == "balt" {
        vi.window().alternate.replace(Rc::downgrade(&buffer));
    }
    Ok(())
}

pub(in crate::ex) fn delete(vi: &Vi, call: &Call) -> Result<()> {
    let mut chosen = vi.session.buffers();
    let has_range = call.addresses > 0 || call.argument.is_empty();
    chosen.retain(|buffer| has_range && (call.first..=call.last).contains(&(buffer.number as usize)));
    match vi.buffer_at(&call.argument.replace("\\ ", " ")).filter(|_| !call.argument.is_empty()) {
        Some(buffer) => chosen.push(buffer),
        None => {
            for word in call.argument.split_whitespace() {
                chosen.extend(
                    word.parse().map_or_else(|_| vi.buffer_named(word).map(Some), |n| Ok(vi.buffer_numbered(n)))?,
                );
            }
        }
    }
    match (chosen.is_empty(), call.name) {
        (true, "bunload") => fail!("E515: No buffers were unloaded"),
        (true, "bdelete") => fail!("E516: No buffers were deleted"),
        (true, _) => fail!("E517: No buffers were wiped out"),
        _ => {}
    }
    // The current one goes last, so that none of the others is shown in its place.
    chosen.sort_by_key(|buffer| buffer.id == vi.buffer().id);
    chosen.iter().filter(|buffer| buffer.is_open()).try_for_each(|buffer| vi.delete_buffer(buffer, call.bang))
}

pub(in crate::ex) fn list(vi: &Vi, call: &Call) -> Result<()> {
    let alternate = vi.alternate().map(|buffer| buffer.id);
    for buffer in vi.session.buffers() {
        let (is_current, options) = (buffer.id == vi.buffer().id, &buffer.options);
        let window = if is_current { Some(vi.window()) } else { vi.windows_showing(&buffer).into_iter().next() };
        let first_of = |choices: &[(bool, char)]| choices.iter().find(|it| it.0).map_or(' ', |it| it.1);
        let flags = String::from_iter([
            first_of(&[(!options.flag(Opt::BufListed), 'u')]),
            first_of(&[(is_current, '%'), (alternate == Some(buffer.id), '#')]),
            first_of(&[(window.is_some(), 'a'), (true, 'h')]),
            first_of(&[(!options.flag(Opt::Modifiable), '-'), (buffer.is_read_only(), '=')]),
            first_of(&[(buffer.properties().is_edited, '+')]),
        ]);
        let is_wanted = call.argument.chars().all(|flag| flag == 't' || flags.contains(flag));
        if is_wanted && (call.bang || call.argument.contains('u') || !flags.starts_with('u')) {
            let line = window.map_or(buffer.last_cursor.get(), |window| window.cursor()).line + 1;
            let start = format!("{:3}{flags} \"{}\"", buffer.number, vi.session.label_of(&buffer));
            vi.say(Kind::Echo, &format!("{start:39} line {line}"));
        }
    }
    Ok(())
}

pub(in crate::ex) fn each(vi: &Vi, call: &Call) -> Result<()> {
    let chosen = vi.listed_buffers().into_iter().filter(|it| (call.first..=call.last).contains(&(it.number as usize)));
    chosen.filter(|buffer| buffer.is_open()).try_for_each(|buffer| {
        vi.yield_point()?;
        if vi.program().is_some() {
            return vi.execute_unseen(&buffer, call.argument);
        }
        vi.switch_to(&buffer, call.bang)?;
        vi.execute(call.argument)
    })
}
