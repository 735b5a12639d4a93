//! A GUI's copy of the screen, from either style of events.

use std::collections::HashMap;
use std::rc::Rc;

use serde_json::{Value, json};

/// Text and attributes.
type Cell = (String, Rc<Value>);

#[derive(Default)]
pub(crate) struct Grid {
    pub cells: Vec<Vec<Cell>>,
    pub cursor: (usize, usize),
    /// Every call so far, by the event's name.
    pub events: Vec<(String, Value)>,
    looks: HashMap<u64, Rc<Value>>,
    pen: Rc<Value>,
    region: [usize; 4],
}

fn blank() -> Cell {
    (" ".into(), Rc::new(json!({})))
}

impl Grid {
    pub(crate) fn rows(&self) -> Vec<String> {
        self.cells.iter().map(|row| row.iter().map(|cell| &*cell.0).collect::<String>().trim_end().into()).collect()
    }

    pub(crate) fn look(&self, row: usize, column: usize) -> &Value {
        &self.cells[row][column].1
    }

    pub(crate) fn calls(&self, name: &str) -> Vec<&Value> {
        self.events.iter().filter(|event| event.0 == name).map(|event| &event.1).collect()
    }

    pub(crate) fn last(&self, name: &str) -> &Value {
        self.calls(name).pop().unwrap_or(&Value::Null)
    }

    pub(super) fn draw(&mut self, batch: &Value) {
        for group in batch.as_array().unwrap() {
            for arguments in &group.as_array().unwrap()[1..] {
                self.apply(group[0].as_str().unwrap(), arguments);
                self.events.push((group[0].as_str().unwrap().into(), arguments.clone()));
            }
        }
        assert_eq!(self.events.last().unwrap().0, "flush");
    }

    fn apply(&mut self, name: &str, arguments: &Value) {
        let number =
            |index: usize| arguments[index + usize::from(name.starts_with("grid_"))].as_u64().unwrap() as usize;
        let (row, column) = self.cursor;
        match name {
            // Of the grids of `ext_multigrid`, only the events are kept.
            _ if name.starts_with("grid_") && arguments[0] != 1 => {}
            "resize" | "grid_resize" => {
                self.cells = vec![vec![("?".into(), Rc::default()); number(0)]; number(1)];
                self.region = [0, number(1), 0, number(0)];
            }
            "clear" | "grid_clear" => self.cells.iter_mut().for_each(|row| row.fill(blank())),
            "cursor_goto" | "grid_cursor_goto" => self.cursor = (number(0), number(1)),
            "highlight_set" => self.pen = Rc::new(arguments[0].clone()),
            "hl_attr_define" => drop(self.looks.insert(number(0) as u64, Rc::new(arguments[1].clone()))),
            "put" => {
                self.cells[row][column] = (arguments[0].as_str().unwrap().into(), self.pen.clone());
                self.cursor.1 += 1;
            }
            "eol_clear" => self.cells[row][column..self.region[3]].fill(blank()),
            "set_scroll_region" => self.region = [number(0), number(1) + 1, number(2), number(3) + 1],
            "scroll" => self.scroll(self.region, &arguments[0], blank()),
            "grid_scroll" => self.scroll([0, 1, 2, 3].map(number), &arguments[5], ("?".into(), Rc::default())),
            "grid_line" => {
                let mut places = self.cells[number(0)][number(1)..].iter_mut();
                for cell in arguments[3].as_array().unwrap() {
                    if let Some(look) = cell[1].as_u64() {
                        self.pen = if look == 0 { blank().1 } else { self.looks[&look].clone() };
                    }
                    for _ in 0..cell[2].as_u64().unwrap_or(1) {
                        *places.next().unwrap() = (cell[0].as_str().unwrap().into(), self.pen.clone());
                    }
                }
            }
            _ => {}
        }
    }

    fn scroll(&mut self, [top, bottom, left, right]: [usize; 4], distance: &Value, exposed: Cell) {
        let old = self.cells.clone();
        for row in top..bottom {
            match row
                .checked_add_signed(distance.as_i64().unwrap() as isize)
                .filter(|source| (top..bottom).contains(source))
            {
                Some(source) => self.cells[row][left..right].clone_from_slice(&old[source][left..right]),
                None => self.cells[row][left..right].fill(exposed.clone()),
            }
        }
    }
}
