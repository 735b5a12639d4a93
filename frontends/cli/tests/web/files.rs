//! Browser files, served by a mock page.

use serde_json::{Value, json};

use crate::support::{Host, Page, assert_says, bytes, bytes_of};

const MIB: usize = 1 << 20;

fn run(page: &mut Page, command: &str) -> i64 {
    page.ask("nvim_command", json!([command]))
}

/// A page on the new file `ns/a.txt`, with unsaved text.
fn with_new_file(host: &Host, parameters: &str) -> Page {
    let mut page = host.page_with(parameters);
    page.input(":e vfs://browser/ns/a.txt<CR>inew<Esc>").serve("fs_stat", Ok(Value::Null));
    assert_eq!(page.text(), "new");
    page
}

#[test]
fn a_file_is_read_and_written_with_the_plain_operations_and_keeps_its_bytes() {
    let host = Host::on("");
    let mut page = host.page();
    // The request comes after the keys, and so must wait for the file.
    page.input(":e vfs://browser/ns/dir//a.rs<CR>");
    let id = page.ask("nvim_eval", json!(["[bufname(), &filetype, &modified, getline(1)]"]));
    assert_eq!(page.serve("fs_stat", Ok(json!({"size": 12}))), ["ns", "dir/a.rs"]);
    assert_eq!(page.serve("fs_read", Ok(bytes(b"\xef\xbb\xbfone\r\n\xff\0two"))), ["ns", "dir/a.rs"]);
    assert_eq!(page.await_answer(id), Ok(json!(["vfs://browser/ns/dir/a.rs", "rust", 0, "one"])));
    let written = page.input("x:w<CR>").serve("fs_write", Ok(Value::Null));
    assert_eq!(written, [json!("ns"), json!("dir/a.rs"), bytes(b"\xef\xbb\xbfne\r\n\xff\0two")]);
    assert_eq!(page.await_screen("written").eval("&modified"), 0);

    page.input("x:e!<CR>").serve("fs_stat", Ok(json!({"size": 5})));
    page.serve("fs_read", Ok(bytes(b"again")));
    assert_eq!(page.eval("[getline(1, '$'), &modified]"), json!([["again"], 0]));
    assert_eq!(std::fs::read_dir(host.path("")).unwrap().count(), 1);
}

#[test]
fn results_may_have_any_likely_shape() {
    let host = Host::on("");
    let mut page = host.page();
    let stats = [Ok(json!(2)), Ok(json!(true)), Ok(json!({"exists": true, "kind": "file"})), Err("unknown operation")];
    let reads = [json!("hi"), json!([104, 105]), json!({"data": bytes(b"hi")}), bytes(b"hi")];
    for (index, (stat, read)) in stats.into_iter().zip(reads).enumerate() {
        page.input(&format!(":e vfs://browser/ns/{index}<CR>")).serve("fs_stat", stat);
        page.serve("fs_read", Ok(read));
        assert_eq!(page.eval("[expand('%:t'), getline(1)]"), json!([index.to_string(), "hi"]));
    }
    for (index, stat) in [Err("NotFoundError"), Ok(json!({"exists": false}))].into_iter().enumerate() {
        page.input(&format!(":e vfs://browser/new/{index}<CR>")).serve("fs_stat", stat);
        assert_eq!(page.eval("[expand('%:t'), getline(1)]"), json!([index.to_string(), ""]));
    }
}

#[test]
fn a_folder_is_listed_and_completed() {
    let host = Host::on("");
    let mut page = host.page();
    let entries = json!(["b", {"name": "sub", "is_dir": true}, {"name": "a\nb", "kind": "file"}]);
    assert_eq!(page.input(":e vfs://browser/ns<CR>").serve("fs_list", Ok(entries.clone())), ["ns", ""]);
    assert_eq!(page.eval("[getline(1, '$'), &modifiable]"), json!([["sub/", "a\\nb", "b"], 0]));
    page.input(":e vfs://browser/ns/s<Tab>").serve("fs_list", Ok(entries));
    assert_eq!(page.input("<CR>").serve("fs_list", Ok(json!({"entries": ["c"]}))), ["ns", "sub"]);
    assert_eq!(page.text(), "c");
    page.input(":e vfs://browser/ns/other<CR>").serve("fs_stat", Ok(json!({"is_dir": true})));
    page.serve("fs_list", Ok(json!(["d"])));
    assert_eq!(page.text(), "d");
}

#[test]
fn text_goes_between_the_disk_and_the_browser() {
    let host = Host::on("disk\n");
    let mut page = host.page();
    page.input(":w vfs://browser/ns/copy<CR>");
    (0..2).for_each(|_| _ = page.serve("fs_stat", Ok(Value::Null)));
    assert_eq!(page.serve("fs_write", Ok(Value::Null))[2], bytes(b"disk\n"));
    page.input(":r vfs://browser/ns/copy<CR>").serve("fs_stat", Ok(json!(8)));
    page.serve("fs_read", Ok(json!("browser\n")));
    page.input(":saveas! vfs://browser/ns/moved<CR>").serve("fs_stat", Ok(Value::Null));
    assert_eq!(page.serve("fs_write", Ok(Value::Null))[2], bytes(b"disk\nbrowser\n"));
    assert_eq!(page.eval("[bufname(), &modified]"), json!(["vfs://browser/ns/moved", 0]));
    assert_eq!(page.input(":saveas back.txt<CR>").eval("bufname()"), "back.txt");
    assert_eq!((&*host.read("a.txt"), &*host.read("back.txt")), ("disk\n", "disk\nbrowser\n"));
}

#[test]
fn a_path_cannot_leave_its_namespace() {
    let host = Host::on("");
    let mut page = host.page();
    for name in
        ["browser/ns/../other/a", "browser/../a", "browser/ns/./a", r"browser/ns/..\\a", "browser/", "disk/ns/a"]
    {
        for command in ["edit", "write", "read"] {
            assert_says(page.call("nvim_command", json!([format!("{command} vfs://{name}")])).unwrap_err(), "E474");
        }
    }
}

#[test]
fn a_failed_operation_is_shown_and_the_work_stays_unsaved() {
    let host = Host::on("");
    let mut page = with_new_file(&host, "");
    page.input(":w<CR>").serve("fs_write", Err("over quota"));
    assert_eq!(page.await_screen("over quota").eval("&modified"), 1);
    page.input(":e vfs://browser/ns/b<CR>").serve("fs_stat", Ok(json!(3)));
    page.serve("fs_read", Err("locked"));
    assert_eq!(page.await_screen("locked").text(), "new");
    assert_eq!(page.input(":w<CR>").serve("fs_write", Ok(Value::Null))[2], bytes(b"new\n"));
    assert_eq!(page.eval("&modified"), 0);
}

#[test]
fn a_page_that_does_not_answer_times_out_and_holds_nobody_up() {
    let host = Host::on("");
    let mut page = with_new_file(&host, "");
    let id = run(&mut page, "write");
    let request = page.await_operation("fs_write");
    assert_eq!(host.page().input("ifree").text(), "free");
    assert_says(page.await_answer(id).unwrap_err(), "did not answer within 10 seconds");
    page.send(json!([3, request[1], true, null]));
    assert_eq!(page.eval("&modified"), 1);
}

#[test]
fn a_write_that_is_cut_off_is_reported_when_the_page_returns() {
    let host = Host::on("");
    let mut page = with_new_file(&host, "&session=one");
    page.input(":w<CR>").await_operation("fs_write");
    drop(page);
    assert_eq!(host.page_with("&session=one").await_screen("cut off").eval("&modified"), 1);
}

#[test]
fn an_edit_made_during_a_write_stays_unsaved() {
    let host = Host::on("");
    let (mut page, mut other) = (with_new_file(&host, ""), host.page());
    let request = page.input(":w<CR>").await_operation("fs_write");
    assert_eq!(other.input(":e vfs://browser/ns/a.txt<CR>0x").text(), "ew");
    page.send(json!([3, request[1], true, null]));
    assert_eq!(page.eval("&modified"), 1);
}

#[test]
fn only_a_file_above_ten_megabytes_travels_in_chunks_and_is_committed_whole() {
    let host = Host::on("");
    let mut page = host.page();
    let data = [b"0123456789abcde\n".repeat(10 * MIB / 16), b"x".into()].concat();
    page.input(":e vfs://browser/ns/big<CR>").serve("fs_stat", Ok(json!({"size": data.len()})));
    for (index, chunk) in data.chunks(MIB).enumerate() {
        assert_eq!(page.serve("fs_read_chunk", Ok(bytes(chunk)))[2], json!([index * MIB, MIB]));
    }

    page.input("ry:w<CR>").serve("fs_write_begin", Ok(json!(7)));
    page.serve("fs_write_chunk", Ok(Value::Null));
    page.serve("fs_write_chunk", Err("over quota"));
    assert_eq!(page.serve("fs_write_abort", Ok(Value::Null))[2], 7);
    assert_eq!(page.await_screen("over quota").eval("&modified"), 1);

    page.input("r0:w<CR>").serve("fs_write_begin", Ok(json!(8)));
    let chunks = (0..11).map(|_| bytes_of(&page.serve("fs_write_chunk", Ok(Value::Null))[2][1]));
    assert!(chunks.collect::<Vec<_>>().concat() == data);
    assert_eq!(page.serve("fs_write_commit", Ok(Value::Null))[2], 8);
    assert_eq!(page.eval("&modified"), 0);

    let id = run(&mut page, "1delete | write");
    assert_eq!(bytes_of(&page.serve("fs_write", Ok(Value::Null))[2]).len(), data.len() - 16);
    page.await_answer(id).unwrap();
    page.input(":e vfs://browser/ns/huge<CR>").serve("fs_stat", Ok(json!({"size": 1_i64 << 40})));
    page.await_screen("limit of 128 MiB");
}
