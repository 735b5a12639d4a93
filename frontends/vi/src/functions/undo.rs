//! The session's undo tree, as Vim describes it.

use std::collections::BTreeMap;

use ropewalk_core::direct::{Distance, UndoTree};

use super::buffers::within;
use super::{Builtin, empty_list};
use crate::{Result, Value, Vi, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("changenr", 0..=0, |vi, _| {
        Ok(vi.session.client.undo_state(vi.await_history()?, Distance::Steps(0)).into())
    }),
    Builtin("undotree", 0..=1, |vi, a| match a.get(0) {
        Some(which) => match within(vi, which, Value::Null, || describe(vi))? {
            Value::Null => fail!("E158: Invalid buffer name: {}", which.display()),
            tree => Ok(tree),
        },
        None => describe(vi),
    }),
];

fn describe(vi: &Vi) -> Result<Value> {
    let buffer = vi.await_history()?;
    let tree = vi.session.client.undo_tree(buffer);
    let time = tree.current.checked_sub(1).map_or(0, |index| tree.entries[index].time);
    let last_save = tree.saves.iter().rposition(|&saved| saved <= tree.current).map_or(0, |index| index + 1);
    Ok(Value::dict([
        ("seq_last", tree.entries.len().into()),
        ("seq_cur", tree.current.into()),
        ("time_cur", i64::from(time).into()),
        ("save_last", tree.saves.len().into()),
        ("save_cur", last_save.into()),
        ("synced", (!vi.has_open_undo_group(buffer)).into()),
        ("entries", entries(vi, &tree)?),
    ]))
}

/// The branch that redo follows, oldest first. The `alt` of an entry is the branch of its next sibling.
///
/// It is built from the newest state back, and not by recursion, since a tree may be a million steps deep.
fn entries(vi: &Vi, tree: &UndoTree) -> Result<Value> {
    let mut children = vec![Vec::new(); tree.entries.len() + 1];
    (1..).zip(&tree.entries).for_each(|(state, entry)| children[entry.parent].push(state));
    children.iter_mut().for_each(|siblings| siblings.sort_by_key(|&state: &usize| tree.entries[state - 1].is_redo));
    let next_redo = children[tree.current].last().filter(|&&state| tree.entries[state - 1].is_redo).copied();
    let tip = std::iter::successors(Some(0), |&state| children[state].last().copied()).last();
    let saves: BTreeMap<_, usize> = tree.saves.iter().copied().zip(1..).collect();
    // For each state, the rest of its branch, newest first.
    let mut rests = vec![Vec::new(); children.len()];
    let as_list = |branch: Vec<Value>| branch.into_iter().rev().collect::<Value>();
    for (parent, siblings) in children.iter().enumerate().rev() {
        vi.yield_point_at(parent)?;
        for &state in siblings {
            let other = Some(std::mem::take(&mut rests[parent])).filter(|branch| !branch.is_empty());
            let fields = [
                ("seq", Some(state.into())),
                ("time", Some(i64::from(tree.entries[state - 1].time).into())),
                ("newhead", (tip == Some(state)).then(|| 1_i64.into())),
                ("curhead", (next_redo == Some(state)).then(|| 1_i64.into())),
                ("save", saves.get(&state).map(|&number| number.into())),
                ("alt", other.map(as_list)),
            ];
            rests[parent] = std::mem::take(&mut rests[state]);
            rests[parent].push(Value::dict(fields.into_iter().filter_map(|(key, value)| Some((key, value?)))));
        }
    }
    Ok(rests.into_iter().next().map_or_else(empty_list, as_list))
}
