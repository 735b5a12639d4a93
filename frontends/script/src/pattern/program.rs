//! From a pattern's tree to instructions for the matcher.

use std::rc::Rc;

use super::tree::{Assertion, Bounds, Look, Node, Set};
use crate::limits::{COMPILED_PATTERN, PATTERN};
use crate::{Result, fail};

/// The ends of the match and of nine groups.
const CAPTURE_SLOTS: usize = 20;

pub(super) enum Instruction {
    /// With whether composing characters may follow it.
    Char(char, bool),
    /// Some characters of a set. However many, they take one entry on the matcher's stack.
    Run(Rc<Set>, Bounds),
    Cluster(Option<char>, Rc<[char]>),
    Composing,
    Assert(Assertion),
    Save(usize),
    BackReference(usize),
    /// Goes on at the first address, and if that fails at the second.
    Split(usize, usize),
    Jump(usize),
    /// Goes back to an address, unless the position is still the one in a slot.
    Again {
        address: usize,
        slot: usize,
    },
    /// What it looks for comes next and ends in `Match`. It goes on at the address.
    Look(Look, usize),
    Match,
}

pub(super) struct Program {
    pub(super) instructions: Vec<Instruction>,
    /// The captures, and one for each loop.
    pub(super) slots: usize,
    /// Nodes compiled so far, each copy counted.
    work: usize,
}

impl Program {
    pub(super) fn compile(tree: &Node) -> Result<Self> {
        let mut program = Self { instructions: Vec::new(), slots: CAPTURE_SLOTS, work: 0 };
        program.node(tree)?;
        program.add(Instruction::Match);
        Ok(program)
    }

    /// Returns its address.
    fn add(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// Leaves room for an instruction that needs a later address.
    fn reserve(&mut self) -> usize {
        self.add(Instruction::Match)
    }

    fn end(&self) -> usize {
        self.instructions.len()
    }

    fn node(&mut self, node: &Node) -> Result<()> {
        self.work += 1;
        if self.work > PATTERN + 1 {
            fail!("E339: Pattern too long: the limit is {} MiB compiled", COMPILED_PATTERN >> 20);
        }
        let instruction = match node {
            Node::Char(c) => Instruction::Char(*c, false),
            Node::Set(set) => Instruction::Run(set.clone(), Bounds { least: 1, most: Some(1), is_lazy: false }),
            Node::Cluster(base, composing) => Instruction::Cluster(*base, composing.clone()),
            Node::Composing => Instruction::Composing,
            Node::Assert(assertion) => Instruction::Assert(*assertion),
            Node::Save(slot) => Instruction::Save(*slot),
            Node::BackReference(group) => Instruction::BackReference(*group),
            Node::Sequence(nodes) => return self.sequence(nodes),
            Node::Alternatives(nodes) => return self.alternatives(nodes),
            Node::Repeat(inner, bounds) => match &**inner {
                Node::Set(set) => Instruction::Run(set.clone(), *bounds),
                Node::Char(c) => {
                    return self
                        .node(&Node::Repeat(Box::new(Set::node(super::classes::range(*c, *c), false)), *bounds));
                }
                _ => return self.repeat(inner, *bounds),
            },
            Node::Look(look, inner) => {
                let start = self.reserve();
                self.node(inner)?;
                self.add(Instruction::Match);
                self.instructions[start] = Instruction::Look(*look, self.end());
                return Ok(());
            }
        };
        self.add(instruction);
        Ok(())
    }

    fn sequence(&mut self, nodes: &[Node]) -> Result<()> {
        for (index, node) in nodes.iter().enumerate() {
            match (node, nodes.get(index + 1)) {
                (Node::Char(c), Some(Node::Composing)) => _ = self.add(Instruction::Char(*c, true)),
                _ => self.node(node)?,
            }
        }
        Ok(())
    }

    fn alternatives(&mut self, nodes: &[Node]) -> Result<()> {
        let Some((last, others)) = nodes.split_last() else { return Ok(()) };
        let mut exits = Vec::new();
        for node in others {
            let split = self.reserve();
            self.node(node)?;
            exits.push(self.reserve());
            self.instructions[split] = Instruction::Split(split + 1, self.end());
        }
        self.node(last)?;
        for exit in exits {
            self.instructions[exit] = Instruction::Jump(self.end());
        }
        Ok(())
    }

    fn repeat(&mut self, node: &Node, bounds: Bounds) -> Result<()> {
        (0..bounds.least).try_for_each(|_| self.node(node))?;
        let mut splits = Vec::new();
        if let Some(most) = bounds.most {
            for _ in bounds.least..most {
                splits.push(self.reserve());
                self.node(node)?;
            }
        } else {
            let slot = self.slots;
            self.slots += 1;
            let address = self.reserve();
            splits.push(address);
            self.add(Instruction::Save(slot));
            self.node(node)?;
            self.add(Instruction::Again { address, slot });
        }
        for split in splits {
            let (first, second) = if bounds.is_lazy { (self.end(), split + 1) } else { (split + 1, self.end()) };
            self.instructions[split] = Instruction::Split(first, second);
        }
        Ok(())
    }
}
