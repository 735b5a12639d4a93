//! The text between two positions, as a selection would have it.

use super::{Unit, read_position};
use crate::buffer::Row;
use crate::functions::{Arguments, empty_list};
use crate::normal::{MAX_COLUMN, VirtualPos};
use crate::operators::{Cut, Region};
use crate::{Dict, Lines, Opt, Pos, Result, Shape, Value, Vi, fail, registers};

/// Calls `describe` in the buffer that the arguments name, with their region.
fn with_region(vi: &Vi, arguments: Arguments, describe: impl Fn(&Region, &Dict) -> Result<Value>) -> Result<Value> {
    for index in [0, 1] {
        if !matches!(arguments[index], Value::List(_)) {
            fail!("E1211: List required for argument {}", index + 1);
        }
    }
    let options = match arguments.get(2) {
        Some(Value::Dict(options)) => options.clone(),
        Some(_) => fail!("E1206: Dictionary required for argument 3"),
        None => Dict::default(),
    };
    let [Some(first), Some(second)] =
        [read_position(vi, &arguments[0], true, Unit::Byte)?, read_position(vi, &arguments[1], true, Unit::Byte)?]
    else {
        return Ok(empty_list());
    };
    let code = options.get("type").map_or(Ok("v".into()), |code| code.string())?;
    let parsed = registers::parse_type(&code).filter(|_| code.starts_with(['v', 'V', '\x16']));
    let Some(((shape, width), "")) = parsed.filter(|((_, width), _)| *width > 0 || code.len() == 1) else {
        fail!("E475: Invalid value for argument type: {code}");
    };
    let is_exclusive = match options.get("exclusive") {
        Some(flag) => flag.is_true()?,
        None => &*vi.string(Opt::Selection) == "exclusive",
    };
    let numbers = [&first, &second].map(|it| if it.buffer == 0 { vi.buffer().number } else { it.buffer });
    if numbers[0] != numbers[1] {
        return Ok(empty_list());
    }
    let Some(buffer) = vi.editor.buffer(numbers[0]) else { fail!("E681: Buffer is not loaded") };
    let is_virtual = vi.window().is_virtual();
    vi.in_buffer(&buffer, || {
        let lines = vi.lines();
        let mut ends = [VirtualPos::default(); 2];
        for (end, given) in ends.iter_mut().zip([&first, &second]) {
            let pos = checked(&lines, given.line, given.col)?;
            let has_offset = is_virtual && lines.is_empty_space(pos);
            *end = VirtualPos { pos, offset: if has_offset { given.offset } else { 0 } };
        }
        ends.sort_unstable();
        let mut region = Region { shape, ..Region::between(ends, is_virtual) };
        match shape {
            Shape::Lines => {}
            Shape::Block => {
                let columns = region.corner_columns(&buffer, is_exclusive);
                let right = if width > 0 { columns.start + width } else { columns.end };
                region = region.into_block(&buffer, columns.start..right);
            }
            Shape::Chars if !is_exclusive || ends[0] == ends[1] => region = region.including_end(&buffer),
            Shape::Chars if ends[1] == Pos::new(region.end.line, 0).into() => {
                region.end = lines.end_of(region.end.line - 1);
            }
            Shape::Chars => {}
        }
        describe(&region, &options)
    })
}

/// Both count from 1.
fn checked(lines: &Lines, line: usize, col: usize) -> Result<Pos> {
    if !(1..=lines.count()).contains(&line) {
        fail!("E966: Invalid line number: {line}");
    } else if col != MAX_COLUMN && !(1..=lines.len(line - 1) + 1).contains(&col) {
        fail!("E964: Invalid column number: {col}");
    }
    Ok(lines.clamp(Pos::new(line - 1, col - 1)))
}

pub(super) fn text(vi: &Vi, arguments: Arguments) -> Result<Value> {
    with_region(vi, arguments, |region, _| {
        let text = vi.text_of_region(&vi.lines(), region)?;
        Ok(registers::Register { text, shape: region.shape, width: 0 }.lines_value())
    })
}

/// The first and the last byte that a region has of a line, from 1, each with its offset.
fn ends_in_row(vi: &Vi, region: &Region, row: &Row) -> [(usize, usize); 2] {
    if region.shape == Shape::Block {
        let Cut { left, right, outer, .. } = Cut::of(&row.text, &region.columns, vi.text_metrics());
        let is_short = right.is_past_end() && (region.is_virtual || left.is_past_end());
        let last = if is_short || right.split_len > 0 { (right.col + 1, right.before) } else { (outer.end, 0) };
        return [(left.col + 1, left.before), last];
    }
    let part = region.part(row, vi.text_metrics());
    let offset = |index: usize| match region.shape == Shape::Chars && row.line == region.ends()[index].pos.line {
        true => region.offsets[index],
        false => 0,
    };
    let takes_break = region.shape == Shape::Lines || row.line < region.end.line || part.is_empty();
    let last = match offset(1) {
        0 => (part.end + usize::from(takes_break), 0),
        cells => (part.end + 1, cells),
    };
    [(part.start + 1, offset(0)), last]
}

pub(super) fn positions(vi: &Vi, arguments: Arguments) -> Result<Value> {
    with_region(vi, arguments, |region, options| {
        let passes_end = options.get("eol").map_or(Ok(false), |flag| flag.is_true())?;
        let lines = vi.lines();
        let number = vi.buffer().number as usize;
        let describe = |row: Row| {
            vi.yield_point()?;
            let len = row.text.len();
            let ends = match ends_in_row(vi, region, &row) {
                ends if passes_end => ends,
                [(first, _), _] if first > len => [(0, 0); 2],
                [first, (last, _)] if last > len => [first, (len, 0)],
                ends => ends,
            };
            Ok(Value::from_iter(ends.map(|(col, offset)| Value::from_iter([number, row.line + 1, col, offset]))))
        };
        lines.rows(region.lines()).map(describe).collect()
    })
}
