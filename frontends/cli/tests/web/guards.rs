//! Who is let in, and what is refused.

use std::os::unix::fs::PermissionsExt;

use crate::support::{Host, assert_says};

const UPGRADE: &str = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n\
    Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

#[test]
fn only_the_token_opens_the_page_and_the_socket() {
    let host = Host::on("");
    let (token, own) = (&host.token, format!("Host: {}\r\n", host.address));
    assert!(host.address.starts_with("127.0.0.1:") && token.len() == 48);
    assert_ne!(*token, Host::on("").token);
    for (path, headers, welcome) in [("/", own.clone(), 200), ("/ws", own + UPGRADE, 101)] {
        for query in ["", "?token=", "?token=wrong", &format!("?token={}", &token[1..]), &format!("?token={token}0")] {
            assert_eq!(host.get(&format!("{path}{query}"), &headers).0, 403, "{path}{query}");
        }
        assert_eq!(host.get(&format!("{path}?token={token}"), &headers).0, welcome);
    }
}

#[test]
fn a_foreign_host_or_origin_is_refused_even_with_the_token() {
    let host = Host::on("");
    let (own, port) = (&host.address, host.address.rsplit(':').next().unwrap());
    let status = |headers: String| host.get(&format!("/ws?token={}", host.token), &(headers + UPGRADE)).0;
    for name in [format!("other.test:{port}"), format!("localhost.test:{port}"), "127.0.0.1:1".into(), "".into()] {
        assert_eq!(status(format!("Host: {name}\r\n")), 403, "{name}");
        assert_eq!(status(format!("Host: {own}\r\nOrigin: http://{name}\r\n")), 403, "{name}");
    }
    for origin in ["null".into(), format!("https://{own}"), format!("http://{own}.test")] {
        assert_eq!(status(format!("Host: {own}\r\nOrigin: {origin}\r\n")), 403, "{origin}");
    }
    assert_eq!(status("".into()), 403);
    assert_eq!(host.get("/main.js", "Host: other.test\r\n").0, 403);
    for name in [own.clone(), format!("localhost:{port}")] {
        assert_eq!(status(format!("Host: {name}\r\nOrigin: http://{name}\r\n")), 101, "{name}");
    }
}

#[test]
fn every_answer_has_the_policy_and_no_file_of_the_users_is_served() {
    let host = Host::on("secret");
    for (target, status) in [(&*format!("/?token={}", host.token), 200), ("/main.js", 200), ("/a.txt", 404), ("/", 403)]
    {
        let answer = host.get(target, &format!("Host: {}\r\n", host.address));
        assert_eq!(answer.0, status);
        assert_says(&answer.1, "content-security-policy: default-src 'none'; script-src 'self';");
        assert_says(&answer.1, "referrer-policy: no-referrer");
    }
}

#[test]
fn options_that_cannot_be_met_are_refused() {
    let host = Host::on("");
    for wish in ["keys=emacs", "columns=0", "rows=1001", "columns=x", "session="] {
        let headers = format!("Host: {}\r\n{UPGRADE}", host.address);
        assert_eq!(host.get(&format!("/ws?token={}&{wish}", host.token), &headers).0, 400, "{wish}");
    }
}

#[test]
fn the_browser_is_given_an_address_that_works_once() {
    let script = "#!/bin/sh\nprintf %s \"$1\" >opened\n";
    let host = Host::with_files(&[("xdg-open", script), ("open", script)]);
    for opener in ["xdg-open", "open"] {
        std::fs::set_permissions(host.path(opener), PermissionsExt::from_mode(0o700)).unwrap();
    }
    host.fifo("opened");
    let mut command = host.command(&["web", "--port", "0"]);
    command.env("PATH", host.path("")).env("DISPLAY", "none");
    let host = host.spawn(&mut command);
    let (url, own) = (host.read("opened"), format!("Host: {}\r\n", host.address));
    assert!(!url.contains(&host.token));
    let target = url.strip_prefix(&format!("http://{}", host.address)).unwrap();
    assert_eq!(host.get(&target.replace('/', "/ws"), &format!("{own}{UPGRADE}")).0, 403);
    assert_says(host.get(target, &own).1, &format!("location: http://{}/?token={}", host.address, host.token));
    assert_eq!(host.get(target, &own).0, 403);
}

#[test]
fn what_cannot_be_served_is_said_at_once() {
    let host = Host::on("");
    let port = host.address.rsplit(':').next().unwrap();
    for (arguments, complaint) in [
        (["--port", port, "."], "cannot listen on 127.0.0.1"),
        (["--port", "0", "missing/a.txt"], "cannot open missing/a.txt"),
    ] {
        let output = host.command(&["web"]).args(arguments).output().unwrap();
        assert!(!output.status.success() && output.stdout.is_empty());
        assert_says(String::from_utf8_lossy(&output.stderr), complaint);
    }
}
