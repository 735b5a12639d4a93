//! The cursor's shape in each mode, from 'guicursor'.

use ropewalk_rpc::msgpack::Writer;
use ropewalk_rpc::packed_map;

/// In Neovim's order, each with its short name.
pub(super) const MODES: [(&str, &str); 8] = [
    ("normal", "n"),
    ("visual", "v"),
    ("insert", "i"),
    ("replace", "r"),
    ("cmdline_normal", "c"),
    ("cmdline_insert", "ci"),
    ("cmdline_replace", "cr"),
    ("operator", "o"),
];

/// As `mode_info_set` has them.
pub(super) fn mode_infos(option: &str) -> Vec<Writer> {
    let info = |(name, short_name): (&str, &str)| {
        let items = option.split(',').filter_map(|item| item.split_once(':'));
        let own = items.filter(|(modes, _)| modes.split('-').any(|mode| mode == short_name || mode == "a"));
        let words: Vec<_> = own.flat_map(|(_, words)| words.split('-')).collect();
        let number = |word: &str, start| word.strip_prefix(start)?.parse::<i64>().ok();
        let shape = |word: &&str| match *word {
            "block" => Some(("block", 0)),
            _ => number(word, "ver").map(|it| ("vertical", it)).or(number(word, "hor").map(|it| ("horizontal", it))),
        };
        let (shape, percentage) = words.iter().rev().find_map(shape).unwrap_or(("block", 0));
        let time = |start| words.iter().rev().find_map(|word| number(word, start)).unwrap_or(0);
        packed_map! {
            "name" => name, "short_name" => short_name, "cursor_shape" => shape, "cell_percentage" => percentage,
            "blinkwait" => time("blinkwait"), "blinkon" => time("blinkon"), "blinkoff" => time("blinkoff"),
            "mouse_shape" => 0, "hl_id" => 0, "id_lm" => 0, "attr_id" => 0, "attr_id_lm" => 0,
        }
    };
    MODES.into_iter().map(info).collect()
}
