//! The core's diagnostics, as `vim.diagnostic` reads and writes them.

use std::cell::Cell;

use ropewalk_core::direct::{Bias, Decoration, Diagnostic, Extmark, Severity};

use crate::{Buffer, Pos, Result, Value, Vi};

/// Their numbers count from 1.
const SEVERITIES: [Severity; 4] = [Severity::Error, Severity::Warning, Severity::Information, Severity::Hint];

impl Vi<'_> {
    /// Whether `vim.diagnostic` has taken over showing the diagnostics of plugins.
    pub fn script_shows_diagnostics(&self) -> &Cell<bool> {
        &self.providers().is_showing_diagnostics
    }

    /// Those of language servers and other plugins, each as a `vim.Diagnostic`.
    pub fn plugin_diagnostics(&self, buffer: &Buffer) -> Value {
        let lines = buffer.lines();
        let found = self.editor.core.plugin_diagnostics(buffer.id).into_iter();
        let described = found.map(|(range, Diagnostic { severity, message })| {
            let [start, end] = [range.start, range.end].map(|offset| lines.pos(offset));
            let severity = SEVERITIES.iter().position(|known| *known == severity).unwrap_or(0) + 1;
            let places = [("lnum", start.line), ("col", start.col), ("end_lnum", end.line), ("end_col", end.col)];
            let numbers = places.into_iter().chain([("severity", severity)]).map(|(key, it)| (key, Value::from(it)));
            Value::dict(numbers.chain([("message", message.into())]))
        });
        described.collect()
    }

    /// Replaces the extmarks of a namespace with one for each `vim.Diagnostic`, numbered from 1. Every client lists these.
    pub fn publish_diagnostics(&self, buffer: &Buffer, namespace: i64, diagnostics: &[Value]) -> Result<()> {
        let lines = self.lines_of(buffer);
        let mark = |item: &Value| -> Result<Extmark> {
            let item = item.as_dict()?;
            let number = |key| item.get(key).map_or(Ok(0), |it| it.number()).map(|number| number.max(0) as usize);
            let offset = |line: usize, col| lines.offset(Pos::new(line.min(lines.last()), col));
            let start = offset(number("lnum")?, number("col")?);
            let end = offset(number("end_lnum")?, number("end_col")?).max(start);
            let severity = SEVERITIES[number("severity")?.clamp(1, SEVERITIES.len()) - 1];
            let message = item.get("message").unwrap_or_default().string()?.to_string();
            let diagnostic = Some(Diagnostic { severity, message });
            let decoration = Decoration { diagnostic, is_tied_to_text: true, ..Decoration::default() };
            Ok(Extmark { end: Some((end, Bias::Before)), ..Extmark::new((start, Bias::After), 0, decoration) })
        };
        let marks = diagnostics.iter().map(mark).collect::<Result<Vec<_>>>()?;
        self.editor.core.modify_extmarks(buffer.id, |all| {
            all.clear(namespace);
            marks.into_iter().for_each(|mark| _ = all.set(namespace, None, mark));
        });
        Ok(())
    }
}
