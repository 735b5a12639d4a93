//! History that outlasts its buffer and the process, and what is never stored.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use rustix::process::Signal;
use serde_json::json;

use crate::support::{Frontend, Home, Nvim, Terminal, assert_says};

const CONFIG: &str = ".config/ropewalk/config.toml";

fn stored(home: &Home) -> Vec<PathBuf> {
    let entries = home.path(".local/state/ropewalk/history").read_dir().into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).collect()
}

fn holds(home: &Home, text: &str) -> bool {
    stored(home).iter().any(|path| memchr::memmem::find(&fs::read(path).unwrap(), text.as_bytes()).is_some())
}

/// In a process of its own, which also serves `socket`.
fn visit(home: &Home, name: &str, file: &str) -> Frontend {
    Frontend::host(home).keeping(name, file)
}

fn append(frontend: &mut Frontend, text: &str) {
    frontend.press("move_to_end_of_document");
    frontend.edit("paste", json!({"chars": text}));
}

/// Ann adds `text` to a file, saves it, and ends the process.
fn add(home: &Home, file: &str, text: &str) {
    let mut ann = visit(home, "ann", file);
    append(&mut ann, text);
    ann.save().unwrap();
    ann.leave();
}

/// A home in which Ann has added ` two` to `file`.
fn edited() -> Home {
    let home = Home::new();
    add(home.write("file", "one"), "file", " two");
    home
}

fn after_undo(frontend: &mut Frontend) -> String {
    frontend.press("undo");
    frontend.text()
}

#[test]
fn each_name_takes_up_its_stack_and_cursor_after_a_close_a_stop_or_a_kill() {
    for ending in [None, Some(Signal::TERM), Some(Signal::KILL)] {
        let home = Home::new();
        let mut ann = visit(home.write("file", "one\ntwo\n"), "ann", "file");
        let mut bob = Frontend::guest(&home).keeping("bob", "file");
        ann.insert("A");
        bob.press("move_down move_to_right_end_of_line");
        bob.insert("B");
        ann.save().unwrap();
        let mut ann = match ending {
            Some(signal) => {
                ann.signal(signal);
                visit(&home, "ann", "file")
            }
            None => {
                ann.on_view("close_view", json!({}));
                bob.on_view("close_view", json!({}));
                ann.keeping("ann", "file")
            }
        };
        assert_eq!((&*ann.cache().marked(), ann.cache().pristine), ("A|one\ntwoB\n", true));
        assert_eq!(after_undo(&mut Frontend::guest(&home).keeping("cy", "file")), "Aone\ntwoB\n");
        let mut bob = Frontend::guest(&home).keeping("bob", "file");
        assert_eq!(bob.cache().marked(), "Aone\ntwoB|\n");
        assert_eq!([after_undo(&mut ann), after_undo(&mut ann)], ["one\ntwoB\n"; 2]);
        assert_eq!(after_undo(&mut bob), "one\ntwo\n");
        assert_eq!(ann.seen("alert"), [&json!(null); 0]);
    }
}

#[test]
fn two_clients_of_one_name_have_a_stack_each_and_one_that_only_looked_is_passed_over() {
    let home = Home::new();
    let mut first = visit(&home, "ann", "file");
    let [mut second, _onlooker] = [(); 2].map(|()| Frontend::guest(&home).keeping("ann", "file"));
    append(&mut first, "1");
    append(&mut second, "2");
    second.save().unwrap();
    first.signal(Signal::TERM);
    let mut first = visit(&home, "ann", "file");
    assert_eq!([after_undo(&mut first), after_undo(&mut first)], ["1"; 2]);
    assert_eq!(after_undo(&mut Frontend::guest(&home).keeping("ann", "file")), "");
}

#[test]
fn a_change_while_nobody_had_the_file_is_a_step_by_the_disk() {
    let home = edited();
    let mut ann = visit(home.write("file", "zero one two three"), "ann", "file");
    let parts = ann.on_view("attribution", json!({}));
    let authors: Vec<_> = parts.as_array().unwrap().iter().map(|part| part["author"].as_str()).collect();
    assert_eq!(authors, [Some("disk"), None, Some("ann"), Some("disk")]);
    assert!(ann.cache().pristine);
    assert_eq!([after_undo(&mut ann), after_undo(&mut ann)], ["zero one three"; 2]);
}

#[test]
fn a_look_at_the_file_while_it_is_gone_or_on_another_branch_leaves_its_history_as_it_was() {
    let home = edited();
    fs::remove_file(home.path("file")).unwrap();
    visit(&home, "ann", "file").leave();
    let mut ann = visit(home.write("file", "one"), "ann", "file");
    ann.press("move_left");
    ann.leave();
    assert_eq!(after_undo(&mut visit(home.write("file", "one two"), "ann", "file")), "one");
}

#[test]
fn it_goes_behind_what_a_client_that_did_not_ask_has_done_meanwhile() {
    let home = edited();
    let mut script = Frontend::host(&home);
    script.open("file");
    script.insert("zero ");
    assert_eq!(after_undo(&mut Frontend::guest(&home).keeping("ann", "file")), "zero one");
    assert_eq!(after_undo(&mut script), "one");
}

#[test]
fn a_large_history_is_read_behind_the_first_keys_and_undo_waits_for_it() {
    let (home, large) = (Home::new(), "line\n".repeat(300_000));
    add(home.write("file", "one"), "file", &large);
    let mut ann = Frontend::host(home.write("file", "one, short again"));
    ann.request("hello", json!({"name": "ann", "history": true}));
    ann.view = ann.request("new_view", json!({"file_path": "file"})).as_str().unwrap().into();
    ann.notify("edit", json!({"view_id": ann.view, "method": "move_to_beginning_of_document"}));
    ann.notify("edit", json!({"view_id": ann.view, "method": "insert", "params": {"chars": "X"}}));
    assert_eq!(after_undo(&mut ann), "one, short again");
    ann.press("undo redo redo");
    assert_eq!(ann.text(), "Xone, short again");
    let parts = ann.on_view("attribution", json!({}));
    assert_eq!(parts.as_array().unwrap().last().unwrap()["author"], "disk");
}

#[test]
fn recovery_brings_unsaved_work_back_as_the_steps_of_its_authors() {
    let home = edited();
    let mut ann = visit(&home, "ann", "file");
    let mut bob = Frontend::guest(&home).keeping("bob", "file");
    append(&mut ann, " a");
    append(&mut bob, " b");
    append(&mut ann, " c");
    ann.signal(Signal::KILL);
    // An offer that is ignored keeps them.
    visit(&home, "cy", "file").leave();

    let mut ann = visit(&home, "ann", "file");
    let mut bob = Frontend::guest(&home).keeping("bob", "file");
    assert_eq!(ann.text(), "one two");
    ann.edit("recover", json!({}));
    assert_eq!([ann.text(), after_undo(&mut bob)], ["one two a b c", "one two a c"]);
    ann.save().unwrap();
    ann.signal(Signal::KILL);
    let mut ann = visit(&home, "ann", "file");
    assert_eq!([(); 3].map(|()| after_undo(&mut ann)), ["one two a", "one two", "one"]);
}

#[test]
fn work_that_is_discarded_is_erased() {
    for ending in ["close", "crash", "reload"] {
        let home = edited();
        let mut ann = visit(&home, "ann", "file");
        append(&mut ann, " secret");
        assert!(holds(&home, "secret"));
        if ending == "reload" {
            ann.on_view("reopen", json!({"force": true}));
        } else if ending == "crash" {
            ann.signal(Signal::KILL);
            ann = visit(&home, "ann", "file");
            ann.edit("discard_recovery", json!({}));
        }
        ann.on_view("close_view", json!({}));
        ann.leave();
        assert!(!holds(&home, "secret"));
        assert_eq!(after_undo(&mut visit(&home, "ann", "file")), "one");
    }
}

#[test]
fn it_follows_a_save_under_a_new_name_and_keeps_the_encoding() {
    let home = Home::new();
    let mut ann = visit(home.write("file", b"caf\xe9 d\xe9j\xe0 \xe9t\xe9"), "ann", "file");
    ann.press("select_all");
    ann.insert("plain");
    ann.on_view("save", json!({"file_path": "copy"}));
    ann.signal(Signal::KILL);
    let mut ann = visit(&home, "ann", "copy");
    ann.press("undo");
    ann.save().unwrap();
    assert_eq!(home.read("copy"), home.read("file"));
}

#[test]
fn only_the_user_can_read_it() {
    let home = edited();
    let [file] = &stored(&home)[..] else { panic!("there should be one") };
    let mode = |path: &std::path::Path| path.metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!([mode(file), mode(file.parent().unwrap())], [0o600, 0o700]);
}

#[test]
fn nothing_is_stored_unless_it_is_asked_for_allowed_and_there_is_an_edit() {
    let outside = tempfile::tempdir().unwrap();
    let outside = outside.path().join("file");
    let rows = [
        (&[][..], false, "", "file"),
        (&["-n"], true, "", "file"),
        (&["--clean"], true, "", "file"),
        (&[], true, "history = false", "file"),
        (&[], true, "[language.markdown]\nhistory = false", "file.md"),
        (&[], true, "history_exclude = ['*.key']", "a.key"),
        (&[], true, "history_exclude = ['*.key']\nname = unquoted", "a.key"),
        (&[], true, "history_exclude = '*.key'", "a.key"),
        (&[], true, "history_exclude = ['~/vault']", "vault/file"),
        (&[], true, "", outside.to_str().unwrap()),
        (&[], true, "", "link"),
    ];
    for (flags, asks, config, file) in rows {
        let home = Home::new();
        std::os::unix::fs::symlink(&outside, home.write(CONFIG, config).write("vault/file", "").path("link")).unwrap();
        let mut client = Frontend::run(&home, flags);
        assert_eq!(client.request("hello", json!({"history": asks}))["history"], asks && flags.is_empty());
        client.open(file);
        client.insert("secret");
        client.save().unwrap();
        client.leave();
        assert_eq!(stored(&home).len(), 0, "{flags:?} {config} {file}");
    }
    let home = Home::new();
    let mut reader = visit(home.write("file", "one"), "ann", "file");
    reader.press("move_right");
    reader.leave();
    assert_eq!(stored(&home).len(), 0);
}

#[test]
fn what_was_deleted_from_an_excluded_file_is_not_stored_with_a_copy_of_it() {
    let home = Home::new();
    let mut ann = visit(home.write(CONFIG, "history_exclude = ['*.key']").write("a.key", "one secret"), "ann", "a.key");
    ann.press("move_to_end_of_document delete_word_backward");
    ann.on_view("save", json!({"file_path": "copy"}));
    append(&mut ann, "two");
    ann.save().unwrap();
    assert_eq!([holds(&home, "secret"), holds(&home, "two")], [false, true]);
}

#[test]
fn unsaved_work_that_another_left_does_not_take_the_place_of_ones_own_stack() {
    for asks in [false, true] {
        let home = edited();
        let _host = Frontend::host(&home);
        let mut other = Frontend::guest(&home);
        other.request("hello", json!({"name": "bob", "history": asks}));
        other.open("file");
        other.insert("zero ");
        other.leave();
        assert_eq!(after_undo(&mut Frontend::guest(&home).keeping("ann", "file")), "zero one");
    }
}

#[test]
fn a_client_that_does_not_ask_takes_up_nothing() {
    let mut script = Frontend::host(&edited());
    script.request("hello", json!({"name": "ann"}));
    script.open("file");
    assert_eq!((script.cache().marked(), after_undo(&mut script)), ("|one two".into(), "one two".into()));
}

#[test]
fn forget_erases_it_whether_the_file_is_closed_in_the_daemon_or_in_another_process() {
    for forget in [&["forget", "file"][..], &["forget", "--server", "socket", "file"]] {
        let home = Home::new();
        let mut ann = visit(home.write("file", "one secret"), "ann", "file");
        ann.press("move_to_end_of_document delete_word_backward");
        ann.save().unwrap();
        assert!(holds(&home, "secret"));
        assert_eq!(home.say(forget), Ok(String::new()));
        assert_eq!(stored(&home).len(), 0);
        for more in ["two", " three"] {
            append(&mut ann, more);
            ann.save().unwrap();
        }
        ann.leave();
        assert!(!holds(&home, "secret"));
        assert_eq!(after_undo(&mut visit(&home, "ann", "file")), "one two");
    }
    let home = edited();
    fs::remove_file(home.path("file")).unwrap();
    assert_eq!((home.say(&["forget", "file"]), stored(&home)), (Ok(String::new()), Vec::new()));
    assert_says(String::from_utf8_lossy(&home.run(&["forget", "file"], "").stderr), "no history of file");
}

#[test]
fn a_damaged_or_foreign_file_costs_history_only_and_says_so() {
    type Damage = fn(Vec<u8>, Vec<u8>) -> Vec<u8>;
    let rows: [(Damage, _, _); 5] = [
        (|own, _| [&own[..], b"O\x09\0\0"].concat(), "is damaged, and was left out", "one"),
        (|own, _| own[..40].to_vec(), "it is damaged", "one two"),
        (|_, _| b"\xff\0anything".to_vec(), "no history file", "one two"),
        (|_, _| Vec::new(), "no history file", "one two"),
        (|_, other| other, "of another file", "one two"),
    ];
    for (damage, warning, undone) in rows {
        let (home, other) = (edited(), edited());
        let path = stored(&home).remove(0);
        fs::write(&path, damage(fs::read(&path).unwrap(), fs::read(&stored(&other)[0]).unwrap())).unwrap();
        let mut ann = visit(&home, "ann", "file");
        ann.alert(warning);
        assert_eq!([ann.text(), after_undo(&mut ann)], ["one two", undone]);
        append(&mut ann, "!");
        ann.save().unwrap();
        ann.leave();
        let mut ann = visit(&home, "ann", "file");
        assert_eq!((&*after_undo(&mut ann), ann.seen("alert").len()), (undone, 0));
    }
}

#[test]
fn a_file_of_a_later_version_is_left_alone() {
    let home = edited();
    fs::write(&stored(&home)[0], "ropewalk history 2\nnew").unwrap();
    visit(&home, "ann", "file").alert("needs a later Ropewalk");
    add(&home, "file", " three");
    assert_eq!(fs::read(&stored(&home)[0]).unwrap(), b"ropewalk history 2\nnew");
}

#[test]
fn a_folder_that_cannot_be_written_gets_one_alert_and_saving_goes_on() {
    let home = Home::new();
    let mut ann = visit(home.write(".local/state/ropewalk/history", "a file"), "ann", "file");
    for text in ["one", " two"] {
        append(&mut ann, text);
        ann.save().unwrap();
    }
    ann.alert("cannot store the undo history");
    assert_eq!((ann.seen("alert").len(), home.read_text("file")), (1, "one two".into()));
}

#[test]
fn a_file_that_is_full_loses_its_oldest_steps_while_the_buffer_keeps_all() {
    let home = Home::new();
    let mut ann = visit(home.write(CONFIG, "history_file_size = 4000"), "ann", "file");
    let version = |number: usize| format!("{number:-<100}");
    for number in 0..100 {
        ann.press("select_all");
        ann.edit("paste", json!({"chars": version(number)}));
        ann.save().unwrap();
        assert!(stored(&home)[0].metadata().unwrap().len() <= 4000);
    }
    ann.press(&"undo ".repeat(99));
    assert_eq!(ann.text(), version(0));
    ann.press(&"redo ".repeat(99));
    ann.save().unwrap();
    ann.leave();
    let mut ann = visit(&home, "ann", "file");
    assert_eq!(after_undo(&mut ann), version(98));
    ann.press(&"undo ".repeat(99));
    assert!((50..95).any(|number| ann.text() == version(number)), "{}", ann.text());

    append(&mut ann, &"x".repeat(4000));
    ann.save().unwrap();
    ann.alert("over the limit of 4000 bytes");
}

#[test]
fn the_oldest_files_go_when_all_are_too_large_and_any_when_it_expires() {
    let home = Home::new();
    home.write(CONFIG, "history_total_size = 5000\nhistory_days = 2");
    let age = |word: &str, hours: u64| {
        let has_word = |path: &PathBuf| String::from_utf8_lossy(&fs::read(path).unwrap()).contains(word);
        let file = fs::File::open(stored(&home).into_iter().find(has_word).unwrap()).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(hours * 3600)).unwrap();
    };
    for (word, hours) in [("first", 3), ("older", 2), ("third", 1)] {
        add(&home, word, &word.repeat(400));
        age(word, hours);
    }
    assert_eq!(["first", "older", "third"].map(|word| holds(&home, word)), [false, true, true]);
    age("older", 49);
    assert_eq!(after_undo(&mut visit(&home, "ann", "older")), "older".repeat(400));
    assert_eq!(stored(&home).len(), 1);
}

#[test]
fn two_processes_on_one_file_leave_the_history_of_the_last_to_save() {
    let home = edited();
    let [mut first, mut second] = [(); 2].map(|()| Frontend::start(&home).keeping("ann", "file"));
    append(&mut first, " lost");
    append(&mut second, " three");
    second.save().unwrap();
    let mut idle = Frontend::start(&home).keeping("bob", "file");
    append(&mut second, " four");
    second.save().unwrap();
    idle.until(|idle| idle.cache().marked().contains("four"));
    idle.press("move_right");
    [second, first, idle].into_iter().for_each(Frontend::leave);
    let mut ann = visit(&home, "ann", "file");
    assert_eq!([(); 3].map(|()| after_undo(&mut ann)), ["one two three", "one two", "one"]);
}

#[test]
fn undofile_keeps_the_tree_and_the_cursor() {
    let home = Home::new();
    home.write("file", "one\ntwo\n").write(".config/ropewalk/init.vim", "set undofile");
    let mut vi = Nvim::embed(&home, &["file"]);
    vi.keys("jAa<Esc>uAb<Esc>h:w<CR>");
    vi.ask("nvim_command", json!(["quit"]));
    vi.ended();
    let mut vi = Nvim::embed(&home, &["--cmd", "autocmd BufReadPost * let g:at = getpos('.')", "file"]);
    assert_eq!(vi.eval("[g:at[1:2], &undofile, changenr()]"), json!([[2, 3], 1, 2]));
    vi.keys("g-");
    assert_eq!(vi.lines(), json!(["one", "twoa"]));

    for flags in [&["-u", "NONE", "file"][..], &["--clean", "--cmd", "set undofile", "file"], &["-n", "file"]] {
        let mut vi = Nvim::embed(&home, flags);
        vi.keys("u");
        assert_eq!(vi.lines(), json!(["one", "twob"]), "{flags:?}");
    }
}

#[test]
fn the_terminal_editor_keeps_it_under_the_name_that_it_shows() {
    let home = Home::new();
    home.write("file", "text").write(CONFIG, "name = 'from config'");
    let mut first = Terminal::edit(&home, "login", &["file"]);
    let mut second = Terminal::edit(&home, "login", &["--as", "from flag", "file"]);
    first.press("A").see("Atext").see(" from flag ");
    second.see(" from config ").press("\x1b[FB\x13").see("Saved");
    assert_eq!([first, second].map(|mut editor| editor.press("\x11").ended()), [0, 0]);
    home.say(&["stop"]).unwrap();
    Terminal::edit(&home, "login", &["file"]).see("Col 2").press("\x1a").see("1 textB");
}
