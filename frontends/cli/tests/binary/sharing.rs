//! Several clients on one buffer, and the methods for scripts and mirrors.

use serde_json::{Value, json};

use crate::support::{Dice, Frontend, Home, assert_says};

fn pair(text: &str) -> (Frontend, Frontend) {
    let home = Home::new();
    let mut both = (Frontend::host(home.write("file", text)), Frontend::guest(&home));
    both.0.open("file");
    both.1.open("file");
    both
}

#[test]
fn each_sees_the_others_cursor_and_undoes_only_its_own() {
    let (mut one, mut two) = pair("middle");
    two.request("hello", json!({"name": "two"}));
    one.insert("<");
    two.press("move_to_end_of_document");
    two.insert(">");
    two.press("move_left_and_modify_selection");
    one.press("undo undo");
    assert_eq!((one.cache().marked(), one.cache().ranges("cursor")), ("|middle>".into(), json!([[0, 6, 0, 7]])));
    assert_eq!(one.cache().annotations[1]["payloads"], json!([{"client_id": 2, "name": "two", "reversed": true}]));
    two.leave();
    one.until(|one| one.cache().ranges("cursor") == json!([]));
}

#[test]
fn unsaved_work_outlives_its_client_but_not_its_last_close() {
    let home = Home::new();
    let (mut host, mut guest) = (Frontend::host(&home), Frontend::guest(&home));
    guest.open("");
    guest.insert("unnamed");
    guest.open("clean");
    guest.leave();
    let left = host.request("list_buffers", json!({}));
    assert_eq!((left.as_array().unwrap().len(), &left[0]["views"]), (1, &json!([])));
    host.view = host.request("new_view", json!({"buffer_id": left[0]["buffer_id"]})).as_str().unwrap().into();
    assert_eq!(host.text(), "unnamed");
    host.on_view("close_view", json!({}));
    assert_eq!(host.request("list_buffers", json!({})), json!([]));
}

#[test]
fn a_bad_change_is_refused_whole() {
    let (mut one, two) = pair("añb");
    for (rev, changes, why) in [
        (0, json!([[0, 0, "x"], [2, 3, ""]]), "cuts a character"),
        (0, json!([[3, 4, ""], [0, 1, ""]]), "in order"),
        (0, json!([[0, 5, ""]]), "within the text"),
        (9, json!([]), "revision"),
    ] {
        assert_says(one.try_on_view("apply_changes", json!({"rev": rev, "changes": changes})).unwrap_err(), why);
    }
    assert_says(one.try_request("read_range", json!({"view_id": two.view})).unwrap_err(), "no view");
    assert_eq!(one.on_view("read_range", json!({"start": 2, "end": 99}))["text"], "ñb");
    assert_eq!(one.text(), "añb");
}

/// A client with a copy of the buffer, which it brings up to date only when it chooses to.
struct Mirror {
    wire: Frontend,
    text: String,
    rev: Value,
}

impl Mirror {
    fn join(home: &Home) -> Self {
        let mut wire = Frontend::guest(home);
        wire.open("file");
        let mut first = wire.on_view("subscribe", json!({}));
        Self { wire, text: first["text"].as_str().unwrap().into(), rev: first["rev"].take() }
    }

    fn follow(&mut self, news: &Value) {
        assert_eq!(news["base_rev"], self.rev);
        for change in news["changes"].as_array().unwrap().iter().rev() {
            let [start, end] = ["start", "end"].map(|key| change[key].as_u64().unwrap() as usize);
            self.text.replace_range(start..end, change["text"].as_str().unwrap());
        }
        self.rev = news["rev"].clone();
    }

    fn catch_up(&mut self) {
        self.wire.sync();
        let heard = std::mem::take(&mut self.wire.heard);
        crate::support::calls(&heard, "buffer_changed").into_iter().for_each(|news| self.follow(news));
    }

    fn edit(&mut self, dice: &mut Dice) {
        let start = self.text.floor_char_boundary(dice.below(self.text.len() + 1));
        let end = self.text.floor_char_boundary(start + dice.below(3) * dice.below(6));
        let text = ["", "a", "é\n", "日本語", "😀 b"][dice.below(5)];
        self.text.replace_range(start..end, text);
        let missed = self.wire.on_view("apply_changes", json!({"rev": self.rev, "changes": [[start, end, text]]}));
        // The response covers all that was announced before it.
        self.wire.heard.clear();
        self.follow(&missed);
    }
}

#[test]
fn eight_clients_with_late_edits_undos_and_disconnects_end_equal() {
    for seed in 0..4 {
        let (home, mut dice) = (Home::new(), Dice::new(seed));
        let mut host = Frontend::host(home.write("file", "one\ntwo\nthree\n"));
        host.open("file");
        let mut mirrors: Vec<_> = (0..8).map(|_| Mirror::join(&home)).collect();
        for _ in 0..600 {
            let mirror = &mut mirrors[dice.below(8)];
            // These are not waited for, so they race with what the others send.
            let send = |wire: &mut Frontend, method| {
                wire.notify("edit", json!({"view_id": wire.view, "method": method, "params": {"chars": "k"}}))
            };
            match dice.below(20) {
                0 => *mirror = Mirror::join(&home),
                1..4 => send(&mut mirror.wire, "undo"),
                4 => send(&mut mirror.wire, "redo"),
                5 | 6 => send(&mut mirror.wire, "insert"),
                7 | 8 => mirror.catch_up(),
                _ => mirror.edit(&mut dice),
            }
        }
        mirrors.iter_mut().for_each(|mirror| mirror.wire.sync());
        mirrors.iter_mut().for_each(Mirror::catch_up);
        let text = host.text();
        assert!(text.len() > 100);
        mirrors.iter().for_each(|mirror| assert_eq!(mirror.text, text, "seed {seed}"));
    }
}
