//! Keys, questions, and running commands.

use super::{Arguments, Builtin, number, strings};
use crate::ex::with;
use crate::keys;
use crate::messages::Kind;
use crate::{Result, Value, Vi, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("execute", 1..=2, execute),
    Builtin("mode", 0..=1, |vi, a| {
        let code = vi.session.full_mode().concat();
        let is_full = a.get(0).is_some_and(|it| !matches!(&*it.display(), "" | "0" | "v:false"));
        Ok(if is_full { &code } else { &code[..1] }.into())
    }),
    Builtin("feedkeys", 1..=2, |vi, a| vi.feed_keys(&a.string(0)?, &a.string(1)?).and(number(0))),
    Builtin("input", 1..=3, input),
    Builtin("inputdialog", 1..=3, |vi, a| {
        let answer = ask(vi, &a.string(0)?, &a.string(1)?, "")?;
        Ok(answer.map_or(a.string(2)?.into(), Value::from))
    }),
    Builtin("inputsecret", 1..=2, input_secret),
    Builtin("inputsave", 0..=0, |vi, _| vi.save_typeahead().and(number(0))),
    Builtin("inputrestore", 0..=0, |vi, _| Ok((!vi.restore_typeahead()).into())),
    Builtin("inputlist", 1..=1, |vi, a| {
        vi.say(Kind::Echo, &strings(&a[0])?.join("\n"));
        number(ask(vi, "Type number and <Enter>: ", "", "")?.and_then(|answer| answer.trim().parse().ok()).unwrap_or(0))
    }),
    Builtin("getcharstr", 0..=2, |vi, a| Ok(get_key(vi, a)?.into())),
    Builtin("getchar", 0..=2, |vi, a| {
        let options = a.get(1).map(Value::as_dict).transpose()?;
        let wants_number = options.and_then(|it| it.get("number")).map_or(Ok(true), |it| it.is_true())?;
        let key = get_key(vi, a)?;
        Ok(match key.parse::<char>() {
            Ok(c) if wants_number => Value::Number(c as i64),
            _ if wants_number && key.is_empty() => Value::Number(0),
            _ => key.into(),
        })
    }),
    Builtin("getcharmod", 0..=0, |vi, _| number(vi.last_modifiers().into())),
    Builtin("confirm", 1..=4, confirm),
    Builtin("pumvisible", 0..=0, |vi, _| Ok(vi.session.popup().is_some().into())),
];

pub(super) fn execute(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let (route, commands) = (&vi.task.state.messages, strings(&arguments[0])?.join("\n"));
    let run = || match arguments[0] {
        Value::List(_) => ropewalk_script::run(vi, &commands),
        _ => vi.execute(&commands),
    };
    let ignores_errors = route.ignores_errors.get() || &*arguments.string(1)? == "silent!";
    Ok(with(&route.ignores_errors, ignores_errors, || vi.capture(run))?.into())
}

/// Of a prompt with several lines, only the last is on the command line.
fn ask(vi: &Vi, prompt: &str, initial: &str, completion: &str) -> Result<Option<String>> {
    let (above, prompt) = prompt.rsplit_once('\n').unwrap_or(("", prompt));
    if !above.is_empty() {
        vi.say(Kind::Echo, above);
    }
    vi.awaiting_answer(|| vi.ask_line_completing(prompt, initial, completion))
}

fn input(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let [prompt, initial, completion, cancelled] = match &arguments[0] {
        Value::Dict(_) if arguments.get(1).is_some() => fail!("E5050: {{opts}} must be the only argument"),
        Value::Dict(options) => ["prompt", "default", "completion", "cancelreturn"].map(|key| options.get(key)),
        prompt => [Some(prompt.clone()), arguments.get(1).cloned(), arguments.get(2).cloned(), None],
    }
    .map(|value| value.unwrap_or("".into()));
    Ok(ask(vi, &prompt.string()?, &initial.string()?, &completion.string()?)?.map_or(cancelled, Value::from))
}

/// Shows a star for each character, and keeps the answer out of the history.
fn input_secret(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let prompt = arguments.string(0)?;
    let mut answer = arguments.string(1)?.to_string();
    loop {
        vi.session.messages.clear();
        vi.session.messages.add(Kind::Echo, &format!("{prompt}{}", "*".repeat(answer.chars().count())));
        vi.session.touch();
        let key = vi.awaiting_answer(|| vi.ask_key());
        vi.session.messages.clear();
        let Some(key) = keys::decode(&key?).pop() else { continue };
        match &*key.to_string() {
            "<CR>" | "<NL>" => return Ok(answer.into()),
            "<Esc>" => return Ok("".into()),
            "<BS>" | "<C-H>" => drop(answer.pop()),
            "<C-U>" => answer.clear(),
            _ => answer.extend(key.printable()),
        }
    }
}

/// Given 0 it does not wait, and given 1 it also leaves the key to be read again.
fn get_key(vi: &Vi, arguments: Arguments) -> Result<String> {
    match (arguments.get(0).map_or(Ok(-1), Value::number)?, vi.peek_key()) {
        (-1, _) | (0, Some(_)) => vi.ask_key_for_script(),
        (_, key) => Ok(keys::encode(key.as_slice())),
    }
}

fn confirm(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let choices = Some(arguments.string(1)?).filter(|choices| !choices.is_empty()).unwrap_or("&Ok".into());
    let shortcut = |choice: &str| choice.split_once('&').map_or(choice, |(_, rest)| rest).chars().next().unwrap_or(' ');
    let shown = choices.split('\n').map(|choice| format!("({}) {}", shortcut(choice), choice.replace('&', "")));
    vi.session.messages.add(Kind::Echo, &format!("{}\n{}: ", arguments.string(0)?, Vec::from_iter(shown).join(", ")));
    vi.session.touch();
    let answer = loop {
        let key = vi.ask_key()?.to_lowercase();
        match choices.split('\n').position(|choice| key.chars().eq(shortcut(choice).to_lowercase())) {
            Some(index) => break index as i64 + 1,
            None if key == "\r" => break arguments.get(2).map_or(Ok(1), Value::number)?,
            None if key == "\x1b" => break 0,
            None => {}
        }
    };
    vi.session.messages.clear();
    number(answer)
}
