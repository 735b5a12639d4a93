//! Runs vi without a wire.

use ropewalk_core::Core;

use crate::{Editor, Pos, Session, Task, Vi};

/// Runs `test` in a new session with Neovim's defaults on `text`, in which `|` marks the cursor.
pub(crate) fn with_vi<T: 'static>(text: &str, test: impl FnOnce(&Vi) -> T + 'static) -> T {
    let (cursor, text) = (text.find('|').unwrap_or(0), text.replacen('|', "", 1));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    tokio::task::LocalSet::new().block_on(&runtime, async {
        let core = Core::default();
        let editor = Editor::new(&core);
        editor.keep_neovim_defaults();
        let session = Session::start(&editor, core.connect(), None).await.unwrap();
        let (id, change) = (session.window().buffer().id, ropewalk_core::direct::Change::replacing([(0..0, text)]));
        // Another client writes it, so that it is not the session's to undo.
        core.connect()
            .edit(id, ropewalk_core::direct::Edit { change, revision: 0, view: None, note: None, program: None })
            .unwrap();
        core.set_edited(id, false);
        let run = Task::run(move |task| {
            let vi = Vi::new(&session, task);
            vi.set_cursor(vi.lines().pos(cursor));
            test(&vi)
        });
        run.await.unwrap()
    })
}

/// The current buffer, with `|` at the cursor.
pub(crate) fn shown(vi: &Vi) -> String {
    let lines = vi.lines();
    let mut text = lines.text.to_string();
    text.insert(lines.offset(vi.cursor()), '|');
    text
}

#[test]
fn a_last_line_without_an_end_gets_none_unless_it_is_empty() {
    let after = |text, lines: std::ops::Range<usize>, new: &'static str| {
        with_vi(text, move |vi| {
            vi.replace_lines(lines, new).unwrap();
            vi.set_cursor(Pos::default());
            shown(vi)
        })
    };
    assert_eq!(after("a\nb", 1..2, ""), "|a");
    assert_eq!(after("a\nb", 2..2, "c\n"), "|a\nb\nc");
    assert_eq!(after("a\nb", 1..2, "\n"), "|a\n\n");
    assert_eq!(after("a\nb\n", 0..2, ""), "|");
    assert_eq!(after("", 1..1, "x\n"), "|\nx\n");
}
