use crate::{TestHost, output};

const REFUSAL: &str = "E342: Out of memory: scripts are limited to 4 MiB in all, which `max_script_memory` sets";
/// It fits only while little else is held.
const PROBE: &str = "echo len(range(160000))";

/// With `g:s`, a string of 100 kB.
fn small_host() -> TestHost {
    let mut host = TestHost::new();
    host.memory_limit = Some(4 << 20);
    output(&host, "let s = repeat('x', 100000)");
    host
}

#[test]
fn every_way_to_grow_is_refused_and_unlet_gives_it_all_back() {
    for script in [
        "let x = map(range(100), 'range(100000)')",
        "let x = [] | while 1 | call add(x, 1) | endwhile",
        "let x = [] | while 1 | call insert(x, s . 1) | endwhile",
        "let x = [1] | while 1 | let x += x | endwhile",
        "let x = [] | while 1 | let x = [x] | endwhile",
        "let x = range(100) | for i in x | let x[i] = s . i | endfor",
        "let x = repeat([s], 100)",
        "let x = {} | let i = 0 | while 1 | let i += 1 | let x[i] = i | endwhile",
        "let x = {} | while 1 | let x = {'a': x} | endwhile",
        "let x = {} | for i in range(100) | let x[s . i] = 0 | endfor",
        "let x = 'a' | while 1 | let x .= x | endwhile",
        "let x = split(s, '\\zs')",
        "let x = json_decode('[' . repeat('[],', 100000) . '1]')",
        "let x = [range(50000)] | while 1 | call add(x, deepcopy(x[0])) | endwhile",
        "fu F(a)\n return {-> a:a}\nendfu\nlet x = [0] | while 1 | let x[0] = F(x[0]) | endwhile",
        "let x = [] | for i in range(100) | call add(x, eval('{-> \"' . s . '\"}')) | endfor",
        "let x = {} | for i in range(100) | exe 'fu x.f' . i . \"()\\n return '\" . s . \"'\\nendfu\" | endfor",
    ] {
        let host = small_host();
        assert!(output(&host, script).contains(REFUSAL), "{script}");
        assert_eq!(output(&host, "let y = [1, 'two'] | echo y"), "[1, 'two']", "{script}");
        assert_eq!(output(&host, &format!("unlet! x | {PROBE}")), "160000", "{script}");
    }
}

#[test]
fn values_that_wait_for_a_call_count() {
    for expression in ["(g:s . 1) . F()", "[g:s . 1, F()]", "get([], g:s . 1, F())", "g:s . 1 == F()", "(g:s . 1)[F()]"]
    {
        let script = format!("fu F()\n return {expression}\nendfu\ncall F()");
        let run = move || output(&small_host(), &script);
        let shown = std::thread::Builder::new().stack_size(16 << 20).spawn(run).unwrap().join().unwrap();
        assert!(shown.contains(REFUSAL), "{expression}: {shown}");
    }
}

#[test]
fn memory_builds_up_over_commands_and_a_full_store_can_be_emptied() {
    let host = small_host();
    let fits = |index: &usize| output(&host, &format!("let x{index} = s . 1")).is_empty();
    assert!((35..45).contains(&(0..100).take_while(fits).count()));
    output(&host, "let l = [] | for i in range(3) | try | while 1 | let l = [l] | endwhile | catch | endtry | endfor");
    assert!(output(&host, "let x0 = s . s").contains(REFUSAL));
    assert_eq!(output(&host, "let l = [] | let x0 = '' | call filter(g:, 'v:key !~ \"^x\"') | echo len(s)"), "100000");
    assert_eq!(output(&host, PROBE), "160000");
}

#[test]
fn cycles_are_freed() {
    for body in [
        "let l = [g:s . 1] | call add(l, l)",
        "let d = {'s': g:s . 1} | let d.other = {'back': [d]}",
        "let t = g:s . 1 | let G = {-> t}",
        "let d = {'s': g:s . 1} | let d.f = function('len', [d])",
        "let d = {'s': g:s . 1} | let d.f = function('len', d)",
        "let l = [g:s . 1, 0] | let l[1] = l | lockvar! l",
        "let t = g:s . 1 | let l:all = l:",
    ] {
        let script = format!("fu F()\n {body}\nendfu\nfor i in range(200) | call F() | endfor | {PROBE}");
        assert_eq!(output(&small_host(), &script), "160000", "{body}");
    }
    let host = small_host();
    (0..200).for_each(|_| assert_eq!(output(&host, "let s:t = s . 1 | let s:F = {-> 1}"), ""));
}

#[test]
fn cycles_that_are_in_use_stay() {
    let script = "fu Counter()\n let d = {'n': 0} | let d.d = d | let G = {-> extend(d, {'n': d.d.n + 1}).n}\n\
                  call garbagecollect() | return G\nendfu\n\
                  let C = Counter() | call C() | call garbagecollect()\n\
                  echo C() map([Counter()], {_, F -> garbagecollect() + F()}) [Counter(), garbagecollect()][0]()";
    assert_eq!(output(&small_host(), script), "2 [1] 1");
}
