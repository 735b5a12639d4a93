use ropewalk_script::{Pattern, Replacement, Subject, Syntax, pattern_end};

use crate::TestHost;

/// The first match is marked in the text by « and ».
#[track_caller]
fn check(syntax: &Syntax, subject: Subject, cases: &[(&str, &str)]) {
    for (source, marked) in cases {
        let mut text = marked.replace(['«', '»'], "");
        if let Some(found) = Pattern::compile(source, syntax, subject).unwrap().find_at(&text, 0).unwrap() {
            text.insert(found.end, '»');
            text.insert(found.start, '«');
        }
        assert_eq!(text, *marked, "{source}");
    }
}

#[test]
fn items() {
    let cases = [
        (r"a\+b\=", "x«aab»b"),
        (r"\v<(a|b){2}>", "abb «ba»"),
        (r"\V.*\.", "a«.*b»"),
        (r"a^b$c", "«a^b$c»"),
        (r"^*a", "«*a»"),
        (r"a.\{-1,}c", "«acc»c"),
        (r"a\zsb\zec", "ab a«b»c"),
        (r"\(a\+\)\@<=b\d\@!", "b ab1 aa«b»"),
        (r"\(.\)\1", "a«bb»"),
        (r"\(x\)\=a\1", "«a»"),
        (r"\%(a\@=\)*\<\=a", "«a»"),
        (r"foobar\&...", "foo «foo»bar"),
        (r"fu\%[nction]", "«func»x"),
        (r"[]a-c[:digit:]]\+", "x«]b1»-"),
        (r"[x", "«[x»"),
        (r"\%d97\%u00e9", "«aé»"),
        (r"\cA\l", "aB «ab»"),
        (r"a.b$", "«a\nb»"),
    ];
    check(&Syntax::default(), Subject::String, &cases);
}

#[test]
fn lines() {
    let cases = [
        ("^b.*$", "a\r\n«bc»\r\n"),
        (r"a[^x]\|a\S", "a\r\na\n"),
        (r"a\nb\_sc", "«a\r\nb\nc»\n"),
        ("^$", "a\r\nb\n"),
        (r"\r", "a\r\nb«\r»c\n"),
        (r".\%$", "a\n«b»\n"),
    ];
    check(&Syntax::default(), Subject::Lines, &cases);
}

#[test]
fn options() {
    let smart = Syntax { ignore_case: true, smart_case: true, ..Syntax::default() };
    check(&smart, Subject::Lines, &[(r"a\S", "«Ab»"), ("B", "b«B»"), (r"\Ca", "A«a»")]);
    let plain = Syntax { no_magic: true, last_substitute: "x.".into(), ..Syntax::default() };
    check(&plain, Subject::Lines, &[("a.", "ab«a.»"), (r"\~", "xy«x.»")]);
}

#[test]
fn properties_and_errors() {
    let compile = |source| Pattern::compile(source, &Syntax::default(), Subject::Lines);
    assert_eq!(compile(r"a\.b\t").unwrap().literal(), Some("a.b\t"));
    assert_eq!(["a.", r"\ca", "ab*"].map(|source| compile(source).unwrap().literal().is_some()), [false; 3]);
    assert_eq!([r"a\s", r"a\_s", r"[\n]"].map(|source| compile(source).unwrap().spans_lines()), [false, true, true]);
    for (source, code) in [(r"\(", "E54"), (r"\)", "E55"), ("a**", "E871"), (r"\1", "E65"), (r"\%v", "E1273")] {
        assert!(compile(source).err().unwrap().to_string().starts_with(code), "{source}");
    }
    assert_eq!([r"a\/b/c", "[/]/", r"\V[/]/", "ab"].map(|text| pattern_end(text, '/')), [4, 3, 3, 2]);
}

#[test]
fn replacements() {
    let pattern = Pattern::compile(r"\(a.\)\(c\)", &Syntax::default(), Subject::Lines).unwrap();
    let captures = pattern.captures_at("abc\n", 0).unwrap().unwrap();
    for (source, expected) in [(r"\2\&&", "c&abc"), (r"\U\l\1\E\2", "aBc"), (r"\r\n", "\n\0"), (r"\=submatch(2)", "c")]
    {
        let mut out = String::new();
        Replacement::parse(source, Subject::Lines).expand(&TestHost::new(), "abc\n", &captures, &mut out).unwrap();
        assert_eq!(out, expected, "{source}");
    }
    assert_eq!(Replacement::parse(r"a\tb", Subject::Lines).constant(), Some("a\tb"));
}
