//! The commands, tests and expressions of a script.

use std::cmp::Ordering;

use super::value::Value;

pub struct Command {
    /// The line of the script, from 1.
    pub line: usize,
    pub action: Action,
}

pub enum Action {
    /// `SPACE`, `NEWLINE` and `STRING`.
    Literal(Expression),
    End,
    Number(Box<Number>),
    Pattern(Expression, Option<Variable>),
    Assert(Test),
    Set(Vec<(Variable, Expression)>),
    Unset(Vec<String>),
    Repeat(Box<Repeat>),
    If(Test, Vec<Command>, Vec<Command>),
}

/// `INT`, `FLOAT` and `FLOATP`.
pub struct Number {
    pub is_integer: bool,
    pub bounds: [Expression; 2],
    pub decimals: Option<[Expression; 2]>,
    pub variable: Option<Variable>,
    /// Whether there must be an exponent, or must be none.
    pub has_exponent: Option<bool>,
}

/// `REP`, `REPI`, `WHILE` and `WHILEI`.
pub struct Repeat {
    pub counter: Option<Variable>,
    pub rounds: Rounds,
    pub separator: Option<Command>,
    pub body: Vec<Command>,
}

pub enum Rounds {
    Counted(Expression),
    While(Test),
}

pub struct Variable {
    pub name: String,
    pub indices: Vec<Expression>,
}

pub enum Expression {
    Constant(Value),
    Variable(Variable),
    Length(Box<Expression>),
    /// The first operand, then each operator with its right operand, from left to right.
    Chain(Box<Expression>, Vec<(u8, Expression)>),
}

pub enum Test {
    Not(Box<Test>),
    /// The first test, then each further one with whether `&&` comes before it, and not `||`.
    Chain(Box<Test>, Vec<(bool, Test)>),
    Compare(Expression, fn(Ordering) -> bool, Expression),
    IsAtEnd,
    NextIsOneOf(Expression),
    Unique(Vec<String>),
    InArray(Expression, String),
}
