//! A shape together with the tokens that each of its fields has in the samples.

use super::sample::{Sample, integer};
use super::search::Shape;
use super::shape::{Cursor, MOST_TAGS, Node, Rounds};
use super::term::{FieldId, Term};

/// The tokens of one value or array, and which run of its block they belong to.
type Group<'s> = (&'s [&'s str], (usize, usize));

#[derive(Default)]
pub struct Layout<'s> {
    pub body: Vec<Part>,
    pub fields: Vec<Field<'s>>,
    /// The fields of each line.
    pub lines: Vec<Vec<FieldId>>,
    pub blocks: Vec<Block>,
}

pub enum Part {
    Line(usize),
    Repeat(usize),
    /// Each kind of query: its tag and its line.
    Either(Vec<(String, usize)>),
}

pub struct Block {
    pub rounds: Rounds<Term>,
    pub body: Vec<Part>,
}

/// One value or array of the input.
pub struct Field<'s> {
    /// The tokens of each array, or of each run of the block around a single value.
    pub series: Vec<Vec<&'s str>>,
    pub length: Option<Term>,
    pub line: usize,
    /// The blocks around the field, outermost first.
    pub blocks: Vec<usize>,
    /// The tag of the query that the field is in.
    pub tag: Option<&'s str>,
    /// Whether the field is a whole line of words. Each series then holds the words of one line.
    pub is_text_line: bool,
    /// Whether a length is computed from the field.
    pub is_count: bool,
    /// The least and the greatest value, if every token is an integer.
    pub seen: Option<(i128, i128)>,
    /// The name in the statement.
    pub stated_name: Option<String>,
}

impl<'s> Field<'s> {
    pub fn tokens(&self) -> impl Iterator<Item = &'s str> + Clone {
        self.series.iter().flatten().copied()
    }

    /// The letters of all tokens, sorted.
    pub fn letters(&self) -> Vec<u8> {
        let mut seen = [false; 256];
        self.tokens().flat_map(str::bytes).for_each(|letter| seen[usize::from(letter)] = true);
        seen[usize::from(b' ')] = self.is_text_line;
        (0..=u8::MAX).filter(|&letter| seen[usize::from(letter)]).collect()
    }

    pub fn is_repeated(&self) -> bool {
        self.length.is_some() || !self.blocks.is_empty()
    }
}

impl<'s> Layout<'s> {
    /// `None` if the shape does not read every sample.
    pub fn read(shape: &Shape, samples: &'s [Sample<'s>]) -> Option<Self> {
        let mut groups = vec![Vec::new(); shape.fields];
        for (index, sample) in samples.iter().enumerate() {
            let mut cursor = Cursor::new(&sample.lines);
            cursor.read(&shape.nodes, &mut |field, tokens, start| {
                groups[field].push((tokens, (index, start)))
            })?;
            cursor.rest().is_empty().then_some(())?;
        }
        let mut builder = Builder {
            layout: Self::default(),
            groups,
            renumbered: vec![0; shape.fields],
            open: Vec::new(),
        };
        builder.layout.body = builder.parts(&shape.nodes)?;
        Some(builder.layout)
    }

    /// Whether `earlier` can be used in the bounds of `field`.
    pub fn is_visible(&self, earlier: FieldId, field: FieldId) -> bool {
        let (other, own) = (&self.fields[earlier], &self.fields[field]);
        earlier < field
            && own.blocks.starts_with(&other.blocks)
            && (other.tag.is_none() || other.line == own.line)
    }

    pub fn count_of(&self, block: usize) -> Option<&Term> {
        if let Rounds::Counted(count) = &self.blocks[block].rounds { Some(count) } else { None }
    }

    /// How many values there are in one series of the field.
    pub fn series_length(&self, field: FieldId) -> Option<&Term> {
        let own = &self.fields[field];
        own.length.as_ref().or_else(|| self.count_of(*own.blocks.last()?))
    }

    /// The block that consists of the field's line alone.
    pub fn rows_of(&self, field: FieldId) -> Option<usize> {
        let own = &self.fields[field];
        own.blocks
            .last()
            .copied()
            .filter(|&block| matches!(self.blocks[block].body[..], [Part::Line(_)]))
    }

    /// The number of rows, if the field is alone in a counted block, and so can be a grid or a matrix.
    pub fn table_rows(&self, field: FieldId) -> Option<&Term> {
        self.count_of(self.rows_of(field)?)
            .filter(|_| self.lines[self.fields[field].line].len() == 1)
    }
}

struct Builder<'s> {
    layout: Layout<'s>,
    groups: Vec<Vec<Group<'s>>>,
    /// The layout's number for each of the shape's fields. They differ after a query.
    renumbered: Vec<FieldId>,
    open: Vec<usize>,
}

impl<'s> Builder<'s> {
    fn parts(&mut self, nodes: &[Node]) -> Option<Vec<Part>> {
        nodes.iter().map(|node| self.part(node)).collect()
    }

    fn part(&mut self, node: &Node) -> Option<Part> {
        Some(match node {
            Node::Line(fields) => {
                let line = self.new_line();
                for &(field, length) in fields {
                    let length = length.map(|length| self.counted(length.term(&self.renumbered)));
                    let groups = std::mem::take(&mut self.groups[field]);
                    self.renumbered[field] = self.add(&groups, length.is_some(), None);
                    self.layout.fields[self.renumbered[field]].length = length;
                }
                Part::Line(line)
            }
            &Node::Text(field) => {
                let (line, groups) = (self.new_line(), std::mem::take(&mut self.groups[field]));
                let field = self.add(&groups, true, None);
                (self.layout.fields[field].is_text_line, self.layout.fields[field].seen) =
                    (true, None);
                Part::Line(line)
            }
            &Node::Tagged(field) => self.queries(field)?,
            Node::Repeat(rounds, body) => {
                let rounds = match rounds {
                    Rounds::Counted(length) => {
                        Rounds::Counted(self.counted(length.term(&self.renumbered)))
                    }
                    Rounds::UntilEnd => Rounds::UntilEnd,
                    Rounds::UntilLine(line) => Rounds::UntilLine(line.clone()),
                };
                let block = self.layout.blocks.len();
                self.layout.blocks.push(Block { rounds, body: Vec::new() });
                self.open.push(block);
                self.layout.blocks[block].body = self.parts(body)?;
                self.open.pop();
                Part::Repeat(block)
            }
        })
    }

    fn counted(&mut self, length: Term) -> Term {
        length.fields().into_iter().for_each(|field| self.layout.fields[field].is_count = true);
        length
    }

    fn new_line(&mut self) -> usize {
        self.layout.lines.push(Vec::new());
        self.layout.lines.len() - 1
    }

    fn add(&mut self, groups: &[Group<'s>], is_array: bool, tag: Option<&'s str>) -> FieldId {
        let runs = groups.chunk_by(|left, right| !is_array && left.1 == right.1);
        let series = Vec::from_iter(
            runs.map(|run| Vec::from_iter(run.iter().flat_map(|group| group.0.iter().copied()))),
        );
        let widen = |(low, high): (i128, i128), token: &&str| {
            integer(token).map(|value| (low.min(value), high.max(value)))
        };
        let seen = series.iter().flatten().try_fold((i128::MAX, i128::MIN), widen);
        let seen = seen.map(|(low, high)| if low > high { (1, 1) } else { (low, high) });
        let (line, field) = (self.layout.lines.len() - 1, self.layout.fields.len());
        self.layout.lines[line].push(field);
        self.layout.fields.push(Field {
            series,
            length: None,
            line,
            blocks: self.open.clone(),
            tag,
            is_text_line: false,
            is_count: false,
            seen,
            stated_name: None,
        });
        field
    }

    /// Gives each tag its own line of fields.
    fn queries(&mut self, field: FieldId) -> Option<Part> {
        let mut groups = std::mem::take(&mut self.groups[field]);
        groups.sort_by_key(|(tokens, _)| tokens[0]);
        let mut branches = Vec::new();
        for own in groups.chunk_by(|left, right| left.0[0] == right.0[0]) {
            let (tag, width) = (own[0].0[0], own[0].0.len());
            (width <= 8 && own.iter().all(|(tokens, _)| tokens.len() == width)).then_some(())?;
            branches.push((tag.to_string(), self.new_line()));
            for column in 1..width {
                let values = Vec::from_iter(
                    own.iter().map(|&(tokens, run)| (&tokens[column..=column], run)),
                );
                self.add(&values, false, Some(tag));
            }
        }
        (2..=MOST_TAGS).contains(&branches.len()).then_some(Part::Either(branches))
    }
}
