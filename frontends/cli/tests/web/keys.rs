//! Ordinary keys. In a text, `|` is the cursor and `^` the other end of the selection.

use serde_json::json;

use crate::support::{Host, Page};

fn marked(page: &mut Page) -> String {
    let mut lines: Vec<_> = page.text().split('\n').map(String::from).collect();
    let [cursor, anchor] = ["'.'", "'v'"].map(|mark| page.eval(&format!("[line({mark}) - 1, col({mark}) - 1]")));
    let place = |place: &serde_json::Value| [0, 1].map(|part| place[part].as_u64().unwrap() as usize);
    let mut marks = vec![(place(&cursor), '|')];
    marks.extend((anchor != cursor).then(|| (place(&anchor), '^')));
    marks.sort();
    marks.iter().rev().for_each(|([line, column], mark)| lines[*line].insert(*column, *mark));
    lines.join("\n")
}

fn check(cases: &[(&str, &str, &str)]) {
    let host = Host::on("");
    let mut page = host.page_with("&keys=ordinary&columns=20");
    for (text, keys, expected) in cases {
        page.input("<Esc>").call("nvim_command", json!(["enew | setlocal shiftwidth=2 expandtab"])).unwrap();
        page.call("nvim_buf_set_lines", json!([0, 0, -1, true, text.split('\n').collect::<Vec<_>>()])).unwrap();
        assert_eq!(marked(page.input("<C-End><C-Home>").input(keys)), *expected, "{keys} on {text:?}");
    }
}

#[test]
fn moving() {
    check(&[
        ("ab\ncd", "<End>", "ab|\ncd"),
        ("ab\ncd", "<End><Right>", "ab\n|cd"),
        ("ab\ncd", "<Down><Left>", "ab|\ncd"),
        ("  ab", "<End><Home>", "  |ab"),
        ("  ab", "<End><Home><Home>", "|  ab"),
        ("abcd\nx\nabcde", "<End><Down><Down>", "abcd\nx\nabcd|e"),
        ("ab\ncd", "<Down><Down>", "ab\ncd|"),
        ("one two.x", "<C-Right><C-Right>", "one two|.x"),
        ("one two", "<C-End><C-Left>", "one |two"),
        ("e\u{301}x", "<Right>", "e\u{301}|x"),
        ("01234567890123456789wrapped\nx", "<Right><Down>", "01234567890123456789w|rapped\nx"),
        ("a\nb", "<PageDown>", "a\nb|"),
    ]);
}

#[test]
fn a_selection_stops_short_of_its_end_and_is_typed_over() {
    check(&[
        ("abc", "<S-Right>", "^a|bc"),
        ("abc", "<S-Right>x", "x|bc"),
        ("abc", "<S-Right><S-Left>x", "x|abc"),
        ("abc", "<End><S-Left><Left>", "ab|c"),
        ("abc", "<End><S-Left><Right>", "abc|"),
        ("abc", "<End><S-Left>xy", "abxy|"),
        ("abc\nd", "<Right><S-End><BS>", "a|\nd"),
        ("abc\nd", "<S-Down><Del>", "|d"),
        ("abc", "<Right><S-Right><CR>", "a\n|c"),
        ("one two", "<End><C-S-Left>", "one |two^"),
        ("a\nb", "<C-a>x", "x|"),
        ("a\nb", "<C-a><Esc>x", "a\nbx|"),
        ("a\nb\nc", "<S-Down><S-Down><Tab>", "^  a\n  b\n|c"),
        ("  a", "<End><S-Tab>", "a|"),
        ("one two", "<End><C-w>", "one |"),
        ("one two", "<C-d>", "| two"),
        ("a\nb", "<Down><BS>", "a|b"),
        ("a\nb", "<End><Del>", "a|b"),
    ]);
}

#[test]
fn the_clipboard_undo_and_find() {
    check(&[
        ("abc", "<S-Right><C-x><End><C-v>", "bca|"),
        ("abc", "<S-End><C-Insert><C-v><C-v>", "abcabc|"),
        ("a\nb", "<C-x>", "|b"),
        ("a", "<End>bc<C-z>", "a|"),
        ("a", "<End>bc<C-z><C-y>d", "abcd|"),
        ("a", "<End>b<CR>c<C-z>", "ab|"),
        ("a", "<End>b<Home>c<C-z>", "|ab"),
        ("abc", "<S-Right>xy<C-z><End>", "abc|"),
        ("a.c abc A.C", "<Right><C-f>a.c<CR>", "a.c abc ^A.C|"),
        ("ab ab ab", "<C-f>ab<CR><F3>x", "ab x| ab"),
        ("ab ab", "<C-f>ab<CR><S-F3>", "ab ^ab|"),
        ("ab", "<C-f>x<CR>y", "y|ab"),
        ("alpha also ", "<End>al<C-n><Down><CR>!", "alpha also also!|"),
    ]);
}

#[test]
fn the_last_line_keeps_its_end() {
    let host = Host::on("");
    let mut page = host.page_with("&keys=ordinary");
    for (keys, text) in [("a", "a"), ("<Del><C-d><Right><Down>b", "ab"), ("<CR>c", "ab\nc"), ("<C-a>d", "d")] {
        assert_eq!((page.input(keys).text(), page.eval("&endofline")), (text.into(), json!(1)), "{keys}");
    }
    let host = Host::on("a");
    let mut page = host.page_with("&keys=ordinary");
    assert_eq!(page.input("<End><CR>b").text(), "a\nb");
}

#[test]
fn several_cursors_type_at_once() {
    check(&[("ab\ncd", "<Right><M-Down>xy<BS>", "axb\ncx|d"), ("ab\ncd", "<M-Down><S-Right>x<Esc>y", "xy|b\nxd")]);
}

#[test]
fn no_key_leads_into_another_mode() {
    check(&[("", "<Esc>a<C-o>b<C-l>c<C-\\>d<C-r>e<C-c>f<F7>g", "abcdefg|"), ("ab", "<S-Right><C-u><C-n>:", ":|b")]);
}

#[test]
fn saving_copying_pasting_and_switching() {
    let host = Host::on("abc\n");
    let mut page = host.page();
    page.input("\"+yy");
    assert_eq!(page.await_notification("clipboard"), json!(["abc\n"]));
    page.input("d").send(json!(["web_keys", "ordinary"]));
    page.input("d<S-Right><C-Insert>");
    assert_eq!(page.await_notification("clipboard"), json!(["a"]));
    page.send(json!(["nvim_paste", "1\r\n2", true, -1]));
    page.input("<C-s>").await_screen("written");
    assert_eq!(host.read("a.txt"), "d1\n2bc\n");
    page.input("<S-Right>").send(json!(["web_keys", "vi"]));
    assert_eq!(page.input("dd").text(), "d1");
}

#[test]
fn a_key_types_even_after_a_call_has_ended_the_selection_and_clears_the_message() {
    let host = Host::on("abc\n");
    let mut page = host.page_with("&keys=ordinary");
    page.input("<S-End>").call("nvim_command", json!(["tabnew"])).unwrap();
    assert_eq!(page.input("dd").text(), "dd");
    page.input("<C-f>x<CR>").await_screen("No match");
    assert_eq!(page.input("!").text(), "dd!");
    assert!(!page.screen().contains("No match"));
}
