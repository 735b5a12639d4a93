//! Commands kept under a name, to be run again.

use std::collections::HashMap;
use std::rc::Rc;

use super::Command;
use crate::error::{Error, Result};

/// Playing a recording while making another copies it in, so without a limit lengths could double each time.
const LONGEST: usize = 100_000;

#[derive(Default)]
pub(crate) struct Recorder {
    kept: HashMap<String, Rc<[Rc<Command>]>>,
    running: Option<(String, Vec<Rc<Command>>)>,
}

impl Recorder {
    pub(crate) fn is_recording(&self) -> bool {
        self.running.is_some()
    }

    pub(crate) fn toggle(&mut self, name: Option<&str>) {
        match self.running.take() {
            None => self.running = name.map(|name| (name.into(), Vec::new())),
            Some((running, commands)) if name.is_none_or(|name| name == running) => {
                self.kept.insert(running, commands.into());
            }
            Some(_) => {}
        }
    }

    /// Adds a command to the recording that is running, if one is. One that gets too long is given up.
    pub(crate) fn note(&mut self, command: impl FnOnce() -> Rc<Command>) -> Result<()> {
        if self.running.take_if(|(_, commands)| commands.len() == LONGEST).is_some() {
            return Err(Error::Limit(format!("the recording passed the limit of {LONGEST} commands, and was dropped")));
        }
        if let Some((_, commands)) = &mut self.running {
            commands.push(command());
        }
        Ok(())
    }

    pub(crate) fn get(&self, name: &str) -> Result<Rc<[Rc<Command>]>> {
        self.kept.get(name).cloned().ok_or_else(|| Error::unknown("recording", name))
    }

    pub(crate) fn clear(&mut self, name: &str) {
        self.kept.remove(name);
    }
}
