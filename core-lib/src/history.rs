//! Undo and redo. Each author has their own stacks, and undoes only their own changes.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::change::{Change, Precedence};
use crate::ids::ClientId;

/// A step is merged with the next keystroke only while it is this small, so that no keystroke copies a large one.
const MERGED_BYTES: usize = 256;

/// Names one content of a buffer. Undoing back to a content brings its name back, which is how a buffer knows that
/// it matches its file again.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct State(u64);

impl State {
    /// No content has this name.
    pub(crate) const NONE: Self = Self(u64::MAX);
}

/// Changes of one kind in a row are undone together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Typing,
    Newline,
    Deleting,
    Indenting,
    /// A group of its own.
    Single,
    /// Joins the author's open group, whatever its kind.
    Joining,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Undo,
    Redo,
}

/// What the history needs to know of a change as it lands.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Cause {
    Edit(Kind),
    /// The change came from [`History::take`].
    Travel(Direction),
    /// The change is to be undone with the author's top group, whether or not that is still open.
    Amend,
}

#[derive(Default)]
pub(crate) struct History {
    authors: Vec<(ClientId, Stacks)>,
    state: State,
    states_named: u64,
    /// The id and the `before` of the group that was last taken. It keeps its id as it passes between the stacks.
    taken: (u64, State),
}

#[derive(Default)]
struct Stacks {
    undo: Vec<Group>,
    redo: Vec<Group>,
    /// The kind of the top undo group, while more may join it.
    open: Option<Kind>,
}

struct Group {
    id: u64,
    /// Applied last to first, these take the group back. They apply to the text as it was before `foreign`.
    steps: SmallVec<[Change; 1]>,
    /// What others have done since, in order, not counting what the groups above this one account for.
    foreign: Vec<Rc<Change>>,
    /// The content that it leads back to, or [`State::NONE`] once another has edited.
    before: State,
    /// Where its author's cursor was, for a frontend that goes back there.
    note: Option<Note>,
}

pub(crate) type Note = (usize, usize);

impl Stacks {
    fn stack(&mut self, direction: Direction) -> &mut Vec<Group> {
        match direction {
            Direction::Undo => &mut self.undo,
            Direction::Redo => &mut self.redo,
        }
    }
}

impl Group {
    /// The change that takes the group back now, and what others did as it would look without the group.
    fn resolve(&mut self) -> (Change, Change) {
        self.steps.reverse();
        let back = if self.steps.len() == 1 { self.steps.remove(0) } else { Change::compose_all(&self.steps) };
        if self.foreign.is_empty() {
            return (back, Change::default());
        }
        let foreign = Change::compose_all(&std::mem::take(&mut self.foreign));
        self.before = State::NONE;
        (back.rebase(&foreign, Precedence::First), foreign.rebase(&back, Precedence::Last))
    }
}

impl History {
    pub(crate) fn state(&self) -> State {
        self.state
    }

    /// The id of the group that was last undone or redone.
    pub(crate) fn last_taken(&self) -> u64 {
        self.taken.0
    }

    fn stacks(&mut self, author: ClientId) -> Option<&mut Stacks> {
        self.authors.iter_mut().find(|(known, _)| *known == author).map(|(_, stacks)| stacks)
    }

    /// Whose next undo would take back `group`.
    pub(crate) fn author_of(&self, group: u64) -> Option<ClientId> {
        let has_on_top = |stacks: &Stacks| stacks.undo.last().is_some_and(|top| top.id == group);
        self.authors.iter().find(|(_, stacks)| has_on_top(stacks)).map(|(author, _)| *author)
    }

    /// Notes that `author` made `change`, which `inverse` takes back. Returns the id of their top undo group.
    pub(crate) fn record(&mut self, author: ClientId, cause: Cause, change: &Change, inverse: Change) -> Option<u64> {
        let (mut shared, mut own) = (None, self.authors.len());
        for (index, (other, stacks)) in self.authors.iter_mut().enumerate() {
            if *other == author {
                own = index;
                continue;
            }
            for top in stacks.undo.last_mut().into_iter().chain(stacks.redo.last_mut()) {
                top.foreign.push(shared.get_or_insert_with(|| Rc::new(change.clone())).clone());
            }
        }
        if own == self.authors.len() {
            self.authors.push((author, Stacks::default()));
        }
        self.states_named += 1;
        let (before, stacks) = (std::mem::replace(&mut self.state, State(self.states_named)), &mut self.authors[own].1);
        let group =
            |id, inverse| Group { id, steps: SmallVec::from_buf([inverse]), foreign: Vec::new(), before, note: None };
        match cause {
            Cause::Travel(direction) => {
                let (id, reached) = self.taken;
                self.state = if reached == State::NONE { self.state } else { reached };
                let other_way = if direction == Direction::Undo { &mut stacks.redo } else { &mut stacks.undo };
                other_way.push(group(id, inverse));
            }
            Cause::Edit(kind) => {
                stacks.redo.clear();
                let joins =
                    stacks.open.is_some_and(|open| kind == Kind::Joining || kind == open && kind != Kind::Single);
                if joins {
                    Self::join(&mut stacks.undo, inverse);
                } else {
                    stacks.undo.push(group(self.states_named, inverse));
                    stacks.open = Some(kind);
                }
            }
            Cause::Amend => {
                stacks.redo.clear();
                Self::join(&mut stacks.undo, inverse);
            }
        }
        stacks.undo.last().map(|top| top.id)
    }

    fn join(stack: &mut [Group], inverse: Change) {
        let Some((top, below)) = stack.split_last_mut() else { return };
        if !top.foreign.is_empty() {
            top.steps = [Self::resolve(top, below)].into();
        }
        match top.steps.last_mut() {
            Some(last) if last.inserted_len() + last.count() < MERGED_BYTES => last.put_after(&inverse),
            _ => top.steps.push(inverse),
        }
    }

    /// Brings `top` up to date, handing what others did down to the group below it.
    fn resolve(top: &mut Group, below: &mut [Group]) -> Change {
        let (back, foreign) = top.resolve();
        if let Some(next) = below.last_mut().filter(|_| !foreign.is_empty()) {
            next.foreign.push(Rc::new(foreign));
        }
        back
    }

    /// Makes the author's next change start a new group.
    pub(crate) fn close_group(&mut self, author: ClientId) {
        if let Some(stacks) = self.stacks(author) {
            stacks.open = None;
        }
    }

    /// Makes everyone's next change start a new group, so that undo can stop at the present content.
    pub(crate) fn close_all_groups(&mut self) {
        self.authors.iter_mut().for_each(|(_, stacks)| stacks.open = None);
    }

    /// Takes the author's next undo or redo off its stack. The caller must apply it, with the cause given.
    /// Groups that others have left nothing of are passed over.
    pub(crate) fn take(&mut self, author: ClientId, direction: Direction) -> Option<(Change, Cause)> {
        let stacks = self.stacks(author)?;
        stacks.open = None;
        let stack = stacks.stack(direction);
        loop {
            let mut top = stack.pop()?;
            let back = Self::resolve(&mut top, stack);
            if !back.is_empty() {
                self.taken = (top.id, top.before);
                return Some((back, Cause::Travel(direction)));
            }
        }
    }

    /// The note of the group that is next in a direction.
    pub(crate) fn note(&mut self, author: ClientId, direction: Direction) -> Option<&mut Option<Note>> {
        Some(&mut self.stacks(author)?.stack(direction).last_mut()?.note)
    }

    /// Gives one author's stacks to another.
    pub(crate) fn hand_over(&mut self, from: ClientId, to: ClientId) {
        self.close_group(from);
        if from != to && self.stacks(from).is_some() {
            self.forget(to);
            self.authors.iter_mut().filter(|(known, _)| *known == from).for_each(|(known, _)| *known = to);
        }
    }

    pub(crate) fn forget(&mut self, author: ClientId) {
        self.authors.retain(|(known, _)| *known != author);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{recipe, sample_text, seeded};
    use crate::text::Text;

    const A: ClientId = ClientId(1);
    const B: ClientId = ClientId(2);

    #[derive(Default)]
    struct Document(Text, History);

    impl Document {
        fn apply(&mut self, author: ClientId, change: &Change, cause: Cause) {
            self.1.record(author, cause, change, change.invert(&self.0));
            self.0.apply(change);
        }

        fn type_at(&mut self, author: ClientId, offset: usize, typed: &str) {
            self.apply(author, &Change::replacing([(offset..offset, typed)]), Cause::Edit(Kind::Typing));
        }

        fn travel(&mut self, author: ClientId, direction: Direction) -> Option<String> {
            let (change, cause) = self.1.take(author, direction)?;
            self.apply(author, &change, cause);
            Some(self.0.to_string())
        }
    }

    #[test]
    fn an_author_undoes_only_their_own_typing() {
        let mut document = Document::default();
        document.type_at(A, 0, "ac");
        document.type_at(B, 1, "B");
        document.type_at(A, 3, "d");
        assert_eq!(document.travel(A, Direction::Undo).unwrap(), "B");
        assert_eq!(document.travel(A, Direction::Undo), None);
        assert_eq!(document.travel(A, Direction::Redo).unwrap(), "aBcd");
        assert_eq!(document.travel(B, Direction::Undo).unwrap(), "acd");
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn undoing_everything_and_redoing_it_restores_both_ends(
            source in sample_text(),
            edits in prop::collection::vec((recipe(), prop::sample::select(vec![Kind::Typing, Kind::Single])), 0..8),
        ) {
            let mut document = Document(Text::from(&*source), History::default());
            for (recipe, kind) in edits {
                document.apply(A, &recipe.on(&document.0), Cause::Edit(kind));
            }
            let edited = document.0.clone();
            while document.travel(A, Direction::Undo).is_some() {}
            prop_assert_eq!(document.0.to_string(), source);
            while document.travel(A, Direction::Redo).is_some() {}
            prop_assert_eq!(document.0, edited);
        }

        #[test]
        fn undoing_all_of_one_author_leaves_the_other(keys in prop::collection::vec((any::<bool>(), 0..99usize, any::<bool>()), 0..30)) {
            let mut document = Document::default();
            for (index, (by_a, place, closes)) in keys.into_iter().enumerate() {
                let (author, first) = if by_a { (A, b'a') } else { (B, b'A') };
                document.type_at(author, place % (document.0.len() + 1), &char::from(first + index as u8 % 26).to_string());
                if closes {
                    document.1.close_group(author);
                }
            }
            let expected = document.0.to_string().replace(char::is_lowercase, "");
            while document.travel(A, Direction::Undo).is_some() {}
            prop_assert_eq!(document.0.to_string(), expected);
        }
    }
}
