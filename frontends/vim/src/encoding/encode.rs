//! Writes what Vim writes.

use ropewalk_rpc::{MAX_MESSAGE, MAX_NESTING, TooLong};
use ropewalk_script::{Result, Unfolding, Value, fail};

use super::Dialect;

pub(crate) fn encode(value: &Value, dialect: Dialect) -> Result<String> {
    let mut writer = Writer { out: String::new(), dialect, open: Vec::new(), unfolding: Unfolding::default() };
    writer.value(value).map(|()| writer.out)
}

struct Writer {
    out: String,
    dialect: Dialect,
    /// The addresses of the containers that are being written.
    open: Vec<Option<usize>>,
    unfolding: Unfolding,
}

impl Writer {
    fn put(&mut self, text: &str) -> Result<()> {
        if self.out.len() + text.len() > MAX_MESSAGE {
            fail!("E342: Out of memory: {TooLong}");
        }
        self.out.push_str(text);
        Ok(())
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::Func(_) => fail!("E1161: Cannot json encode a func"),
            Value::Float(float) if self.dialect == Dialect::Exact => self.put(&serde_json::json!(float).to_string()),
            Value::Float(float) if float.is_nan() => self.put("NaN"),
            Value::Float(float) if float.is_infinite() => self.put(if *float < 0.0 { "-Infinity" } else { "Infinity" }),
            Value::Float(_) => self.put(&value.repr()),
            Value::String(text) => self.string(text),
            Value::List(list) => {
                self.container(value, ["[", "]"], || list.to_vec(), |writer, item| writer.value(&item))
            }
            Value::Dict(dict) => self.container(
                value,
                ["{", "}"],
                || dict.entries(),
                |writer, (key, item)| {
                    writer.key(&key)?;
                    writer.put(":")?;
                    writer.value(&item)
                },
            ),
            Value::Blob(blob) => self.put(&serde_json::json!(*blob.bytes()).to_string()),
            Value::Null => self.put("null"),
            Value::Bool(truth) => self.put(&truth.to_string()),
            Value::Number(number) => self.put(&number.to_string()),
        }
    }

    /// As in Vim, a container is written as empty where it lies within itself.
    fn container<T>(
        &mut self,
        container: &Value,
        [open, close]: [&str; 2],
        items: impl FnOnce() -> Vec<T>,
        write: impl Fn(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        if self.open.len() == MAX_NESTING {
            fail!("E724: The value nests deeper than the limit of {MAX_NESTING}");
        }
        self.put(open)?;
        if !self.open.contains(&container.address()) {
            self.unfolding.enter(container)?;
            self.open.push(container.address());
            for (index, item) in items().into_iter().enumerate() {
                self.put(if index > 0 { "," } else { "" })?;
                write(self, item)?;
            }
            self.open.pop();
        }
        self.put(close)
    }

    fn key(&mut self, key: &str) -> Result<()> {
        let is_bare = self.dialect == Dialect::Js
            && key.starts_with(|c: char| c.is_ascii_alphabetic())
            && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if is_bare { self.put(key) } else { self.string(key) }
    }

    fn string(&mut self, text: &str) -> Result<()> {
        self.put(&serde_json::Value::from(text).to_string())
    }
}
