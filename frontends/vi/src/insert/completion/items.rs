//! One match, and a list of them without duplicates.

use std::collections::HashSet;

use crate::{Result, Value};

#[derive(Clone, Default)]
pub(in crate::insert) struct Item {
    /// What goes into the text. It has no line break.
    pub(in crate::insert) word: String,
    /// What the menu shows in place of the word, if anything.
    pub(in crate::insert) abbr: String,
    pub(in crate::insert) kind: String,
    pub(in crate::insert) menu: String,
    pub(in crate::insert) info: String,
    pub(in crate::insert) user_data: Option<Value>,
    pub(in crate::insert) ignores_case: bool,
    /// It stays in the menu whatever is typed.
    pub(in crate::insert) is_always_shown: bool,
    pub(in crate::insert) may_be_duplicate: bool,
    /// Where in the word the text starts that a further `<C-x><C-n>` looks for. It is 0 unless the word spans two lines.
    pub(in crate::insert) thread: usize,
    /// For one that changes more than the word, as by an import: the revision and the offset that it was offered at.
    pub(in crate::insert) source: Option<(u64, usize, ropewalk_core::Completion)>,
}

fn is_alike(a: char, b: char, ignores_case: bool) -> bool {
    a == b || ignores_case && a.to_lowercase().eq(b.to_lowercase())
}

/// The length of the start of `text` that is `prefix`.
pub(super) fn prefix_len(text: &str, prefix: &str, ignores_case: bool) -> Option<usize> {
    let mut chars = text.chars();
    let fits = prefix.chars().all(|wanted| chars.next().is_some_and(|c| is_alike(c, wanted, ignores_case)));
    fits.then(|| text.len() - chars.as_str().len())
}

/// The longest start that all the words have, as the first has it.
pub(super) fn common_start(items: &[Item]) -> &str {
    let first = items.first().map_or("", |first| &first.word);
    let shared = |item: &Item| {
        let pairs = first.chars().zip(item.word.chars());
        pairs.take_while(|&(a, b)| is_alike(a, b, item.ignores_case)).map(|(a, _)| a.len_utf8()).sum()
    };
    &first[..items.iter().map(shared).min().unwrap_or(0)]
}

impl Item {
    pub(super) fn of(word: impl Into<String>) -> Self {
        Self { word: word.into(), ..Self::default() }
    }

    /// From a string or a dictionary. `None` for one without a word.
    pub(super) fn from_script(value: &Value) -> Result<Option<Self>> {
        let Value::Dict(dict) = value else {
            return Ok(Some(Self::of(value.string()?.replace('\n', "\0"))).filter(|item| !item.word.is_empty()));
        };
        let text = |key| dict.get(key).map_or(Ok(String::new()), |value| value.string().map(|it| it.to_string()));
        let flag = |key| dict.get(key).is_some_and(|value| value.is_true().unwrap_or(false));
        let item = Self {
            word: text("word")?.replace('\n', "\0"),
            abbr: text("abbr")?,
            kind: text("kind")?,
            menu: text("menu")?,
            info: text("info")?,
            user_data: dict.get("user_data"),
            ignores_case: flag("icase"),
            is_always_shown: flag("equal"),
            may_be_duplicate: flag("dup"),
            ..Self::default()
        };
        Ok((!item.word.is_empty() || flag("empty") && dict.contains("word")).then_some(item))
    }

    /// As `v:completed_item`.
    pub(super) fn to_script(&self) -> Value {
        let texts = [("word", &self.word), ("abbr", &self.abbr), ("menu", &self.menu), ("kind", &self.kind)];
        let texts = texts.into_iter().chain([("info", &self.info)]).map(|(key, text)| (key, text.as_str().into()));
        Value::dict(texts.chain([("user_data", self.user_data.clone().unwrap_or_else(|| "".into()))]))
    }

    /// With `is_cased`, case counts even where the match would let it pass.
    pub(super) fn fits(&self, leader: &str, is_cased: bool) -> bool {
        self.is_always_shown || prefix_len(&self.word, leader, self.ignores_case && !is_cased).is_some()
    }
}

/// Matches in the order that they are found.
#[derive(Default)]
pub(super) struct Items {
    pub(super) all: Vec<Item>,
    words: HashSet<String>,
}

impl Items {
    pub(super) fn add(&mut self, item: Item) {
        if self.words.insert(item.word.clone()) || item.may_be_duplicate {
            self.all.push(item);
        }
    }
}

impl FromIterator<Item> for Items {
    fn from_iter<T: IntoIterator<Item = Item>>(found: T) -> Self {
        let mut items = Self::default();
        found.into_iter().for_each(|item| items.add(item));
        items
    }
}
