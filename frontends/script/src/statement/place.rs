//! What can be assigned to, removed or locked.

use std::ops::Range;
use std::rc::Rc;

use crate::expression::{Arithmetic, Expr, Parser, Suffix, missing_key};
use crate::memory::Charge;
use crate::{Blob, Dict, Host, List, Result, Value, fail, variables};

/// As it is written.
pub(crate) struct Place {
    /// A variable, an option, a register or an environment variable.
    pub(super) root: Expr,
    subscripts: Vec<Suffix>,
    pub(super) text: String,
}

/// With its subscripts evaluated. No script runs between finding a slot and using it, so its indices hold.
pub(super) enum Slot {
    Root,
    Entry(Dict, Rc<str>),
    Item(List, usize),
    /// The last index may lie beyond the list.
    Items(List, usize, Option<usize>),
    /// The index may be that of a byte to append.
    Byte(Blob, usize),
    Bytes(Blob, Range<usize>),
}

impl Place {
    pub(crate) fn parse(parser: &mut Parser) -> Result<Self> {
        let first = parser.peek();
        let start = parser.rest;
        let mut subscripts = Vec::new();
        let root = if matches!(first, Some('&' | '$' | '@')) {
            parser.setting()?
        } else {
            let name = parser.name()?.filter(|_| !start.starts_with(|c: char| c.is_ascii_digit()));
            let Some(name) = name else { fail!("E475: Invalid argument: {start}") };
            while let Some(subscript) = parser.subscript(true)? {
                subscripts.push(subscript);
            }
            Expr::Variable(name)
        };
        Ok(Self { root, subscripts, text: parser.since(start).into() })
    }

    pub(super) fn slot(&self, host: &dyn Host) -> Result<Slot> {
        let mut slot = Slot::Root;
        for subscript in &self.subscripts {
            let container = self.read(host, &slot)?;
            let number = |index: &Option<Expr>| index.as_ref().map(|index| index.evaluate(host)?.number()).transpose();
            slot = match (container, subscript) {
                _ if matches!(slot, Slot::Items(..) | Slot::Bytes(..)) => fail!("E708: [:] must come last"),
                (Value::Dict(dict), Suffix::Member(key)) => Slot::Entry(dict, key.clone()),
                (Value::Dict(dict), Suffix::Index(key)) => Slot::Entry(dict, key.evaluate(host)?.string()?),
                (Value::Dict(_), _) => fail!("E719: Cannot slice a Dictionary"),
                (Value::List(list), Suffix::Index(index)) => {
                    let index = list.existing(index.evaluate(host)?.number()?)?;
                    Slot::Item(list, index)
                }
                (Value::List(list), Suffix::Slice(first, last)) => items(list, number(first)?, number(last)?)?,
                (Value::Blob(blob), Suffix::Index(index)) => {
                    let index = index.evaluate(host)?.number()?;
                    let index = if index == blob.len() as i64 { blob.len() } else { blob.existing(index)? };
                    Slot::Byte(blob, index)
                }
                (Value::Blob(blob), Suffix::Slice(first, last)) => bytes(blob, number(first)?, number(last)?)?,
                (_, Suffix::Member(_)) => fail!("E1203: Dot can only be used on a dictionary: {}", self.text),
                _ => fail!("E689: Can only index a List, Dictionary or Blob"),
            };
        }
        Ok(slot)
    }

    pub(super) fn read(&self, host: &dyn Host, slot: &Slot) -> Result<Value> {
        match slot {
            Slot::Root => self.root.evaluate(host),
            Slot::Entry(dict, key) => dict.get(key).ok_or_else(|| missing_key(key)),
            Slot::Item(list, index) => Ok(list.get(*index).unwrap_or_default()),
            Slot::Items(list, first, last) => Ok(list.items()[existing(list, *first, *last)].iter().cloned().collect()),
            Slot::Byte(blob, index) => {
                let index = blob.existing(*index as i64)?;
                Ok(Value::Number(blob.bytes()[index].into()))
            }
            Slot::Bytes(blob, range) => Blob::new(blob.bytes()[range.clone()].to_vec()).map(Value::Blob),
        }
    }

    pub(crate) fn value(&self, host: &dyn Host) -> Result<Value> {
        self.read(host, &self.slot(host)?)
    }

    /// The same, if it exists without autoloading.
    pub(crate) fn existing_value(&self, host: &dyn Host) -> Option<Value> {
        if let Expr::Variable(name) = &self.root {
            variables::variable(host, &name.resolve(host).ok()?)?;
        }
        self.value(host).ok()
    }

    pub(super) fn assign(&self, host: &dyn Host, operator: Option<Arithmetic>, value: Value) -> Result<()> {
        self.check_allowed(host)?;
        let charge = Charge::for_value(&value)?;
        let slot = self.slot(host)?;
        drop(charge);
        let value = match operator {
            Some(operator) if !matches!(slot, Slot::Items(..)) => {
                self.combined(&self.read(host, &slot)?, operator, &value)?
            }
            _ => value,
        };
        match (slot, &self.root) {
            (Slot::Entry(dict, key), _) if let Some(scope) = variables::scope_of(host, &dict) => {
                variables::set(host, &format!("{scope}:{key}"), value)
            }
            (Slot::Entry(dict, key), _) => dict.watched(host, &key, || dict.assign(&key, value, &self.text)),
            (Slot::Item(list, index), _) => {
                list.check_items_unlocked(index..index + 1, &self.text)?;
                list.set(index, value)
            }
            (Slot::Byte(blob, index), _) => {
                blob.check_unlocked(&self.text)?;
                blob.splice(index..blob.len().min(index + 1), &[value.byte()?]).map(drop)
            }
            (Slot::Bytes(blob, range), _) => {
                blob.check_unlocked(&self.text)?;
                let Value::Blob(new) = value else { fail!("E709: [:] requires a List or Blob value") };
                let new = new.bytes().clone();
                if new.len() != range.len() {
                    fail!("E972: Blob value does not have the right number of bytes");
                }
                blob.splice(range, &new).map(drop)
            }
            (Slot::Items(list, first, last), _) => self.assign_items(&list, first, last, operator, &value),
            (Slot::Root, Expr::Variable(name)) => variables::set(host, &name.resolve(host)?, value),
            (Slot::Root, Expr::Option(name)) => host.set_option(name, value),
            (Slot::Root, Expr::Register(name)) => host.set_register(*name, &value.string()?),
            (Slot::Root, _) => {
                host.globals().set_environment_variable(&self.text[1..], Some(value.string()?.to_string()))
            }
        }
    }

    /// Under `:sandbox`, only variables may change.
    fn check_allowed(&self, host: &dyn Host) -> Result<()> {
        if matches!(self.root, Expr::Variable(_)) { Ok(()) } else { host.check_unsandboxed() }
    }

    /// The result of `+=` or its kin. A list or a blob is extended in place.
    fn combined(&self, old: &Value, operator: Arithmetic, value: &Value) -> Result<Value> {
        use Value::{Float, Number, String};
        let joins = operator == Arithmetic::Concatenate;
        let fits = match (old, value) {
            (Value::List(list), Value::List(more)) if operator == Arithmetic::Add => {
                list.check_unlocked(&self.text)?;
                list.splice(list.len()..list.len(), more.to_vec())?;
                return Ok(old.clone());
            }
            (Value::Blob(blob), Value::Blob(more)) if operator == Arithmetic::Add => {
                blob.check_unlocked(&self.text)?;
                let more = more.bytes().clone();
                blob.splice(blob.len()..blob.len(), &more)?;
                return Ok(old.clone());
            }
            _ if old.is_locked() => fail!("E741: Value is locked: {}", self.text),
            _ if !matches!(self.root, Expr::Variable(_)) => joins == matches!(old, String(_)),
            (Number(_) | String(_), Number(_) | String(_)) => true,
            (Number(_) | String(_) | Float(_), Number(_) | String(_) | Float(_)) => {
                !joins && operator != Arithmetic::Remainder
            }
            _ => false,
        };
        if !fits {
            fail!("E734: Wrong variable type for {}=", operator.symbol());
        }
        operator.apply(old, value)
    }

    fn assign_items(
        &self,
        list: &List,
        first: usize,
        last: Option<usize>,
        operator: Option<Arithmetic>,
        value: &Value,
    ) -> Result<()> {
        let Value::List(new) = value else { fail!("E709: [:] requires a List or Blob value") };
        let end = first + new.len();
        list.check_items_unlocked(first..end, &self.text)?;
        if last.is_some_and(|last| end > last + 1) {
            fail!("E710: List value has more items than target");
        }
        if end < last.map_or(list.len(), |last| last + 1) {
            fail!("E711: List value has not enough items");
        }
        for (index, item) in (first..).zip(new.to_vec()) {
            match (list.get(index), operator) {
                (None, _) => list.push(item)?,
                (Some(_), None) => list.set(index, item)?,
                (Some(old), Some(operator)) => list.set(index, self.combined(&old, operator, &item)?)?,
            }
        }
        Ok(())
    }

    pub(super) fn remove(&self, host: &dyn Host, may_be_missing: bool) -> Result<()> {
        self.check_allowed(host)?;
        let (list, range) = match (self.slot(host)?, &self.root) {
            (Slot::Root, Expr::Variable(name)) => return variables::remove(host, &name.resolve(host)?, may_be_missing),
            (Slot::Root, Expr::Environment(name)) => return host.globals().set_environment_variable(name, None),
            (Slot::Root, _) => fail!("E488: Trailing characters"),
            (Slot::Byte(..) | Slot::Bytes(..), _) => fail!("E108: No such variable: \"{}\"", self.text),
            (Slot::Entry(dict, key), _) => {
                dict.check_unlocked(&self.text)?;
                return dict.watched(host, &key, || dict.remove(&key).map(drop).ok_or_else(|| missing_key(&key)));
            }
            (Slot::Item(list, index), _) => (list, index..index + 1),
            (Slot::Items(list, first, last), _) => (list.clone(), existing(&list, first, last)),
        };
        list.check_unlocked(&self.text)?;
        list.splice(range, Vec::new()).map(drop)
    }

    /// The dictionary or scope that has this place as a key.
    fn owner(&self, host: &dyn Host, slot: &Slot) -> Result<Option<(Dict, Rc<str>)>> {
        Ok(match (slot, &self.root) {
            (Slot::Entry(dict, key), _) => Some((dict.clone(), key.clone())),
            (Slot::Root, Expr::Variable(name)) => {
                variables::locate(host, &name.resolve(host)?).map(|(scope, key)| (scope, key.into()))
            }
            _ => None,
        })
    }

    pub(super) fn lock(&self, host: &dyn Host, locked: bool, depth: usize) -> Result<()> {
        let slot = self.slot(host)?;
        let items = match &slot {
            Slot::Item(list, index) => Some((list, *index..index + 1)),
            Slot::Items(list, first, last) => Some((list, existing(list, *first, *last))),
            _ => None,
        };
        if let Some((list, range)) = items {
            list.set_items_locked(range.clone(), locked);
            range.filter_map(|index| list.get(index)).for_each(|item| item.set_locked(locked, depth));
            return Ok(());
        }
        let Some((owner, key)) = self.owner(host, &slot)? else {
            fail!("E940: Cannot lock or unlock variable {}", self.text);
        };
        if let Ok(value) = self.read(host, &slot) {
            owner.set_locked(&key, locked);
            value.set_locked(locked, depth);
        }
        Ok(())
    }

    pub(crate) fn is_locked(&self, host: &dyn Host) -> Result<bool> {
        let slot = self.slot(host)?;
        let by_owner = match &slot {
            Slot::Item(list, index) => list.check_items_unlocked(*index..index + 1, "").is_err(),
            _ => self.owner(host, &slot)?.is_some_and(|(owner, key)| owner.is_locked(&key)),
        };
        Ok(self.read(host, &slot)?.is_locked() || by_owner)
    }
}

fn items(list: List, first: Option<i64>, last: Option<i64>) -> Result<Slot> {
    let first = list.existing(first.unwrap_or(0))?;
    let end = last.map(|last| usize::try_from(last).or_else(|_| list.existing(last))).transpose()?;
    if let Some(last) = end.filter(|&last| last < first) {
        fail!("E684: List index out of range: {last}");
    }
    Ok(Slot::Items(list, first, end))
}

fn bytes(blob: Blob, first: Option<i64>, last: Option<i64>) -> Result<Slot> {
    let first = first.map_or(Ok(0), |first| blob.existing(first))?;
    let end = last.map_or(Ok(blob.len()), |last| blob.existing(last).map(|last| last + 1))?;
    if end < first {
        fail!("E979: Blob index out of range: {}", end - 1);
    }
    Ok(Slot::Bytes(blob, first..end))
}

fn existing(list: &List, first: usize, last: Option<usize>) -> Range<usize> {
    first..last.map_or(list.len(), |last| list.len().min(last + 1))
}
