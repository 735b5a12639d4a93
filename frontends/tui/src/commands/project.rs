//! Finding files and places in the project, replacing in it, and going back and forward.

use std::path::Path;

use ropewalk_rpc::strays::text_of;
use serde_json::{Value, json};

use crate::app::App;
use crate::dialogs::hints;
use crate::end::Flow;
use crate::picker::{Picker, Shown, Turn};
use crate::protocol::{Place, ReplaceReport};

/// The last search of the project.
#[derive(Default, Clone)]
pub(crate) struct ProjectSearch {
    chars: String,
    case_sensitive: bool,
    whole_words: bool,
    regex: bool,
    globs: Vec<String>,
}

impl ProjectSearch {
    fn source(&self) -> Value {
        let Self { chars, case_sensitive, whole_words, regex, globs } = self;
        json!({
            "source": "search",
            "chars": chars,
            "case_sensitive": case_sensitive,
            "whole_words": whole_words,
            "regex": regex,
            "globs": globs,
        })
    }

    fn hints(&self) -> Vec<(String, String)> {
        let options = [
            ("Alt-C", "case", self.case_sensitive),
            ("Alt-W", "word", self.whole_words),
            ("Alt-X", "regex", self.regex),
            ("Alt-G", "files", !self.globs.is_empty()),
        ];
        let options =
            options.map(|(key, name, is_on)| (key.into(), format!("{name}{}", if is_on { " ✓" } else { "" })));
        options.into_iter().chain(hints(&[("Tab", "leave out"), ("Ctrl-R", "replace")])).collect()
    }
}

impl App {
    /// Makes it the working folder, and asks for a file in it.
    pub(crate) fn open_folder(&mut self, folder: &Path) -> Flow {
        if let Ok(folder) = std::env::set_current_dir(folder).and_then(|()| std::env::current_dir()) {
            self.link.notify("hello", json!({"cwd": text_of(&folder)}));
        }
        self.find_file()
    }

    /// `source` gives the parameters of `open_list` for what has been typed.
    fn pick_place(&mut self, label: &str, source: impl Fn(&str) -> Value) -> Flow {
        let mut picker = Picker::default();
        let picked = loop {
            let shown = Shown {
                label,
                source: source(picker.input.value()),
                is_narrowed: true,
                hints: Vec::new(),
                left_out: &[],
            };
            match self.turn_picker(&mut picker, &shown)? {
                Turn::Picked(item) => break Some(item),
                Turn::Cancelled => break None,
                Turn::Other(_) => {}
            }
        };
        self.close_picker(picker);
        picked.map_or(Ok(()), |item| self.jump_to(item.place()))
    }

    pub(crate) fn find_file(&mut self) -> Flow {
        self.pick_place("File:", |_| json!({"source": "files"}))
    }

    /// Lists all that the daemon has, whoever opened it.
    pub(crate) fn switch_buffer(&mut self) -> Flow {
        self.pick_place("Buffer:", |_| json!({"source": "buffers"}))
    }

    pub(crate) fn list_problems(&mut self) -> Flow {
        self.pick_place("Problem:", |_| json!({"source": "diagnostics"}))
    }

    pub(crate) fn list_changes(&mut self) -> Flow {
        self.pick_place("Change:", |_| json!({"source": "changes"}))
    }

    /// `kind` is one that `find_locations` takes.
    pub(crate) fn list_locations(&mut self, label: &str, kind: &str) -> Flow {
        let view = self.document().view;
        // A server has too many symbols to give them all, so it is asked again at each key.
        let query = |typed: &str| if kind == "workspace_symbols" { typed.to_string() } else { String::new() };
        self.pick_place(
            label,
            |typed| json!({"source": "locations", "view_id": view, "kind": kind, "query": query(typed)}),
        )
    }

    pub(crate) fn search_project(&mut self) -> Flow {
        let (mut picker, mut left_out, mut last_source) = (Picker::default(), Vec::new(), Value::Null);
        let picked = loop {
            // Until something is typed, the last search shows.
            if !picker.input.value().is_empty() {
                self.project_search.chars = picker.input.value().into();
            }
            let (source, hints) = (self.project_search.source(), self.project_search.hints());
            if std::mem::replace(&mut last_source, source.clone()) != source {
                left_out.clear();
            }
            let shown = Shown { label: "Search:", source, is_narrowed: false, hints, left_out: &left_out };
            let had_text = !picker.input.value().is_empty();
            let key = match self.turn_picker(&mut picker, &shown)? {
                Turn::Picked(item) => break Some(item),
                Turn::Cancelled => break None,
                Turn::Other(key) => key,
            };
            match &*key {
                "Alt-C" => self.project_search.case_sensitive ^= true,
                "Alt-W" => self.project_search.whole_words ^= true,
                "Alt-X" => self.project_search.regex ^= true,
                "Alt-G" => self.ask_globs()?,
                "Tab" if let Some(id) = picker.chosen().map(|item| item.id) => {
                    if left_out.extract_if(.., |other| *other == id).count() == 0 {
                        left_out.push(id);
                    }
                    picker.step(1);
                }
                "Ctrl-R" if self.replace_matches(&picker, &left_out)? => break None,
                _ if had_text && picker.input.value().is_empty() => self.project_search.chars.clear(),
                _ => {}
            }
        };
        self.close_picker(picker);
        picked.map_or(Ok(()), |item| self.jump_to(item.place()))
    }

    fn ask_globs(&mut self) -> Flow {
        if let Some(typed) = self.prompt("In files, such as *.go !*_test.go:")? {
            self.project_search.globs = typed.split_whitespace().map(String::from).collect();
        }
        Ok(())
    }

    /// Returns false if the user thinks better of it.
    fn replace_matches(&mut self, picker: &Picker, left_out: &[usize]) -> Flow<bool> {
        let Some(list) = picker.list_id().filter(|_| picker.chosen().is_some()) else { return Ok(false) };
        let Some(chars) = self.prompt("Replace in all these files with:")? else { return Ok(false) };
        let params = json!({"list_id": list, "chars": chars, "escapes": true, "except": left_out});
        self.change_project("replace_in_list", params, "Replaced", " Ctrl-P can take it back.").map(|()| true)
    }

    pub(crate) fn undo_project_replace(&mut self) -> Flow {
        self.change_project("undo_replace", json!({}), "Took back", "")
    }

    fn change_project(&mut self, method: &str, params: Value, verb: &str, advice: &str) -> Flow {
        let outcome = self.try_call(method, params)?.map_err(|refusal| self.show_refusal(refusal));
        let Ok(ReplaceReport { places, files, unsaved, skipped }) = outcome else { return Ok(()) };
        let shown = self.current;
        for buffer in self.buffers()?.iter().filter(|buffer| unsaved.contains(&buffer.buffer_id)) {
            self.show_buffer(buffer)?.unwrap_or_else(|refusal| self.show_refusal(refusal));
        }
        self.current = shown;
        let left = if unsaved.is_empty() { String::new() } else { format!(", {} of them unsaved", unsaved.len()) };
        let summary = format!("{verb} {places} in {files} file{}{left}.{advice}", if files == 1 { "" } else { "s" });
        match &skipped[..] {
            [] => self.say(summary),
            all => {
                self.alert(all.iter().fold(summary, |text, it| format!("{text}\nSkipped {}: {}", it.name, it.cause)))
            }
        }
        Ok(())
    }

    pub(crate) fn note_jump(&mut self) {
        self.link.notify("note_jump", json!({"view_id": self.documents[self.current].view}));
    }

    fn jump_to(&mut self, place: Place) -> Flow {
        self.note_jump();
        self.show_place(place)
    }

    /// `method` is `jump_back` or `jump_forward`.
    pub(crate) fn retrace(&mut self, method: &str) -> Flow {
        self.fetch::<Option<Place>>(method, json!({}))?.flatten().map_or(Ok(()), |place| self.show_place(place))
    }

    /// A blank tab gives way to the file.
    fn show_place(&mut self, Place { buffer_id, path, line, column }: Place) -> Flow {
        let (buffers, left) = (self.buffers()?, self.current);
        let was_blank = self.document().file.path.is_none() && !self.document().is_dirty;
        let outcome = match (buffers.iter().find(|buffer| Some(buffer.buffer_id) == buffer_id), path) {
            (Some(buffer), _) => self.show_buffer(buffer)?,
            (None, Some(path)) => self.show_file(&path)?,
            (None, None) => Ok(()),
        };
        if outcome.map_err(|refusal| self.show_refusal(refusal)).is_err() {
            return Ok(());
        }
        let view = self.document().view;
        line.into_iter()
            .for_each(|line| self.link.notify("go_to", json!({"view_id": view, "line": line, "column": column})));
        if was_blank && self.current != left {
            self.current = left;
            if self.on_view("close_view", json!({}))? {
                self.forget_document();
            }
            self.current = self.documents.iter().position(|document| document.view == view).unwrap_or(self.current);
        }
        Ok(())
    }
}
