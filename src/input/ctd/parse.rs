//! Parses a script.

use std::cmp::Ordering;

use super::syntax::{Action, Command, Expression, Number, Repeat, Rounds, Test, Variable};
use super::value::{Numeral, Value};

const MOST_NESTING: usize = 60;
type Comparison = (&'static str, fn(Ordering) -> bool);
const COMPARISONS: [Comparison; 6] = [
    ("<=", Ordering::is_le),
    (">=", Ordering::is_ge),
    ("==", Ordering::is_eq),
    ("!=", Ordering::is_ne),
    ("<", Ordering::is_lt),
    (">", Ordering::is_gt),
];

type Parsed<T> = Result<T, String>;

#[derive(Clone, Copy)]
struct Parser<'a> {
    rest: &'a [u8],
    line: usize,
    nesting: usize,
}

pub fn commands(text: &[u8]) -> Parsed<Vec<Command>> {
    let mut parser = Parser { rest: text, line: 1, nesting: 0 };
    parser.advance(0);
    let commands = parser.block()?;
    if parser.rest.is_empty() { Ok(commands) } else { parser.expected("a command") }
}

impl<'a> Parser<'a> {
    /// Passes `length` bytes, and the white space and the comments after them.
    fn advance(&mut self, mut length: usize) {
        loop {
            length += match self.rest.get(length) {
                Some(b'#') => self.rest[length..].iter().take_while(|&&byte| byte != b'\n').count(),
                Some(byte) if byte.is_ascii_whitespace() => 1,
                _ => break,
            };
        }
        self.line += memchr::memchr_iter(b'\n', &self.rest[..length]).count();
        self.rest = &self.rest[length..];
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let next = self.rest.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let found =
            if next.is_empty() { "the end".into() } else { Value::Text(next.into()).to_string() };
        Err(format!("line {}: expected {what}, found {found}", self.line))
    }

    fn eat(&mut self, sign: &str) -> bool {
        let is_there = self.rest.starts_with(sign.as_bytes());
        self.advance(if is_there { sign.len() } else { 0 });
        is_there
    }

    fn expect(&mut self, sign: &str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { self.expected(&format!("`{sign}`")) }
    }

    fn word(&self, is_letter: fn(&u8) -> bool) -> &'a str {
        let length = self.rest.iter().take_while(|byte| is_letter(byte)).count();
        str::from_utf8(&self.rest[..length]).unwrap_or_default()
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MOST_NESTING {
            return self.expected("less nesting");
        }
        self.nesting += 1;
        parse(self).inspect(|_| self.nesting -= 1)
    }

    fn within<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect("(")?;
        let inner = self.nested(parse)?;
        self.expect(")").map(|()| inner)
    }

    fn list<T>(&mut self, parse: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![parse(self)?];
        while self.eat(",") {
            items.push(parse(self)?);
        }
        Ok(items)
    }

    fn optional<T>(&mut self, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.eat(",").then(|| parse(self)).transpose()
    }

    fn block(&mut self) -> Parsed<Vec<Command>> {
        let mut commands = Vec::new();
        while !matches!(self.word(u8::is_ascii_uppercase), "" | "END" | "ELSE") {
            commands.push(self.nested(Self::command)?);
        }
        Ok(commands)
    }

    fn command(&mut self) -> Parsed<Command> {
        let (start, name) = (*self, self.word(u8::is_ascii_uppercase));
        self.advance(name.len());
        let literal = |text: &[u8]| Action::Literal(Expression::Constant(Value::Text(text.into())));
        let action = match name {
            "SPACE" => literal(b" "),
            "NEWLINE" => literal(b"\n"),
            "EOF" => Action::End,
            "STRING" => Action::Literal(self.within(Self::expression)?),
            "INT" | "FLOAT" | "FLOATP" => {
                Action::Number(self.within(|own| own.number(name))?.into())
            }
            "REGEX" => self.within(|own| {
                Ok(Action::Pattern(own.expression()?, own.optional(Self::variable)?))
            })?,
            "ASSERT" => Action::Assert(self.within(Self::test)?),
            "SET" => Action::Set(self.within(|own| own.list(Self::assignment))?),
            "UNSET" => Action::Unset(self.within(|own| own.list(Self::name))?),
            "REP" | "REPI" | "WHILE" | "WHILEI" => {
                let head = self.within(|own| own.repeat(name))?;
                let body = self.block()?;
                self.expect("END")?;
                Action::Repeat(Repeat { body, ..head }.into())
            }
            "IF" => {
                let (test, then) = (self.within(Self::test)?, self.block()?);
                let otherwise = if self.eat("ELSE") { self.block()? } else { Vec::new() };
                self.expect("END")?;
                Action::If(test, then, otherwise)
            }
            _ => return start.expected("a command"),
        };
        Ok(Command { line: start.line, action })
    }

    fn pair(&mut self) -> Parsed<[Expression; 2]> {
        let first = self.expression()?;
        self.expect(",")?;
        Ok([first, self.expression()?])
    }

    fn number(&mut self, name: &str) -> Parsed<Number> {
        let bounds = self.pair()?;
        let decimals =
            (name == "FLOATP").then(|| self.expect(",").and_then(|()| self.pair())).transpose()?;
        let variable = self.optional(Self::variable)?;
        let has_exponent = match name != "INT" && self.eat(",") {
            false => None,
            true if self.eat("FIXED") => Some(false),
            true => self.expect("SCIENTIFIC").map(|()| Some(true))?,
        };
        Ok(Number { is_integer: name == "INT", bounds, decimals, variable, has_exponent })
    }

    fn assignment(&mut self) -> Parsed<(Variable, Expression)> {
        let variable = self.variable()?;
        self.expect("=")?;
        Ok((variable, self.expression()?))
    }

    fn repeat(&mut self, name: &str) -> Parsed<Repeat> {
        let counter = name.ends_with('I').then(|| self.variable()).transpose()?;
        if counter.is_some() {
            self.expect(",")?;
        }
        let rounds = if name.starts_with("REP") {
            Rounds::Counted(self.expression()?)
        } else {
            Rounds::While(self.test()?)
        };
        Ok(Repeat { counter, rounds, separator: self.optional(Self::command)?, body: Vec::new() })
    }

    fn name(&mut self) -> Parsed<String> {
        if !self.rest.first().is_some_and(u8::is_ascii_lowercase) {
            return self.expected("a value or a name in lower case");
        }
        let name = self.word(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
        self.advance(name.len());
        Ok(name.into())
    }

    fn variable(&mut self) -> Parsed<Variable> {
        let (name, mut indices) = (self.name()?, Vec::new());
        if self.eat("[") {
            indices = self.nested(|own| own.list(Self::expression))?;
            self.expect("]")?;
        }
        Ok(Variable { name, indices })
    }

    /// `&&` and `||` bind equally tightly.
    fn test(&mut self) -> Parsed<Test> {
        let (first, mut others) = (self.simple_test()?, Vec::new());
        while let Some(sign) = ["&&", "||"].into_iter().find(|sign| self.eat(sign)) {
            others.push((sign == "&&", self.simple_test()?));
        }
        Ok(Test::Chain(first.into(), others))
    }

    fn simple_test(&mut self) -> Parsed<Test> {
        Ok(match () {
            () if self.eat("!") => Test::Not(self.nested(Self::simple_test)?.into()),
            () if self.eat("ISEOF") => Test::IsAtEnd,
            () if self.eat("MATCH") => Test::NextIsOneOf(self.within(Self::expression)?),
            () if self.eat("UNIQUE") => Test::Unique(self.within(|own| own.list(Self::name))?),
            () if self.eat("INARRAY") => self.within(|own| {
                let value = own.expression()?;
                own.expect(",")?;
                Ok(Test::InArray(value, own.name()?))
            })?,
            () => {
                // A parenthesis may hold a test, or start an expression.
                let start = *self;
                let left = match self.expression() {
                    Err(_) if start.rest.starts_with(b"(") => {
                        *self = start;
                        return self.within(Self::test);
                    }
                    left => left?,
                };
                let Some((_, holds)) = COMPARISONS.into_iter().find(|(sign, _)| self.eat(sign))
                else {
                    return self.expected("a comparison");
                };
                Test::Compare(left, holds, self.expression()?)
            }
        })
    }

    fn chain(
        &mut self,
        signs: &[u8],
        operand: fn(&mut Self) -> Parsed<Expression>,
    ) -> Parsed<Expression> {
        let (first, mut others) = (operand(self)?, Vec::new());
        while let Some(&sign) = self.rest.first().filter(|sign| signs.contains(sign)) {
            self.advance(1);
            others.push((sign, operand(self)?));
        }
        Ok(if others.is_empty() { first } else { Expression::Chain(first.into(), others) })
    }

    fn expression(&mut self) -> Parsed<Expression> {
        self.chain(b"+-", |own| own.chain(b"*/%", Self::factor))
    }

    fn factor(&mut self) -> Parsed<Expression> {
        if !self.eat("-") {
            let operand = |own: &mut Self| match own.rest.first() {
                Some(b'-') => own.nested(Self::factor),
                _ => own.atom(),
            };
            return self.chain(b"^", operand);
        }
        let zero = Expression::Constant(Value::Integer(0.into()));
        Ok(Expression::Chain(zero.into(), vec![(b'-', self.nested(Self::factor)?)]))
    }

    fn atom(&mut self) -> Parsed<Expression> {
        if let Some(numeral) = Numeral::read(self.rest, false) {
            let Some(value) = numeral.value() else { return self.expected("a smaller exponent") };
            // A script may write `2.` for a real number, and an input may not.
            let has_point = self.rest.get(numeral.length) == Some(&b'.');
            self.advance(numeral.length + usize::from(has_point));
            let value = if has_point { Value::Real(value.real()?) } else { value };
            return Ok(Expression::Constant(value));
        }
        Ok(match self.rest.first() {
            Some(b'(') => self.within(Self::expression)?,
            Some(b'"') => Expression::Constant(Value::Text(self.string()?)),
            _ if self.eat("STRLEN") => Expression::Length(self.within(Self::expression)?.into()),
            _ => Expression::Variable(self.variable()?),
        })
    }

    fn string(&mut self) -> Parsed<Vec<u8>> {
        let (mut text, mut rest) = (Vec::new(), &self.rest[1..]);
        loop {
            let (byte, length) = match *rest {
                [] => return self.expected("a closing quote"),
                [b'"', ..] => break,
                [b'\\', b'\n', ..] => (None, 2),
                [b'\\', b'0'..=b'7', ..] => {
                    let digits =
                        rest[1..].iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7'));
                    let code = digits.clone().fold(0u8, |code, digit| code << 3 | (digit - b'0'));
                    (Some(code), 1 + digits.count())
                }
                [b'\\', letter, ..] => match b"ntrb\"\\".iter().position(|&own| own == letter) {
                    Some(place) => (Some(b"\n\t\r\x08\"\\"[place]), 2),
                    None => (Some(b'\\'), 1),
                },
                [byte, ..] => (Some(byte), 1),
            };
            text.extend(byte);
            rest = &rest[length..];
        }
        self.advance(self.rest.len() - rest.len() + 1);
        Ok(text)
    }
}
