//! Diagnostics, as annotations and as places in a list.

use lsp_types::{Diagnostic, DiagnosticSeverity};
use ropewalk_plugin::Annotation;
use ropey::{LineType, Rope};
use serde_json::{Value, json};

use super::{Place, decode};
use crate::server::Abilities;
use crate::text::{Encoding, is_word};

/// The type of the annotations.
pub(crate) const DIAGNOSTIC: &str = "diagnostic";
/// The gravest are kept.
const MOST_DIAGNOSTICS: usize = 2000;

pub(crate) fn diagnostics<'a>(
    all: impl Iterator<Item = &'a Value>,
    text: &Rope,
    server: &Abilities,
) -> Vec<Annotation> {
    let mut all: Vec<Diagnostic> = all.filter_map(|each| decode(each).ok()).collect();
    all.sort_by_key(|each| each.severity);
    let annotation = |each: &Diagnostic| {
        let mut range = server.encoding.range(text, each.range);
        if server.is_pylsp && is_flake(each, text) {
            range = flake_range(each, text);
        }
        let data = json!({"severity": severity(each), "message": format!("{:.4000}", each.message)});
        Annotation { start: range.start, end: range.end, data }
    };
    all.iter().take(MOST_DIAGNOSTICS).map(annotation).collect()
}

/// The errors and warnings among those of the file at `address`.
pub(crate) fn problems(address: &str, all: &[Value]) -> Vec<Place> {
    let place = |each: Diagnostic| {
        let label = format!("{}: {:.200}", severity(&each), each.message.lines().next().unwrap_or_default());
        Place { address: address.into(), position: each.range.start, label: Some(label) }
    };
    let all = all.iter().filter_map(|each| decode(each).ok());
    all.filter(|each| matches!(severity(each), "error" | "warning")).take(MOST_DIAGNOSTICS).map(place).collect()
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    match diagnostic.severity {
        Some(DiagnosticSeverity::WARNING) => "warning",
        Some(DiagnosticSeverity::INFORMATION) => "information",
        Some(DiagnosticSeverity::HINT) => "hint",
        _ => "error",
    }
}

/// What pylsp passes on from pyflakes, but for syntax errors, starts at a count of bytes and ends past the line end.
fn is_flake(diagnostic: &Diagnostic, text: &Rope) -> bool {
    let line = text.get_line(diagnostic.range.end.line as usize, LineType::LF);
    diagnostic.source.as_deref() == Some("pyflakes")
        && line.is_some_and(|line| line.chars().count() == diagnostic.range.end.character as usize)
}

/// It ends with the word that it starts at, if that is the name which the message quotes.
fn flake_range(diagnostic: &Diagnostic, text: &Rope) -> std::ops::Range<usize> {
    let start = Encoding::Utf8.offset(text, diagnostic.range.start);
    let word: String = text.slice(start..).chars().take_while(|&c| is_word(c)).collect();
    match !word.is_empty() && diagnostic.message.contains(&format!("'{word}'")) {
        true => start..start + word.len(),
        false => start..Encoding::Utf32.offset(text, diagnostic.range.end).max(start),
    }
}
