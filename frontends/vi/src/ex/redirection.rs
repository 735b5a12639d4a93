//! `:redir`, which takes down what commands show.

use std::path::PathBuf;

use ropewalk_script::{Host, limits};

use super::{BLANKS, Call};
use crate::cell::RefCell;
use crate::messages::Kind;
use crate::{Result, Vi, fail};

enum Target {
    Register(char),
    Variable(String),
    File(PathBuf),
}

/// Where messages go at `:redir END`, and those so far.
#[derive(Default)]
pub(crate) struct Redirection(RefCell<Option<(Target, String)>>);

impl Redirection {
    pub(crate) fn note(&self, kind: Kind, message: &str) {
        if let Some((_, text)) = self.0.borrow_mut().as_mut().filter(|it| it.1.len() + message.len() < limits::STRING) {
            text.extend((kind != Kind::Continued).then_some('\n'));
            text.push_str(message);
        }
    }
}

pub(super) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let append = |name: &str, text: &str| vi.execute(&format!("let {name} .= {}", super::user::quoted(text)));
    match vi.session.ex.redirection.0.take() {
        Some((Target::Register(name), text)) => vi.set_register(name, &(vi.register(name)? + &text))?,
        Some((Target::Variable(name), text)) => append(&name, &text)?,
        Some((Target::File(path), text)) => vi.append_to_path(&path, text, true)?,
        None => {}
    }
    let argument = call.argument.trim_matches(BLANKS);
    let appends = argument.contains(">>");
    let name = argument.trim_start_matches(['=', '>', ' ', '\t']);
    let target = match argument.as_bytes() {
        _ if argument.get(..3).is_some_and(|word| word.eq_ignore_ascii_case("END")) => return Ok(()),
        [b'@', name, rest @ ..]
            if (name.is_ascii_alphabetic() || b"\"*+".contains(name)) && b">>".starts_with(rest) =>
        {
            let register = char::from(name.to_ascii_lowercase());
            if !appends && !name.is_ascii_uppercase() {
                vi.set_register(register, "")?;
            }
            Target::Register(register)
        }
        [b'=', b'>', ..] => {
            if appends {
                append(name, "")?
            } else {
                vi.execute(&format!("let {name} = ''"))?
            }
            Target::Variable(name.into())
        }
        [b'>', ..] if let Some(path) = vi.expand_name(name)? => {
            if !appends && !call.bang && vi.is_file(&path)? {
                fail!("E189: \"{name}\" exists (add ! to override)");
            } else if !appends {
                vi.empty_path(&path)?;
            }
            Target::File(vi.session.client.resolve(&path))
        }
        _ => fail!("E475: Invalid argument: {argument}"),
    };
    vi.session.ex.redirection.0.replace(Some((target, String::new())));
    Ok(())
}
