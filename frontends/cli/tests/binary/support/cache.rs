//! A frontend's line cache, which is strict about what it is sent.

use serde_json::{Value, json};

#[derive(Debug, Default)]
pub(crate) struct Cache {
    /// `None` where the core has not sent the row.
    pub rows: Vec<Option<Value>>,
    pub pristine: bool,
    pub annotations: Value,
    pub last_ops: Value,
    pub updates: usize,
}

impl Cache {
    pub(crate) fn apply(&mut self, update: &Value) {
        let mut old = std::mem::take(&mut self.rows).into_iter();
        for op in update["ops"].as_array().unwrap() {
            let (n, first) = (op["n"].as_u64().unwrap() as usize, self.rows.len());
            let mut take = || {
                let rows: Vec<_> = old.by_ref().take(n).collect();
                assert_eq!(rows.len(), n, "{op} reaches past the end of the cache");
                rows
            };
            let lines = op["lines"].as_array().into_iter().flatten();
            match op["op"].as_str().unwrap() {
                "skip" => drop(take()),
                "invalidate" => self.rows.resize(first + n, None),
                "copy" => {
                    self.rows.extend(take().into_iter().map(|row| Some(row.expect("only valid rows are copied"))))
                }
                "ins" => self.rows.extend(lines.map(|line| {
                    let cursor = line.get("cursor").cloned().unwrap_or(json!([]));
                    Some(json!({"text": line["text"], "ln": line["ln"], "cursor": cursor, "styles": line["styles"]}))
                })),
                "update" => self.rows.extend(take().into_iter().zip(lines).map(|(row, line)| {
                    assert!(line["cursor"].is_array(), "an update op always has `cursor`");
                    let text = &row.unwrap()["text"];
                    Some(json!({"text": text, "ln": line["ln"], "cursor": line["cursor"], "styles": line["styles"]}))
                })),
                other => panic!("unknown op {other}"),
            }
            assert_eq!(self.rows.len() - first, if op["op"] == "skip" { 0 } else { n }, "{op} has the wrong `n`");
            if op["op"] == "copy" {
                self.renumber(first, op["ln"].as_u64().unwrap());
            }
        }
        self.updates += 1;
        self.pristine = update["pristine"].as_bool().unwrap();
        (self.annotations, self.last_ops) = (update["annotations"].clone(), update["ops"].clone());
    }

    fn renumber(&mut self, first: usize, mut line: u64) {
        for (index, row) in self.rows[first..].iter_mut().flatten().enumerate() {
            if !row["ln"].is_null() {
                line += u64::from(index > 0);
                row["ln"] = line.into();
            }
        }
    }

    pub(crate) fn row(&self, row: usize) -> &Value {
        self.rows[row].as_ref().unwrap_or_else(|| panic!("row {row} has not been sent"))
    }

    /// The text of each row that is held.
    pub(crate) fn texts(&self) -> Vec<&str> {
        self.rows.iter().flatten().map(|row| row["text"].as_str().unwrap()).collect()
    }

    /// The rows that are held, with a `|` at each cursor.
    pub(crate) fn marked(&self) -> String {
        let mark = |row: &Value| {
            let mut text = row["text"].as_str().unwrap().to_string();
            for cursor in row["cursor"].as_array().unwrap().iter().rev() {
                text.insert(cursor.as_u64().unwrap() as usize, '|');
            }
            text
        };
        self.rows.iter().flatten().map(mark).collect()
    }

    /// The ranges of the annotations of one type.
    pub(crate) fn ranges(&self, kind: &str) -> Value {
        let of_kind = self.annotations.as_array().unwrap().iter().filter(|annotation| annotation["type"] == kind);
        of_kind.flat_map(|annotation| annotation["ranges"].as_array().unwrap()).cloned().collect()
    }
}
