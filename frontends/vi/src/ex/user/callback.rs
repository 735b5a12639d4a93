//! What the function of a user command is given.

use super::{UserCommand, words};
use crate::ex::Call;
use crate::{Value, Vi};

impl UserCommand {
    pub(super) fn callback_argument(&self, vi: &Vi, call: &Call) -> Value {
        let takes_one = matches!(&*self.arguments, "1" | "?") && !call.argument.is_empty();
        let arguments = if takes_one { vec![call.argument.into()] } else { words(call.argument) };
        Value::dict([
            ("name", self.name.as_str().into()),
            ("args", call.argument.into()),
            ("fargs", arguments.iter().map(String::as_str).collect()),
            ("nargs", self.nargs().into()),
            ("bang", Value::Bool(call.bang)),
            ("line1", call.first.into()),
            ("line2", call.last.into()),
            ("range", call.addresses.into()),
            ("count", call.count().or(self.default_count()).map_or(Value::Number(-1), Value::from)),
            ("reg", call.register.map(String::from).unwrap_or_default().into()),
            ("mods", vi.modifiers_text(call).into()),
            ("smods", structured_modifiers(vi, call)),
        ])
    }
}

fn structured_modifiers(vi: &Vi, call: &Call) -> Value {
    let given = vi.modifiers();
    let split = call.placement.split;
    let flags = [
        ("browse", given.browse),
        ("confirm", given.confirm),
        ("emsg_silent", given.silent == Some(true)),
        ("hide", given.hide),
        ("horizontal", given.horizontal),
        ("keepalt", given.keepalt),
        ("keepjumps", given.keepjumps),
        ("keepmarks", given.keepmarks),
        ("keeppatterns", given.keeppatterns),
        ("lockmarks", given.lockmarks),
        ("noautocmd", given.noautocmd),
        ("noswapfile", given.noswapfile),
        ("sandbox", given.sandbox),
        ("silent", given.silent.is_some()),
        ("unsilent", given.unsilent),
        ("vertical", split.is_vertical),
    ];
    let side = match (split.is_after, split.is_outermost) {
        (None, _) => "",
        (Some(false), false) => "aboveleft",
        (Some(true), false) => "belowright",
        (Some(false), true) => "topleft",
        (Some(true), true) => "botright",
    };
    let number = |number: Option<usize>| number.map_or(Value::Number(-1), Value::from);
    let others = [("split", side.into()), ("tab", number(call.placement.tab)), ("verbose", number(given.verbose))];
    Value::dict(flags.map(|(name, flag)| (name, Value::Bool(flag))).into_iter().chain(others))
}
