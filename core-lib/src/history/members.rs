//! Which client has which undo stack, and how a stack passes to the next client of its name.

use super::operation::Operation;
use super::stack::StackId;
use super::{History, Kind};
use crate::ids::ClientId;

/// A client that has an undo stack.
pub(super) struct Member {
    pub client: ClientId,
    pub stack: StackId,
    /// The kind of the step on top, while more may join it.
    pub open: Option<Kind>,
    /// It has added to the stack, and not only taken it up.
    pub has_edited: bool,
}

impl History {
    pub(super) fn member(&mut self, client: ClientId) -> Option<&mut Member> {
        self.members.iter_mut().find(|member| member.client == client)
    }

    pub(super) fn stack_of(&self, client: ClientId) -> Option<StackId> {
        self.members.iter().find(|member| member.client == client).map(|member| member.stack)
    }

    /// Makes the client a member if it is none.
    pub(super) fn ensure_stack(&mut self, client: ClientId) -> StackId {
        self.stack_of(client).unwrap_or_else(|| {
            let stack = self.timeline.stacks.next_id();
            self.perform(Operation::AddStack);
            self.members.push(Member { client, stack, open: None, has_edited: false });
            stack
        })
    }

    /// Makes the client's next change start a new step.
    pub(crate) fn close_step(&mut self, client: ClientId) {
        if let Some(member) = self.member(client) {
            member.open = None;
        }
    }

    /// Makes everyone's next change start a new step, so that undo can stop at the present content.
    pub(crate) fn close_all_steps(&mut self) {
        self.members.iter_mut().for_each(|member| member.open = None);
    }

    /// Gives one client's stack to another.
    pub(crate) fn hand_over(&mut self, from: ClientId, to: ClientId) {
        self.close_step(from);
        if from != to && self.stack_of(from).is_some() {
            self.release(to);
            self.member(from).into_iter().for_each(|member| (member.client, member.has_edited) = (to, false));
        }
    }

    /// For a client that has left. Its steps stay, and so does its stack if that has an owner.
    pub(crate) fn release(&mut self, client: ClientId) {
        self.members.retain(|member| member.client != client);
    }

    /// Makes the client's stack one that the next client of this name takes up, after it has taken up the one that the
    /// last left. Returns that one's cursor.
    pub(crate) fn take_up(&mut self, client: ClientId, name: &str) -> Option<usize> {
        let left = self.stack_left_for(client, name);
        let own = self.members.iter().find(|member| member.client == client);
        let (own, has_edited) = (own.map(|own| own.stack), own.is_some_and(|own| own.has_edited));
        let owner = own.and_then(|own| self.timeline.stacks[own].owner.as_deref());
        let has_steps = |stack: StackId| self.timeline.stacks[stack].newest_step().is_some();
        if owner == Some(name) && (own.is_some_and(has_steps) || left == own) {
            return None;
        }
        // A stack that came with someone's unsaved work is kept only if it is nobody's, and the client has none to return to.
        let keeps_own = owner.is_none() && (has_edited || !left.is_some_and(has_steps));
        if !keeps_own {
            self.release(client);
        }
        match (left, self.stack_of(client)) {
            (Some(onto), Some(stack)) => {
                self.perform(Operation::Move { stack, onto });
                self.member(client)?.stack = onto;
            }
            (Some(stack), None) => self.members.push(Member { client, stack, open: None, has_edited: false }),
            (None, _) => {
                let stack = self.ensure_stack(client);
                self.perform(Operation::SetOwner { stack, owner: name.into() });
            }
        }
        self.timeline.cursor(left?)
    }

    /// Of the stacks of that name that no other client has, the one that was last added to.
    fn stack_left_for(&self, client: ClientId, name: &str) -> Option<StackId> {
        let is_free = |id| self.members.iter().all(|member| member.stack != id || member.client == client);
        let left =
            self.timeline.stacks.iter().filter(|(id, stack)| stack.owner.as_deref() == Some(name) && is_free(*id));
        left.max_by_key(|(id, stack)| (stack.newest_step(), Some(*id) == self.stack_of(client))).map(|(id, _)| id)
    }

    /// The client's stack, if it will outlast the client.
    fn lasting_stack(&self, client: ClientId) -> Option<StackId> {
        self.stack_of(client).filter(|&stack| self.timeline.stacks[stack].owner.is_some())
    }

    /// For a client that has changed its name. A stack that it has only taken up stays with the old name.
    pub(crate) fn rename(&mut self, client: ClientId, name: &str) {
        let Some(stack) = self.lasting_stack(client) else { return };
        match self.member(client).is_some_and(|member| member.has_edited) {
            true => self.perform(Operation::SetOwner { stack, owner: name.into() }),
            false => self.release(client),
        }
    }

    /// The cursor that was last noted with the client's stack.
    pub(crate) fn cursor(&self, client: ClientId) -> Option<usize> {
        self.timeline.cursor(self.lasting_stack(client)?)
    }

    /// Returns false if the client's stack will not outlast it.
    pub(crate) fn note_cursor(&mut self, client: ClientId, offset: usize) -> bool {
        let Some(stack) = self.lasting_stack(client) else { return false };
        if self.timeline.cursor(stack) != Some(offset) {
            self.perform(Operation::SetCursor { stack, offset });
        }
        true
    }
}
