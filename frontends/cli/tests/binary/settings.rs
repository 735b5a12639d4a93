//! Where settings come from.

use serde_json::{Value, json};

use crate::support::{Frontend, Home, assert_says};

const CONFIG: &str = ".config/ropewalk/config.toml";

fn setting(xi: &mut Frontend, key: &str) -> Value {
    xi.on_view("get_config", json!({}))[key].take()
}

#[test]
fn each_layer_beats_the_one_before() {
    let home = Home::new();
    let tab_size = || {
        let mut xi = Frontend::start(&home);
        xi.open("main.rs");
        (setting(&mut xi, "tab_size"), xi)
    };
    assert_eq!(tab_size().0, 4);
    for (name, contents, expected) in [
        ("main.rs", "a\n  b\n    c\n", 2),
        (CONFIG, "tab_size = 3", 3),
        ("xi/preferences.xiconfig", "tab_size = 5", 5),
        (CONFIG, "tab_size = 3\n[language.rust]\ntab_size = 6", 6),
        (".editorconfig", "root = true\n[*.rs]\nindent_size = 7", 7),
    ] {
        home.write(name, contents);
        assert_eq!(tab_size().0, expected, "{name}");
    }
    let mut xi = tab_size().1;
    xi.configure(json!({"tab_size": 8}));
    assert_eq!(xi.last("config_changed")["changes"], json!({"tab_size": 8}));
    xi.configure(json!({"tab_size": null}));
    assert_eq!(setting(&mut xi, "tab_size"), 7);
}

#[test]
fn a_fault_in_a_file_is_named_and_costs_only_itself() {
    let home = Home::new();
    home.write(CONFIG, "tab_size = 0\nwrap_width = 9").write("xi/preferences.xiconfig", "\nnot toml");
    let mut xi = Frontend::start(&home);
    xi.open("new");
    assert_says(xi.alert("config.toml"), "`tab_size`");
    assert_says(xi.alert("preferences.xiconfig"), "line 2");
    assert_eq!((setting(&mut xi, "tab_size"), setting(&mut xi, "wrap_width")), (json!(4), json!(9)));
}

#[test]
fn a_bad_change_is_refused_whole_and_an_unknown_key_is_kept() {
    let mut xi = Frontend::on("");
    let changes = json!({"domain": "general", "changes": {"wrap_width": 9, "word_wrap": "yes"}});
    assert_says(xi.try_request("modify_user_config", changes).unwrap_err(), "`word_wrap`");
    xi.configure(json!({"minimap": true}));
    assert_eq!((setting(&mut xi, "wrap_width"), setting(&mut xi, "minimap")), (json!(0), json!(true)));
}

#[test]
fn a_new_name_brings_its_language_and_that_its_settings() {
    let mut xi = Frontend::on("");
    xi.on_view("save", json!({"file_path": "Makefile"}));
    assert_eq!(xi.last("language_changed")["language_id"], "Makefile");
    xi.press("insert_tab");
    assert_eq!(xi.text(), "\t");
}

#[test]
fn every_theme_on_offer_can_be_set() {
    let mut xi = Frontend::on("");
    for name in xi.last("available_themes")["themes"].as_array().unwrap() {
        xi.request("set_theme", json!({"theme_name": name}));
        let changed = xi.last("theme_changed");
        assert_eq!((&changed["name"], changed["theme"]["background"].is_object()), (name, true));
    }
}

#[test]
fn the_manual_lists_every_setting() {
    let manual = include_str!("../../../../docs/settings.md");
    for key in Frontend::on("").on_view("get_config", json!({})).as_object().unwrap().keys() {
        assert_says(manual, &format!("| `{key}` |"));
    }
}

#[test]
fn a_line_or_a_key_that_has_no_effect_is_named_once() {
    let home = Home::new();
    home.write(".config/ropewalk/config.toml", "Tab_Size = 2\nmy_own = 1");
    let mut xi = Frontend::start(home.write(".editorconfig", "[*]\nindent_size = 3\ntab_width: 8\n"));
    xi.open("a");
    xi.open("b");
    assert_eq!(xi.on_view("get_config", json!({}))["tab_size"], 3);
    xi.alert("`Tab_Size` has no effect; the setting is spelled `tab_size`");
    xi.alert(".editorconfig, line 3: `tab_width: 8`");
    assert_eq!(xi.seen("alert").len(), 2);
}
