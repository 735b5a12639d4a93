//! The screen that a Neovim GUI is sent.

use serde_json::{Value, json};

use crate::support::{Dice, Frontend, Grid, Nvim, assert_says};

fn linegrid() -> Value {
    json!({"ext_linegrid": true})
}

fn numbered(count: usize) -> String {
    (1..=count).map(|line| format!("line {line}\n")).collect()
}

#[test]
fn the_grid_equals_a_fresh_draw_after_random_keys_and_resizes() {
    let text = "fn main() {\n\t日本語のテキスト e\u{301}\u{1} 👩‍👩‍👧 ".to_string()
        + &"wide 語 ".repeat(40)
        + "\n"
        + &numbered(40);
    let keys = "j k 5j G gg w $ 0 x dd o語<Esc> Aa<Tab>b<Esc> yyp u <C-e> <C-y> <C-d> <C-b> zz zt v V <C-v> <Esc> <Esc> /e<CR> n \
        <C-w>s <C-w>v <C-w>w <C-w>o <C-w>+ <C-w>> :tabe<Space>%<CR> gt :tabo<CR> :set<Space>nu!<CR> :set<Space>wrap!<CR> \
        :set<Space>list!<CR> :ls<CR> :echo<Space>'語'<CR> oli<C-n> <C-n> :語語語語語語語語語語語語 <LeftMouse><3,2> <LeftDrag><9,4> <ScrollWheelDown><1,1>";
    let keys: Vec<_> = keys.split_whitespace().collect();
    for seed in 0..6 {
        let (options, mut dice) = (json!({"ext_linegrid": seed % 2 == 0}), Dice::new(seed));
        let mut nvim = Nvim::on(&text).with_ui(40, 12, options.clone());
        for _ in 0..25 {
            for _ in 0..8 {
                match dice.below(15) {
                    0 => _ = nvim.call("nvim_ui_try_resize", json!([1 + dice.below(50), 1 + dice.below(20)])),
                    _ => nvim.keys(keys[dice.below(keys.len())]),
                }
            }
            nvim.call("nvim_ui_detach", json!([]));
            let patched = std::mem::take(&mut nvim.grid);
            nvim = nvim.with_ui(patched.cells[0].len(), patched.cells.len(), options.clone());
            assert_eq!((patched.rows(), patched.cursor), (nvim.grid.rows(), nvim.grid.cursor), "seed {seed}");
            assert_eq!(patched.cells, nvim.grid.cells, "seed {seed}");
            assert!(!nvim.eval("execute('messages')").to_string().contains("Internal error"), "seed {seed}");
        }
    }
}

#[test]
fn a_key_sends_only_what_changed_and_scrolling_sends_a_scroll() {
    let mut nvim = Nvim::on(numbered(99)).with_ui(30, 12, linegrid());
    nvim.command("set noruler");
    nvim.keys("Aa");
    nvim.grid.events.clear();
    nvim.keys("b");
    assert_eq!(nvim.grid.calls("grid_line"), [&json!([1, 0, 7, [["b", 0]], false])]);
    nvim.keys("<Esc>");
    nvim.grid.events.clear();
    nvim.keys("2<C-e>");
    assert_eq!(
        (nvim.grid.calls("grid_scroll"), nvim.grid.calls("grid_line").len()),
        (vec![&json!([1, 0, 10, 0, 30, 2, 0])], 2)
    );
    let mut old = Nvim::guest(&nvim.home).with_ui(30, 12, json!({}));
    old.keys("<C-e>");
    assert_eq!(old.grid.calls("scroll"), [&json!([1])]);
}

#[test]
fn splits_numbers_and_bars_are_drawn() {
    let mut nvim = Nvim::on("a\t語\u{1}\n0123456789abcdefghi\n").with_ui(30, 7, linegrid());
    nvim.keys(":set noruler ts=8 | tab split | vsplit | set number<CR>x:ec");
    let expected = [
        " + text  2+ text",
        "  1         語^A    │        >",
        "  2 0123456789abcdef│語^A",
        "    ghi             │012345678",
        "~                   │9abcde@@@",
        "text [+]             text [+]",
        ":ec",
    ];
    assert_eq!((nvim.grid.rows(), nvim.grid.cursor), (expected.map(String::from).to_vec(), (6, 3)));
}

#[test]
fn a_ui_attaches_while_the_one_that_it_starts_beside_leaves_its_buffer() {
    let mut host = Nvim::on("one\n").with_ui(20, 5, linegrid());
    let looping = host.ask("nvim_command", json!(["while !exists('g:done') | bwipeout | endwhile"]));
    let mut guests: Vec<_> = (0..5).map(|_| Nvim::guest(&host.home).with_ui(30, 8, linegrid())).collect();
    guests[0].command("let g:done = 1");
    assert_eq!(host.answer(looping), Ok(json!(null)));
    assert_eq!(host.call("nvim_list_uis", json!([])).as_array().unwrap().len(), 6);
}

#[test]
fn each_ui_has_its_own_size_cursor_and_mode_and_quits_alone() {
    let mut host = Nvim::on("one\ntwo\n").with_ui(20, 5, linegrid());
    let mut guest = Nvim::guest(&host.home).with_ui(30, 8, linegrid());
    guest.keys("jA!");
    host.until(|host| host.grid.rows()[1] == "two!");
    assert_eq!(
        (host.grid.last("mode_change"), guest.grid.last("mode_change")),
        (&json!(["normal", 0]), &json!(["insert", 2]))
    );
    assert_eq!((host.grid.cursor, guest.grid.cursor), ((0, 0), (1, 4)));
    assert!(host.grid.look(1, 4)["background"].is_number(), "the guest's cursor shows");
    assert_eq!(Nvim::guest(&host.home).eval("[mode(), &columns]"), json!(["i", 30]), "a script joins the UI used last");
    assert_eq!(host.call("nvim_list_uis", json!([])).as_array().unwrap().len(), 2);
    guest.send(json!([2, "nvim_input", ["<Esc>:q<CR>"]]));
    guest.ended();
    host.until(|host| host.grid.look(1, 3)["background"].is_null() && host.grid.look(1, 4)["background"].is_null());
    host.send(json!([2, "nvim_input", ["ZZ"]]));
    assert_eq!((host.ended(), host.home.read_text("text")), (Some(0), "one\ntwo!\n".into()));
}

#[test]
fn a_json_clients_typing_is_drawn() {
    let mut nvim = Nvim::on("one\n").with_ui(20, 5, json!({}));
    let mut json = Frontend::guest(&nvim.home);
    json.open("text");
    json.insert("é ");
    nvim.until(|nvim| nvim.grid.rows()[0] == "é one");
}

#[test]
fn colours_come_from_the_theme_the_search_the_selection_and_the_api() {
    let mut nvim = Nvim::on_file("a.rs", "fn main() {}\nplain word here\n").with_ui(30, 6, linegrid());
    nvim.until(|nvim| nvim.grid.look(0, 0)["foreground"].is_number());
    let (colours, keyword) = (nvim.grid.last("default_colors_set").clone(), nvim.grid.look(0, 0).clone());
    nvim.command("colorscheme Dracula | highlight Mine guibg=#123456");
    assert!(*nvim.grid.last("default_colors_set") != colours && *nvim.grid.look(0, 0) != keyword);
    nvim.call("nvim_buf_add_highlight", json!([0, -1, "Mine", 1, 11, -1]));
    nvim.keys("/word<CR>0vl");
    let background = |column| nvim.grid.look(1, column)["background"].as_u64();
    assert_eq!([0, 1, 2, 6, 10].map(|column| background(column).is_some()), [true, true, false, true, false]);
    assert_eq!(background(11), Some(0x12_3456));
    let mut old = Nvim::guest(&nvim.home).with_ui(30, 6, json!({"rgb": false}));
    old.until(|old| old.grid.look(0, 0)["foreground"].as_u64().is_some_and(|index| index < 256));
}

#[test]
fn completions_are_drawn_or_sent() {
    let mut nvim = Nvim::on("foo fob\n").with_ui(30, 8, linegrid());
    nvim.keys("o f<C-n>");
    assert_eq!(nvim.grid.rows()[1..4], [" foo", " foo", " fob"]);
    nvim.keys("<Esc>");
    for name in ["ext_popupmenu", "ext_tabline"] {
        nvim.call("nvim_ui_set_option", json!([name, true]));
    }
    nvim.keys("cc f<C-n>");
    let items = json!([["foo", "", "", ""], ["fob", "", "", ""]]);
    assert_eq!((nvim.grid.last("popupmenu_show"), &*nvim.grid.rows()[2]), (&json!([items, 0, 1, 2, 1]), "~"));
    nvim.keys("<C-n>");
    assert_eq!(nvim.grid.last("popupmenu_select"), &json!([1]));
    nvim.keys("<Esc>:tabnew<CR>");
    assert_eq!(nvim.grid.calls("popupmenu_hide").len(), 1);
    assert_eq!(
        nvim.grid.last("tabline_update")[1],
        json!([{"tab": 1, "name": "text"}, {"tab": 2, "name": "[No Name]"}])
    );
    assert_eq!(nvim.grid.rows()[1], "~");
}

#[test]
fn the_other_events_are_sent_when_their_cause_comes() {
    let mut nvim = Nvim::on("a\n").with_ui(30, 6, json!({}));
    let has_come = |grid: &Grid, name: &str| !grid.calls(name).is_empty();
    assert!(
        ["mode_info_set", "update_fg", "update_bg", "update_sp", "mouse_off", "option_set"]
            .iter()
            .all(|name| has_come(&nvim.grid, name))
    );
    for (keys, name) in [
        (":set title<CR>", "set_title"),
        (":set icon<CR>", "set_icon"),
        (":set mouse=a<CR>", "mouse_on"),
        (":set belloff=<CR>k", "bell"),
        (":set visualbell<CR>k", "visual_bell"),
        ("<C-z>", "suspend"),
        (":menu File.Save :w<CR>", "update_menu"),
    ] {
        assert!(!has_come(&nvim.grid, name), "{name}");
        nvim.keys(keys);
        assert!(has_come(&nvim.grid, name), "{name}");
    }
    assert_eq!(nvim.grid.last("set_title"), &json!(["text - Ropewalk"]));
    nvim.grid.events.clear();
    nvim.send(json!([2, "nvim_input", [":sleep 100<CR>"]]));
    nvim.until(|nvim| has_come(&nvim.grid, "busy_start"));
    nvim.keys("<C-c>");
    assert!(has_come(&nvim.grid, "busy_stop"));
}

#[test]
fn the_mouse_clicks_drags_and_scrolls() {
    let mut nvim = Nvim::on(numbered(50)).with_ui(30, 12, linegrid());
    let mouse = |nvim: &mut Nvim, button: &str, action: &str, row: usize, column: usize| {
        nvim.call("nvim_input_mouse", json!([button, action, "", 0, row, column]));
        nvim.eval("[mode(), line('w0'), line('.'), col('.'), winnr(), winwidth(0)]")
    };
    assert_eq!(mouse(&mut nvim, "left", "press", 2, 20), json!(["n", 1, 3, 6, 1, 30]));
    assert_eq!(mouse(&mut nvim, "left", "drag", 3, 1), json!(["v", 1, 4, 2, 1, 30]));
    mouse(&mut nvim, "left", "press", 0, 0);
    assert_eq!(mouse(&mut nvim, "wheel", "down", 0, 0), json!(["n", 4, 4, 1, 1, 30]));
    nvim.command("vsplit");
    mouse(&mut nvim, "left", "press", 1, 20);
    mouse(&mut nvim, "left", "drag", 1, 10);
    assert_eq!(mouse(&mut nvim, "left", "press", 1, 12), json!(["n", 4, 5, 2, 2, 20]));
    nvim.keys("<LeftMouse><10,2>x");
    assert_eq!(nvim.eval("getline(6)"), "ine 6");
}

#[test]
fn what_cannot_be_drawn_is_refused_by_name() {
    let mut nvim = Nvim::on("");
    for (arguments, reason) in [
        (json!([0, 5, {}]), "width > 0"),
        (json!([80, 100_000, {}]), "1000 rows"),
        (json!([80, 24, {"stdin_fd": 3}]), "stdin_fd"),
        (json!([80, 24, {"other": true}]), "other"),
    ] {
        assert_says(nvim.try_call("nvim_ui_attach", arguments).unwrap_err(), reason);
    }
    assert_says(nvim.try_call("nvim_ui_try_resize", json!([9, 9])).unwrap_err(), "not attached");
}

#[test]
fn the_end_of_a_very_long_line_is_drawn() {
    let mut nvim = Nvim::on("語0123456 ".repeat(100_000) + "end\n").with_ui(20, 6, linegrid());
    nvim.keys("A!");
    assert_eq!((&*nvim.grid.rows()[3], nvim.grid.cursor), ("end!", (3, 4)));
    nvim.keys("<Esc>:set nowrap<CR>");
    assert_says(&nvim.grid.rows()[0], "6 end!");
}

#[test]
fn with_multigrid_each_window_has_a_grid_that_is_placed_scrolled_and_closed() {
    let mut nvim = Nvim::on(numbered(50)).with_ui(40, 12, json!({"ext_multigrid": true}));
    assert_eq!(nvim.grid.last("win_pos"), &json!([2, 1000, 0, 0, 40, 10]));
    assert_eq!(nvim.grid.rows()[0], "");
    nvim.keys("3<C-e>");
    assert_eq!(nvim.grid.last("win_viewport"), &json!([2, 1000, 3, 14, 3, 0, 50, 3]));
    let config = json!({"relative": "editor", "row": 1, "col": 2, "width": 8, "height": 2, "border": "single"});
    let float = nvim.call("nvim_open_win", json!([0, true, config]));
    let place = nvim.grid.last("win_float_pos").clone();
    assert_eq!((&place[1], &place[9], &place[10]), (&float, &json!(1), &json!(2)));
    assert_eq!(nvim.grid.last("grid_cursor_goto")[0], place[0]);
    nvim.keys(":close<CR>");
    assert_eq!(nvim.grid.last("grid_destroy"), &json!([place[0]]));
    nvim.call("nvim_ui_try_resize_grid", json!([2, 10, 4]));
    assert_eq!(nvim.grid.last("grid_resize"), &json!([2, 10, 4]));
    nvim.call("nvim_input_mouse", json!(["left", "press", "", 2, 1, 2]));
    assert_eq!(nvim.eval("[line('.') - line('w0'), col('.')]"), json!([1, 3]));
}

#[test]
fn the_command_line_and_messages_are_sent_to_a_ui_that_draws_them() {
    let mut nvim = Nvim::on("a\n").with_ui(30, 6, json!({"ext_messages": true}));
    nvim.keys(":echo 1<Left>");
    assert_eq!(nvim.grid.last("cmdline_show")[0], json!([[0, "echo 1", 0]]));
    nvim.keys("<CR>");
    assert_eq!(nvim.grid.last("cmdline_hide"), &json!([1, false]));
    assert_eq!(nvim.grid.last("msg_show")[1][0][1], "1");
    nvim.keys("i");
    assert_eq!(nvim.grid.last("msg_showmode")[0][0][1], "-- INSERT --");
    assert_says(&nvim.grid.rows()[5], "text");
}

#[test]
fn a_ui_whose_attach_failed_types_nothing() {
    let mut nvim = Nvim::on("one\n");
    nvim.try_call("nvim_ui_attach", json!([80, 24, {"other": true}])).unwrap_err();
    assert_says(nvim.try_call("nvim_input", json!(["dd"])).unwrap_err(), "not attached");
    let mut nvim = nvim.with_ui(20, 5, linegrid());
    nvim.keys("x");
    assert_eq!(nvim.grid.rows()[0], "ne");
}
