//! The machine, other programs, and what this editor has.

use super::{Arguments, Builtin, number, strings};
use crate::ex::{Program, text_of};
use crate::{Result, Value, Vi, fail};

/// The version of Neovim that this follows.
const VERSION: [u32; 3] = [0, 7, 2];
const FEATURES: &str = "\
    nvim unix channel job autocmd eval float lambda num64 multi_byte multi_byte_encoding windows vertsplit visual \
    user_commands cmdline_compl cmdline_hist cmdline_info insert_expand statusline syntax termguicolors mouse menu \
    title timers reltime listcmds modify_fname file_in_path extra_search byte_offset textobjects jumplist \
    localmap fname_case quickfix";

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("has", 1..=1, |vi, a| Ok(has(vi, &a.string(0)?.to_lowercase()).into())),
    Builtin("expand", 1..=3, expand),
    Builtin("expandcmd", 1..=1, |vi, a| {
        let words: Vec<_> = vi.expand_names(&a.string(0)?, true)?.iter().map(|path| text_of(path)).collect();
        Ok(words.join(" ").into())
    }),
    Builtin("getcwd", 0..=2, |vi, _| Ok(text_of(&vi.session.folder()).into())),
    Builtin("haslocaldir", 0..=2, |_, _| number(0)),
    Builtin("chdir", 1..=1, |vi, a| {
        let old = text_of(&vi.session.folder());
        vi.change_folder(&vi.expand_environment(&a.string(0)?)).map(|()| old.into())
    }),
    Builtin("hostname", 0..=0, |_, _| Ok((*rustix::system::uname().nodename().to_string_lossy()).into())),
    Builtin("system", 1..=2, |vi, a| Ok(system(vi, a)?.replace('\0', "\x01").into())),
    Builtin("systemlist", 1..=3, |vi, a| {
        let output = system(vi, a)?;
        let count = if a.flag(2)? && !output.is_empty() { usize::MAX } else { output.split_terminator('\n').count() };
        if output.lines().nth(ropewalk_script::limits::ITEMS).is_some() {
            fail!("E342: Out of memory: the output has too many lines for a List");
        }
        Ok(output.split('\n').take(count).map(|line| line.replace('\0', "\n")).collect())
    }),
];

fn has(vi: &Vi, feature: &str) -> bool {
    let version = |text: &str| text.split('.').map(str::parse).collect::<Result<Vec<u32>, _>>().ok();
    match feature.split_once('-') {
        Some(("nvim", wanted)) => version(wanted).is_some_and(|wanted| wanted[..] <= VERSION[..]),
        Some(("patch", wanted)) => version(wanted).is_some_and(|wanted| wanted[..] < [8, 1][..]),
        _ if feature == "vim_starting" => vi.evaluate("v:vim_did_enter").is_ok_and(|it| it.is_true() == Ok(false)),
        _ if matches!(feature, "mac" | "macunix" | "osx") => cfg!(target_os = "macos"),
        _ => feature == std::env::consts::OS || FEATURES.split(' ').any(|known| known == feature),
    }
}

fn expand(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let text = arguments.string(0)?;
    let names = match vi.special_name(&text) {
        Ok(Some((name, rest))) => vec![name + rest],
        Ok(None) if text.contains(['*', '?']) => {
            vi.glob(&vi.expand_environment(&text))?.iter().map(|path| text_of(path)).collect()
        }
        Ok(None) => vec![vi.expand_environment(&text)],
        Err(_) => Vec::new(),
    };
    Ok(if arguments.flag(2)? { names.into_iter().collect() } else { names.join("\n").into() })
}

fn system(vi: &Vi, arguments: Arguments) -> Result<String> {
    let program = match &arguments[0] {
        list @ Value::List(_) => Program { words: strings(list)?, ..Program::default() },
        command => vi.in_shell(&command.string()?),
    };
    let input = match arguments.get(1) {
        None => None,
        Some(list @ Value::List(_)) => {
            Some(strings(list)?.iter().map(|line| line.replace('\n', "\0")).collect::<Vec<_>>().join("\n"))
        }
        Some(Value::Number(number)) => match vi.editor.buffer(*number) {
            Some(buffer) => Some(vi.lines_of(&buffer).slice_lines(0..usize::MAX)),
            None => fail!("E86: Buffer {number} does not exist"),
        },
        Some(text) => Some(text.string()?.to_string()),
    };
    Ok(vi.run_program(program, input)?.1)
}
