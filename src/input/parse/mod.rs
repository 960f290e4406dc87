//! Parses a format's text into a [`Syntax`]. This file has the parser's state and name lookup.

mod advice;
mod condition;
mod expression;
mod item;
mod joining;
mod lexer;
mod modifier;
mod statement;

use self::lexer::{Lexeme, Token};
use super::FormatError;
use super::syntax::{Bound, Count, Item, Kind, Slot, Source, Syntax};
use crate::base::text::{cut, did_you_mean, escape};

const MOST_BYTES: usize = 1 << 16;
const MOST_ITEMS: usize = 256;

type Parsed<T> = Result<T, FormatError>;

pub fn parse(text: &str) -> Parsed<Syntax> {
    if text.len() > MOST_BYTES {
        return Err(FormatError::new(0, "the format is over 64 KiB; use `repeat` or an array"));
    }
    let mut parser = Parser {
        text,
        tokens: lexer::tokens(text)?,
        position: 0,
        syntax: Syntax::default(),
        names: Vec::new(),
        scopes: Vec::new(),
        open_blocks: Vec::new(),
        item_scopes: Vec::new(),
        follows_graph: false,
    };
    parser.syntax.body = parser.statements()?;
    if parser.peek().lexeme != Lexeme::End {
        return Err(parser.peek().error("this `}` closes no block; remove it"));
    }
    if parser.syntax.items.is_empty() && parser.syntax.body.is_empty() {
        return Err(FormatError::new(0, "the format is empty; describe a line, like `int(1, 9)`"));
    }
    Ok(parser.syntax)
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    position: usize,
    syntax: Syntax,
    names: Vec<Name<'a>>,
    /// The open scopes, outermost first. Each is identified by the offset where it starts.
    scopes: Vec<usize>,
    open_blocks: Vec<usize>,
    /// The scopes around each item.
    item_scopes: Vec<Vec<usize>>,
    /// Whether the current or the latest line is the edge of a tree or a graph.
    follows_graph: bool,
}

#[derive(Clone)]
struct Name<'a> {
    text: &'a str,
    slot: Slot,
    /// The number of rows, for a grid or a matrix.
    rows: Option<Count>,
    scopes: Vec<usize>,
}

impl<'a> Parser<'a> {
    fn ahead(&self, distance: usize) -> &Token<'a> {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &Token<'a> {
        self.ahead(0)
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek().clone();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        token
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.position += usize::from(found);
        found
    }

    /// Consumes the token `text`, or returns an error that shows `usage`.
    fn expect(&mut self, text: &str, usage: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"), usage)) }
    }

    fn expected(&self, what: &str, usage: &str) -> FormatError {
        let token = self.peek();
        token.error(format!("expected {what}, found {}; write `{usage}`", token.describe()))
    }

    fn at_line_end(&self) -> bool {
        matches!(self.peek().lexeme, Lexeme::Break | Lexeme::End) || self.peek().text == "}"
    }

    fn skip_breaks(&mut self) {
        while self.peek().lexeme == Lexeme::Break {
            self.position += 1;
        }
    }

    /// The text from `offset` to the end of the last token consumed.
    fn source_from(&self, offset: usize) -> Source {
        let last = &self.tokens[self.position.saturating_sub(1)];
        let text = &self.text[offset..(last.offset + last.text.len()).max(offset)];
        Source { offset, text: cut(&escape(text), 60) }
    }

    fn add_item(&mut self, mut item: Item) -> Parsed<Slot> {
        if self.syntax.items.len() == MOST_ITEMS {
            let message = format!("a format has at most {MOST_ITEMS} items; use an array");
            return Err(FormatError::new(item.offset, message));
        }
        item.blocks.clone_from(&self.open_blocks);
        self.syntax.items.push(item);
        self.item_scopes.push(self.scopes.clone());
        Ok(self.syntax.items.len() - 1)
    }

    /// Adds an item that does not appear in the input, such as a counter.
    fn add_hidden(&mut self, token: &Token, kind: Kind) -> Parsed<Slot> {
        let one = Bound::constant(1, token.offset);
        self.add_item(Item::new(token.text.into(), token.offset, kind, one.clone(), one))
    }

    fn declare(&mut self, token: &Token<'a>, slot: Slot, rows: Option<Count>) -> Parsed<()> {
        if self.names.iter().any(|name| name.text == token.text && name.scopes == self.scopes) {
            let name = token.describe();
            return Err(token.error(format!("{name} is already a name here; choose another")));
        }
        self.names.push(Name { text: token.text, slot, rows, scopes: self.scopes.clone() });
        Ok(())
    }

    /// Looks up a name. With `into_blocks`, also finds names that are local to a finished block.
    fn resolve(&self, token: &Token, into_blocks: bool) -> Parsed<Name<'a>> {
        let is_visible = |name: &&Name| self.scopes.starts_with(&name.scopes);
        let same_name: Vec<_> = self.names.iter().filter(|name| name.text == token.text).collect();
        if let Some(name) = same_name.iter().copied().rfind(is_visible) {
            return Ok(name.clone());
        }
        let shown = token.describe();
        Err(token.error(match same_name[..] {
            [name] if into_blocks => return Ok(name.clone()),
            [] if self.follows_graph && matches!(token.text, "u" | "v" | "a" | "b" | "x" | "y") => format!(
                "no earlier value is named {shown}, and the ends of an edge have no names; add `ordered` to the tree or graph for u < v, or `simple` for u != v"
            ),
            [] => {
                let known = self.names.iter().filter(|name| into_blocks || is_visible(name));
                let mut advice = did_you_mean(token.text, known.map(|name| name.text));
                if advice.is_empty() {
                    advice = format!("; name it first, like `{}:int(1, 9)`", cut(token.text, 40));
                }
                format!("no earlier value is named {shown}{advice}")
            }
            _ if into_blocks => format!("several blocks have a {shown}; rename one, or move this"),
            _ => {
                format!("{shown} is local to its block; use it there, or read it before the block")
            }
        }))
    }
}
