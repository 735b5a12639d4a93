//! `:scriptnames` and `getscriptinfo()`.

use ropewalk_script::Origin;

use crate::ex::{Call, text_of};
use crate::messages::Kind;
use crate::{Dict, Result, Value, Vi, fail};

impl Vi<'_> {
    /// The line that `:verbose` adds to a listing, to say where something was defined.
    pub(crate) fn verbose_origin(&self, origin: &Origin) -> Option<String> {
        self.modifiers().verbose.filter(|level| *level > 0)?;
        let (_, path, _) = self.editor.globals.scripts().into_iter().find(|(id, ..)| Some(*id) == origin.id())?;
        Some(format!("\tLast set from {} line {}", text_of(&path), origin.line()))
    }

    /// As `getscriptinfo()`.
    pub(crate) fn script_info(&self, options: Dict) -> Result<Value> {
        let wanted = options.get("sid").map(|id| id.number()).transpose()?;
        if let Some(id @ ..=0) = wanted {
            fail!("E475: Invalid value for argument sid: {id}");
        }
        let mut found = Vec::new();
        for (id, path, variables) in self.editor.globals.scripts() {
            let name = Value::from(text_of(&path));
            let is_wanted = match (wanted, options.get("name")) {
                (Some(wanted), _) => wanted == id as i64,
                (None, Some(pattern)) => self.call_function(&"match".into(), &[name.clone(), pattern])?.number()? >= 0,
                (None, None) => true,
            };
            if !is_wanted {
                continue;
            }
            let mut fields = vec![
                ("name", name),
                ("sid", id.into()),
                ("version", Value::Number(1)),
                ("autoload", Value::Bool(false)),
            ];
            if wanted.is_some() {
                let prefix = format!("<SNR>{id}_");
                let names = self.editor.globals.function_names();
                fields.push(("functions", names.iter().map(|it| &**it).filter(|it| it.starts_with(&prefix)).collect()));
                fields.push(("variables", Value::dict(variables.entries())));
            }
            found.push(Value::dict(fields));
        }
        Ok(found.into_iter().collect())
    }
}

/// `:scriptnames`. With a script's number, it edits that.
pub(in crate::ex) fn list(vi: &Vi, call: &Call) -> Result<()> {
    let scripts = vi.editor.globals.scripts();
    if let Some(wanted) = call.count() {
        let Some((_, path, _)) = scripts.iter().find(|(id, ..)| *id == wanted) else { fail!("E474: Invalid argument") };
        return vi.edit_file(path);
    }
    scripts.iter().for_each(|(id, path, _)| vi.say(Kind::Echo, &format!("{id:3}: {}", text_of(path))));
    Ok(())
}
