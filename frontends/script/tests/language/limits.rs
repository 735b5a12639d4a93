use ropewalk_script::limits::STACK;

use crate::{TestHost, output};

/// Each script with a part of what it shows, on a stack of the size that the editor gives.
fn check(cases: &'static [(&str, &str)]) {
    let run = move || {
        for (script, expected) in cases {
            let shown = output(&TestHost::new(), script);
            assert!(shown.contains(expected), "{script}: {shown:.200}");
        }
    };
    std::thread::Builder::new().stack_size(2 * STACK).spawn(run).unwrap().join().unwrap();
}

#[test]
fn recursion_ends_in_an_error() {
    check(&[
        ("fu F(n)\n return a:n ? 1 + F(a:n - 1) : 0\nendfu\necho F(99) | echo F(100)", "99; Vim(return):E132"),
        ("let c = 'exe c' | exe c", "E169"),
        ("let c = repeat('if 1|', 49) . 'exe c' . repeat('|endif', 49) | exe c", "E169"),
        ("let e = repeat('[', 98) . 'eval(e)' . repeat(']', 98) | echo eval(e)", "E169"),
        (r"let r = '\=substitute(1, 1, r, 1)' | echo substitute(1, 1, r, 1)", "E169"),
        ("echo eval(repeat('(', 100000))", "E1169"),
        ("exe repeat('if 1|', 100000)", "E579"),
        (r"echo '' =~ repeat('\%(', 100000)", "E339"),
        ("echo json_decode(repeat('[', 100000))", "E474"),
    ]);
}

#[test]
fn long_chains_and_deep_values_need_no_stack() {
    check(&[
        ("echo eval(repeat('1+', 100000) . repeat('-', 100000) . '1')", "100001"),
        (
            "let [a, b] = [[], []] | for i in range(50000) | let [a, b] = [[a], [b]] | endfor | echo a == b | echo a",
            "1; Vim(echo):E724",
        ),
        (
            "fu F(G)\n return {-> a:G}\nendfu\nlet G = 0 | for i in range(50000) | let G = F(G) | endfor | unlet G | echo 'freed'",
            "freed",
        ),
    ]);
}

#[test]
fn cycles_and_callbacks_that_meddle() {
    check(&[
        ("let l = [1] | call add(l, l) | echo l deepcopy(l) == l", "[1, [...@0]] 1"),
        ("let d = {} | let d.d = d | lockvar! d | echo json_encode(d)", "E724"),
        ("let l = range(500) | echo len(sort(l, {a, b -> (a * b) % 3 - 1}))", "500"),
        ("let l = [1, 2] | echo map(l, {-> empty(g:l) ? 0 : remove(g:l, 0)})", "[]"),
    ]);
}

#[test]
fn sizes_are_refused_by_name() {
    check(&[
        ("echo repeat('ab', v:numbermax)", "256 MiB"),
        ("echo printf('%999999999999d', 1)", "256 MiB"),
        ("echo range(v:numbermin, v:numbermax)", "16777216 items"),
        ("echo repeat([1], 99999999)", "16777216 items"),
        (r"echo 'a' =~ '\v((ab){9999}){9999}'", "E339"),
        (r"echo 'a' =~ '\v((a@=){999999}){999999}'", "E339"),
        (r"echo repeat('a', 50) . 'b' =~ '\v^(a*)*\1$'", "E363"),
        (r"echo repeat('a', 5000) . 'b' =~ '\v^(a*)*$'", "0"),
    ]);
}

#[test]
fn shared_containers_are_not_unfolded_without_end() {
    let host = TestHost::new();
    output(&host, "let l = [1] | for i in range(60) | let l = [l, l] | endfor");
    for expression in ["l", "string(l)", "json_encode(l)", "deepcopy(l, 1)", "flatten([l])"] {
        assert!(output(&host, &format!("echo {expression}")).contains("may repeat 1048576 items"), "{expression}");
    }
    assert_eq!(output(&host, "echo deepcopy(l) == l len(string(repeat([[1]], 10000)))"), "1 50000");
}

#[test]
fn an_interrupt_ends_any_loop() {
    for script in [
        "while 1 | endwhile",
        "while 1 | try | while 1 | endwhile | catch | finally | continue | endtry | endwhile",
        "call map(range(1000), '0')",
    ] {
        let host = TestHost::new();
        host.yield_points.set(100);
        assert_eq!(output(&host, script), "Vim:Interrupt", "{script}");
    }
}
