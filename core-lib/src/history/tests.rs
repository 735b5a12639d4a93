//! The rule of history against a naive model, and what becomes of a history on its way through a file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::change::Bias;
use crate::config::Settings;
use crate::records::write_record;
use crate::testing::{recipe, sample_text, seeded};

const NAMES: [&str; 3] = ["ann", "bob", "cy"];
const TARGET: &str = "/f";

fn client(who: usize) -> ClientId {
    ClientId(who as u64)
}

fn signature(who: usize) -> Signature<'static> {
    Signature { client: Some(client(who)), name: NAMES[who], kind: AuthorKind::Client }
}

fn limits() -> Limits {
    Limits::of(&Settings::default())
}

/// A text and its history, without the rest of a buffer.
struct Document {
    text: Text,
    history: History,
}

impl Document {
    fn new(text: &str) -> Self {
        let text = Text::from(text);
        let mut history = History::new(&text);
        history.start_log(usize::MAX);
        Self { text, history }
    }

    fn commit(&mut self, who: usize, change: &Change, cause: Cause) -> Option<StepId> {
        let step = self.history.record(signature(who), cause, change, &self.text, &change.deleted_from(&self.text));
        self.text.apply(change);
        step
    }

    fn replace(&mut self, who: usize, old: &str, new: &str, kind: Kind) -> StepId {
        let start = self.text.to_string().find(old).unwrap();
        self.commit(who, &Change::single(start..start + old.len(), new), Cause::Edit(kind)).unwrap()
    }

    fn insert(&mut self, who: usize, offset: usize, new: &str, kind: Kind) {
        self.commit(who, &Change::single(offset..offset, new), Cause::Edit(kind));
    }

    fn travel(&mut self, who: usize, to: Move) -> Option<StepId> {
        let (change, _) = self.history.plan(client(who), to)?;
        self.commit(who, &change, Cause::Travel(Direction::Undo))
    }

    fn undo(&mut self, who: usize) -> String {
        self.travel(who, Move::Undo);
        self.text.to_string()
    }

    fn revert(&mut self, who: usize, step: StepId, range: std::ops::Range<usize>) -> Option<StepId> {
        let change = self.history.plan_revert(signature(who), step, range).ok()?;
        self.commit(who, &change, Cause::Revert)
    }

    fn take_up_stacks(&mut self) {
        (0..NAMES.len()).for_each(|who| _ = self.history.take_up(client(who), NAMES[who]));
    }

    /// Puts the history in `file` behind its own. It was opened with `opened`.
    fn restore(&mut self, file: &mut HistoryFile, opened: &Text) -> Restored {
        let recent = self.history.recent(opened, &self.text).unwrap();
        let mut restored = recent.after(file.read().unwrap().unwrap()).unwrap();
        assert!(self.history.restore(&mut restored));
        self.take_up_stacks();
        restored
    }

    /// Writes the file afresh, without the oldest steps.
    fn store(&mut self, file: &mut HistoryFile, dropped: usize) {
        file.replace(self.history.snapshot(&self.text, usize::MAX), dropped, &Arc::default(), &limits()).unwrap();
    }

    /// Adds to the file, as a save does.
    fn save(&mut self, file: &mut HistoryFile) -> Result<(), WriteError> {
        self.history.close_all_steps();
        self.history.note_saved(self.history.position());
        self.history.take_batch().map_or(Ok(()), |batch| file.append(&batch, &Arc::default(), &limits()))
    }
}

fn history_file(folder: &tempfile::TempDir) -> HistoryFile {
    HistoryFile::new(folder.path().join("history"), TARGET.as_ref())
}

#[test]
fn new_text_goes_on_the_side_of_hidden_text_that_keeps_words_and_lines_whole() {
    // Bob deletes, Ann types at the same place, and Bob undoes.
    let rows = [
        ("one\ntwo\nthree", "two\n", 4, "one\ntwo\nXthree"),
        ("price * qty;", " * qty", 5, "priceX * qty;"),
        ("one two", "one ", 0, "one Xtwo"),
    ];
    for (text, deleted, offset, expected) in rows {
        let mut document = Document::new(text);
        document.replace(1, deleted, "", Kind::Single);
        document.insert(0, offset, "X", Kind::Single);
        assert_eq!(document.undo(1), expected);
    }
}

#[test]
fn text_that_is_typed_after_a_deletion_takes_the_place_of_what_was_deleted() {
    for kind in [Kind::Joining, Kind::Typing] {
        let mut document = Document::new("= price * qty;");
        document.replace(1, " * qty", "", Kind::Single);
        document.replace(0, "price", "", Kind::Deleting);
        document.insert(0, 2, "cost", kind);
        assert_eq!(document.undo(1), "= cost * qty;");
    }
}

#[test]
fn the_state_comes_back_in_whatever_order_steps_are_undone() {
    let mut document = Document::new("one two");
    let saved = document.history.state();
    document.replace(0, "one", "1", Kind::Single);
    document.replace(1, "two", "2", Kind::Single);
    document.undo(0);
    assert_ne!(document.history.state(), saved);
    document.undo(1);
    assert_eq!(document.history.state(), saved);
}

#[test]
fn distances_count_steps_seconds_and_saves() {
    let mut document = Document::new("");
    for (index, time) in [100, 110, 500, 505].into_iter().enumerate() {
        document.insert(0, 0, "x", Kind::Single);
        let step = document.history.timeline.steps.newest().unwrap();
        document.history.timeline.steps[step].time = time;
        if index % 2 == 0 {
            document.history.count_save();
        }
    }
    let at = |document: &Document, distances: &[Distance]| {
        distances.iter().map(|&distance| document.history.state_at(client(0), distance)).collect::<Vec<_>>()
    };
    use Distance::*;
    let back = [Steps(-1), Steps(i64::MIN), Seconds(-5), Seconds(-6), Seconds(-406), Saves(-1), Saves(-2), Saves(-3)];
    assert_eq!(at(&document, &back), [3, 0, 3, 2, 0, 3, 1, 0]);
    (0..3).for_each(|_| _ = document.undo(0));
    assert_eq!(at(&document, &[Steps(9), Seconds(1), Seconds(400), Saves(1), Saves(2)]), [4, 2, 3, 3, 4]);
}

/// The rule, on characters that are all different.
#[derive(Default)]
struct Model {
    inserted_by: BTreeMap<char, StepId>,
    deletions: Vec<(char, StepId)>,
    /// A step that reverts, the step that it reverts, and one character of that.
    reverts: Vec<(StepId, StepId, char)>,
    off: BTreeSet<StepId>,
    /// Every pair that has been seen in this order.
    order: BTreeSet<(char, char)>,
}

impl Model {
    fn holds(&self, step: StepId, c: char) -> bool {
        let is_reverted = self.reverts.iter().any(|&(by, of, at)| (of, at) == (step, c) && self.holds(by, c));
        !self.off.contains(&step) && !is_reverted
    }

    fn shows(&self, c: char) -> bool {
        self.inserted_by.get(&c).is_none_or(|&step| self.holds(step, c))
            && !self.deletions.iter().any(|&(deleted, step)| deleted == c && self.holds(step, c))
    }

    fn touched_by(&self, step: StepId) -> Vec<char> {
        let inserted = self.inserted_by.iter().map(|(&c, &by)| (c, by));
        let all = inserted.chain(self.deletions.iter().copied()).chain(self.reverts.iter().map(|it| (it.2, it.0)));
        all.filter(|&(_, by)| by == step).map(|(c, _)| c).collect()
    }

    fn check(&mut self, document: &Document, original: &str) {
        let text: Vec<_> = document.text.to_string().chars().collect();
        let all = original.chars().chain(self.inserted_by.keys().copied());
        assert_eq!(BTreeSet::from_iter(text.clone()), all.filter(|&c| self.shows(c)).collect());
        for (index, &first) in text.iter().enumerate() {
            for &second in &text[index + 1..] {
                assert!(!self.order.contains(&(second, first)), "{first} and {second} changed places");
                self.order.insert((first, second));
            }
        }
        // On a copy, since it weaves patches in.
        let mut copy = History { timeline: document.history.timeline.clone(), ..History::new(&document.text) };
        for part in copy.attribute(0..document.text.len(), usize::MAX) {
            let step = part.step.map(|step| step.id);
            assert!(document.text.slice(part.range).chars().all(|c| self.inserted_by.get(&c).copied() == step));
        }
    }
}

#[derive(Debug, Clone)]
enum Act<Edit> {
    Edit(Edit, Kind),
    Undo,
    Redo,
    /// These four take a share of the states, of the steps, or of the text.
    GoTo(usize),
    Revert(usize, usize),
    Anchor(usize),
    Snapshot(usize),
    Save,
}

fn acts<Edit: Clone + std::fmt::Debug>(
    edit: impl Strategy<Value = Edit>,
    most: usize,
) -> impl Strategy<Value = Vec<(usize, Act<Edit>)>> {
    let kind = prop::sample::select(vec![Kind::Typing, Kind::Single, Kind::Joining]);
    let act = prop_oneof![
        10 => (edit, kind).prop_map(|(edit, kind)| Act::Edit(edit, kind)),
        4 => Just(Act::Undo),
        2 => Just(Act::Redo),
        1 => (0..100usize).prop_map(Act::GoTo),
        1 => (0..100usize, 0..100usize).prop_map(|(step, start)| Act::Revert(step, start)),
        2 => (0..=100usize).prop_map(Act::Anchor),
        1 => (0..=100usize).prop_map(Act::Snapshot),
        1 => Just(Act::Save),
    ];
    prop::collection::vec((0..NAMES.len(), act), 0..most)
}

impl Document {
    fn share_of_text(&self, percent: usize) -> usize {
        self.text.floor(self.text.len() * percent / 100)
    }

    fn share_of_steps(&self, percent: usize) -> StepId {
        StepId(self.history.timeline.first_id + (self.history.step_count() * percent / 100) as i64)
    }

    /// The moves that an act stands for.
    fn moves<Edit>(&self, who: usize, act: &Act<Edit>) -> Vec<Move> {
        match *act {
            Act::Undo => vec![Move::Undo],
            Act::Redo => vec![Move::Redo],
            Act::GoTo(percent) => {
                let states = self.history.undo_tree(client(who)).entries.len() + 1;
                self.history.route(client(who), states * percent / 100).unwrap()
            }
            _ => Vec::new(),
        }
    }

    fn anchor(&mut self, percent: usize) {
        let offset = self.share_of_text(percent);
        let anchor = self.history.anchors().at(&self.text, offset, Bias::Before);
        assert_eq!(self.history.anchors().find(anchor), Some(offset));
    }

    /// Does any act but those that write a file.
    fn act(&mut self, who: usize, act: &Act<crate::testing::Recipe>) {
        match act {
            Act::Edit(recipe, kind) => match recipe.on(&self.text) {
                change if change.is_empty() => {}
                change => _ = self.commit(who, &change, Cause::Edit(*kind)),
            },
            &Act::Revert(step, start) => {
                self.revert(who, self.share_of_steps(step), self.share_of_text(start / 2)..self.share_of_text(start));
            }
            &Act::Anchor(percent) => self.anchor(percent),
            _ => self.moves(who, act).into_iter().for_each(|to| _ = self.travel(who, to)),
        }
    }

    /// The text after each undo, until nobody has any left.
    fn unwind(&mut self) -> Vec<String> {
        let mut texts = Vec::new();
        for who in 0..NAMES.len() {
            while self.travel(who, Move::Undo).is_some() {
                texts.push(self.text.to_string());
            }
        }
        texts
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn follows_the_rule(acts in acts(prop::collection::vec((0..=100usize, 0..3usize, 0..3usize), 1..5), 90)) {
        let original = "abcde fghijkl\nmnopqrs\ttuvwxyz";
        let (mut document, mut model) = (Document::new(original), Model::default());
        let mut letters = '\u{4e00}'..;
        for (who, act) in acts {
            match act {
                Act::Edit(mut parts, kind) => {
                    parts.sort();
                    let change = Change::replacing(parts.into_iter().map(|(percent, deleted, inserted)| {
                        let start = document.share_of_text(percent);
                        let len: usize = document.text.chars_after(start).take(deleted).map(char::len_utf8).sum();
                        (start..start + len, letters.by_ref().take(inserted).collect::<String>())
                    }));
                    let deleted = change.deleted_from(&document.text);
                    let step = document.commit(who, &change, Cause::Edit(kind)).unwrap();
                    model.inserted_by.extend(change.iter().flat_map(|it| it.text.chars()).map(|c| (c, step)));
                    model.deletions.extend(deleted.chars().map(|c| (c, step)));
                }
                Act::Revert(percent, _) => {
                    document.history.close_all_steps();
                    let target = document.share_of_steps(percent);
                    let step = document.revert(who, target, 0..document.text.len());
                    let touched = model.touched_by(target);
                    prop_assert_eq!(step.is_some(), !model.off.contains(&target) && !touched.is_empty());
                    model.reverts.extend(touched.into_iter().filter_map(|c| Some((step?, target, c))));
                }
                Act::Anchor(percent) => document.anchor(percent),
                _ => for to in document.moves(who, &act) {
                    match document.travel(who, to) {
                        Some(step) if to == Move::Undo => prop_assert!(model.off.insert(step)),
                        Some(step) => prop_assert!(model.off.remove(&step)),
                        None => {}
                    }
                },
            }
            model.check(&document, original);
        }
        document.unwind();
        prop_assert_eq!(document.text.to_string(), original);
    }

    /// The buffer's weave differs from the file's in how it is split, and once steps are dropped, in its hidden text.
    #[test]
    fn a_file_replays_to_the_text_of_each_save(start in sample_text(), acts in acts(recipe(), 120)) {
        let folder = tempfile::tempdir().unwrap();
        let (mut document, mut file) = (Document::new(&start), history_file(&folder));
        document.store(&mut file, 0);
        for (who, act) in acts {
            match act {
                Act::Snapshot(percent) => document.store(&mut file, document.history.step_count() * percent / 100),
                Act::Save => match document.save(&mut file) {
                    Err(WriteError::NeedsSnapshot) => document.store(&mut file, 0),
                    saved => saved.unwrap(),
                },
                _ => {
                    document.act(who, &act);
                    continue;
                }
            }
            prop_assert_eq!(&history_file(&folder).read().unwrap().unwrap().saved.text, &document.text);
        }
    }

    #[test]
    fn stored_history_goes_behind_the_edits_that_were_made_while_it_was_read(
        start in sample_text(),
        earlier in acts(recipe(), 60),
        later in acts(recipe(), 40),
        is_compacted: bool,
    ) {
        let folder = tempfile::tempdir().unwrap();
        let (mut first, mut file) = (Document::new(&start), history_file(&folder));
        first.store(&mut file, 0);
        first.take_up_stacks();
        earlier.iter().for_each(|(who, act)| first.act(*who, act));
        first.save(&mut file).unwrap();
        if is_compacted {
            file.compact(&limits()).unwrap();
        }
        let opened = first.text.clone();
        let mut second = Document::new(&opened.to_string());
        later.iter().for_each(|(who, act)| second.act(*who, act));
        let state = second.history.state();
        second.restore(&mut file, &opened);
        prop_assert_eq!(second.history.state(), state);
        second.save(&mut file).unwrap();

        let mut third = Document::new(&second.text.to_string());
        third.restore(&mut file, &second.text);
        prop_assert_eq!(third.unwind(), second.unwind());
        prop_assert_eq!(third.text.to_string(), start);
    }

    #[test]
    fn a_snapshot_or_operations_with_a_sound_checksum_and_wrong_bytes_never_panic(
        acts in acts(recipe(), 30),
        flips in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![0..6u8, any::<u8>()]), 30),
    ) {
        let mut document = Document::new("é one\ntwo");
        let (earlier, later) = acts.split_at(acts.len() / 2);
        document.take_up_stacks();
        earlier.iter().for_each(|(who, act)| document.act(*who, act));
        let (snapshot, _) = document.history.snapshot(&document.text, usize::MAX).encode_within(1 << 20, 0).unwrap();
        later.iter().for_each(|(who, act)| document.act(*who, act));
        document.history.count_save();
        document.history.note_saved(document.history.position());
        let whole = [snapshot.clone(), document.history.take_batch().unwrap().bytes].concat();
        for (place, byte) in flips {
            let mut wrong = whole.clone();
            *place.get_mut(&mut wrong) = byte;
            let mut bytes = b"ropewalk history 1\n".to_vec();
            let (snapshot, operations) = wrong.split_at(snapshot.len());
            for (kind, body) in [(b'P', TARGET.as_bytes()), (b'S', snapshot), (b'O', operations)] {
                write_record(&mut bytes, kind, body).unwrap();
            }
            let Ok(stored) = file::parse(&mut &bytes[..], TARGET.as_ref()) else { continue };
            let mut opened = Document::new("other");
            let mut restored = opened.history.recent(&opened.text, &opened.text).unwrap().after(stored).unwrap();
            prop_assert!(opened.history.restore(&mut restored));
            opened.take_up_stacks();
            opened.unwind();
            opened.history.snapshot(&opened.text, usize::MAX).encode_within(1 << 20, 2).unwrap();
            prop_assert_eq!(opened.history.timeline.weave.sequence.text_len(), opened.text.len());
        }
    }
}

#[test]
fn a_revert_within_a_range_leaves_the_rest_of_the_step_and_later_typing() {
    let mut document = Document::new("one two three");
    let change = Change::replacing([(0..3, "1"), (8..13, "3333")]);
    let step = document.commit(0, &change, Cause::Edit(Kind::Single)).unwrap();
    document.insert(1, 8, "X", Kind::Single);
    document.revert(2, step, 6..11).unwrap();
    assert_eq!(document.text.to_string(), "1 two threeX");
    assert_eq!(document.undo(0), "one two threeX");
    document.travel(0, Move::Redo);
    assert_eq!(document.undo(2), "1 two 33X33");
}

#[test]
fn a_history_that_is_too_large_loses_its_oldest_steps() {
    let mut document = Document::new("0");
    document.take_up_stacks();
    (0..1000).for_each(|number| _ = document.replace(0, &number.to_string(), &(number + 1).to_string(), Kind::Single));
    let (bytes, dropped) = document.history.snapshot(&document.text, 0).encode_within(4000, 0).unwrap();
    let Snapshot { timeline, text } = Snapshot::decode(&bytes).unwrap();
    let mut kept = Document { history: History { timeline, ..History::new(&text) }, text };
    kept.take_up_stacks();
    assert!(bytes.len() <= 4000 && dropped < 950);
    assert_eq!(kept.unwind(), (dropped..1000).rev().map(|number| number.to_string()).collect::<Vec<_>>());
}

/// As the first release with stored history wrote it. It has every kind of record and of operation.
const VERSION_1: &[u8] = include_bytes!("version-1.history");

#[test]
fn version_1_opens() {
    let stored = file::parse(&mut &*VERSION_1, Path::new(TARGET)).unwrap();
    assert_eq!(stored.format.as_ref().map(|format| format.encoding.name()), Some("windows-1252"));
    let mut document = Document::new("hi wörld?");
    let mut restored = document.history.recent(&document.text, &document.text).unwrap().after(stored).unwrap();
    assert!(document.history.restore(&mut restored) && restored.unsaved.is_some() && !restored.is_torn);
    assert_eq!(document.history.take_up(client(0), "ann"), Some(2));
    let parts = document.history.attribute(0..document.text.len(), 9);
    let authors: Vec<_> = parts.iter().map(|part| part.step.as_ref().map_or("", |step| &step.author)).collect();
    assert_eq!(authors, ["ann", "", "bob", "", "cy"]);
    assert_eq!(document.history.undo_tree(client(0)).saves, [2]);
    document.take_up_stacks();
    assert_eq!(document.unwind(), ["hi wörld!?", "hello wörld!?", "hello world!?", "hello world?", "hello world"]);
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused_or_said_to_be_torn_or_ends_with_a_whole_record() {
    let whole_at = (0..=VERSION_1.len())
        .filter(|&len| file::parse(&mut &VERSION_1[..len], Path::new(TARGET)).is_ok_and(|stored| !stored.is_torn));
    // After the snapshot, the format and each of two batches.
    assert_eq!(whole_at.count(), 4);
}
