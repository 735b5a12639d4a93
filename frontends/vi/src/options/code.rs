//! Options whose value is a function or an expression. They run later, outside the script that set them.

use super::Values;
use crate::{Opt, Result, Value, Vi, fail};

impl Opt {
    fn holds_function(self) -> bool {
        use Opt::*;
        matches!(self, CompleteFunc | FindFunc | OmniFunc | OperatorFunc | QuickfixTextFunc | TagFunc | ThesaurusFunc)
    }

    fn holds_expression(self) -> bool {
        use Opt::*;
        matches!(self, FoldExpr | FoldText | FormatExpr | IncludeExpr | IndentExpr)
    }
}

impl Vi<'_> {
    /// What to call for an option such as 'operatorfunc': a function's name, or a reference. `None` if it is empty.
    pub fn option_function(&self, option: Opt) -> Option<Value> {
        let text = self.string(option);
        (!text.is_empty()).then(|| self.applying(option, Values::function).unwrap_or(Value::String(text)))
    }

    /// Takes a value that is being set, and gives the one to store, with the function that it stands for. A lambda is
    /// made now, so that it has the variables around it, and `s:Name` gets its script's number.
    pub(super) fn bind_to_script(&self, option: Opt, value: Value) -> Result<(Value, Option<Value>)> {
        match &value {
            Value::Func(function) if option.holds_function() => Ok((function.name().into(), Some(value))),
            Value::String(text) if option.holds_function() && is_function_expression(text) => {
                let Ok(function @ Value::Func(_)) = self.evaluate(text) else {
                    fail!("E474: Invalid argument");
                };
                Ok((value, Some(function)))
            }
            Value::String(text) if option.holds_function() || option.holds_expression() => {
                let Some(name) = text.strip_prefix("s:").or_else(|| text.strip_prefix("<SID>")) else {
                    return Ok((value, None));
                };
                let prefix = self.evaluate("expand('<SID>')")?.string()?;
                Ok((format!("{prefix}{name}").into(), None))
            }
            _ => Ok((value, None)),
        }
    }
}

fn is_function_expression(text: &str) -> bool {
    ["{", "function(", "funcref("].iter().any(|start| text.starts_with(start))
}
