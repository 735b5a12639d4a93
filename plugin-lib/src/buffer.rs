//! A plugin's handle on one buffer.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use serde_json::Value;

use crate::link::Link;
use crate::protocol::{AnnotationType, BufferInfo, Edit, Hover, ScopeSpan, ToCore, Unit};
use crate::{Annotation, Chunk, Delta, Error, Result, Update, ViewId, Waker};

/// A buffer as of the last update that the plugin has been told of.
pub struct Buffer {
    link: Rc<Link>,
    pub(crate) info: BufferInfo,
    pub(crate) visible: Vec<Range<usize>>,
    copy: Option<String>,
    undo_group: Option<u64>,
    scope_ids: HashMap<Vec<String>, u32>,
}

/// Has the core decode files that are in no buffer.
#[doc(hidden)]
#[derive(Clone)]
pub struct FileReader {
    link: Rc<Link>,
    view_id: ViewId,
}

impl FileReader {
    /// The text that the file's buffer would have.
    pub fn read(&self, path: &Path) -> Result<String> {
        self.link.request(&ToCore::ReadFile { view_id: self.view_id, path: path.to_string_lossy().into_owned().into() })
    }
}

impl Buffer {
    pub(crate) fn new(link: Rc<Link>, info: BufferInfo) -> Self {
        Self { link, info, visible: Vec::new(), copy: None, undo_group: None, scope_ids: HashMap::new() }
    }

    pub(crate) fn follow(&mut self, update: &Update) {
        (self.info.rev, self.info.buf_size, self.info.nb_lines) = (update.rev, update.new_len, update.new_line_count);
        self.undo_group = update.undo_group;
        match (&update.delta, &mut self.copy) {
            (Some(delta), Some(copy)) => delta.apply(copy),
            _ => self.copy = None,
        }
    }

    /// Names it for as long as the plugin has it, however many views it has.
    pub fn id(&self) -> ViewId {
        self.info.views[0]
    }

    /// Counts its changes. Work that ends after further updates names the revision that it began with.
    pub fn revision(&self) -> u64 {
        self.info.rev
    }

    /// For threads that work for the plugin. It outlasts the buffer.
    pub fn waker(&self) -> Waker {
        self.link.waker.clone()
    }

    /// Its file, as an absolute path.
    pub fn path(&self) -> Option<&Path> {
        self.info.path.as_deref()
    }

    /// The name of its language.
    pub fn language(&self) -> &str {
        &self.info.syntax
    }

    /// The `.sublime-syntax` file of its language, if that is one of the user's own.
    pub fn syntax_file(&self) -> Option<&Path> {
        self.info.syntax_file.as_deref()
    }

    /// One of its settings, or `null`.
    pub fn setting(&self, key: &str) -> &Value {
        self.info.config.get(key).unwrap_or(&Value::Null)
    }

    /// Its size in bytes.
    pub fn size(&self) -> usize {
        self.info.buf_size
    }

    /// One more than the number of its line feeds.
    pub fn line_count(&self) -> usize {
        self.info.nb_lines
    }

    /// The whole text. The first call copies it from the core, and the copy is kept in step from then on.
    pub fn text(&mut self) -> Result<&str> {
        let mut text = self.copy.take().unwrap_or_default();
        while text.len() < self.size() {
            text.push_str(&self.read(text.len(), usize::MAX)?.chunk);
        }
        Ok(self.copy.insert(text))
    }

    /// Up to `most` bytes from the character at `offset`, without a copy of the rest.
    pub fn read(&self, offset: usize, most: usize) -> Result<Chunk> {
        self.get_data(offset, Unit::Utf8, most)
    }

    /// Up to `most` bytes from the start of a line.
    pub fn read_from_line(&self, line: usize, most: usize) -> Result<Chunk> {
        self.get_data(line, Unit::Line, most)
    }

    /// It goes by this buffer's settings.
    #[doc(hidden)]
    pub fn file_reader(&self) -> FileReader {
        FileReader { link: self.link.clone(), view_id: self.id() }
    }

    fn get_data(&self, start: usize, unit: Unit, max_size: usize) -> Result<Chunk> {
        self.link.request(&ToCore::GetData { view_id: self.id(), start, unit, max_size, rev: self.info.rev })
    }

    /// The selections of the view that last typed or ran a command, in order. A bare cursor is an empty one.
    pub fn selections(&self) -> Result<Vec<Range<usize>>> {
        self.link.request(&ToCore::GetSelections { view_id: self.id(), rev: Some(self.info.rev) })
    }

    /// Says what to be told of. At first that is changes, and not what is [`visible`](Self::visible). Once changes
    /// are wanted again, one update without a delta stands for those that were missed.
    pub fn subscribe(&self, changes: bool, visible: bool) {
        self.link.notify(&ToCore::Subscribe { view_id: self.id(), updates: changes, visible });
    }

    /// What its views show, if that has been subscribed to. It may be a change or two behind.
    pub fn visible(&self) -> &[Range<usize>] {
        &self.visible
    }

    /// Replaces ranges, which must be in order, as a step of its own in the user's undo history.
    /// The buffer stays as it is until the change comes back as an update.
    pub fn edit<T: Into<String>>(&self, replacements: impl IntoIterator<Item = (Range<usize>, T)>) -> Result<()> {
        self.send_edit(Delta::replacing(self.size(), replacements), None)
    }

    /// Like [`edit`](Self::edit), but undone together with the last change.
    pub fn amend<T: Into<String>>(&self, replacements: impl IntoIterator<Item = (Range<usize>, T)>) -> Result<()> {
        self.send_edit(Delta::replacing(self.size(), replacements), self.undo_group)
    }

    fn send_edit(&self, delta: Option<Delta>, undo_group: Option<u64>) -> Result<()> {
        let delta =
            delta.ok_or_else(|| Error::Failed("the ranges of an edit must be in order, within the text".into()))?;
        let edit = Edit { rev: self.info.rev, delta, priority: 0, after_cursor: false, undo_group };
        self.link.notify(&ToCore::Edit { view_id: self.id(), edit });
        Ok(())
    }

    /// The number for a stack of TextMate scopes, outermost first, such as `["source.c", "comment.line"]`.
    /// Each client's theme turns it into a style.
    pub fn scope(&mut self, stack: impl IntoIterator<Item = impl Into<String>>) -> u32 {
        let (view_id, next) = (self.id(), self.scope_ids.len() as u32);
        *self.scope_ids.entry(stack.into_iter().map(Into::into).collect()).or_insert_with_key(|stack| {
            self.link.notify(&ToCore::AddScopes { view_id, scopes: vec![stack.clone()] });
            next
        })
    }

    /// Replaces this plugin's spans in `within`. They must lie there, in order, each with a number from
    /// [`scope`](Self::scope).
    pub fn set_spans(&self, within: Range<usize>, spans: impl IntoIterator<Item = (Range<usize>, u32)>) {
        let (start, len) = (within.start, within.len());
        let relative = |offset: usize| offset.wrapping_sub(start);
        let spans = spans.into_iter();
        let spans =
            spans.map(|(span, scope_id)| ScopeSpan { start: relative(span.start), end: relative(span.end), scope_id });
        self.link.notify(&ToCore::UpdateSpans {
            view_id: self.id(),
            start,
            len,
            rev: self.info.rev,
            spans: spans.collect(),
        });
    }

    /// Replaces all this plugin's annotations of one type.
    pub fn set_annotations(&self, kind: &str, spans: Vec<Annotation>) {
        self.set_annotations_at(self.info.rev, kind, spans);
    }

    /// The same, with offsets in an earlier [`revision`](Self::revision).
    pub fn set_annotations_at(&self, rev: u64, kind: &str, spans: Vec<Annotation>) {
        let (view_id, annotation_type) = (self.id(), AnnotationType::Name(kind.into()));
        // The core cuts this down to the size that the text had.
        let len = usize::MAX;
        self.link.notify(&ToCore::UpdateAnnotations { view_id, start: 0, len, rev, annotation_type, spans });
    }

    /// Shows or changes an item in the status bar.
    pub fn set_status(&self, key: &str, value: impl Into<String>) {
        let (key, value) = (key.into(), value.into());
        self.link.notify(&ToCore::AddStatusItem { view_id: self.id(), key, value, alignment: None });
    }

    /// Takes an item out of the status bar.
    pub fn remove_status(&self, key: &str) {
        self.link.notify(&ToCore::RemoveStatusItem { view_id: self.id(), key: key.into() });
    }

    /// Answers [`Plugin::hover`](crate::Plugin::hover).
    pub fn show_hover(&self, request_id: u64, content: impl Into<String>) {
        let result = Ok(Hover { content: content.into() });
        self.link.notify(&ToCore::ShowHover { view_id: self.id(), request_id, result });
    }

    /// Shows the user a message.
    pub fn alert(&self, message: impl Into<String>) {
        self.link.notify(&ToCore::Alert { view_id: Some(self.id()), msg: message.into() });
    }
}
