//! Loads `autoload/a/b.vim` at the first use of a function or a variable named `a#b#c`.

use crate::{Host, Result};

/// The path below `autoload/`, without its extension, of the script that should define a name.
pub(crate) fn script_for(name: &str) -> Option<String> {
    let (script, _) = name.strip_prefix("g:").unwrap_or(name).rsplit_once('#')?;
    (!script.is_empty() && !script.contains(['/', '.', '<', ':'])).then(|| script.replace('#', "/"))
}

/// A function that is still missing has its script read again, which may have been written since. A variable does not.
pub(crate) fn load(host: &dyn Host, name: &str, is_function: bool) -> Result<()> {
    let Some(script) = script_for(name) else { return Ok(()) };
    let path = format!("autoload/{script}.vim");
    if host.stack().running.is_sourcing(&path) {
        return Ok(());
    }
    let is_first = host.globals().autoloaded.borrow_mut().insert(script);
    if is_first || is_function { host.source_runtime(&path) } else { Ok(()) }
}
