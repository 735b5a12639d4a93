//! Reloads and recoveries that would replace what someone else wrote, and what is said of files that change.

use std::fs;

use rustix::process::Signal;
use serde_json::json;

use crate::support::{Frontend, Home, Nvim, Terminal, assert_says};

fn typist(home: &Home) -> Frontend {
    let mut ann = Frontend::guest(home);
    ann.request("hello", json!({"name": "ann"}));
    ann.open("file");
    ann.insert("typed ");
    ann
}

#[test]
fn vi_names_whose_text_a_reload_would_drop_and_they_are_told() {
    let mut nvim = Nvim::on_file("file", "saved\n");
    let mut ann = typist(&nvim.home);
    assert_says(nvim.try_call("nvim_command", json!(["edit!"])).unwrap_err(), "unsaved text by ann");
    assert_eq!(ann.text(), "typed saved\n");
    nvim.command("edit!");
    ann.alert("dropped its unsaved text");
    assert_eq!(ann.text(), "saved\n");

    // One's own work needs no second word.
    nvim.keys("x");
    nvim.command("edit!");
    assert_eq!(nvim.lines(), json!(["saved"]));
}

#[test]
fn the_terminal_asks_before_it_drops_another_persons_text() {
    let home = Home::new();
    let _host = Frontend::host(home.write("file", "saved\n"));
    let mut ann = typist(&home);
    let mut bob = Terminal::edit(&home, "bob", &["--server", "./socket", "file"]);
    bob.press("\x10Reload from\r").see("Reloading drops unsaved text by ann.");
    assert_eq!(ann.text(), "typed saved\n");
    bob.press("r").see("Reloaded");
    ann.alert("bob has reloaded");
}

#[test]
fn recovering_over_a_file_that_was_saved_since_asks_first() {
    let home = Home::new();
    let mut xi = Frontend::start(home.write("file", "old\n"));
    xi.open("file");
    xi.insert("lost ");
    xi.signal(Signal::KILL);
    let journal = home.path(".local/state/ropewalk/journals").read_dir().unwrap().next().unwrap().unwrap().path();
    let earlier = std::time::SystemTime::now() - std::time::Duration::from_secs(60);
    fs::File::open(journal).unwrap().set_modified(earlier).unwrap();

    let mut nvim = Nvim::embed(home.write("file", "new\n"), &["--listen", "socket", "file"]);
    assert_says(nvim.try_call("nvim_command", json!(["recover"])).unwrap_err(), "saved since");
    let mut terminal = Terminal::edit(&home, "ann", &["--server", "./socket", "file"]);
    terminal.press("\x1br").see("has been saved since");
    assert_eq!(nvim.lines(), json!(["new"]));
    nvim.command("recover");
    assert_eq!(nvim.lines(), json!(["lost old"]));
}

#[test]
fn opening_a_file_that_another_view_holds_shows_what_the_disk_has_now() {
    let home = Home::new();
    let (mut holder, mut opener) = (Frontend::host(home.write("file", "0")), Frontend::guest(&home));
    holder.open("file");
    for round in 1..20 {
        home.write("file", round.to_string());
        opener.open("file");
        assert_eq!(opener.text(), round.to_string());
    }
}

#[test]
fn a_warning_goes_when_the_file_is_back() {
    let mut nvim = Nvim::on_file("file", "one\n").with_ui(200, 6, json!({"ext_linegrid": true}));
    let mut terminal = Terminal::edit(&nvim.home, "ann", &["--server", "./socket", "file"]);
    let warns = |nvim: &Nvim| nvim.grid.rows().concat().contains("removed from the disk");
    fs::remove_file(nvim.home.path("file")).unwrap();
    terminal.see("removed from the disk");
    nvim.until(warns);
    nvim.home.write("file", "two\n");
    terminal.until(|terminal| !terminal.text().contains("removed"));
    nvim.until(|nvim| !warns(nvim));
}

#[test]
fn many_files_that_change_together_give_one_alert() {
    let home = Home::new();
    let mut xi = Frontend::start(&home);
    let names: Vec<_> = (0..60).map(|number| format!("d/{number}")).collect();
    for (number, name) in names.iter().enumerate() {
        home.write(name, "old").write(&format!("new/{number}"), "new");
        xi.open(name);
        if number < 20 {
            xi.insert("x");
        }
    }
    (50..60).for_each(|number| fs::remove_file(home.path(format!("new/{number}"))).unwrap());
    fs::rename(home.path("d"), home.path("old")).unwrap();
    fs::rename(home.path("new"), home.path("d")).unwrap();
    assert_says(xi.alert("30 open files"), "20 changed under unsaved work (0, 1, 2, …); 10 removed");
    xi.sync();
    assert_eq!((xi.seen("alert").len(), xi.seen("file_conflict").len()), (1, 20));
}
