//! Saves that meet an obstacle, that go in place, or that tidy the text; and the rights that a saved file has.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use serde_json::json;

use crate::support::{Frontend, Home, Nvim, Terminal, assert_says};

fn with_read_only_file() -> Home {
    let home = Home::new();
    fs::set_permissions(home.write("file", "one\n").path("file"), Permissions::from_mode(0o444)).unwrap();
    home
}

fn text_and_mode(home: &Home) -> (String, u32) {
    (home.read_text("file"), fs::metadata(home.path("file")).unwrap().mode() & 0o777)
}

#[test]
fn a_read_only_file_is_marked_for_as_long_as_it_is_one_and_force_saves_it() {
    for in_place in [false, true] {
        let home = with_read_only_file();
        let mut xi = Frontend::start(&home);
        xi.open("file");
        assert_eq!(xi.last("config_changed")["changes"]["read_only"], true);
        xi.configure(json!({"save_in_place": in_place}));
        xi.insert("x");
        assert_says(xi.save().unwrap_err(), "read-only");
        xi.on_view("save", json!({"force": true}));
        assert_eq!(text_and_mode(&home), ("xone\n".into(), 0o444));
        fs::set_permissions(home.path("file"), Permissions::from_mode(0o644)).unwrap();
        xi.until(|xi| xi.seen("config_changed").last().unwrap()["changes"]["read_only"] == false);
    }
}

#[test]
fn readonly_is_a_view_of_the_setting() {
    let home = with_read_only_file();
    let mut nvim = Nvim::embed(home.write("other", "two\n"), &["file"]);
    let mut refusal = |command| nvim.try_call("nvim_command", json!([command])).unwrap_err().to_string();
    assert_says(refusal("write"), "E45");
    assert_says(refusal("set noreadonly | write"), "E505");
    assert_says(refusal("view other | write"), "E45");
    nvim.command("write! | write");
    assert_eq!(nvim.eval("&readonly"), 0);
    nvim.keys(":edit file<CR>x:write!<CR>");
    assert_eq!((text_and_mode(&home), nvim.eval("&readonly")), (("ne\n".into(), 0o444), json!(1)));
}

#[test]
fn the_terminal_asks_before_it_overwrites_a_read_only_file_or_makes_a_folder() {
    let home = with_read_only_file();
    let mut terminal = Terminal::edit(&home, "ann", &["file"]);
    terminal.see("[read-only]").press("x\x13").see("The file is read-only.").press("o").see("Saved");
    assert_eq!(text_and_mode(&home), ("xone\n".into(), 0o444));
    terminal.press("\x1bs").see("Save as:").press("a/b/c\r").see("There is no folder a/b.").press("m").see("Saved");
    assert_eq!(home.read_text("a/b/c"), "xone\n");
    terminal.press("\x11").ended();
    home.say(&["stop"]).unwrap();
}

#[test]
fn vi_makes_a_folder_when_asked() {
    let mut nvim = Nvim::on("one\n");
    assert_says(nvim.try_call("nvim_command", json!(["write a/b"])).unwrap_err(), "++p");
    nvim.command("write ++p a/b | saveas ++p c/d/e");
    assert_eq!(["a/b", "c/d/e"].map(|name| nvim.home.read_text(name)), ["one\n"; 2]);
}

#[test]
fn backupcopy_says_whether_the_file_stays_the_same_one() {
    let mut nvim = Nvim::on_file("file", "one\n");
    let mut keeps_inode = |commands: &str| {
        let held = fs::File::open(nvim.home.path("file")).unwrap();
        nvim.command(&format!("{commands} | write"));
        held.metadata().unwrap().ino() == fs::metadata(nvim.home.path("file")).unwrap().ino()
    };
    let commands = ["echo", "new | set backupcopy=yes | close", "setlocal backupcopy=no", "set backupcopy=yes"];
    assert_eq!(commands.map(&mut keeps_inode), [false, true, false, true]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_saved_file_keeps_its_own_access_list_and_takes_none_from_its_folder() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    // The owner, another user, the group, the mask and the rest, each with its rights and an id.
    let list_for = |user: u32| {
        let entries =
            [(1_u16, 6_u16, u32::MAX), (2, 4, user), (4, 4, u32::MAX), (0x10, 4, u32::MAX), (0x20, 0, u32::MAX)];
        let bytes = entries
            .map(|(tag, rights, id)| [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
        [&2_u32.to_le_bytes()[..], &bytes.concat()].concat()
    };
    let home = Home::new();
    home.write("d/plain", "").write("d/listed", "");
    setxattr(home.path("d/listed"), "system.posix_acl_access", &list_for(4321), XattrFlags::empty()).unwrap();
    setxattr(home.path("d"), "system.posix_acl_default", &list_for(1234), XattrFlags::empty()).unwrap();
    let mut xi = Frontend::start(&home);
    for (name, expected) in [("d/plain", None), ("d/listed", Some(list_for(4321)))] {
        xi.open(name);
        xi.insert("x");
        xi.save().unwrap();
        let mut list = [0; 256];
        let len = getxattr(home.path(name), "system.posix_acl_access", &mut list[..]).ok();
        assert_eq!(len.map(|len| list[..len].to_vec()), expected, "{name}");
    }
}

#[test]
fn trailing_blanks_are_trimmed_but_for_those_that_another_is_typing_after() {
    let home = Home::new();
    home.write(".editorconfig", "[*]\ntrim_trailing_whitespace = true\n").write("file", "a \nb\t \r\n \nc d\ne ");
    let (mut saver, mut typist) = (Frontend::host(&home), Frontend::guest(&home));
    saver.open("file");
    typist.open("file");
    typist.press("move_to_right_end_of_line");
    saver.save().unwrap();
    assert_eq!(home.read_text("file"), "a \nb\r\n\nc d\ne");
}
