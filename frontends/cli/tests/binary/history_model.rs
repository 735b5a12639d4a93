//! The rule of history against a naive model, through both protocols, a plugin, the disk and restarts.

use std::collections::BTreeSet;
use std::fs;
use std::ops::{Range, RangeFrom};

use rustix::process::Signal;
use serde_json::json;

use crate::support::{BINARY, Dice, Frontend, Home, Nvim, Puppet};

/// Every character is different, and takes this many bytes.
const WIDTH: usize = 3;
const ANN: usize = 0;
const CY: usize = 2;

/// What a step inserted, and what it deleted.
type Step = (BTreeSet<char>, BTreeSet<char>);

struct Model {
    dice: Dice,
    letters: RangeFrom<char>,
    /// For each author, the steps that stand and those that can be redone.
    stacks: [(Vec<Step>, Vec<Step>); 3],
    /// The steps that are on no stack. The first wrote the original text.
    settled: Vec<Step>,
    /// Every pair that has been seen in this order.
    order: BTreeSet<(char, char)>,
}

impl Model {
    /// A range of characters in `text`, and one to three new ones.
    fn replacement(&mut self, text: &[char]) -> (Range<usize>, String) {
        let start = self.dice.below(text.len() + 1);
        let end = text.len().min(start + self.dice.below(4));
        (start..end, self.letters.by_ref().take(1 + self.dice.below(3)).collect())
    }

    fn push(&mut self, who: usize, new: &str, deleted: &[char]) {
        self.stacks[who].0.push((new.chars().collect(), deleted.iter().copied().collect()));
        self.stacks[who].1.clear();
    }

    fn travel(&mut self, who: usize, is_redo: bool) {
        let (done, undone) = &mut self.stacks[who];
        if is_redo { done.extend(undone.pop()) } else { undone.extend(done.pop()) }
    }

    fn check(&mut self, text: &[char]) {
        let standing = || self.stacks.iter().flat_map(|(done, _)| done).chain(&self.settled);
        let inserted = standing().flat_map(|(inserted, _)| inserted);
        let shown: BTreeSet<_> = inserted.filter(|c| standing().all(|(_, deleted)| !deleted.contains(c))).collect();
        assert_eq!((text.len(), BTreeSet::from_iter(text)), (shown.len(), shown));
        for (index, &first) in text.iter().enumerate() {
            for &second in &text[index + 1..] {
                assert!(!self.order.contains(&(second, first)), "{first} and {second} changed places");
                self.order.insert((first, second));
            }
        }
    }
}

/// Ann and Bob speak JSON, Cy is a Neovim UI, and the plugin works in Ann's view.
struct Scene {
    json: [Frontend; 2],
    vi: Nvim,
    puppet: Puppet,
}

impl Scene {
    fn start(home: &Home) -> Self {
        let _ = fs::remove_dir_all(home.path("xi"));
        Puppet::install(home, "");
        let mut command = home.command(BINARY);
        command.args(["--listen", "socket"]);
        let mut ann = Frontend::spawn(home, command);
        ann.request("client_started", json!({"config_dir": home.path("xi")}));
        let json = [ann.keeping("ann", "file"), Frontend::guest(home).keeping("bob", "file")];
        let mut vi = Nvim::guest(home).with_ui(40, 5, json!({}));
        vi.call("nvim_set_client_info", json!(["cy", {}, "ui", {}, {}]));
        vi.command("set undofile | edit file");
        Self { json, vi, puppet: Puppet::join(home) }
    }

    /// The revision, and the text without its line end.
    fn read(&mut self) -> (u64, Vec<char>) {
        let passage = self.json[ANN].on_view("read_range", json!({}));
        (passage["rev"].as_u64().unwrap(), passage["text"].as_str().unwrap().trim_end().chars().collect())
    }

    fn travel(&mut self, who: usize, is_redo: bool) {
        let method = if is_redo { "redo" } else { "undo" };
        if who == CY { self.vi.command(method) } else { self.json[who].press(method) }
    }
}

fn rewrite(home: &Home, text: &[char], range: Range<usize>, new: &str) {
    let (before, after) = (String::from_iter(&text[..range.start]), String::from_iter(&text[range.end..]));
    fs::rename(home.write("new", format!("{before}{new}{after}\n")).path("new"), home.path("file")).unwrap();
}

fn run(seed: u64) {
    let mut letters = '\u{4e00}'..;
    let original: Vec<_> = letters.by_ref().take(12).collect();
    let settled = vec![(original.iter().copied().collect(), BTreeSet::new())];
    let mut model =
        Model { dice: Dice::new(seed), letters, stacks: Default::default(), settled, order: BTreeSet::new() };
    let home = Home::new();
    home.write(".config/ropewalk/config.toml", "disabled_plugins = ['syntect']");
    rewrite(&home, &original, 0..0, "");
    let mut scene = Scene::start(&home);
    let mut seen = Vec::new();
    for _ in 0..80 {
        let (rev, text) = scene.read();
        model.check(&text);
        seen.push((rev, text.clone()));
        let who = model.dice.below(3);
        let (range, new) = model.replacement(&text);
        let (start, end) = (range.start * WIDTH, range.end * WIDTH);
        let turn = model.dice.below(20);
        // It shows only if the test fails.
        println!("seed {seed}: turn {turn} by {who} puts {new} at {range:?}");
        match turn {
            0..8 if who == CY => {
                scene.vi.call("nvim_buf_set_text", json!([0, 0, start, 0, end, [new]]));
                model.push(CY, &new, &text[range]);
            }
            0..8 => {
                let (old_rev, old) = &seen[seen.len() - 1 - model.dice.below(seen.len().min(4))];
                let (range, new) = model.replacement(old);
                let changes = json!([{"start": range.start * WIDTH, "end": range.end * WIDTH, "text": new}]);
                scene.json[who].on_view("apply_changes", json!({"rev": old_rev, "changes": changes}));
                // A late edit deletes only what has been there all along.
                let since = || seen.iter().filter(|(rev, _)| rev >= old_rev);
                let mut deleted = old[range].to_vec();
                deleted.retain(|c| since().all(|(_, text)| text.contains(c)));
                model.push(who, &new, &deleted);
            }
            8..16 => {
                scene.travel(who, turn >= 13);
                model.travel(who, turn >= 13);
            }
            16 | 17 => {
                let len = text.len() * WIDTH + 1;
                let els = json!([{"copy": [0, start]}, {"insert": new}, {"copy": [end, len]}]);
                scene.puppet.say("edit", json!({"edit": {"rev": rev, "delta": {"base_len": len, "els": els}}}));
                model.push(ANN, &new, &text[range]);
            }
            18 => {
                // With several people in the buffer, what the disk brings is on nobody's stack.
                let ann = &mut scene.json[ANN];
                ann.on_view("select", json!({"selections": [[start, end]]}));
                ann.edit("paste", json!({"chars": new}));
                ann.save().unwrap();
                model.push(ANN, &new, &text[range]);
                let (rev, text) = scene.read();
                model.check(&text);
                seen.push((rev, text.clone()));
                let (range, new) = model.replacement(&text);
                rewrite(&home, &text, range.clone(), &new);
                scene.json[ANN].until(|ann| ann.cache().marked().contains(&new[..WIDTH]));
                model.settled.push((new.chars().collect(), text[range].iter().copied().collect()));
            }
            _ => {
                scene.json[who % 2].save().unwrap();
                scene.json[ANN].signal(if who == ANN { Signal::TERM } else { Signal::KILL });
                if model.dice.below(2) == 0 {
                    rewrite(&home, &text, range.clone(), &new);
                    model.settled.push((new.chars().collect(), text[range].iter().copied().collect()));
                }
                scene = Scene::start(&home);
                seen.clear();
            }
        }
    }
    while model.stacks.iter().any(|(done, _)| !done.is_empty()) {
        let who = model.dice.below(3);
        scene.travel(who, false);
        model.travel(who, false);
        model.check(&scene.read().1);
    }
}

#[test]
fn a_character_shows_while_its_insertion_stands_and_no_deletion_does_and_two_never_change_places() {
    (0..10).for_each(run);
}
