//! Ex commands as dictionaries.

use ropewalk_vi::Dict;

use super::{Answer, Call, Failure};
use crate::codec::{Options, Text};

const KEYS: [&str; 11] = ["cmd", "range", "count", "reg", "bang", "args", "magic", "mods", "nargs", "addr", "nextcmd"];

api!(
    #[api(since = 10)]
    fn nvim_parse_cmd(call: &Call, str: Text, opts: Options) -> Answer<Dict> {
        opts.allow(&[])?;
        if str.contains('\n') {
            invalid!("Invalid 'str': cannot contain newlines");
        }
        call.parse_command(&str).map_err(|error| Failure::exception(format!("Parsing command-line: {error}")))
    }

    /// `magic.bar` changes nothing: a bar in an argument starts another command only after an expression or a `:substitute`.
    #[api(since = 10)]
    fn nvim_cmd(call: &Call, cmd: Options, opts: Options) -> Answer<String> {
        cmd.allow(&KEYS)?;
        opts.allow(&["output"])?;
        let line = call.write_command(&cmd.0).map_err(|error| Failure::validation(error.to_string()))?;
        let run = || call.sparing_typist(|| call.execute(&line));
        let output = if opts.flag("output")? { call.capture(run)? } else { run().map(|()| String::new())? };
        Ok(output.strip_prefix('\n').unwrap_or(&output).into())
    }
);
