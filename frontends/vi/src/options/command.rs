//! `:set`, `:setlocal` and `:setglobal`.

use super::Level;
use crate::messages::Kind;
use crate::{Opt, Result, Value, Vi, fail};

/// The options that are lists with commas, and those that are sets of letters.
const LISTS: &str = "\
    backspace backupcopy backupdir backupskip belloff breakindentopt casemap cdpath cinkeys cinoptions cinscopedecls \
    cinwords clipboard colorcolumn comments complete completeitemalign completeopt cursorlineopt debug dictionary \
    diffanchors diffopt directory display errorformat eventignore eventignorewin fileencodings fileformats fillchars \
    foldclose foldmarker foldopen grepformat guicursor guifont guifontwide helplang highlight indentkeys isfname \
    isident iskeyword isprint jumpoptions keymodel langmap lispoptions lispwords listchars matchpairs messagesopt \
    mousescroll mouseshape nrformats packpath path pumborder redrawdebug rightleftcmd runtimepath scrollopt \
    selectmode sessionoptions shada shadafile spellfile spelllang spelloptions spellsuggest suffixes suffixesadd \
    switchbuf tabclose tags termpastefilter thesaurus undodir varsofttabstop vartabstop viewoptions virtualedit \
    whichwrap wildignore wildmode wildoptions winborder winhighlight";
const LETTERS: &str = "breakat concealcursor cpoptions formatoptions guioptions mouse shortmess";
/// The options in which `~` and `$NAME` are expanded.
const PATHS: &str = "\
    backupdir cdpath dictionary directory errorfile packpath path runtimepath shell spellfile tags thesaurus undodir";

impl Opt {
    pub fn is_comma_list(self) -> bool {
        self.is_among(LISTS)
    }

    pub fn is_flag_list(self) -> bool {
        self.is_among(LETTERS) || self == Self::WhichWrap
    }

    fn is_among(self, names: &str) -> bool {
        names.split(' ').any(|name| name == self.declaration().name)
    }
}

/// Splits off one setting, in which a backslash keeps the next character.
fn first_setting(text: &str) -> (&str, &str) {
    let mut is_escaped = false;
    let end = text.find(|c| {
        let was_escaped = std::mem::take(&mut is_escaped);
        is_escaped = c == '\\' && !was_escaped;
        matches!(c, ' ' | '\t') && !was_escaped
    });
    text.split_at(end.unwrap_or(text.len()))
}

fn unescape(value: &str) -> String {
    let mut chars = value.chars();
    std::iter::from_fn(|| chars.next().map(|c| if c == '\\' { chars.next().unwrap_or(c) } else { c })).collect()
}

/// What `+=`, `^=` or `-=` makes of a string.
fn combine(option: Opt, old: &str, operator: char, new: &str) -> String {
    if option.is_among(LISTS) {
        let (padded, item) = (format!(",{old},"), format!(",{new},"));
        return match (operator, padded.contains(&item)) {
            ('-', _) => {
                // Only the padding goes: an empty item at either end means the working folder.
                let left = padded.replacen(&item, ",", 1);
                left.get(1..left.len() - 1).unwrap_or_default().into()
            }
            (_, is_there) if is_there || new.is_empty() => old.into(),
            _ if old.is_empty() => new.into(),
            ('+', _) => format!("{old},{new}"),
            _ => format!("{new},{old}"),
        };
    }
    let kept = if option.is_among(LETTERS) { old.replace(|c| new.contains(c), "") } else { old.into() };
    match operator {
        '-' => old.replacen(new, "", 1),
        '+' => kept + new,
        _ => format!("{new}{kept}"),
    }
}

fn parse_number(option: Opt, text: &str) -> Option<i64> {
    match text.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None if matches!(option, Opt::WildChar | Opt::WildCharM) => text.parse().ok().or_else(|| key_code(text)),
        None => text.parse().ok(),
    }
}

/// The character that `<Tab>`, `^I` or a character by itself stands for.
fn key_code(text: &str) -> Option<i64> {
    let named = text.strip_prefix('<').and_then(|name| crate::keys::special_key(name.strip_suffix('>')?));
    match named.as_deref().unwrap_or(text).as_bytes() {
        [b'^', letter] => Some((letter.to_ascii_uppercase() ^ 0x40).into()),
        [byte] => Some((*byte).into()),
        _ => None,
    }
}

impl Vi<'_> {
    pub(crate) fn set_options(&self, level: Level, argument: &str) -> Result<()> {
        let mut rest = argument.trim_start();
        if rest.is_empty() {
            self.list_options(level, |option| {
                self.spell_option(option, level) != spell(option, &option.default_value())
            });
        }
        while !rest.is_empty() {
            let (setting, more) = first_setting(rest);
            rest = more.trim_start();
            // Blanks may stand between a name and its operator.
            if rest.starts_with(['=', '?', '&']) && setting.chars().all(|c| c.is_ascii_lowercase()) {
                let (operation, more) = first_setting(rest);
                rest = more.trim_start();
                self.set_one(level, &format!("{setting}{operation}"))?;
            } else {
                self.set_one(level, setting)?;
            }
        }
        Ok(())
    }

    fn list_options(&self, level: Level, is_listed: impl Fn(Opt) -> bool) {
        let listed = Opt::ALL.iter().copied().filter(|option| is_listed(*option));
        let lines: Vec<_> = listed.map(|option| self.spell_option(option, level)).collect();
        self.say(Kind::Echo, &format!("--- Options ---\n{}", lines.join("\n")));
    }

    fn spell_option(&self, option: Opt, level: Level) -> String {
        spell(option, &self.option_value(option, level))
    }

    fn set_one(&self, level: Level, setting: &str) -> Result<()> {
        let (name, operation) =
            setting.split_at(setting.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(setting.len()));
        if name.starts_with("t_") {
            return Ok(());
        } else if setting == "all" {
            self.list_options(level, |_| true);
            return Ok(());
        } else if name == "all" && operation == "&" {
            let mut plain = Opt::ALL.iter().filter(|option| !option.is_computed());
            return plain.try_for_each(|&option| self.set_option_value(option, level, option.default_value()));
        }
        let named = |prefix| Some((prefix, Opt::named(name.strip_prefix(prefix)?)?));
        let Some((prefix, option)) = ["", "no", "inv"].into_iter().find_map(named) else {
            fail!("E518: Unknown option: {setting}");
        };
        let old = self.option_value(option, if level == Level::Global { level } else { Level::Both });
        let assignment = operation.split_once(['=', ':']).filter(|(sign, _)| ["", "+", "-", "^"].contains(sign));
        let value = match (&old, prefix, operation, assignment) {
            (_, _, "&" | "&vim" | "&vi", _) => option.default_value(),
            (_, _, "<", _) if option.declaration().falls_back && level == Level::Local => Value::Null,
            (_, _, "<", _) => self.option_value(option, Level::Global),
            (Value::Bool(is_on), "inv", "", _) | (Value::Bool(is_on), _, "!", _) => Value::Bool(!is_on),
            (Value::Bool(_), _, "", _) => Value::Bool(prefix.is_empty()),
            (_, _, "?", _) | (_, "", "", _) => {
                self.say(Kind::Echo, &self.spell_option(option, level));
                self.tell_who_set(option);
                return Ok(());
            }
            (Value::Number(old), "", _, Some((sign, text))) => {
                let Some(number) = parse_number(option, text) else {
                    fail!("E521: Number required after =: {setting}")
                };
                match sign {
                    "+" => old.saturating_add(number).into(),
                    "-" => old.saturating_sub(number).into(),
                    "^" => old.saturating_mul(number).into(),
                    _ => number.into(),
                }
            }
            (Value::String(old), "", _, Some((sign, text))) => {
                let mut text = unescape(text);
                if option.is_among(PATHS) {
                    text = text.split(',').map(|path| self.expand_environment(path)).collect::<Vec<_>>().join(",");
                }
                sign.chars().next().map_or(text.clone(), |sign| combine(option, old, sign, &text)).into()
            }
            (_, _, _, None) if !operation.is_empty() => fail!("E488: Trailing characters: {setting}"),
            _ => fail!("E474: Invalid argument: {setting}"),
        };
        self.set_option_value(option, level, value).map_err(|error| match error.number() {
            Some(474 | 487) => crate::Error::new(format!("{error}: {setting}")),
            _ => error,
        })
    }
}

fn spell(option: Opt, value: &Value) -> String {
    let name = option.declaration().name;
    match value {
        Value::Bool(true) => format!("  {name}"),
        Value::Bool(false) => format!("no{name}"),
        _ => format!("  {name}={}", value.string().unwrap_or_default()),
    }
}
