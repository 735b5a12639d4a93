//! The dictionary of options that most functions take last.

use std::rc::Rc;
use std::time::Duration;

use ropewalk_vi::{Dict, Error, Result, Value, Vi, fail};

use super::{Call, invalid};
use crate::channel::{Channel, Mode};

/// Those that `ch_setoptions()` can change. A write never blocks, so `noblock` has nothing to do.
pub(super) const OF_A_CHANNEL: &str = "mode in_mode out_mode err_mode callback out_cb err_cb close_cb drop timeout \
    out_timeout err_timeout noblock";

pub(super) struct Options<'a> {
    vi: &'a Vi<'a>,
    dict: Dict,
}

impl<'a> Call<'a> {
    /// `known` has lists of names, with spaces between them.
    pub(super) fn options(&self, index: usize, known: &[&str]) -> Result<Options<'a>> {
        let dict = self.arguments.get(index).map_or_else(|| Ok(Dict::default()), Value::as_dict)?;
        let is_known = |key: &str| known.iter().flat_map(|names| names.split(' ')).any(|name| name == key);
        match dict.entries().into_iter().find(|(key, _)| !is_known(key)) {
            Some((key, _)) => Err(invalid(key)),
            None => Ok(Options { vi: self.vi, dict }),
        }
    }
}

impl Options<'_> {
    pub(super) fn get(&self, name: &str) -> Option<Value> {
        self.dict.get(name)
    }

    pub(super) fn number(&self, name: &str) -> Result<Option<i64>> {
        self.get(name).map(|value| value.number()).transpose()
    }

    pub(super) fn string(&self, name: &str) -> Result<Option<Rc<str>>> {
        self.get(name).map(|value| value.string()).transpose()
    }

    pub(super) fn duration(&self, name: &str) -> Result<Option<Duration>> {
        Ok(self.number(name)?.map(|milliseconds| Duration::from_millis(milliseconds.clamp(0, u32::MAX.into()) as u64)))
    }

    pub(super) fn choice(&self, name: &str, choices: &[&'static str]) -> Result<Option<&'static str>> {
        let Some(given) = self.string(name)? else { return Ok(None) };
        let found = choices.iter().find(|choice| **choice == &*given).copied();
        found.map(Some).ok_or_else(|| Error::new(format!("E475: Invalid value for argument {name}: {given:.200}")))
    }

    /// Which of the outputs is meant.
    pub(super) fn part(&self, channel: &Channel) -> Result<Option<usize>> {
        let part = self.choice("part", &["out", "err"])?;
        Ok(part.map(|part| usize::from(part == "err" && channel.job().is_some())))
    }

    fn mode(&self, name: &str) -> Result<Option<Mode>> {
        let named =
            |given: Rc<str>| Mode::NAMES.iter().find(|(name, _)| **name == *given).ok_or_else(|| invalid(given));
        Ok(self.string(name)?.map(named).transpose()?.map(|(_, mode)| *mode))
    }

    /// `Some(None)` takes a callback away.
    pub(super) fn callback(&self, name: &str) -> Result<Option<Option<Value>>> {
        Ok(Some(match self.get(name) {
            None => return Ok(None),
            Some(Value::Number(0)) => None,
            Some(Value::String(name)) if name.is_empty() => None,
            // A name such as `s:Handle` has its meaning only here. Any other may be defined later.
            Some(name @ Value::String(_)) => {
                Some(self.vi.call_function(&"function".into(), std::slice::from_ref(&name)).unwrap_or(name))
            }
            Some(reference @ Value::Func(_)) => Some(reference),
            Some(_) => fail!("E921: Invalid callback argument"),
        }))
    }

    /// Checks those [`OF_A_CHANNEL`] before anything is opened or changed, and returns what sets them.
    pub(super) fn settings(&self) -> Result<impl FnOnce(&Channel) + use<>> {
        let (mode, timeout) = (self.mode("mode")?, self.duration("timeout")?);
        let of_output = |part: &str| -> Result<_> {
            let (mode, timeout) =
                (self.mode(&format!("{part}_mode"))?.or(mode), self.duration(&format!("{part}_timeout"))?.or(timeout));
            Ok((mode, timeout, self.callback(&format!("{part}_cb"))?))
        };
        let (outputs, input_mode) = ([of_output("out")?, of_output("err")?], self.mode("in_mode")?.or(mode));
        let callbacks = [self.callback("callback")?, self.callback("close_cb")?];
        let drops = self.choice("drop", &["auto", "never"])?;
        Ok(move |channel: &Channel| {
            for (output, (mode, timeout, callback)) in channel.outputs.iter().zip(outputs) {
                let mut output = output.borrow_mut();
                mode.inspect(|mode| output.set_mode(*mode));
                output.timeout = timeout.unwrap_or(output.timeout);
                output.callback = callback.unwrap_or(output.callback.take());
            }
            for (slot, callback) in [&channel.callback, &channel.close_callback].into_iter().zip(callbacks) {
                callback.map(|callback| slot.replace(callback));
            }
            input_mode.inspect(|mode| channel.input_mode.set(*mode));
            timeout.inspect(|timeout| channel.input_timeout.set(*timeout));
            drops.inspect(|drops| channel.never_drops.set(*drops == "never"));
        })
    }
}
