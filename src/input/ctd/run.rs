//! Matches a script's commands with an input.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use regex_lite::{Regex, RegexBuilder};

use super::evaluate::Variables;
use super::syntax::{Action, Command, Expression, Number, Repeat, Rounds, Test, Variable};
use super::value::{Numeral, Value};

/// Why a script did not accept an input.
#[derive(Debug, PartialEq)]
pub enum Stop {
    /// The input is invalid.
    Mismatch(String),
    /// The script has a mistake.
    Fault(String),
}

impl From<String> for Stop {
    fn from(mistake: String) -> Self {
        Self::Fault(mistake)
    }
}

struct Runner<'a> {
    input: &'a [u8],
    /// The start of the input, as far as it is UTF-8. Patterns are matched with this.
    text: &'a str,
    position: usize,
    /// The line of the command that is running.
    line: usize,
    variables: Variables<'a>,
    patterns: HashMap<Vec<u8>, Regex>,
    deadline: Instant,
}

pub fn run(commands: &[Command], input: &[u8], time: Duration) -> Result<(), Stop> {
    let text = input.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let (variables, patterns) = Default::default();
    let deadline = Instant::now() + time;
    let mut runner = Runner { input, text, position: 0, line: 1, variables, patterns, deadline };
    runner.block(commands).and_then(|()| runner.act(&Action::End)).map_err(|stop| match stop {
        Stop::Fault(mistake) => Stop::Fault(format!("line {}: {mistake}", runner.line)),
        Stop::Mismatch(cause) => {
            let before = &input[..runner.position];
            let line = 1 + memchr::memchr_iter(b'\n', before).count();
            let column = 1 + before.iter().rev().take_while(|&&byte| byte != b'\n').count();
            Stop::Mismatch(format!(
                "line {line}, column {column}: {cause} (line {} of the script)",
                runner.line
            ))
        }
    })
}

impl<'a> Runner<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.input[self.position..]
    }

    fn expected<T>(&self, what: &str) -> Result<T, Stop> {
        let rest = self.rest();
        let length = rest.iter().take(40).take_while(|byte| !byte.is_ascii_whitespace()).count();
        let found = match rest.first() {
            None => "the end of the input".into(),
            Some(b'\n') => "the end of the line".into(),
            Some(_) => Value::Text(rest[..length.max(1)].into()).to_string(),
        };
        Err(Stop::Mismatch(format!("expected {what}, found {found}")))
    }

    fn holds(&self, test: &Test) -> Result<bool, String> {
        self.variables.holds(test, self.rest().first().copied())
    }

    fn block(&mut self, commands: &'a [Command]) -> Result<(), Stop> {
        commands.iter().try_for_each(|command| {
            self.line = command.line;
            self.act(&command.action)
        })
    }

    fn act(&mut self, action: &'a Action) -> Result<(), Stop> {
        match action {
            Action::Literal(text) => {
                let value = self.variables.value(text)?;
                match value.text()? {
                    text if self.rest().starts_with(text) => self.position += text.len(),
                    b" " => return self.expected("a space"),
                    b"\n" => return self.expected("the end of the line"),
                    _ => return self.expected(&value.to_string()),
                }
            }
            Action::End if !self.rest().is_empty() => return self.expected("the end of the input"),
            Action::Assert(test) if !self.holds(test)? => {
                return Err(Stop::Mismatch("an assertion fails".into()));
            }
            Action::End | Action::Assert(_) => {}
            Action::Number(number) => self.number(number)?,
            Action::Pattern(pattern, variable) => self.pattern(pattern, variable.as_ref())?,
            Action::Set(pairs) => {
                for (variable, value) in pairs {
                    self.variables.set(variable, self.variables.value(value)?)?;
                }
            }
            Action::Unset(names) => names.iter().for_each(|name| self.variables.unset(name)),
            Action::Repeat(repeat) => self.repeat(repeat)?,
            Action::If(test, then, otherwise) => {
                self.block(if self.holds(test)? { then } else { otherwise })?
            }
        }
        Ok(())
    }

    fn number(&mut self, wanted: &'a Number) -> Result<(), Stop> {
        let kind = if wanted.is_integer { "an integer" } else { "a number" };
        let is_integer = wanted.is_integer;
        let is_plain =
            |own: &Numeral| !(own.has_leading_zero() || is_integer && own.is_minus_zero());
        let Some(numeral) = Numeral::read(self.rest(), is_integer).filter(is_plain) else {
            return self.expected(&format!("{kind} with no `+` and no leading zero"));
        };
        if wanted.has_exponent.is_some_and(|has_one| has_one != numeral.exponent.is_some()) {
            return self.expected(if numeral.exponent.is_some() {
                "no exponent"
            } else {
                "an exponent"
            });
        }
        if let Some([fewest, most]) = &wanted.decimals {
            let range = self.variables.value(fewest)?.count()? as usize
                ..=self.variables.value(most)?.count()? as usize;
            if !range.contains(&numeral.decimals.len()) {
                return self.expected(&format!("{} to {} decimals", range.start(), range.end()));
            }
            if numeral.exponent.is_some() && !matches!(numeral.whole, [b'1'..=b'9']) {
                return self.expected("one digit from 1 to 9 before the point");
            }
        }
        let (low, high) =
            (self.variables.value(&wanted.bounds[0])?, self.variables.value(&wanted.bounds[1])?);
        let value = match numeral.value() {
            Some(value) if value.compare(&low)?.is_ge() && value.compare(&high)?.is_le() => value,
            _ => return self.expected(&format!("{kind} from {low} to {high}")),
        };
        self.position += numeral.length;
        let value = if is_integer { value } else { Value::Real(value.real()?) };
        Ok(wanted
            .variable
            .as_ref()
            .map_or(Ok(()), |variable| self.variables.set(variable, value))?)
    }

    fn pattern(
        &mut self,
        pattern: &Expression,
        variable: Option<&'a Variable>,
    ) -> Result<(), Stop> {
        let written = self.variables.value(pattern)?;
        let key = written.text()?;
        if !self.patterns.contains_key(key) {
            let mut builder = RegexBuilder::new(&format!("^(?:{})", String::from_utf8_lossy(key)));
            // A pattern such as `[a-z]{1,1000000}` is usual, and large.
            let built = builder.dot_matches_new_line(true).size_limit(1 << 29).build();
            self.patterns.insert(
                key.into(),
                built.map_err(|error| format!("cannot use the pattern {written}: {error}"))?,
            );
        }
        let Some(found) =
            self.patterns[key].find(self.text.get(self.position..).unwrap_or_default())
        else {
            return self.expected(&format!("text that matches {written}"));
        };
        self.position += found.len();
        Ok(variable.map_or(Ok(()), |variable| {
            self.variables.set(variable, Value::Text(found.as_str().into()))
        })?)
    }

    fn repeat(&mut self, repeat: &'a Repeat) -> Result<(), Stop> {
        let count = match &repeat.rounds {
            Rounds::Counted(count) => self.variables.value(count)?.count()?.into(),
            Rounds::While(_) => u64::MAX,
        };
        for round in 0u64.. {
            if let Some(counter) = &repeat.counter {
                self.variables.set(counter, Value::Integer(round.into()))?;
            }
            if round == count || matches!(&repeat.rounds, Rounds::While(test) if !self.holds(test)?)
            {
                break;
            }
            if Instant::now() > self.deadline {
                return Err(Stop::Fault("it runs out of time in this loop".into()));
            }
            self.block(if round > 0 { repeat.separator.as_slice() } else { &[] })?;
            self.block(&repeat.body)?;
        }
        Ok(())
    }
}
