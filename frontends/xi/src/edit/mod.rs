//! The methods inside `edit`, and the commands that they stand for.

mod params;

use std::fmt;
use std::ops::Range;

use params::{Chars, Click, FindQuery, FindStep, GestureParams, Lines, MultiFind, Position};
use ropewalk_core::{
    Command, Deletion, Find, Gesture, Line, Movement, Point, Review, Row, Substitute, Transform, ViewId,
};
use ropewalk_rpc::json::CallFields;
use serde::de::{Error as _, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::request::Index;

#[derive(Debug)]
pub(crate) struct Edit {
    pub view: ViewId,
    pub action: Action,
}

#[derive(Debug)]
pub(crate) enum Action {
    Run(Command),
    Scroll(Range<Row>),
    Resize(f64),
    RequestLines(Range<Row>),
    RenderLines(Range<Row>),
    Hover(u64, Option<Point>),
    Recover { journal: Option<String>, force: bool },
    DiscardRecovery(Option<String>),
}

/// Declares the methods: first those with parameters, then a table of those without.
macro_rules! methods {
    ({ $($with_params:tt)* } $($name:ident => $command:ident $(($argument:expr))?,)*) => {
        #[derive(Deserialize)]
        #[serde(rename_all = "snake_case")]
        enum Method { $($with_params)* $($name,)* }

        impl Method {
            fn plain_command(&self) -> Option<Command> {
                match self {
                    $(Self::$name => Some(Command::$command $(($argument))?),)*
                    _ => None,
                }
            }
        }
    };
}

methods! {
    {
        Insert(Chars),
        Paste(Chars),
        PasteLines(Chars),
        Scroll(Lines),
        RequestLines(Lines),
        RenderLines(Lines),
        Resize { width: f64 },
        GotoLine { line: Index },
        Click(Click),
        Drag(Click),
        Gesture(GestureParams),
        Find(FindQuery),
        MultiFind(MultiFind),
        FindNext(FindStep),
        FindPrevious(FindStep),
        HighlightFind { visible: bool },
        SelectionForFind { #[serde(default)] case_sensitive: bool },
        Replace { chars: String, #[serde(default)] preserve_case: bool, #[serde(default)] escapes: bool },
        ToggleRecording { #[serde(default)] recording_name: Option<String> },
        PlayRecording { recording_name: String },
        ClearRecording { recording_name: String },
        Recover { #[serde(default)] journal: Option<String>, #[serde(default)] force: Option<bool> },
        DiscardRecovery { #[serde(default)] journal: Option<String> },
        RequestHover { request_id: u64, #[serde(default)] position: Option<Position> },
    }
    MoveLeft => Move(Movement::Left),
    MoveLeftAndModifySelection => Select(Movement::Left),
    MoveRight => Move(Movement::Right),
    MoveRightAndModifySelection => Select(Movement::Right),
    MoveUp => Move(Movement::Up),
    MoveUpAndModifySelection => Select(Movement::Up),
    MoveDown => Move(Movement::Down),
    MoveDownAndModifySelection => Select(Movement::Down),
    MoveWordLeft => Move(Movement::WordLeft),
    MoveWordLeftAndModifySelection => Select(Movement::WordLeft),
    MoveWordRight => Move(Movement::WordRight),
    MoveWordRightAndModifySelection => Select(Movement::WordRight),
    MoveToLeftEndOfLine => Move(Movement::RowStart),
    MoveToLeftEndOfLineAndModifySelection => Select(Movement::RowStart),
    MoveToRightEndOfLine => Move(Movement::RowEnd),
    MoveToRightEndOfLineAndModifySelection => Select(Movement::RowEnd),
    MoveToBeginningOfParagraph => Move(Movement::LineStart),
    MoveToBeginningOfParagraphAndModifySelection => Select(Movement::LineStart),
    MoveToIndentation => Move(Movement::Indentation),
    MoveToIndentationAndModifySelection => Select(Movement::Indentation),
    MoveToEndOfParagraph => Move(Movement::LineEnd),
    MoveToEndOfParagraphAndModifySelection => Select(Movement::LineEnd),
    MoveToBeginningOfDocument => Move(Movement::TextStart),
    MoveToBeginningOfDocumentAndModifySelection => Select(Movement::TextStart),
    MoveToEndOfDocument => Move(Movement::TextEnd),
    MoveToEndOfDocumentAndModifySelection => Select(Movement::TextEnd),
    PageUp => Move(Movement::PageUp),
    PageUpAndModifySelection => Select(Movement::PageUp),
    PageDown => Move(Movement::PageDown),
    PageDownAndModifySelection => Select(Movement::PageDown),
    ScrollPageUp => Move(Movement::PageUp),
    ScrollPageDown => Move(Movement::PageDown),
    MoveBackward => Move(Movement::Left),
    MoveForward => Move(Movement::Right),
    RevealCursor => RevealCursor,
    SelectAll => SelectAll,
    SelectLines => SelectLines,
    CollapseSelections => CollapseSelections,
    CancelOperation => CollapseSelections,
    AddSelectionAbove => AddSelectionAbove,
    AddSelectionBelow => AddSelectionBelow,
    SelectionIntoLines => SelectionIntoLines,
    InsertNewline => InsertNewline,
    InsertTab => InsertTab,
    DeleteBackward => Delete(Deletion::Backward),
    DeleteForward => Delete(Deletion::Forward),
    DeleteWordBackward => Delete(Deletion::WordBackward),
    DeleteWordForward => Delete(Deletion::WordForward),
    DeleteToBeginningOfLine => Delete(Deletion::ToRowStart),
    DeleteToEndOfParagraph => Delete(Deletion::ToLineEnd),
    Copy => Copy,
    Cut => Cut,
    CopyLines => CopyLines,
    CutLines => CutLines,
    Yank => Yank,
    DuplicateLine => DuplicateLine,
    Indent => Indent,
    Outdent => Outdent,
    Reindent => Reindent,
    ToggleComment => ToggleComment,
    DebugToggleComment => ToggleComment,
    Undo => Undo,
    Redo => Redo,
    EndUndoStep => EndUndoStep,
    Earlier => Earlier,
    Later => Later,
    Uppercase => Transform(Transform::Uppercase),
    Lowercase => Transform(Transform::Lowercase),
    Capitalize => Transform(Transform::Capitalize),
    Transpose => Transform(Transform::Transpose),
    IncreaseNumber => Transform(Transform::AddToNumber(1)),
    DecreaseNumber => Transform(Transform::AddToNumber(-1)),
    FindAll => Find(Find::SelectAll),
    SelectionForReplace => Find(Find::SubstituteSelection),
    ReplaceNext => Find(Find::ReplaceNext),
    ReplaceAll => Find(Find::ReplaceAll),
    ReviewStart => Find(Find::Review(Review::Start)),
    ReviewReplace => Find(Find::Review(Review::Replace)),
    ReviewSkip => Find(Find::Review(Review::Skip)),
    ReviewReplaceRest => Find(Find::Review(Review::ReplaceRest)),
}

impl Method {
    fn action(self) -> Option<Action> {
        Some(Action::Run(match self {
            Self::Scroll(lines) => return Some(Action::Scroll(lines.rows())),
            Self::RequestLines(lines) => return Some(Action::RequestLines(lines.rows())),
            Self::RenderLines(lines) => return Some(Action::RenderLines(lines.rows())),
            Self::Resize { width } => return Some(Action::Resize(width)),
            Self::Recover { journal, force } => return Some(Action::Recover { journal, force: force.unwrap_or(true) }),
            Self::DiscardRecovery { journal } => return Some(Action::DiscardRecovery(journal)),
            Self::RequestHover { request_id, position } => {
                return Some(Action::Hover(request_id, position.map(Point::from)));
            }
            Self::Insert(Chars { chars }) => Command::Insert(chars),
            Self::Paste(Chars { chars }) => Command::Paste(chars),
            Self::PasteLines(Chars { chars }) => Command::PasteLines(chars),
            Self::GotoLine { line } => Command::GoToLine(Line(line.0)),
            Self::Click(click) => Command::Gesture(click.point(), click.gesture()),
            Self::Drag(click) => Command::Gesture(click.point(), Gesture::Drag),
            Self::Gesture(gesture) => gesture.into(),
            Self::Find(query) => Command::Find(Find::Query(query.into())),
            Self::MultiFind(queries) => Command::Find(Find::Queries(queries.into())),
            Self::FindNext(step) => Command::Find(Find::Next(step.into())),
            Self::FindPrevious(step) => Command::Find(Find::Previous(step.into())),
            Self::HighlightFind { visible } => Command::Find(Find::Highlight(visible)),
            Self::SelectionForFind { case_sensitive } => Command::Find(Find::QuerySelection { case_sensitive }),
            Self::Replace { chars, preserve_case, escapes } => {
                let mut substitute = Substitute::new(chars, preserve_case);
                substitute.escapes = escapes;
                Command::Find(Find::Substitute(substitute))
            }
            Self::ToggleRecording { recording_name } => Command::ToggleRecording(recording_name),
            Self::PlayRecording { recording_name } => Command::PlayRecording(recording_name),
            Self::ClearRecording { recording_name } => Command::ClearRecording(recording_name),
            plain => plain.plain_command()?,
        }))
    }
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "snake_case")]
enum Key {
    #[serde(alias = "tab")]
    ViewId,
    Method,
    Params,
    #[serde(other)]
    Other,
}

impl<'de> Deserialize<'de> for Edit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(EditVisitor)
    }
}

struct EditVisitor;

impl<'de> Visitor<'de> for EditVisitor {
    type Value = Edit;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object with `view_id` and `method`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Edit, A::Error> {
        let (mut view, mut call) = (None, CallFields::<Method>::default());
        while let Some(key) = map.next_key()? {
            match key {
                Key::ViewId => view = Some(map.next_value::<ViewId>()?),
                Key::Method => call.read_method(&mut map)?,
                Key::Params => call.read_params(&mut map)?,
                Key::Other => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        let action = call.finish()?.and_then(Method::action).ok_or_else(|| A::Error::missing_field("method"))?;
        Ok(Edit { view: view.ok_or_else(|| A::Error::missing_field("view_id"))?, action })
    }
}
