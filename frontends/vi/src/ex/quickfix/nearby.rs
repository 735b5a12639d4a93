//! `:cabove`, `:cbelow`, `:cbefore` and `:cafter`: the entries of the current buffer, from the cursor.

use super::{filled_list, moving, stack_for};
use crate::ex::Call;
use crate::{Result, Vi, fail};

pub(in crate::ex) fn go(vi: &Vi, call: &Call) -> Result<()> {
    let stack = stack_for(vi, call);
    let buffer = vi.buffer();
    if vi.windows_showing(&buffer).iter().all(|it| it.location_stack().current().is_none()) && stack.is_local() {
        fail!("E42: No Errors");
    }
    let by_lines = matches!(call.action(), "above" | "below");
    let place = |line: usize, column: usize| (line, if by_lines { 0 } else { column.max(1) });
    let entries = filled_list(&stack)?.read(vi, 0..usize::MAX)?;
    let own = entries.iter().enumerate().filter(|(_, entry)| entry.is_valid && entry.buffer == Some(buffer.id));
    let mut stops: Vec<_> = own.map(|(index, entry)| (place(entry.line, entry.column), index)).collect();
    if stops.is_empty() {
        fail!("E42: No Errors");
    }
    stops.sort_unstable();
    if by_lines {
        stops.dedup_by_key(|(place, _)| *place);
    }
    let here = place(vi.cursor().line + 1, vi.cursor().col + 1);
    let count = call.last.max(1);
    let found = match call.action() {
        "below" | "after" => stops.iter().filter(|(place, _)| *place > here).take(count).last(),
        _ => stops.iter().rev().filter(|(place, _)| *place < here).take(count).last(),
    };
    let Some((_, index)) = found else { fail!("E553: No more items") };
    moving::jump(vi, &stack, *index, call.bang)
}
