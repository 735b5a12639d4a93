//! `:function` and `:delfunction`.

use std::cell::OnceCell;
use std::rc::Rc;

use super::place::Slot;
use super::reader::{Reader, at_end, expect_end};
use super::skim::{self, JOINED};
use super::{Action, Body, Place, full_name};
use crate::expression::{Expr, Parser};
use crate::function::{self, Code, Definition, Function, Signature};
use crate::text::{is_word, leading};
use crate::{Echo, Host, Pattern, Result, Value, autoload, fail, pattern_end, script_path, variables};

pub(super) fn parse(reader: &mut Reader) -> Result<Action> {
    let parser = &mut reader.parser;
    let replaces = parser.eat_adjacent("!");
    if at_end(parser) {
        return Ok(Action::ListFunctions(String::new()));
    }
    if parser.eat("/") {
        let pattern = parser.take(pattern_end(parser.rest, '/'));
        parser.eat("/");
        return Ok(Action::ListFunctions(pattern.into()));
    }
    let place = Place::parse(parser)?;
    if at_end(parser) {
        return Ok(Action::ShowFunction(place));
    }
    if !parser.eat("(") {
        fail!("E124: Missing '(': {}{}", place.text, parser.rest);
    }
    // The body is passed over even if the head is wrong, so that it does not run as part of the script.
    let head = parser.rest;
    let before = parser.size();
    let signature = signature(parser);
    let head_size = parser.size() - before + parser.since(head).len();
    let source = body(reader);
    let (signature, source) = (signature?, source?);
    let size = head_size + source.len();
    let code = Code::Statements(Body { source, parsed: OnceCell::new() });
    Ok(Action::Define { place, definition: Definition::new(signature, code, size)?, replaces })
}

fn signature(parser: &mut Parser) -> Result<Signature> {
    let mut signature = Signature::default();
    let start = parser.rest;
    while !parser.eat(")") {
        if parser.eat("...") {
            signature.variadic = true;
        } else {
            let rest = parser.rest;
            let name = parser.take_while(is_word);
            if !name.starts_with(|c: char| !c.is_ascii_digit()) || matches!(name, "firstline" | "lastline") {
                fail!("E125: Illegal argument: {rest}");
            }
            signature.add(name, parser.eat("=").then(|| parser.expression()).transpose()?)?;
        }
        if (signature.variadic || !parser.eat(",")) && parser.peek() != Some(')') {
            fail!("E475: Invalid argument: {start}");
        }
    }
    loop {
        if parser.eat("dict") {
            signature.dict = true;
        } else if parser.eat("range") {
            signature.range = true;
        } else if parser.eat("closure") {
            signature.closure = true;
        } else if parser.eat("abort") {
            signature.abort = true;
        } else {
            break;
        }
    }
    if parser.peek() == Some('|') {
        fail!("E488: Trailing characters");
    }
    expect_end(parser).map(|()| signature)
}

/// The lines up to the matching `:endfunction`, which is read too.
fn body(reader: &mut Reader) -> Result<String> {
    let mut source = String::new();
    let mut depth = 0_usize;
    // The line that ends a heredoc, or the text of `:append`.
    let mut end_of_text = None;
    let mut previous = reader.line;
    while let Some(line) = reader.next_line() {
        if let (Some(previous), Some(number)) = (std::mem::replace(&mut previous, reader.line), reader.line) {
            (previous + 1..number).for_each(|_| source.extend([JOINED, "\n"]));
        }
        let command = line.trim_start_matches([' ', '\t', ':']);
        let word = leading(command, |c| c.is_ascii_alphabetic());
        let arguments = &command[word.len()..];
        match full_name(word) {
            _ if end_of_text.is_some() => end_of_text = end_of_text.filter(|&end| end != command),
            Some("endfunction") if depth == 0 => {
                reader.parser.take(line.len() - arguments.len());
                if reader.parser.peek() != Some('|') {
                    reader.skip_line();
                }
                return Ok(source);
            }
            Some("endfunction") => depth -= 1,
            Some("function") if arguments.contains('(') && !arguments.trim_start().starts_with('/') => depth += 1,
            _ if skim::takes_text(command) => end_of_text = Some("."),
            _ => end_of_text = skim::heredoc_marker(command),
        }
        source.extend([line, "\n"]);
    }
    reader.unfinished = true;
    fail!("E126: Missing :endfunction")
}

pub(super) fn parse_removal(parser: &mut Parser) -> Result<Action> {
    let may_be_missing = parser.eat_adjacent("!");
    Ok(Action::Undefine { place: Place::parse(parser)?, may_be_missing })
}

/// The name as it is stored.
fn stored_name(host: &dyn Host, place: &Place) -> Result<Rc<str>> {
    let Expr::Variable(name) = &place.root else { fail!("E129: Function name required") };
    let written = name.resolve(host)?;
    let name = function::full_name(host, &written)?;
    if name.contains(':') {
        fail!("E884: Function name cannot contain a colon: {written}");
    }
    if !name.starts_with(|c: char| c.is_ascii_uppercase() || c == '<') && !name.contains('#') {
        fail!("E128: Function name must start with a capital or \"s:\": {written}");
    }
    if !name.strip_prefix("<SNR>").unwrap_or(&name).chars().all(|c| is_word(c) || c == '#') {
        fail!("E475: Invalid argument: {written}");
    }
    Ok(name.into())
}

/// A function named `a#b#c` may be defined only by a file whose path ends in `a/b.vim`.
fn check_autoload_name(host: &dyn Host, name: &str) -> Result<()> {
    let Some((script, path)) = autoload::script_for(name).zip(script_path(host)) else { return Ok(()) };
    if !path.with_extension("").ends_with(script) {
        fail!("E746: Function name does not match script file name: {name}");
    }
    Ok(())
}

pub(super) fn define(host: &dyn Host, place: &Place, definition: &Rc<Definition>, replaces: bool) -> Result<()> {
    host.check_unsandboxed()?;
    if definition.signature.closure && host.stack().locals().is_none() {
        fail!("E932: Closure function should not be at top level: {}", place.text);
    }
    match place.slot(host)? {
        Slot::Root => {}
        Slot::Entry(dict, key) => {
            match dict.get(&key) {
                _ if variables::scope_of(host, &dict) == Some('g') => fail!("E862: Cannot use g: here"),
                Some(Value::Func(_)) if !replaces => fail!("E717: Dictionary entry already exists"),
                Some(Value::Func(_)) | None => {}
                Some(_) => fail!("E718: Funcref required"),
            }
            return dict.assign(&key, Function::numbered(host, definition)?.into(), &place.text);
        }
        _ => fail!("E718: Funcref required"),
    }
    let name = stored_name(host, place)?;
    if matches!(variables::variable(host, &name), Some(Value::Func(_))) {
        fail!("E707: Function name conflicts with variable: {name}");
    }
    check_autoload_name(host, &name)?;
    let function = Function::new(host, name.clone(), definition, false)?;
    if let Some(old) = host.globals().function(&name) {
        if !replaces && !function.origin.is_rerun_of(&old.origin) {
            fail!("E122: Function {name} already exists, add ! to replace it");
        } else if host.stack().running.is_running(&old) {
            fail!("E127: Cannot redefine function {name}: It is in use");
        }
    }
    host.globals().functions.borrow_mut().insert(name, function);
    Ok(())
}

pub(super) fn remove(host: &dyn Host, place: &Place, may_be_missing: bool) -> Result<()> {
    host.check_unsandboxed()?;
    let slot = place.slot(host)?;
    if !matches!(slot, Slot::Root) {
        let Value::Func(_) = place.read(host, &slot)? else { fail!("E718: Funcref required") };
        return place.remove(host, may_be_missing);
    }
    let name = stored_name(host, place)?;
    if host.globals().function(&name).is_some_and(|function| host.stack().running.is_running(&function)) {
        fail!("E131: Cannot delete function {name}: It is in use");
    }
    if host.globals().functions.borrow_mut().shift_remove(&name).is_none() && !may_be_missing {
        fail!("E130: Unknown function: {}", place.text);
    }
    Ok(())
}

/// Shows the heads of the functions whose names match.
pub(super) fn list(host: &dyn Host, pattern: &str) -> Result<()> {
    let pattern = Pattern::for_strings(host, pattern, None)?;
    let functions: Vec<_> = host.globals().functions.borrow().values().cloned().collect();
    for function in functions {
        if pattern.find_at(&function.name, 0)?.is_some() {
            host.echo(Echo::Line, &head(&function));
        }
    }
    Ok(())
}

pub(super) fn show(host: &dyn Host, place: &Place) -> Result<()> {
    let Some(function) = host.globals().function(&stored_name(host, place)?) else {
        fail!("E123: Undefined function: {}", place.text);
    };
    host.echo(Echo::Line, &format!("   {}", head(&function)));
    if let Code::Statements(body) = &function.definition.code {
        let lines = body.source.lines().zip(1..).filter(|(line, _)| *line != JOINED);
        lines.for_each(|(line, number)| host.echo(Echo::Line, &format!("{number:<3}{line}")));
    }
    host.echo(Echo::Line, "   endfunction");
    Ok(())
}

fn head(function: &Function) -> String {
    let Signature { parameters, variadic, dict, range, closure, abort } = &function.definition.signature;
    let names: Vec<_> = parameters.iter().map(|(name, _)| &**name).chain(variadic.then_some("...")).collect();
    let flags = [(abort, " abort"), (range, " range"), (dict, " dict"), (closure, " closure")];
    let flags: String = flags.into_iter().filter_map(|(set, flag)| set.then_some(flag)).collect();
    format!("function {}({}){flags}", function.name, names.join(", "))
}
