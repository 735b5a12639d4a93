//! Opening files, and going from one to another.

use ropewalk_plugin::ViewId;
use ropewalk_rpc::strays::path_of;
use serde_json::json;

use crate::app::App;
use crate::document::Document;
use crate::end::Flow;
use crate::protocol::{BufferInfo, Outcome};

impl App {
    pub(crate) fn buffers(&mut self) -> Flow<Vec<BufferInfo>> {
        Ok(self.try_call("list_buffers", json!({}))?.unwrap_or_default())
    }

    /// Which of our documents show a buffer.
    pub(crate) fn documents_of(&self, buffer: &BufferInfo) -> Vec<usize> {
        let is_listed = |index: &usize| buffer.views.iter().any(|view| view.view_id == self.documents[*index].view);
        (0..self.documents.len()).filter(is_listed).collect()
    }

    /// A tab in the current split for a view that has just been opened.
    pub(crate) fn new_document(&self, view: ViewId) -> Document {
        let area = self.documents.get(self.current).map_or(self.areas().text, |document| document.area);
        Document::new(view, self.current_split(), area)
    }

    /// Opens a view on a buffer, or else on a file, or else on a new buffer.
    pub(crate) fn open(&mut self, buffer: Option<u64>, path: Option<&str>) -> Flow<Outcome> {
        let view = match self.try_call("new_view", json!({"buffer_id": buffer, "file_path": path}))? {
            Ok(view) => view,
            Err(refusal) => return Ok(Err(refusal)),
        };
        self.documents.push(self.new_document(view));
        self.current = self.documents.len() - 1;
        // This stands in until the file has loaded.
        self.document().file.path = path.map(String::from);
        self.ask_file_info(view);
        Ok(Ok(()))
    }

    fn open_or_alert(&mut self, buffer: Option<u64>, path: Option<&str>) -> Flow {
        self.open(buffer, path)?.unwrap_or_else(|refusal| self.show_refusal(refusal));
        Ok(())
    }

    /// The core goes by the id; the path names the tab meanwhile.
    pub(crate) fn open_buffer(&mut self, buffer: &BufferInfo) -> Flow {
        self.open_or_alert(Some(buffer.buffer_id), buffer.path.as_deref())
    }

    pub(crate) fn open_file(&mut self) -> Flow {
        let Some(path) = self.ask_path("Open:")? else { return Ok(()) };
        self.show_file(&path)?.unwrap_or_else(|refusal| self.show_refusal(refusal));
        Ok(())
    }

    /// Goes to the file's tab in the current split, or opens one.
    pub(crate) fn show_file(&mut self, path: &str) -> Flow<Outcome> {
        let whole = std::path::absolute(path_of(path)).ok();
        let is_there = |index: &usize| self.documents[*index].file.path.as_deref().map(path_of) == whole;
        let Some(open) = self.tabs_of(self.current_split()).into_iter().find(is_there) else {
            return self.open(None, Some(path));
        };
        self.current = open;
        Ok(Ok(()))
    }

    pub(crate) fn new_file(&mut self) -> Flow {
        self.open_or_alert(None, None)
    }

    /// Goes to the buffer's tab in the current split, or opens one.
    pub(crate) fn show_buffer(&mut self, buffer: &BufferInfo) -> Flow<Outcome> {
        let tabs = self.tabs_of(self.current_split());
        let Some(open) = self.documents_of(buffer).into_iter().find(|index| tabs.contains(index)) else {
            return self.open(Some(buffer.buffer_id), buffer.path.as_deref());
        };
        self.current = open;
        Ok(Ok(()))
    }

    pub(crate) fn next_file(&mut self) -> Flow {
        self.go_round(self.tabs_of(self.current_split()));
        Ok(())
    }

    pub(crate) fn previous_file(&mut self) -> Flow {
        self.go_round(self.tabs_of(self.current_split()).into_iter().rev().collect());
        Ok(())
    }
}
