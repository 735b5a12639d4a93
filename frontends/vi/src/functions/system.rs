//! The machine, other programs, and what this editor has.

use std::time::{Duration, Instant};

use ropewalk_script::{report_failed_check, source_name};

use super::{Arguments, Builtin, number, strings};
use crate::ex::{Program, text_of};
use crate::{Error, Result, Value, Vi, fail};

/// The version of Neovim that this follows.
const VERSION: [u32; 3] = [0, 12, 2];
/// The version of Vim whose patches are taken to be there.
const PATCH: [u32; 3] = [9, 1, 0];
const FEATURES: &str = "\
    nvim unix channel job autocmd eval float lambda num64 multi_byte multi_byte_encoding windows vertsplit visual \
    user_commands cmdline_compl cmdline_hist cmdline_info insert_expand statusline syntax termguicolors mouse menu \
    title timers reltime listcmds modify_fname file_in_path extra_search byte_offset textobjects jumplist \
    localmap fname_case quickfix folding digraphs signs comments smartindent linebreak showcmd wildmenu \
    wildignore virtualedit visualextra vreplace persistent_undo packages iconv fork path_extra \
    cmdwin cursorshape filterpipe vimscript-1 tablineat dialog_con ex_extra";

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("has", 1..=2, |vi, a| Ok(has(vi, &a.string(0)?.to_lowercase()).into())),
    Builtin("assert_beeps", 1..=1, |vi, a| check_bell(vi, &a.string(0)?, true)),
    Builtin("assert_nobeep", 1..=1, |vi, a| check_bell(vi, &a.string(0)?, false)),
    Builtin("eventhandler", 0..=0, |_, _| number(0)),
    Builtin("windowsversion", 0..=0, |_, _| Ok("".into())),
    Builtin("wait", 2..=3, wait),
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
        Some(("patch", wanted)) => version(wanted).is_some_and(|wanted| wanted.len() == 3 && wanted[..] <= PATCH[..]),
        _ if feature == "vim_starting" => vi.variable("vim_did_enter") == Value::Number(0),
        // The old form counts the patches of `v:version`.
        _ if let Some(number) = feature.strip_prefix("patch") => number.parse::<u32>().is_ok(),
        _ if matches!(feature, "mac" | "macunix" | "osx") => cfg!(target_os = "macos"),
        _ => feature == std::env::consts::OS || FEATURES.split(' ').any(|known| known == feature),
    }
}

fn check_bell(vi: &Vi, command: &str, is_wanted: bool) -> Result<Value> {
    let bell = &vi.session.messages.bell;
    let was_due = bell.replace(false);
    let outcome = vi.execute(command);
    let has_rung = bell.replace(was_due) || outcome == Err(Error::Beep);
    match outcome {
        Err(error) if error != Error::Beep => Err(error),
        _ if has_rung == is_wanted => number(0),
        _ => report_failed_check(vi, &format!("command did {}beep: {command}", if is_wanted { "not " } else { "" })),
    }
}

/// Gives 0 once the condition holds, -1 when the time is up, -2 after `<C-c>` and -3 after an error.
fn wait(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let timeout = u64::try_from(arguments.number(0)?).map_or(Duration::MAX, Duration::from_millis);
    let interval @ 1.. = arguments.get(2).map_or(Ok(200), Value::number)? else {
        fail!("E475: Invalid value for argument 3");
    };
    let start = Instant::now();
    loop {
        match vi.evaluate_callback(&arguments[1]) {
            Ok(true) => return number(0),
            Ok(false) if start.elapsed() >= timeout => return number(-1),
            Ok(false) => {}
            Err(error) => return number(if error == Error::Interrupted { -2 } else { -3 }),
        }
        let pause =
            Duration::from_millis(interval.min(u32::MAX.into()) as u64).min(timeout.saturating_sub(start.elapsed()));
        if vi.wait(tokio::time::sleep(pause)).is_err() {
            return number(-2);
        }
    }
}

/// `<sfile>` or one of its kin at the start of `text`, modified as that asks, and the rest.
fn name_of_source<'a>(vi: &Vi, text: &'a str) -> Result<Option<(String, &'a str)>> {
    let bracketed = text.strip_prefix('<').and_then(|text| text.split_once('>'));
    let Some((word @ ("sfile" | "stack" | "script" | "slnum" | "sflnum" | "SID"), rest)) = bracketed else {
        return vi.special_name(text);
    };
    let Some(name) = source_name(vi, word) else { fail!("E498: No :source file name to substitute for \"<{word}>\"") };
    let (name, length) = ropewalk_script::modify_file_name(vi, &name, rest)?;
    Ok(Some((name, &rest[length..])))
}

fn expand(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let text = arguments.string(0)?;
    let names = match name_of_source(vi, &text) {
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
