//! Parses expressions. A real becomes an integer expression in units of its last decimal.

use super::lexer::{Lexeme, MOST_DECIMALS, Token};
use super::{Parsed, Parser};
use crate::base::text::did_you_mean;
use crate::input::FormatError;
use crate::input::expr::{Expr, HUGE, Operator, Summary};
use crate::input::syntax::{Bound, Kind, Source};

const MOST_NESTING: usize = 32;
const MOST_NODES: usize = 200;
const FUNCTIONS: [&str; 6] = ["min", "max", "abs", "gcd", "len", "sum"];

/// The value `expr / 10^decimals`.
#[derive(Clone)]
pub struct Scaled {
    pub expr: Expr,
    pub decimals: u32,
}

impl Scaled {
    fn whole(expr: Expr) -> Self {
        Self { expr, decimals: 0 }
    }

    /// In units of `10^-decimals`, rounded down.
    pub fn floor(self, decimals: u32) -> Expr {
        let factor = 10i128.saturating_pow(decimals.abs_diff(self.decimals)).min(HUGE);
        match factor {
            1 => self.expr,
            _ if decimals > self.decimals => self.expr.with(Operator::Multiply, factor),
            _ => self.expr.with(Operator::Divide, factor),
        }
    }

    pub fn ceil(self, decimals: u32) -> Expr {
        if decimals >= self.decimals {
            return self.floor(decimals);
        }
        Self { expr: self.expr.negated(), ..self }.floor(decimals).negated()
    }
}

/// Where an expression appears, which changes how it is parsed.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// In the bounds of a real, `/` does not round to a whole number.
    real: bool,
    /// In the term of a `sum`, an array stands for each of its elements.
    summed: bool,
    nesting: usize,
}

impl Context {
    pub const REAL: Self = Self { real: true, summed: false, nesting: 0 };
    pub const SUMMED: Self = Self { real: false, summed: true, nesting: 0 };
}

impl Parser<'_> {
    pub(super) fn whole_bound(&mut self) -> Parsed<Bound> {
        let (value, source) = self.expression(Context::default())?;
        if value.decimals > 0 {
            let message = format!("`{}` must be a whole number here", source.text);
            return Err(FormatError::new(source.offset, message));
        }
        Ok(Bound { expr: value.expr, source })
    }

    pub(super) fn expression(&mut self, context: Context) -> Parsed<(Scaled, Source)> {
        let offset = self.peek().offset;
        let value = self.operations(context, 0)?;
        Ok((value, self.source_from(offset)))
    }

    /// Parses operands joined by operators whose precedence is at least `least`.
    fn operations(&mut self, mut context: Context, least: u8) -> Parsed<Scaled> {
        context.nesting += 1;
        if context.nesting > MOST_NESTING {
            let message = format!("this is nested more than {MOST_NESTING} deep; simplify it");
            return Err(self.peek().error(message));
        }
        let mut left = self.operand(context)?;
        loop {
            let (operator, binding, right_binding) = match self.peek().text {
                "+" => (Operator::Add, 1, 2),
                "-" => (Operator::Subtract, 1, 2),
                "*" => (Operator::Multiply, 2, 3),
                "/" => (Operator::Divide, 2, 3),
                "%" => (Operator::Remainder, 2, 3),
                "^" => (Operator::Power, 3, 3),
                _ => return Ok(left),
            };
            if binding < least {
                return Ok(left);
            }
            let token = self.advance();
            let right = self.operations(context, right_binding)?;
            left = combine(&token, operator, left, right, context)?;
        }
    }

    fn operand(&mut self, context: Context) -> Parsed<Scaled> {
        let token = self.advance();
        match (&token.lexeme, token.text) {
            (&Lexeme::Number { units, decimals }, _) => Ok(Scaled { expr: units.into(), decimals }),
            (_, "+") => self.operations(context, 3),
            (_, "-") => {
                let value = self.operations(context, 3)?;
                combine(&token, Operator::Subtract, Scaled::whole(0.into()), value, context)
            }
            (_, "(") => {
                let value = self.operations(context, 0)?;
                self.expect(")", "(a + b)")?;
                Ok(value)
            }
            (Lexeme::Name, _) if self.eat("(") => {
                let value = self.call(&token, context)?;
                self.expect(")", &format!("{}(...)", token.text))?;
                Ok(value)
            }
            (Lexeme::Name, _) => self.variable(&token, context),
            _ => {
                Err(token.error(format!("expected a number or a name, found {}", token.describe())))
            }
        }
    }

    fn variable(&mut self, token: &Token, context: Context) -> Parsed<Scaled> {
        let name = self.resolve(token, context.summed)?;
        let item = &self.syntax.items[name.slot];
        let (text, decimals) = (token.text, item.decimals());
        let problem = match item.kind {
            Kind::Word(_) | Kind::Decimal(_) => format!("is text; its length is `len({text})`"),
            Kind::Choice(_) => "is a choice; for lines that depend on it use `either`".into(),
            _ if self.peek().text != "[" && (context.summed || item.array.is_none()) => {
                return Ok(Scaled { expr: Expr::Value(name.slot), decimals });
            }
            _ if name.rows.is_some() => format!("is a matrix; only `len({text})` can be used"),
            _ if item.array.is_none() => "is not an array; remove the index".into(),
            _ if self.peek().text == "[" => {
                self.advance();
                let index = self.operations(Context { real: false, ..context }, 0)?.floor(0);
                self.expect("]", &format!("{text}[1]"))?;
                self.syntax.items[name.slot].indexed = true;
                return Ok(Scaled { expr: Expr::Element(name.slot, index.into()), decimals });
            }
            _ => format!("is an array; use `{text}[1]`, `len({text})`, `max({text})` or the like"),
        };
        Err(token.error(format!("{} {problem}", token.describe())))
    }

    fn call(&mut self, function: &Token, context: Context) -> Parsed<Scaled> {
        let of_one_name = self.peek().lexeme == Lexeme::Name && self.ahead(1).text == ")";
        let operator = match function.text {
            "len" if of_one_name => return self.length(context),
            "sum" if of_one_name => return self.summary(Summary::Sum, context),
            "min" if of_one_name => return self.summary(Summary::Min, context),
            "max" if of_one_name => return self.summary(Summary::Max, context),
            "len" | "sum" => {
                return Err(self.expected("one name", &format!("{}(a)", function.text)));
            }
            "abs" => {
                let value = self.operations(context, 0)?;
                let zero = Scaled::whole(0.into());
                return combine(function, Operator::Distance, value, zero, context);
            }
            "min" => Operator::Min,
            "max" => Operator::Max,
            "gcd" if of_one_name => return Err(self.expected("two values", "gcd(a, b)")),
            "gcd" => Operator::Gcd,
            "prime" | "is_prime" | "isprime" => {
                return Err(
                    function.error("write `prime` after the item, like `p:int(2, 1e9) prime`")
                );
            }
            other => {
                let (name, advice) = (function.describe(), did_you_mean(other, FUNCTIONS));
                let known = FUNCTIONS.join(", ");
                return Err(function.error(format!("{name} is not a function ({known}){advice}")));
            }
        };
        let mut value = self.operations(context, 0)?;
        while self.eat(",") {
            value = combine(function, operator, value, self.operations(context, 0)?, context)?;
        }
        Ok(value)
    }

    fn length(&mut self, context: Context) -> Parsed<Scaled> {
        let token = self.advance();
        let name = self.resolve(&token, context.summed)?;
        let item = &self.syntax.items[name.slot];
        match name.rows.as_ref().or(item.array.as_ref()) {
            Some(count) if !(context.summed && item.is_text()) => {
                Ok(Scaled::whole(count.length.expr.clone()))
            }
            _ if item.is_text() => Ok(Scaled::whole(Expr::Value(name.slot))),
            _ => Err(token.error(format!(
                "{} has no length; `len` takes a word, a decimal or an array",
                token.describe()
            ))),
        }
    }

    fn summary(&mut self, summary: Summary, context: Context) -> Parsed<Scaled> {
        let token = self.advance();
        let name = self.resolve(&token, context.summed)?;
        let item = &mut self.syntax.items[name.slot];
        if item.spans_rounds() || !matches!(item.kind, Kind::Number { .. }) {
            return Err(token.error(format!("{} is not a line of numbers", token.describe())));
        }
        item.indexed = true;
        Ok(Scaled { expr: Expr::Summary(name.slot, summary), decimals: item.decimals() })
    }
}

fn combine(
    token: &Token,
    operator: Operator,
    left: Scaled,
    right: Scaled,
    context: Context,
) -> Parsed<Scaled> {
    let finer = left.decimals.max(right.decimals);
    let (left, right, decimals) = match operator {
        Operator::Multiply => (left.expr, right.expr, left.decimals + right.decimals),
        Operator::Divide if context.real || finer > 0 => {
            (left.floor(MOST_DECIMALS + right.decimals), right.expr, MOST_DECIMALS)
        }
        Operator::Power | Operator::Gcd if finer > 0 => {
            return Err(token.error(format!("{} takes whole numbers", token.describe())));
        }
        _ => (left.floor(finer), right.floor(finer), finer),
    };
    let problem = match (operator, right.constant()) {
        (Operator::Divide | Operator::Remainder, Some(0)) => "this divides by zero",
        (Operator::Power, Some(..0)) => "the exponent is negative; write a fraction like 1e-6",
        _ => match left.with(operator, right) {
            Expr::Constant(value) if value.abs() == HUGE => {
                "the result is too large; numbers must stay below 1e37"
            }
            expr if expr.node_count() > MOST_NODES || decimals > 2 * MOST_DECIMALS => {
                "this expression is too long; simplify it"
            }
            expr => return Ok(Scaled { expr, decimals }),
        },
    };
    Err(token.error(problem))
}
