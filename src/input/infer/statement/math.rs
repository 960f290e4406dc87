//! Finds the comparisons in a sentence, such as those in `1 ≤ a_i, b_i ≤ 2 × 10^5`.

use super::relation::Relation;
use super::tokens::{Lexeme, Token};
use crate::input::infer::term::{Function, Name, Term};

const MOST_NESTING: usize = 12;

#[derive(Debug, Clone, PartialEq)]
pub struct Comparison {
    pub left: Term,
    pub relation: Relation,
    pub right: Term,
}

impl Comparison {
    pub fn new(left: Term, relation: Relation, right: Term) -> Self {
        Self { left, relation, right }
    }

    pub fn names(&self) -> Vec<&Name> {
        [self.left.names(), self.right.names()].concat()
    }

    /// Whether it only says which elements are meant, as `1 ≤ i ≤ N` does, and unlike `p_i < i`.
    pub fn is_about_an_index(&self) -> bool {
        (self.left.is_index_name() || self.right.is_index_name())
            && self.names().iter().all(|name| name.subscript.is_empty())
    }

    pub fn map(&self, change: impl Fn(&Term) -> Option<Term>) -> Option<Self> {
        Some(Self::new(change(&self.left)?, self.relation, change(&self.right)?))
    }
}

/// Terms with commas between them, and the relation that follows. An ellipsis is an empty list.
type Link = (Vec<Term>, Option<(Relation, bool)>);

pub fn comparisons(tokens: &[Token]) -> Vec<Comparison> {
    let (mut found, mut start) = (Vec::new(), 0);
    while start < tokens.len() {
        let mut reader = Reader::new(&tokens[start..]);
        let links = reader.links();
        if links.len() > 1 {
            split_chains(links).iter().for_each(|chain| add_pairs(chain, &mut found));
            start += reader.position;
        } else {
            start += 1;
        }
    }
    found.dedup();
    found
}

/// Turns `x = -1 or 1 ≤ x ≤ 9` into `-1 ≤ x ≤ 9`. Returns whether there was such an exception.
pub fn take_in_exceptions(comparisons: &mut Vec<Comparison>) -> bool {
    let is_exception =
        |it: &Comparison| it.relation == Relation::Equal && it.right.integer().is_some();
    let Some(exception) = comparisons.iter().find(|it| is_exception(it)).cloned() else {
        return false;
    };
    let is_its_floor = |it: &&mut Comparison| {
        it.right == exception.left && it.left.integer() > exception.right.integer()
    };
    let Some(floor) = comparisons.iter_mut().find(is_its_floor) else { return false };
    *floor = Comparison::new(exception.right.clone(), Relation::AtMost, exception.left.clone());
    comparisons.retain(|it| *it != exception);
    true
}

/// A comma either lists names with the same bounds, or ends one chain and starts the next.
fn split_chains(links: Vec<Link>) -> Vec<Vec<Link>> {
    let mut chains: Vec<Vec<Link>> = vec![Vec::new()];
    for (mut terms, after) in links {
        let last = chains.len() - 1;
        let chain = &mut chains[last];
        let is_order = |relation: Option<(Relation, bool)>| {
            relation.is_some_and(|(relation, _)| relation.is_order())
        };
        let is_variable = |term: &Term| {
            matches!(term, Term::Name(_) | Term::Call(Function::Abs, _))
                && !chain.iter().any(|(known, _)| known.contains(term))
        };
        let is_list = terms.iter().all(is_variable)
            && is_order(after)
            && chain.last().is_some_and(|link| is_order(link.1))
            && (chain.len() == 1
                || terms.iter().all(|term| {
                    term.name().is_some_and(|name| name.subscript.is_empty())
                        == terms[0].name().is_some_and(|name| name.subscript.is_empty())
                }));
        if chain.is_empty() {
            // Before the first relation, only the names next to it belong to the chain.
            let keep = terms.iter().rev().take_while(|term| is_variable(term)).count().max(1);
            terms.drain(..terms.len().saturating_sub(keep));
        } else if terms.len() > 1
            && !is_list
            && (after.is_some() || !terms.iter().all(is_variable) || chain.len() > 1)
        {
            let rest = terms.split_off(1);
            chain.push((terms, None));
            chains.push(vec![(rest, after)]);
            continue;
        }
        chain.push((terms, after));
    }
    chains
}

/// Compares neighbours, and each link with both ends of the chain.
fn add_pairs(chain: &[Link], found: &mut Vec<Comparison>) {
    let links = Vec::from_iter(chain.iter().enumerate().filter(|(_, link)| !link.0.is_empty()));
    for (place, &(start, (lefts, first))) in links.iter().enumerate() {
        let Some((relation, is_swapped)) = *first else { continue };
        for (other, &(end, (rights, _))) in links.iter().enumerate().skip(place + 1) {
            let steps = chain[start..end].iter().filter_map(|link| link.1);
            let is_one_way = steps.clone().all(|step| step.0.is_order() && step.1 == is_swapped);
            let is_implied = other > place + 1;
            let is_through_index = links[place + 1].1.0.iter().all(Term::is_index_name);
            if is_implied && is_through_index && lefts.iter().all(Term::is_constant) {
                continue;
            }
            let relation = match other == place + 1 {
                true => relation,
                false if is_one_way && (place == 0 || other + 1 == links.len()) => Relation::AtMost,
                false => continue,
            };
            for (left, right) in
                lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
            {
                let is_plain =
                    |term: &Term| matches!(term, Term::Name(_) | Term::Call(Function::Abs, _));
                if is_implied
                    && !(is_plain(left) && right.is_constant()
                        || left.is_constant() && is_plain(right)
                        || is_plain(left) && is_plain(right))
                {
                    continue;
                }
                let (left, right) = if is_swapped { (right, left) } else { (left, right) };
                found.extend(
                    (found.len() < 100)
                        .then(|| Comparison::new(left.clone(), relation, right.clone())),
                );
            }
        }
    }
}

/// Reads expressions from the start of some tokens.
pub struct Reader<'t> {
    tokens: &'t [Token],
    pub position: usize,
    nesting: usize,
    /// Reading gives up after this many steps, because failed tries can multiply.
    steps_left: usize,
}

impl<'t> Reader<'t> {
    pub fn new(tokens: &'t [Token]) -> Self {
        Self { tokens, position: 0, nesting: 0, steps_left: 300 }
    }

    fn peek(&self) -> Option<&'t Token> {
        self.tokens.get(self.position)
    }

    fn eat(&mut self, sign: char) -> bool {
        let found = self.peek().is_some_and(|token| token.is(sign));
        self.position += usize::from(found);
        found
    }

    /// Calls `read`, and goes back to where it began if that fails.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.position;
        self.steps_left = self.steps_left.checked_sub(1)?;
        self.nesting += 1;
        let found = if self.nesting > 3 * MOST_NESTING { None } else { read(self) };
        self.nesting -= 1;
        if found.is_none() {
            self.position = start;
        }
        found
    }

    fn links(&mut self) -> Vec<Link> {
        let mut links: Vec<Link> = Vec::new();
        loop {
            let terms = self.list();
            if terms.is_empty() && !self.eat('…') {
                break;
            }
            let Some(&Lexeme::Relation(relation, is_swapped)) =
                self.peek().map(|token| &token.lexeme)
            else {
                links.push((terms, None));
                break;
            };
            self.position += 1;
            links.push((terms, Some((relation, is_swapped))));
        }
        links
    }

    fn list(&mut self) -> Vec<Term> {
        let mut terms = Vec::from_iter(self.expression());
        while !terms.is_empty()
            && let Some(next) = self.attempt(|reader| {
                reader.eat(',').then_some(())?;
                if reader.eat('…') {
                    reader.eat(',');
                }
                reader.expression()
            })
        {
            terms.push(next);
        }
        terms
    }

    pub fn expression(&mut self) -> Option<Term> {
        let mut terms = vec![('+', self.attempt(Self::product)?)];
        let mut has_ellipsis = false;
        while let Some(next) = self.attempt(|reader| {
            let sign = ['+', '-'].into_iter().find(|&sign| reader.eat(sign))?;
            has_ellipsis |= reader.eat('…') && reader.eat('+');
            Some((sign, reader.product()?))
        }) {
            terms.push(next);
        }
        let mut terms = terms.into_iter();
        let first = terms.next()?.1;
        Some(if has_ellipsis {
            Term::call(Function::Sum, first)
        } else {
            terms.fold(first, |sum, (sign, term)| sum.with(sign, term))
        })
    }

    fn product(&mut self) -> Option<Term> {
        let mut product = self.power()?;
        while let Some((sign, factor)) = self.attempt(|reader| {
            let next = reader.peek()?;
            let after_number =
                matches!(product, Term::Integer(_)) && next.is_math && next.name().is_some();
            let is_implied = (!next.is_spaced && (next.name().is_some() || next.is('(')))
                || after_number && reader.tokens[reader.position - 1].is_math;
            let is_times = next.name().is_some_and(|name| name.base == "x")
                && !next.is_math
                && product.is_constant();
            reader.position += usize::from(is_times);
            let sign = ['*', '/']
                .into_iter()
                .find(|&sign| reader.eat(sign))
                .or((is_implied || is_times).then_some('*'))?;
            Some((sign, reader.power()?))
        }) {
            product = match (&product, factor.integer()) {
                // A number like 2.5 × 10^5 is whole.
                (Term::Fraction(digits), Some(scale)) if sign == '*' => Term::Integer(
                    (digits.parse::<f64>().ok()? * scale as f64).round().clamp(-1e30, 1e30) as i128,
                ),
                _ => product.with(sign, factor),
            };
        }
        Some(product)
    }

    fn power(&mut self) -> Option<Term> {
        if self.eat('-') {
            return self.attempt(Self::power).map(Term::negated);
        }
        let base = self.attempt(Self::atom)?;
        Some(match self.attempt(|reader| reader.eat('^').then(|| reader.power())?) {
            Some(Term::Integer(exponent @ -18..0)) if base == Term::Integer(10) => {
                Term::Fraction(format!("1e{exponent}"))
            }
            Some(exponent) => base.with('^', exponent),
            None => base,
        })
    }

    fn atom(&mut self) -> Option<Term> {
        let token = self.peek()?;
        self.position += 1;
        match &token.lexeme {
            Lexeme::Number(digits) => number(digits),
            Lexeme::Name(name) => Some(Term::Name(name.clone())),
            Lexeme::Sign('|') => {
                let inner = self.expression()?;
                self.eat('|').then(|| Term::call(Function::Abs, inner))
            }
            &Lexeme::Sign(opening @ ('(' | '{' | '⟨')) => {
                let mut terms = self.list();
                self.eat(match opening {
                    '(' => ')',
                    '{' => '}',
                    _ => '⟩',
                })
                .then_some(())?;
                if terms.len() > 1 { Some(Term::Call(Function::Tuple, terms)) } else { terms.pop() }
            }
            Lexeme::Word(word) => self.call(word),
            _ => None,
        }
    }

    fn call(&mut self, word: &str) -> Option<Term> {
        let function = match word {
            "frac" => return Some(self.attempt(Self::atom)?.with('/', self.attempt(Self::atom)?)),
            "∑" => {
                self.attempt(|reader| reader.eat('^').then(|| reader.atom())?);
                return Some(Term::call(Function::Sum, self.product()?));
            }
            "min" => Function::Min,
            "max" => Function::Max,
            "gcd" => Function::Gcd,
            "abs" | "len" | "length" => Function::Abs,
            _ => return None,
        };
        self.peek().filter(|next| matches!(next.lexeme, Lexeme::Sign(_)))?;
        Some(match self.attempt(Self::atom)? {
            Term::Call(Function::Tuple, arguments) => Term::Call(function, arguments),
            argument => Term::call(function, argument),
        })
    }
}

fn number(digits: &str) -> Option<Term> {
    let whole = |digits: &str| {
        digits.parse().ok().filter(|value| *value < 10i128.pow(36)).map(Term::Integer)
    };
    match digits.split_once('e') {
        Some((factor, exponent)) => {
            Some(whole(factor)?.with('*', Term::from(10).with('^', whole(exponent)?)))
        }
        None if digits.contains('.') => Some(Term::Fraction(digits.into())),
        None => whole(digits),
    }
}
