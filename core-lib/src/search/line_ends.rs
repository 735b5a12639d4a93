//! Makes a pattern take a CRLF for one line end, as `.`, `^` and `$` do by themselves.

use regex_syntax::hir::{Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};

/// `\n` and the classes that hold it match a whole CRLF, and `[^\n]` matches no part of one. `\r` is left as it is.
pub(super) fn with_whole_line_ends(hir: Hir) -> Hir {
    let all = |parts: Vec<Hir>| parts.into_iter().map(with_whole_line_ends).collect();
    match hir.into_kind() {
        HirKind::Empty => Hir::empty(),
        HirKind::Look(look) => Hir::look(look),
        HirKind::Literal(literal) => of_literal(&literal.0),
        HirKind::Class(class) => of_class(class),
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(parts) => Hir::alternation(all(parts)),
        HirKind::Repetition(it) => Hir::repetition(Repetition { sub: with_whole_line_ends(*it.sub).into(), ..it }),
        HirKind::Capture(it) => Hir::capture(Capture { sub: with_whole_line_ends(*it.sub).into(), ..it }),
    }
}

fn or_crlf(other: Hir) -> Hir {
    Hir::alternation(vec![Hir::literal(*b"\r\n"), other])
}

fn of_literal(bytes: &[u8]) -> Hir {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').map(|line| match line {
        [.., b'\r', b'\n'] => Hir::literal(line),
        [start @ .., b'\n'] => Hir::concat(vec![Hir::literal(start), or_crlf(Hir::literal(*b"\n"))]),
        _ => Hir::literal(line),
    });
    Hir::concat(lines.collect())
}

fn of_class(class: Class) -> Hir {
    let mut class = match class {
        Class::Unicode(class) => class,
        Class::Bytes(bytes) => match bytes.to_unicode_class() {
            Some(class) => class,
            None => return Hir::class(Class::Bytes(bytes)),
        },
    };
    let has = |c| class.iter().any(|range| (range.start()..=range.end()).contains(&c));
    // Only a negated class reaches the last character.
    let (has_feed, is_negated) = (has('\n'), has(char::MAX));
    if is_negated && !has_feed {
        class.difference(&ClassUnicode::new([ClassUnicodeRange::new('\r', '\r')]));
    }
    let takes_crlf =
        has_feed && (!is_negated || class.iter().any(|range| (range.start()..=range.end()).contains(&'\r')));
    let class = Hir::class(Class::Unicode(class));
    if takes_crlf { or_crlf(class) } else { class }
}
