//! `:filetype` and `:compiler`, and the scripts in `ftdetect/`, `ftplugin/`, `indent/` and `compiler/`.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::autocommands::Filter;
use crate::cell::RefCell;
use crate::ex::user::UserCommand;
use crate::ex::{Call, text_of, with};
use crate::messages::Kind;
use crate::options::Level;
use crate::{Error, Opt, Result, Vi, fail};

/// The group of the autocommands that `ftdetect/` defines.
const DETECTION_GROUP: &str = "filetypedetect";

#[derive(Default)]
pub(super) struct State {
    detection: Cell<Detection>,
    loads_plugins: Cell<bool>,
    loads_indents: Cell<bool>,
    /// Those of `ftdetect/` that have been run.
    detection_scripts: RefCell<BTreeSet<PathBuf>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Detection {
    /// The core's languages give file types, but `ftdetect/` is not read.
    #[default]
    BuiltIn,
    On,
    Off,
}

impl Vi<'_> {
    fn file_types(&self) -> &State {
        &self.editor.keys.runtime.file_types
    }

    pub(crate) fn detects_file_types(&self) -> bool {
        self.file_types().detection.get() != Detection::Off
    }

    /// Makes a buffer that gets a file type run its scripts in `ftplugin/` and `indent/`.
    pub fn enable_file_type_scripts(&self) {
        self.file_types().loads_plugins.set(true);
        self.file_types().loads_indents.set(true);
    }

    /// Reads `ftdetect/`, unless `:filetype off` has been given.
    pub fn start_detecting_file_types(&self) -> Result<()> {
        if self.detects_file_types() {
            self.file_types().detection.set(Detection::On);
        }
        self.load_detection_scripts()
    }

    /// Runs those that have not been run yet, if detection is on.
    pub(super) fn load_detection_scripts(&self) -> Result<()> {
        let state = self.file_types();
        if state.detection.get() != Detection::On {
            return Ok(());
        }
        let mut scripts = self.runtime_files("filetype.{vim,lua} ftdetect/*.{vim,lua}")?;
        scripts.retain(|path| state.detection_scripts.borrow_mut().insert(path.clone()));
        if scripts.is_empty() {
            return Ok(());
        }
        let group = self.editor.autocommands.create_group(DETECTION_GROUP, false);
        with(&self.session.ex.group, Some(group), || self.source_found(scripts, true).map(drop))
    }

    /// Whether the current buffer would run scripts on getting a file type.
    pub(crate) fn has_file_type_scripts(&self) -> bool {
        self.file_types().loads_plugins.get() || self.file_types().loads_indents.get()
    }

    /// Takes back what the scripts of the current buffer's last file type did, and runs those of the new one.
    pub(crate) fn load_file_type_scripts(&self, file_type: &str) -> Result<()> {
        let state = self.file_types();
        let mut outcome = Ok(());
        if state.loads_plugins.get() {
            let names = ["ftplugin/%.{vim,lua}", "ftplugin/%_*.{vim,lua}", "ftplugin/%/*.{vim,lua}"];
            outcome = self.replace_scripts("ftplugin", &names, file_type);
        }
        if state.loads_indents.get() {
            outcome = outcome.and(self.replace_scripts("indent", &["indent/%.{vim,lua}"], file_type));
        }
        outcome
    }

    /// `%` in `names` stands for each of the types in a name such as `c.doxygen`.
    fn replace_scripts(&self, kind: &str, names: &[&str], file_type: &str) -> Result<()> {
        let variables = self.buffer().variables.clone();
        let mut outcome = Ok(());
        if let Some(undo) = variables.remove(&format!("undo_{kind}")) {
            outcome = undo.string().and_then(|commands| self.execute(&commands));
            variables.remove(&format!("did_{kind}"));
        }
        for part in file_type.split('.').filter(|part| !part.is_empty()) {
            variables.remove(&format!("did_{kind}"));
            outcome = outcome.and(self.source_runtime(&names.join(" ").replace('%', part), true));
        }
        outcome
    }
}

/// `:filetype`
pub(in crate::ex) fn command(vi: &Vi, call: &Call) -> Result<()> {
    let state = vi.file_types();
    let words: Vec<_> = call.argument.split_whitespace().collect();
    let Some((verb, parts)) = words.split_last() else {
        let word = |is_on: bool| {
            if !is_on {
                "OFF"
            } else if vi.detects_file_types() {
                "ON"
            } else {
                "(on)"
            }
        };
        let detection = word(vi.detects_file_types());
        let [plugin, indent] = [&state.loads_plugins, &state.loads_indents].map(|part| word(part.get()));
        vi.say(Kind::Echo, &format!("filetype detection:{detection}  plugin:{plugin}  indent:{indent}"));
        return Ok(());
    };
    if !["on", "off", "detect"].contains(verb) || parts.iter().any(|part| !["plugin", "indent"].contains(part)) {
        fail!("E475: Invalid argument: {}", call.argument);
    }
    for part in parts {
        if *part == "plugin" { &state.loads_plugins } else { &state.loads_indents }.set(*verb != "off");
    }
    let group = || vi.editor.autocommands.group_named(DETECTION_GROUP);
    if *verb != "off" {
        state.detection.set(Detection::On);
        vi.load_detection_scripts()?;
    } else if parts.is_empty() {
        state.detection.set(Detection::Off);
        state.detection_scripts.take();
        if group().is_some() {
            vi.remove_autocommands(&Filter { group: Some(group()), ..Filter::default() })?;
        }
    }
    if *verb == "detect" {
        let buffer = vi.buffer();
        let did_set = with(&vi.local().did_filetype, false, || {
            let before = vi.string(Opt::FileType);
            if group().is_some() {
                vi.run_autocommands("BufReadPost", group(), None, &buffer)?;
            }
            Ok::<_, Error>(vi.string(Opt::FileType) != before)
        })?;
        let file_type = buffer.file_type();
        if !did_set && !file_type.is_empty() {
            vi.set_option_value(Opt::FileType, Level::Local, file_type.into())?;
        }
    }
    Ok(())
}

/// `:compiler`. With `!`, its options are set for all buffers.
pub(in crate::ex) fn compiler(vi: &Vi, call: &Call) -> Result<()> {
    if call.argument.is_empty() {
        vi.runtime_files("compiler/*.vim")?.iter().for_each(|path| vi.say(Kind::Echo, &text_of(path)));
        return Ok(());
    }
    let definition = if call.bang { "set <args>" } else { "setlocal <args>" };
    let setter = UserCommand {
        name: "CompilerSet".into(),
        definition: definition.into(),
        arguments: "*".into(),
        keeps_script: true,
        ..UserCommand::default()
    };
    vi.add_user_command(None, setter, true)?;
    let globals = &vi.editor.globals.global;
    let buffer = vi.buffer();
    let outer = globals.remove("current_compiler");
    buffer.variables.remove("current_compiler");
    let found = vi.runtime_files(&format!("compiler/{}.{{vim,lua}}", call.argument));
    let sourced = found.and_then(|paths| vi.source_found(paths, true));
    vi.remove_user_command(None, "CompilerSet");
    if let Some(name) = globals.get("current_compiler") {
        buffer.variables.set("current_compiler", name);
    }
    if !call.bang {
        globals.remove("current_compiler");
        outer.into_iter().for_each(|name| globals.set("current_compiler", name));
    }
    if !sourced? {
        fail!("E666: Compiler not supported: {}", call.argument);
    }
    Ok(())
}
