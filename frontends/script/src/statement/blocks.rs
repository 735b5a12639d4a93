//! Joins commands into `:if`, `:for`, `:while` and `:try` statements.

use super::reader::{Command, Reader};
use super::table::Clause;
use super::{Action, Block, Statement};
use crate::expression::Expr;
use crate::limits::BLOCKS;
use crate::{Error, Result, Value, fail};

impl<'a> Reader<'a> {
    /// Reads the rest of the statement that `command` starts.
    pub(super) fn statement(&mut self, command: Command) -> Statement {
        let Command { name, text, line, clause } = command;
        let in_loop = self.open.iter().any(|&open| open == "for" || open == "while");
        let action = match (name.unwrap_or_default(), clause) {
            (_, Clause::Whole(action)) => Ok(action),
            (name @ ("if" | "while" | "for" | "try"), clause) => self.nested(name, clause),
            ("break", _) if in_loop => Ok(Action::Break),
            ("continue", _) if in_loop => Ok(Action::Continue),
            (name, _) => Err(Error::new(format!("{}: {text}", misplaced(name)))),
        };
        Statement { name, line, action: action.unwrap_or_else(Action::invalid) }
    }

    fn nested(&mut self, name: &'static str, clause: Clause) -> Result<Action> {
        if self.open.len() >= BLOCKS {
            return Err(self.give_up(Error::new(format!("E579: :{name} nesting too deep: the limit is {BLOCKS}"))));
        }
        self.open.push(name);
        let outer_mistake = self.mistake.take();
        let action = match clause {
            Clause::Condition(condition) if name == "if" => self.branches(condition),
            Clause::Condition(condition) => self.block(&["endwhile"]).map(|(body, _)| Action::While(condition, body)),
            Clause::For(targets, list) => {
                self.block(&["endfor"]).map(|(body, _)| Action::For(Box::new((targets, list)), body))
            }
            _ => self.attempt(),
        };
        self.open.pop();
        std::mem::replace(&mut self.mistake, outer_mistake).map_or(action, Err)
    }

    /// The statements up to one of the commands named, the last of which closes the block, and that command.
    fn block(&mut self, ends: &[&str]) -> Result<(Block, Command<'a>)> {
        let mut block = Vec::new();
        while let Some(command) = self.command() {
            self.parser.count_part().map_err(|error| self.give_up(error))?;
            if command.name.is_some_and(|name| ends.contains(&name)) {
                if let Clause::Whole(Action::Evaluate(Expr::Invalid(error))) = &command.clause {
                    self.note_mistake(error.clone());
                }
                return Ok((block, command));
            }
            block.push(self.statement(command));
        }
        if let Some(reason) = &self.given_up {
            return Err(reason.clone());
        }
        self.unfinished = true;
        match ends.last().copied().unwrap_or_default() {
            "endif" => fail!("E171: Missing :endif"),
            "endtry" => fail!("E600: Missing :endtry"),
            end => fail!("E170: Missing :{end}"),
        }
    }

    fn note_mistake(&mut self, error: Error) {
        self.mistake.get_or_insert(error);
    }

    /// Passes over all that is left, so that no part of a block runs without its head.
    fn give_up(&mut self, reason: Error) -> Error {
        while self.next_line().is_some() {}
        self.given_up.insert(reason).clone()
    }

    fn branches(&mut self, mut condition: Expr) -> Result<Action> {
        let mut branches = Vec::new();
        let mut after_else = false;
        loop {
            let (body, end) = self.block(&["elseif", "else", "endif"])?;
            branches.push((condition, body));
            match end.name {
                Some("endif") => return Ok(Action::If(branches)),
                Some("else") if after_else => self.note_mistake(Error::new("E583: multiple :else").within("else")),
                _ if after_else => self.note_mistake(Error::new("E584: :elseif after :else").within("elseif")),
                name => after_else = name == Some("else"),
            }
            condition = if let Clause::Condition(next) = end.clause { next } else { Expr::Constant(Value::Number(1)) };
        }
    }

    fn attempt(&mut self) -> Result<Action> {
        const ENDS: &[&str] = &["catch", "finally", "endtry"];
        let (body, mut end) = self.block(ENDS)?;
        let mut catches = Vec::new();
        while end.name == Some("catch") {
            let pattern = if let Clause::Catch(pattern) = end.clause { pattern } else { String::new() };
            let handler;
            (handler, end) = self.block(ENDS)?;
            catches.push((pattern, handler));
        }
        let finally = if end.name == Some("finally") { self.block(&["endtry"])?.0 } else { Block::new() };
        Ok(Action::Try { body, catches, finally })
    }
}

fn misplaced(name: &str) -> &'static str {
    match name {
        "endif" => "E580: :endif without :if",
        "else" => "E581: :else without :if",
        "elseif" => "E582: :elseif without :if",
        "continue" => "E586: :continue without :while or :for",
        "break" => "E587: :break without :while or :for",
        "endwhile" => "E588: :endwhile without :while",
        "endfor" => "E588: :endfor without :for",
        "endtry" => "E602: :endtry without :try",
        "catch" => "E603: :catch without :try",
        _ => "E606: :finally without :try",
    }
}
