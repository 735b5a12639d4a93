//! All that the user can do, with its keys. The palette lists this table.

mod asking;
mod comparing;
mod completion;
mod editing;
mod finding;
mod leaving;
mod opening;
mod palette;
mod paths;
mod project;
mod recovery;
mod reviewing;
mod saving;
mod signature;
mod splits;

use Action::{Edit, Move, Run, Select};
pub(crate) use comparing::Comparison;
pub(crate) use completion::Menu;
pub(crate) use finding::Search;
pub(crate) use project::ProjectSearch;
use reviewing::{Side, Verdict};
use serde_json::json;
pub(crate) use signature::SignatureRequest;

use crate::app::App;
use crate::end::Flow;

#[derive(Clone, Copy)]
pub(crate) enum Action {
    /// An edit method without parameters.
    Edit(&'static str),
    /// The same, which with Shift becomes a `Select`.
    Move(&'static str),
    Select(&'static str),
    Run(fn(&mut App) -> Flow),
}

/// Each is a title, its keys with spaces between, and what it does.
pub(crate) const COMMANDS: &[(&str, &str, Action)] = &[
    ("Command palette", "Ctrl-P F1", Run(App::show_palette)),
    ("Save", "Ctrl-S", Run(App::save_file)),
    ("Save as", "Alt-S", Run(App::save_as)),
    ("Open a file", "Ctrl-O", Run(App::open_file)),
    ("Find a file", "Ctrl-E", Run(App::find_file)),
    ("Search the project, and replace", "Alt-/ Ctrl-Shift-F", Run(App::search_project)),
    ("Take back the last replace in the project", "", Run(App::undo_project_replace)),
    ("List the problems", "F8", Run(App::list_problems)),
    ("List the references", "Shift-F12", Run(|app| app.list_locations("Reference:", "references"))),
    ("List the implementations", "", Run(|app| app.list_locations("Implementation:", "implementation"))),
    ("Go to the type's definition", "", Run(|app| app.list_locations("Type:", "type_definition"))),
    ("List the file's symbols", "Alt-Y", Run(|app| app.list_locations("Symbol:", "symbols"))),
    ("List the project's symbols", "Alt-T", Run(|app| app.list_locations("Symbol:", "workspace_symbols"))),
    ("Go back", "Alt-G Ctrl-Alt-Left", Run(|app| app.retrace("jump_back"))),
    ("Go forward", "Alt-Shift-G Ctrl-Alt-Right", Run(|app| app.retrace("jump_forward"))),
    ("New file", "Ctrl-N", Run(App::new_file)),
    ("Close the file", "Ctrl-W", Run(App::close_file)),
    ("Switch to a buffer", "Ctrl-B", Run(App::switch_buffer)),
    ("Next file", "Ctrl-PageDown Alt-.", Run(App::next_file)),
    ("Previous file", "Ctrl-PageUp Alt-,", Run(App::previous_file)),
    ("Split side by side", "Alt-V Alt-\\", Run(App::split_side_by_side)),
    ("Split stacked", "Alt--", Run(App::split_stacked)),
    ("Next split", "Alt-O F6", Run(App::next_split)),
    ("Previous split", "Shift-F6", Run(App::previous_split)),
    ("Close the split", "Alt-W", Run(App::close_split)),
    ("Quit", "Ctrl-Q", Run(App::quit)),
    ("Detach, leaving unsaved work in the daemon", "Alt-Q", Run(App::detach)),
    ("Suspend to the shell", "", Run(App::suspend)),
    ("Reload from the disk", "", Run(App::reload)),
    ("Reopen in another encoding", "", Run(App::reopen_in_encoding)),
    ("Save in another encoding from now on", "", Run(App::convert_encoding)),
    ("Recover unsaved work", "Alt-R", Run(App::recover)),
    ("Discard the recoverable work", "", Run(App::discard_recovery)),
    ("Undo", "Ctrl-Z", Edit("undo")),
    ("Redo", "Ctrl-Y Ctrl-Shift-Z", Edit("redo")),
    ("Earlier state, even one that was undone and typed over", "", Edit("earlier")),
    ("Later state", "", Edit("later")),
    ("Copy", "Ctrl-C", Run(App::copy)),
    ("Cut", "Ctrl-X", Run(App::cut)),
    ("Paste", "Ctrl-V", Run(App::paste)),
    ("Cut the line", "Ctrl-K", Run(App::cut_line)),
    ("Duplicate the line", "Alt-D", Edit("duplicate_line")),
    ("Select all", "Ctrl-A", Edit("select_all")),
    ("Find", "Ctrl-F", Run(App::find)),
    ("Find the next", "F3", Run(App::find_next)),
    ("Find the previous", "Shift-F3", Run(App::find_previous)),
    ("Replace", "Ctrl-R", Run(App::replace)),
    ("Go to line", "Ctrl-G", Run(App::go_to_line)),
    ("Select the word, then its next occurrence", "Ctrl-D", Run(App::select_occurrence)),
    ("Select every match", "Alt-A", Edit("find_all")),
    ("Add a cursor above", "Alt-Up Ctrl-Alt-Up", Edit("add_selection_above")),
    ("Add a cursor below", "Alt-Down Ctrl-Alt-Down", Edit("add_selection_below")),
    ("Put a cursor on each selected line", "Alt-L", Edit("selection_into_lines")),
    ("Keep one cursor, and hide the matches", "Esc", Run(App::escape)),
    ("Toggle soft wrap", "Alt-Z", Run(App::toggle_wrap)),
    ("Toggle comment", "Ctrl-/", Edit("toggle_comment")),
    ("Set the language", "", Run(App::choose_language)),
    ("Indent, or insert a tab", "Tab", Edit("insert_tab")),
    ("Outdent", "Shift-Tab", Edit("outdent")),
    ("Reindent", "", Edit("reindent")),
    ("Uppercase", "", Edit("uppercase")),
    ("Lowercase", "", Edit("lowercase")),
    ("Capitalize", "", Edit("capitalize")),
    ("Transpose", "Ctrl-T", Edit("transpose")),
    ("Increase the number", "", Edit("increase_number")),
    ("Decrease the number", "", Edit("decrease_number")),
    ("Describe what is at the cursor", "Alt-H", Run(App::hover)),
    ("Complete", "Ctrl-Space", Run(App::complete)),
    ("Go to the definition", "F12", Run(App::go_to_definition)),
    ("Rename the symbol", "F2", Run(App::rename)),
    ("Fix or refactor", "Alt-Enter Ctrl-.", Run(App::choose_code_action)),
    ("Show the signature", "Alt-Shift-H Ctrl-Shift-Space", Run(App::show_signature)),
    ("Format the file", "Alt-Shift-F", Run(App::format)),
    ("Go to the next change", "F7", Run(|app| app.go_to_change("next_change"))),
    ("Go to the previous change", "Shift-F7", Run(|app| app.go_to_change("previous_change"))),
    ("Show the change, with its old text", "Alt-I", Run(App::compare_hunk)),
    ("Keep the change, or my side of a clash", "Alt-K", Run(|app| app.decide_hunk(Verdict::Keep))),
    ("Revert the change, or take their side of a clash", "Alt-J", Run(|app| app.decide_hunk(Verdict::Revert))),
    ("Keep both sides of the clash", "", Run(|app| app.settle_clash(Side::Both))),
    ("Keep the file's changes", "", Run(|app| app.decide_file(Verdict::Keep))),
    ("Revert the file's changes", "", Run(|app| app.decide_file(Verdict::Revert))),
    ("Keep all changes by one author, in every open file", "", Run(|app| app.decide_author(Verdict::Keep))),
    ("Revert all changes by one author, in every open file", "", Run(|app| app.decide_author(Verdict::Revert))),
    ("List the changes", "", Run(App::list_changes)),
    ("Who wrote this", "", Run(App::who_wrote)),
    ("Go to the place that was last pointed out", "", Run(App::go_to_pointed)),
    ("Toggle marks on other people's typing", "", Run(App::toggle_review_typing)),
    ("New line", "Enter Shift-Enter Ctrl-Enter", Edit("insert_newline")),
    ("Delete backward", "Backspace Shift-Backspace", Edit("delete_backward")),
    ("Delete forward", "Delete", Edit("delete_forward")),
    ("Delete the word before", "Alt-Backspace Ctrl-Backspace", Edit("delete_word_backward")),
    ("Delete the word after", "Ctrl-Delete Alt-Delete", Edit("delete_word_forward")),
    ("Delete to the start of the line", "Ctrl-U", Edit("delete_to_beginning_of_line")),
    ("Left", "Left", Move("move_left")),
    ("Right", "Right", Move("move_right")),
    ("Up", "Up", Move("move_up")),
    ("Down", "Down", Move("move_down")),
    ("Word left", "Ctrl-Left Alt-Left Alt-B", Move("move_word_left")),
    ("Word right", "Ctrl-Right Alt-Right Alt-F", Move("move_word_right")),
    ("Start of the row", "Home", Move("move_to_left_end_of_line")),
    ("End of the row", "End", Move("move_to_right_end_of_line")),
    ("Start of the file", "Ctrl-Home", Move("move_to_beginning_of_document")),
    ("End of the file", "Ctrl-End", Move("move_to_end_of_document")),
    ("Page up", "PageUp", Move("page_up")),
    ("Page down", "PageDown", Move("page_down")),
];

pub(crate) fn for_key(name: &str) -> Option<Action> {
    let bound = |name: &str| {
        COMMANDS.iter().find(|(_, keys, _)| keys.split(' ').any(|key| key == name)).map(|command| command.2)
    };
    bound(name).or_else(|| match bound(&name.replace("Shift-", ""))? {
        Move(method) => Some(Select(method)),
        _ => None,
    })
}

impl Action {
    pub(crate) fn run(self, app: &mut App) -> Flow {
        match self {
            Edit(method) | Move(method) => app.edit(method, json!([])),
            Select(method) => app.edit(&format!("{method}_and_modify_selection"), json!([])),
            Run(run) => return run(app),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_commands_and_the_manual_has_every_key() {
        let manual = include_str!("../../../../docs/terminal-editor.md");
        let mut seen = std::collections::HashSet::new();
        for (title, keys, action) in COMMANDS {
            assert!(keys.split_whitespace().all(|key| seen.insert(key)), "{title}");
            let first = keys.split(' ').next().filter(|key| key.contains('-') && !matches!(action, Move(_)));
            assert!(first.is_none_or(|key| manual.contains(key)), "{title}");
        }
    }
}
