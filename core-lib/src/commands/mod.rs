//! What a client can ask of a view. The modules here work out the changes and the selections, as pure functions.

pub(crate) mod comment;
pub(crate) mod delete;
pub(crate) mod gesture;
pub(crate) mod indent;
pub(crate) mod insert;
pub(crate) mod lines;
pub(crate) mod movement;
pub(crate) mod recording;
pub(crate) mod transform;
pub(crate) mod words;

pub use delete::Deletion;
pub use gesture::{Gesture, Granularity};
pub use movement::Movement;
pub use transform::Transform;

use crate::search::{Query, Substitute};
use crate::text::{Line, Point};

/// One action on a view. Most act at every selection.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Moves each cursor and drops what it had selected.
    Move(Movement),
    /// Moves each cursor and leaves its anchor.
    Select(Movement),
    /// Brings the cursor into sight.
    RevealCursor,
    /// Selects the whole text.
    SelectAll,
    /// Widens each selection to whole lines, with their ends.
    SelectLines,
    /// Keeps the first cursor only.
    CollapseSelections,
    /// Adds a cursor on a row above each.
    AddSelectionAbove,
    /// Adds a cursor on a row below each.
    AddSelectionBelow,
    /// Splits each selection at its line ends.
    SelectionIntoLines,
    /// Puts the cursor at the start of a line, or at the end of the text if there is no such line.
    GoToLine(Line),
    /// An action of the pointer.
    Gesture(Point, Gesture),
    /// Types over each selection, or around it if the text opens one of the `surrounding_pairs`.
    Insert(String),
    /// Starts a new line.
    InsertNewline,
    /// Goes to the next tab stop, or indents a selection of several lines.
    InsertTab,
    /// Deletes each selection, or the text next to each bare cursor.
    Delete(Deletion),
    /// Returns the selected text, if there is any.
    Copy,
    /// Returns the selected text, if there is any, and deletes it.
    Cut,
    /// Inserts the text at each selection, or one line of it at each if their numbers agree.
    Paste(String),
    /// Inserts what [`Deletion::ToLineEnd`] last deleted.
    Yank,
    /// Rewrites the text at each selection.
    Transform(Transform),
    /// Repeats the selected lines.
    DuplicateLine,
    /// Indents the selected lines by one level.
    Indent,
    /// Takes one level of indentation off the selected lines.
    Outdent,
    /// Gives the selected lines the indentation that their language calls for.
    Reindent,
    /// Comments the selected lines out, or back in.
    ToggleComment,
    /// Switches off this client's last step.
    Undo,
    /// Takes back its last undo.
    Redo,
    /// Makes its next change start a new undo step.
    EndUndoStep,
    /// Goes to the state that its steps had one step earlier in time, even if that was undone and typed over since.
    Earlier,
    /// Goes to the state that they had one step later.
    Later,
    /// Searches and replaces.
    Find(Find),
    /// Starts a recording. While one runs, ends it: it is kept, unless a different name is given.
    ToggleRecording(Option<String>),
    /// Runs the commands of a recording, as one undo step.
    PlayRecording(String),
    /// Forgets a recording.
    ClearRecording(String),
    /// Returns the whole lines that the selections are in, each with a line end.
    CopyLines,
    /// The same, and deletes them.
    CutLines,
    /// Inserts such a text above the line of each selection.
    PasteLines(String),
}

/// A command of the search.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Find {
    /// Makes this the only query.
    Query(Query),
    /// Makes these the queries.
    Queries(Vec<Query>),
    /// Searches for the selected text, or for the word at a bare cursor.
    QuerySelection {
        /// Whether capitals count.
        case_sensitive: bool,
    },
    /// Turns the marking of matches on or off.
    Highlight(bool),
    /// Selects the match after the cursor.
    Next(Step),
    /// Selects the match before the cursor.
    Previous(Step),
    /// Selects every match.
    SelectAll,
    /// Sets what matches are replaced with.
    Substitute(Substitute),
    /// Sets that to the selected text, or to the word at a bare cursor.
    SubstituteSelection,
    /// Replaces the selected match, or else the next.
    ReplaceNext,
    /// Replaces every match.
    ReplaceAll,
    /// Goes through the matches one by one. Each step is answered by [`Event::Reviewed`](crate::Event::Reviewed).
    Review(Review),
}

/// A step of one pass over the matches, from the cursor round to it again. Each selects the next match to decide.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Review {
    /// Begins a pass over the matches that there are now. A new query ends it.
    Start,
    /// Replaces the selected match.
    Replace,
    /// Leaves it as it is.
    Skip,
    /// Replaces it and all that have yet to be decided.
    ReplaceRest,
}

/// How to go from one match to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    /// Whether to go on from the other end of the text.
    pub wrap_around: bool,
    /// Whether the match that is selected already will do.
    pub allow_same: bool,
    /// What becomes of the selections.
    pub pick: Pick,
}

/// What finding a match does to the selections.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pick {
    /// Nothing.
    Nothing,
    /// The match becomes the only one.
    Only,
    /// The match is added.
    Add,
    /// The match takes the place of the newest one.
    Swap,
}
