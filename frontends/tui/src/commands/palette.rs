//! The command palette: our commands, the plugins', and the themes.

use ropewalk_plugin::protocol::{Argument, ArgumentType, PluginCommand};
use serde_json::{Value, json};

use super::{Action, COMMANDS};
use crate::app::{App, Awaited};
use crate::dialogs::Entry;
use crate::end::Flow;
use crate::protocol::Outcome;

enum Item {
    Ours(Action),
    Plugin(String, PluginCommand),
    Theme(String),
}

impl App {
    pub(crate) fn show_palette(&mut self) -> Flow {
        let ours = COMMANDS
            .iter()
            .map(|&(title, keys, action)| (Entry::new(title, keys.replace(' ', ", ")), Item::Ours(action)));
        let plugins = self.documents[self.current].commands.iter().flat_map(|(plugin, commands)| {
            commands
                .iter()
                // Those that stand for questions are among ours, with their keys.
                .filter(|command| COMMANDS.iter().all(|(title, ..)| *title != command.title))
                .map(move |command| (Entry::new(&command.title, plugin), Item::Plugin(plugin.clone(), command.clone())))
        });
        let themes =
            self.themes.iter().map(|name| (Entry::new(format!("Theme: {name}"), ""), Item::Theme(name.clone())));
        let (entries, mut items): (Vec<_>, Vec<_>) = ours.chain(plugins).chain(themes).unzip();
        match self.pick("Command:", &entries)?.map(|index| items.swap_remove(index)) {
            Some(Item::Ours(action)) => action.run(self)?,
            Some(Item::Plugin(plugin, command)) => self.run_plugin_command(&plugin, command)?,
            Some(Item::Theme(name)) => self.link.notify("set_theme", json!({"theme_name": name})),
            None => {}
        }
        Ok(())
    }

    pub(crate) fn choose_language(&mut self) -> Flow {
        let entries: Vec<_> = self.languages.iter().map(|name| Entry::new(name, "")).collect();
        if let Some(index) = self.pick("Language:", &entries)? {
            self.on_view("set_language", json!({"language_id": entries[index].title}))?;
        }
        Ok(())
    }

    fn run_plugin_command(&mut self, plugin: &str, command: PluginCommand) -> Flow {
        let mut call = command.rpc_cmd;
        let view = self.document().view;
        if let Value::Object(params) = &mut call.params {
            params.insert("view".into(), json!(view));
            for argument in &command.args {
                let Some(value) = self.ask_for(argument)? else { return Ok(()) };
                params.insert(argument.key.clone(), value);
            }
        }
        let params = json!({"command": "plugin_rpc", "view_id": view, "receiver": plugin, "rpc": call});
        self.awaited.insert(self.link.request("plugin", params), Awaited::PluginCommand);
        Ok(())
    }

    /// A plugin's result may be any JSON.
    pub(crate) fn take_command_result(&mut self, outcome: Outcome<Value>) {
        match outcome {
            Ok(Value::Null) => {}
            Ok(Value::String(text)) => self.say(text),
            Ok(other) => self.say(other.to_string()),
            Err(refusal) => self.show_refusal(refusal),
        }
    }

    fn ask_for(&mut self, argument: &Argument) -> Flow<Option<Value>> {
        let title = &argument.title;
        let (kind, parse): (_, fn(&str) -> Option<Value>) = match argument.arg_type {
            ArgumentType::Bool => {
                return Ok(self.choose(title, &[("Y", "yes"), ("N", "no")])?.map(|key| json!(key == "Y")));
            }
            ArgumentType::Choice => {
                let entries: Vec<_> = argument.options.iter().map(|option| Entry::new(&option.title, "")).collect();
                return Ok(self
                    .pick(&format!("{title}:"), &entries)?
                    .map(|index| argument.options[index].value.clone()));
            }
            ArgumentType::Number => (" (a number)", |text| text.trim().parse().ok().map(Value::Number)),
            ArgumentType::Int => (" (a whole number)", |text| text.trim().parse::<i64>().ok().map(Value::from)),
            ArgumentType::PosInt => {
                (" (a whole number from 0)", |text| text.trim().parse::<u64>().ok().map(Value::from))
            }
            _ => ("", |text| Some(text.into())),
        };
        loop {
            match self.prompt(&format!("{title}{kind}:"))?.map(|text| parse(&text)) {
                Some(None) => {}
                answer => return Ok(answer.flatten()),
            }
        }
    }
}
