//! Ex commands, expressions and functions.

use ropewalk_rpc::msgpack::{Reader, Writer};
use ropewalk_vi::{Dict, Opt, Value};

use super::{Answer, Call, Failure};
use crate::codec::{Options, Text};

api!(
    #[api(since = 1, was = "vim_command")]
    fn nvim_command(call: &Call, command: Text) -> Answer<()> {
        call.session.messages.age();
        Ok(call.sparing_typist(|| call.execute(&command))?)
    }

    #[api(since = 1, deprecated = 7, was = "vim_command_output")]
    fn nvim_command_output(call: &Call, command: Text) -> Answer<String> {
        Ok(without_first_break(call.capture(|| call.sparing_typist(|| call.execute(&command)))?))
    }

    #[api(since = 7, deprecated = 11)]
    fn nvim_exec(call: &Call, src: Text, output: bool) -> Answer<String> {
        call.session.messages.age();
        let source = || call.sparing_typist(|| call.source(&src));
        let said = if output { call.capture(source) } else { source().map(|()| String::new()) };
        Ok(without_first_break(said?))
    }

    #[api(since = 11)]
    fn nvim_exec2(call: &Call, src: Text, opts: Options) -> Answer<Dict> {
        opts.allow(&["output"])?;
        let wants_output = opts.flag("output")?;
        let output = nvim_exec(call, src, wants_output)?;
        Ok(if wants_output { super::dict([("output", output.into())]) } else { Dict::default() })
    }

    #[api(since = 7)]
    fn nvim_exec_lua(call: &Call, code: Text, args: Vec<Value>) -> Answer<Value> {
        call.sparing_typist(|| call.lua()?.run(call, "=<nvim>", &code, &args)).map_err(Failure::plain)
    }

    /// The same as `nvim_exec_lua`. Neovide sends the text of an input method through it.
    #[api(since = 14)]
    fn nvim__exec_lua_fast(call: &Call, code: Text, args: Vec<Value>) -> Answer<Value> {
        nvim_exec_lua(call, code, args)
    }

    #[api(since = 3, deprecated = 7)]
    fn nvim_execute_lua(call: &Call, code: Text, args: Vec<Value>) -> Answer<Value> {
        nvim_exec_lua(call, code, args)
    }

    #[api(since = 1, was = "vim_eval")]
    fn nvim_eval(call: &Call, expr: Text) -> Answer<Value> {
        Ok(call.evaluate(&expr)?)
    }

    #[api(since = 1, was = "vim_call_function")]
    fn nvim_call_function(call: &Call, function: Text, args: Vec<Value>) -> Answer<Value> {
        Ok(call.call_function(&function.as_ref().into(), &args)?)
    }

    #[api(since = 4)]
    fn nvim_call_dict_function(call: &Call, dict: Value, function: Text, args: Vec<Value>) -> Answer<Value> {
        let (dict, function) = match dict {
            Value::Dict(_) => (dict, function.as_ref().into()),
            Value::String(expression) => {
                let Value::Dict(dict) = call.evaluate(&expression)? else { invalid!("dict not found") };
                let Some(found @ Value::Func(_)) = dict.get(&function) else { invalid!("Not found: {function:.100}") };
                (dict.into(), found)
            }
            _ => invalid!("dict argument type must be String or Dictionary"),
        };
        Ok(call.call_function(&"call".into(), &[function, args.into_iter().collect(), dict])?)
    }

    /// Other clients run only where one of the calls waits, as for a file or a peer.
    #[api(since = 1, deprecated = 12)]
    fn nvim_call_atomic(call: &Call, calls: Reader) -> Answer<Writer> {
        call.task.check_depth()?;
        let (mut calls, mut results, mut done, mut failed) = (calls, Writer::default(), 0, None);
        for index in 0..calls.array().unwrap_or(0) {
            let (Some(2), Some(name), Some(arguments)) = (calls.array(), calls.bytes(), calls.value()) else {
                invalid!("Items in calls array must be arrays of a name and its arguments");
            };
            let unknown = || Failure::exception(format!("Invalid method: {:.200}", String::from_utf8_lossy(name)));
            let mut result = Writer::default();
            match super::find(name).ok_or_else(unknown).and_then(|function| function.call(call, arguments, &mut result))
            {
                Ok(()) if results.0.len() > ropewalk_rpc::MAX_MESSAGE => invalid!("{}", ropewalk_rpc::TooLong),
                Ok(()) => (_, done) = (results.put(result), done + 1),
                Err(failure) => {
                    failed = Some(Writer::of((index, failure.kind, failure.message.as_str())));
                    break;
                }
            }
        }
        let mut out = Writer::default();
        out.array(2).array(done).put(results).put(failed);
        Ok(out)
    }

    #[api(since = 1, was = "vim_strwidth")]
    fn nvim_strwidth(call: &Call, text: Text) -> Answer<i64> {
        Ok(call.call_function(&"strwidth".into(), &[text.as_ref().into()])?.number()?)
    }

    #[api(since = 7)]
    fn nvim_get_runtime_file(call: &Call, name: Text, all: bool) -> Answer<Vec<String>> {
        let found = call.runtime_files(&name)?.into_iter().take(if all { usize::MAX } else { 1 });
        Ok(found.map(|path| path.to_string_lossy().into_owned()).collect())
    }

    #[api(since = 1, was = "vim_list_runtime_paths")]
    fn nvim_list_runtime_paths(call: &Call) -> Answer<Vec<String>> {
        Ok(call.string(Opt::RunTimePath).split(',').filter(|path| !path.is_empty()).map(String::from).collect())
    }
);

fn without_first_break(said: String) -> String {
    said.strip_prefix('\n').map(String::from).unwrap_or(said)
}
