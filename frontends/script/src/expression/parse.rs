//! The grammar of expressions.

use super::{Arithmetic, Comparison, Expr, Name, Operand, Suffix};
use crate::function::{Code, Definition, SNR_KEY, Signature};
use crate::limits::{NESTING, PARAMETERS, PARTS};
use crate::memory::PART;
use crate::text::{BLANKS, is_word, leading};
use crate::variables::SCOPES;
use crate::{Error, Host, Result, Value, fail};

pub(crate) struct Parser<'a> {
    pub(crate) host: &'a dyn Host,
    /// What is not yet read.
    pub(crate) rest: &'a str,
    /// From the start of the outermost expression, for messages.
    whole: &'a str,
    depth: usize,
    parts: usize,
    /// Right after a `.`, where `1.2` is two numbers.
    pub(super) after_dot: bool,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(host: &'a dyn Host, text: &'a str) -> Self {
        Self { host, rest: text, whole: text, depth: 0, parts: 0, after_dot: false }
    }

    /// Skips blanks, and shows what follows them.
    pub(crate) fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start_matches(BLANKS);
        self.rest.chars().next()
    }

    /// Skips blanks, and the token if it follows them.
    pub(crate) fn eat(&mut self, token: &str) -> bool {
        self.peek();
        self.eat_adjacent(token)
    }

    pub(crate) fn eat_adjacent(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    pub(crate) fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    pub(crate) fn take_while(&mut self, passes: impl Fn(char) -> bool) -> &'a str {
        self.take(leading(self.rest, passes).len())
    }

    /// What has been read since `start` was the rest.
    pub(crate) fn since(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.rest.len()]
    }

    /// About how many bytes the tree of all that has been read takes, without its names and strings.
    pub(crate) fn size(&self) -> usize {
        self.parts * PART
    }

    /// Counts a part of the tree, which takes far more memory than its text. Past the limit, the line is given up.
    pub(crate) fn count_part(&mut self) -> Result<()> {
        self.parts += 1;
        if self.parts > PARTS {
            self.rest = "";
            fail!("E342: Out of memory: a script is limited to {PARTS} commands and operands");
        }
        Ok(())
    }

    pub(crate) fn invalid(&self) -> Error {
        Error::new(format!("E15: Invalid expression: \"{}\"", self.whole))
    }

    pub(crate) fn expression(&mut self) -> Result<Expr> {
        if self.depth == 0 {
            self.peek();
            self.whole = self.rest;
        }
        if self.depth >= NESTING {
            fail!("E1169: Expression too recursive: the limit is {NESTING} levels");
        }
        self.depth += 1;
        let result = self.choice();
        self.depth -= 1;
        result
    }

    fn choice(&mut self) -> Result<Expr> {
        let mut branches = Vec::new();
        loop {
            let first =
                self.separated("||", Expr::Any, |parser| parser.separated("&&", Expr::All, Self::comparison))?;
            let first = if self.eat("??") { Expr::Fallback(Box::new((first, self.expression()?))) } else { first };
            if !self.eat("?") {
                return Ok(if branches.is_empty() { first } else { Expr::Choice(branches, Box::new(first)) });
            }
            branches.push((first, self.expression()?));
            if !self.eat(":") {
                fail!("E109: Missing ':' after '?'");
            }
        }
    }

    fn separated(
        &mut self,
        by: &str,
        join: fn(Vec<Expr>) -> Expr,
        part: fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let first = part(self)?;
        if !self.eat(by) {
            return Ok(first);
        }
        let mut parts = vec![first, part(self)?];
        while self.eat(by) {
            parts.push(part(self)?);
        }
        Ok(join(parts))
    }

    fn comparison(&mut self) -> Result<Expr> {
        let left = self.chain()?;
        self.peek();
        let Some((comparison, length)) = Comparison::starting(self.rest) else { return Ok(left) };
        self.take(length);
        Ok(Expr::Compare(Box::new((left, comparison, self.chain()?))))
    }

    fn chain(&mut self) -> Result<Expr> {
        let first = self.operand()?;
        let mut others = Vec::new();
        while let Some((operator, length)) = self.peek().and_then(|_| Arithmetic::starting(self.rest)) {
            self.take(length);
            self.after_dot = operator == Arithmetic::Concatenate;
            others.push((operator, self.operand()?));
        }
        let bare = others.is_empty() && first.signs.is_empty() && first.suffixes.is_empty();
        Ok(if bare { first.atom } else { Expr::Chain(Box::new(first), others) })
    }

    pub(crate) fn operand(&mut self) -> Result<Operand> {
        let mut signs = Vec::new();
        while matches!(self.peek(), Some('!' | '-' | '+')) {
            signs.extend(self.take(1).bytes());
        }
        let is_number = self.rest.starts_with(|c: char| c.is_ascii_digit());
        let start = self.rest;
        let mut atom = self.atom()?;
        if let (true, Expr::Constant(number)) = (is_number && !self.rest.starts_with('['), &mut atom) {
            // These bind tighter than `->`.
            while let Some(sign) = signs.pop_if(|sign| *sign != b'!') {
                *number = super::operators::signed(sign, number)?;
            }
        }
        let mut suffixes = Vec::new();
        // Only a name may have blanks before its arguments.
        if matches!(atom, Expr::Variable(_))
            && !start.starts_with('(')
            && self.rest.trim_start_matches(BLANKS).starts_with('(')
        {
            let name = self.since(start);
            self.peek();
            suffixes.push(Suffix::Call(self.arguments(name)?));
        }
        loop {
            let may_be_dict = !suffixes.is_empty() || !matches!(atom, Expr::Constant(_) | Expr::Interpolation(_));
            if let Some(subscript) = self.subscript(may_be_dict)? {
                suffixes.push(subscript);
            } else if self.rest.starts_with('(') && may_be_dict {
                suffixes.push(Suffix::Call(self.arguments(self.since(start))?));
            } else if self.rest.trim_start_matches(BLANKS).starts_with("->") {
                self.eat("->");
                suffixes.push(self.method()?);
            } else {
                return Ok(Operand { signs, atom, suffixes });
            }
        }
    }

    /// `[index]`, `[first:last]` or `.key`
    pub(crate) fn subscript(&mut self, may_be_dict: bool) -> Result<Option<Suffix>> {
        // Every operand and every suffix is followed by a look for a subscript.
        self.count_part()?;
        if let Some(after) = self.rest.strip_prefix('.').filter(|_| may_be_dict) {
            let key = leading(after, is_word);
            let next = &after[key.len()..];
            let scoped = key.len() == 1
                && SCOPES.contains(key)
                && next.strip_prefix(':').is_some_and(|name| name.starts_with(is_word));
            if key.is_empty() || scoped || next.starts_with(['#', '{']) {
                return Ok(None);
            }
            self.rest = next;
            return Ok(Some(Suffix::Member(key.into())));
        }
        if !self.eat_adjacent("[") {
            return Ok(None);
        }
        let first = if self.peek() == Some(':') { None } else { Some(self.expression()?) };
        let suffix = match (first, self.eat(":")) {
            (Some(index), false) => Suffix::Index(index),
            (first, _) if self.peek() == Some(']') => Suffix::Slice(first, None),
            (first, _) => Suffix::Slice(first, Some(self.expression()?)),
        };
        if !self.eat("]") {
            fail!("E111: Missing ']'");
        }
        Ok(Some(suffix))
    }

    fn method(&mut self) -> Result<Suffix> {
        let start = self.rest;
        let callee = match self.lambda()? {
            Some(lambda) => lambda,
            None => {
                let atom = Expr::Variable(self.name()?.ok_or_else(|| Error::new("E260: Missing name after ->"))?);
                let mut suffixes = Vec::new();
                while let Some(subscript) = self.subscript(true)? {
                    suffixes.push(subscript);
                }
                match suffixes.is_empty() {
                    true => atom,
                    false => Expr::Chain(Box::new(Operand { signs: Vec::new(), atom, suffixes }), Vec::new()),
                }
            }
        };
        let name = if matches!(callee, Expr::Lambda(_)) { "lambda" } else { self.since(start) };
        if !self.rest.starts_with('(') {
            if self.peek() == Some('(') {
                fail!("E274: No white space allowed before parenthesis");
            }
            fail!("E107: Missing parentheses: {name}");
        }
        Ok(Suffix::Method { callee, text: name.into(), arguments: self.arguments(name)? })
    }

    fn arguments(&mut self, name: &str) -> Result<Vec<Expr>> {
        let invalid = || Error::new(format!("E116: Invalid arguments for function {name}"));
        self.take(1);
        let mut arguments = Vec::new();
        while !self.eat(")") {
            match self.expression() {
                Err(Error::Failed { number: Some(15), .. }) => return Err(invalid()),
                argument => arguments.push(argument?),
            }
            if !self.eat(",") && self.peek() != Some(')') {
                return Err(invalid());
            }
        }
        if arguments.len() > PARAMETERS {
            fail!("E740: Too many arguments for function {name}");
        }
        Ok(arguments)
    }

    fn atom(&mut self) -> Result<Expr> {
        let floats = !std::mem::take(&mut self.after_dot);
        match self.peek() {
            Some('0') if self.eat_adjacent("0z") || self.eat_adjacent("0Z") => self.blob(),
            Some('$') if self.eat_adjacent("$\"") => self.interpolated(Some('"')),
            Some('$') if self.eat_adjacent("$'") => self.interpolated(Some('\'')),
            Some('0'..='9') => self.number(floats).map(Expr::Constant),
            Some('"') => self.double_quoted().map(Expr::Constant),
            Some('\'') => self.single_quoted().map(Expr::Constant),
            Some('[') => self.list(),
            Some('{') => self.braces(),
            Some('#') if self.eat("#{") => self.dict(None, true),
            Some('&' | '$' | '@') => self.setting(),
            Some('(') => {
                self.take(1);
                let inner = self.expression()?;
                if !self.eat(")") {
                    fail!("E110: Missing ')'");
                }
                Ok(inner)
            }
            _ => self.name()?.map(Expr::Variable).ok_or_else(|| self.invalid()),
        }
    }

    /// `&option`, `$VARIABLE` or `@r`
    pub(crate) fn setting(&mut self) -> Result<Expr> {
        let start = self.rest;
        match self.take(1) {
            "@" => {
                let name = self.rest.chars().next();
                self.take(name.map_or(0, char::len_utf8));
                Ok(Expr::Register(name.filter(|&name| name != '@').unwrap_or('"')))
            }
            "$" => match self.take_while(is_word) {
                "" => Err(self.invalid()),
                name => Ok(Expr::Environment(name.into())),
            },
            _ => {
                let _ = self.eat_adjacent("l:") || self.eat_adjacent("g:");
                if self.take_while(is_word).is_empty() {
                    fail!("E112: Option name missing: {start}");
                }
                Ok(Expr::Option(self.since(start)[1..].into()))
            }
        }
    }

    /// The name of a variable or a function.
    pub(crate) fn name(&mut self) -> Result<Option<Name>> {
        let start = self.rest;
        if self.eat_adjacent("v:lua.") {
            self.lua_path();
            return Ok(Some(Name::Plain(self.since(start).into())));
        }
        match self.rest.as_bytes() {
            [scope, b':', ..] if SCOPES.as_bytes().contains(scope) => self.take(2),
            _ if is_script_tag(self.rest) => self.take(5),
            _ if self.rest.starts_with(&*SNR_KEY) => self.take(SNR_KEY.len()),
            _ => "",
        };
        self.name_from(start, Vec::new())
    }

    /// What names a function after `v:lua.`, such as `a.b` or `require('a').b`.
    fn lua_path(&mut self) {
        let is_in_path = |c| is_word(c) || ".-'\"/".contains(c);
        if self.rest.starts_with("require(")
            && let Some((module, _)) = self.rest.split_once(')').filter(|(_, after)| after.starts_with('.'))
        {
            self.take(module.len() + 1);
        }
        self.take_while(is_in_path);
    }

    /// Goes on with a name of which `parts` and the text from `start` are read.
    fn name_from(&mut self, mut start: &'a str, mut parts: Vec<Expr>) -> Result<Option<Name>> {
        loop {
            self.take_while(|c| is_word(c) || c == '#');
            let text = self.since(start);
            let opens = self.eat_adjacent("{");
            if !opens && parts.is_empty() {
                return Ok((!text.is_empty()).then(|| Name::Plain(text.into())));
            }
            parts.push(Expr::Constant(text.into()));
            if !opens {
                return Ok(Some(Name::Curly(parts)));
            }
            parts.push(self.expression()?);
            if !self.eat("}") {
                return Err(self.invalid());
            }
            start = self.rest;
        }
    }

    fn list(&mut self) -> Result<Expr> {
        self.take(1);
        let mut items = Vec::new();
        while !self.eat("]") {
            if self.rest.is_empty() {
                fail!("E697: Missing end of List ']': ");
            }
            items.push(self.expression()?);
            if !self.eat(",") && self.peek() != Some(']') {
                fail!("E696: Missing comma in List: {}", self.rest);
            }
        }
        Ok(Expr::List(items))
    }

    /// A lambda, a dictionary, or a name that starts with an expression.
    fn braces(&mut self) -> Result<Expr> {
        if let Some(lambda) = self.lambda()? {
            return Ok(lambda);
        }
        self.take(1);
        if matches!(self.peek(), None | Some('}')) {
            return self.dict(None, false);
        }
        let first = self.expression()?;
        if !self.eat("}") {
            return self.dict(Some(first), false);
        }
        self.name_from(self.rest, vec![first])?.map(Expr::Variable).ok_or_else(|| self.invalid())
    }

    fn dict(&mut self, mut first_key: Option<Expr>, bare_keys: bool) -> Result<Expr> {
        let mut entries = Vec::new();
        while first_key.is_some() || !self.eat("}") {
            let key = match first_key.take() {
                Some(key) => key,
                None if self.rest.is_empty() => fail!("E723: Missing end of Dictionary '}}': "),
                None if !bare_keys => self.expression()?,
                None => match self.take_while(|c| is_word(c) || c == '-') {
                    "" => return Err(self.invalid()),
                    key => Expr::Constant(Value::from(key)),
                },
            };
            if !self.eat(":") {
                fail!("E720: Missing colon in Dictionary: {}", self.rest);
            }
            entries.push((key, self.expression()?));
            if !self.eat(",") && self.peek() != Some('}') {
                fail!("E722: Missing comma in Dictionary: {}", self.rest);
            }
        }
        Ok(Expr::Dict(entries))
    }

    /// Reads nothing unless a lambda starts here.
    fn lambda(&mut self) -> Result<Option<Expr>> {
        let Some(inside) = self.rest.strip_prefix('{') else { return Ok(None) };
        let head = leading(inside, |c| is_word(c) || ",. \t".contains(c));
        let Some(body) = inside[head.len()..].strip_prefix("->") else { return Ok(None) };
        let mut signature = Signature { variadic: true, closure: true, ..Signature::default() };
        for name in head.trim().split_terminator(',').map(str::trim).filter(|&name| name != "...") {
            if !name.starts_with(|c: char| !c.is_ascii_digit()) || !name.chars().all(is_word) {
                return Ok(None);
            }
            signature.add(name, None)?;
        }
        let before = self.size();
        self.rest = body;
        let code = Code::Lambda(self.expression()?);
        if !self.eat("}") {
            fail!("E451: Expected }}: {}", self.rest);
        }
        let size = self.size() - before + inside.len() - self.rest.len();
        Ok(Some(Expr::Lambda(Definition::new(signature, code, size)?)))
    }
}

fn is_script_tag(text: &str) -> bool {
    text.get(..5).is_some_and(|tag| tag.eq_ignore_ascii_case("<SID>") || tag.eq_ignore_ascii_case("<SNR>"))
}
