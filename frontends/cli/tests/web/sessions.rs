//! Each page's session, and what becomes of it when the page goes and returns.

use serde_json::json;

use crate::support::Host;

#[test]
fn each_page_has_its_own_cursor_mode_and_keys() {
    let host = Host::on("one\ntwo\n");
    let (mut vi, mut ordinary) = (host.page(), host.page_with("&keys=ordinary"));
    assert_eq!(ordinary.eval("[mode(), &insertmode]"), json!(["i", 1]));
    assert_eq!(vi.input("jx").eval("[mode(), &insertmode, line('.')]"), json!(["n", 0, 2]));
    assert_eq!(ordinary.input("jx").text(), "jxone\nwo");
    vi.await_screen("jxone");
    let mut late = host.page();
    assert_eq!(late.eval("[mode(), &modified, v:errmsg]"), json!(["n", 1, ""]));
}

#[test]
fn a_page_that_returns_has_its_windows_mode_and_text() {
    let host = Host::on("one\n");
    let mut page = host.page_with("&session=one");
    assert_eq!(page.await_notification("web_session")[0]["resumed"], false);
    page.input(":vsplit<CR>A two").await_screen("one two");
    let gate = host.fifo("gate");
    let unanswered = page.ask("nvim_eval", json!(["system('cat gate')"]));
    // This returns once the call has begun, and the call ends when it is dropped.
    let gate = std::fs::File::create(gate).unwrap();
    drop(page);
    assert_eq!(host.page_with("&session=other").eval("winnr('$')"), 1);

    let mut page = host.page_with("&session=one&columns=50&rows=8");
    assert_eq!(page.await_notification("web_session")[0]["resumed"], true);
    assert_eq!(page.ask("nvim_eval", json!(["[winnr('$'), mode()]"])), unanswered);
    drop(gate);
    assert_eq!(page.await_answer(unanswered), Ok(json!([2, "i"])));
    page.input(" three").await_screen("one two three");
    assert_eq!(page.screen().chars().count(), 51 * 8);
}

#[test]
fn the_newest_socket_takes_a_session_over() {
    let host = Host::on("");
    let mut old = host.page_with("&session=one");
    old.input("ia").await_screen("[+]");
    assert_eq!(host.page_with("&session=one").input("b").text(), "ab");
    assert_eq!(old.await_close(), 4001);
}

#[test]
fn a_session_that_is_not_come_back_to_ends_and_leaves_its_unsaved_text() {
    let host = Host::with_files(&[]).start(&["--keep", "0", "new.txt"]);
    let mut watcher = host.page();
    let mut page = host.page_with("&session=one");
    page.input(":split<CR>iunsaved").await_screen("unsaved");
    drop(page);
    let has_left = (0..3000).any(|_| watcher.eval("execute('sleep 10m') . len(nvim_list_uis())") == "1");
    assert!(has_left);
    let mut page = host.page_with("&session=one");
    assert_eq!(page.await_notification("web_session")[0]["resumed"], false);
    assert_eq!(page.eval("[winnr('$'), getline(1)]"), json!([1, "unsaved"]));
}

#[test]
fn quitting_or_stopping_the_daemon_closes_the_socket_and_the_next_starts_afresh() {
    let host = Host::on("one\n");
    assert_eq!(host.page_with("&session=one").input(":q<CR>").await_close(), 4000);
    let mut page = host.page_with("&session=one");
    page.await_screen("one");
    assert!(host.command(&["stop"]).status().unwrap().success());
    assert_eq!(page.await_close(), 4000);
    host.page().await_screen("one");
}

#[test]
fn a_page_takes_up_the_history_of_its_name_after_the_daemon_has_stopped() {
    let host = Host::with_files(&[("a.txt", "one\n")]).start(&["--as", "ann", "a.txt"]);
    let mut page = host.page();
    assert_eq!(page.input("A two<Esc>:w<CR>").eval("&undofile"), 1);
    let status = host.command(&["status"]).output().unwrap().stdout;
    assert!(String::from_utf8(status).unwrap().contains("  ann\n"));
    assert!(host.command(&["stop"]).status().unwrap().success());
    let mut page = host.page();
    assert_eq!(page.eval("col('.')"), 7);
    assert_eq!(page.input("u").text(), "one");
}
