//! Recognises blocks whose lines are the edges of a tree or a graph.

use super::draft::{Draft, Strictness};
use super::layout::Part;
use super::rules::{GraphRules, Kind};
use super::term::{FieldId, Term};

const ALLOWS_REPEATS: &str = r"(may|can|could|might|possible|allowed|not necessarily|not guaranteed)\b[^.]{0,70}(multi|loop|more than one|several|parallel|simple|itself)|(multi|loop)[^.]{0,40}(allowed|possible)";
const DENIES_REPEATS: &str = r"simple (\w+ ){0,3}graph|is simple|(no|not|without|neither)\b[^.]{0,60}(multi|loop|parallel|duplicate|more than one|twice)|at most (one|once)|no more than one|no two (edges|roads)";
const IS_CONNECTED: &str = r"connected ,? ?(\w+ ){0,3}graph|(is|are) connected( \.|,| and)|(reach|travel|get|go|move|path|way|route)[^.]{0,50}(any|every|each|all) [^.]{0,40}(other|two|pair)|(any|every|each) [^.]{0,40}(reach|connected)|forms? a tree";
const MAY_BE_APART: &str = r"not (necessarily|always|guaranteed)[^.]{0,30}connected|(may|might|can) (not be |be dis|be un)connected";

pub fn recognise(draft: &mut Draft, strictness: Strictness) {
    for block in 0..draft.layout.blocks.len() {
        let (Some(edges), &[Part::Line(line)]) =
            (draft.layout.count_of(block), &draft.layout.blocks[block].body[..])
        else {
            continue;
        };
        let [from, to, ..] = draft.layout.lines[line][..] else { continue };
        let is_vertex = |field: FieldId| {
            draft.rules.fields[field].kind == Kind::Integer
                && draft.layout.fields[field].length.is_none()
        };
        if !is_vertex(from) || !is_vertex(to) {
            continue;
        }
        let is_zero_based = [from, to].into_iter().any(|field| {
            draft.layout.fields[field].seen.is_some_and(|seen| seen.0 == 0)
                || draft.rules.fields[field].lows.contains(&0.into())
        });
        let mut graph = Edges { draft, block, ends: [from, to], is_zero_based, strictness };
        if !graph.tree(edges.clone().plus(1)) {
            graph.graph();
        }
    }
}

struct Edges<'d, 'a> {
    draft: &'d mut Draft<'a>,
    block: usize,
    ends: [FieldId; 2],
    is_zero_based: bool,
    strictness: Strictness,
}

impl Edges<'_, '_> {
    /// Whether the samples alone decide the rules.
    fn follows_samples(&self) -> bool {
        self.strictness == Strictness::Tightest || !self.draft.rules.fields[self.ends[1]].is_stated
    }

    fn is_ordered(&self) -> bool {
        let [from, to] = self.ends;
        self.draft.rules.fields[to].lows.iter().any(|low| low.fields() == [from])
    }

    fn attempt(&mut self, vertices: &Term, is_tree: bool, modifiers: &[&'static str]) -> bool {
        let ordered = self.is_ordered().then_some("ordered");
        let modifiers = modifiers
            .iter()
            .copied()
            .chain(ordered)
            .chain(self.is_zero_based.then_some("zero_based"))
            .collect();
        let (block, ends) = (self.block, self.ends);
        self.draft.attempt(|rules| {
            rules.blocks[block].graph =
                Some(GraphRules { vertices: vertices.clone(), is_tree, modifiers });
            let is_about_ends =
                |term: &Term| term.fields().iter().all(|field| ends.contains(field));
            rules.conditions.retain(|condition| {
                !condition
                    .any_of
                    .iter()
                    .all(|it| is_about_ends(&it.left) && is_about_ends(&it.right))
            });
        })
    }

    fn add(&mut self, modifier: &'static str) -> bool {
        let block = self.block;
        self.draft.attempt(|rules| {
            rules.blocks[block].graph.iter_mut().for_each(|graph| graph.modifiers.push(modifier))
        })
    }

    fn tree(&mut self, vertices: Term) -> bool {
        let edges = self.draft.layout.fields[self.ends[0]].tokens().count();
        let is_stated = self.draft.statement.mentions(&["tree"]);
        let is_likely = matches!(vertices, Term::Field(_)) && (edges >= 2 || is_stated)
            || is_stated && edges >= 5;
        let is_tree = is_likely && self.attempt(&vertices, true, &[]);
        if is_tree {
            self.draft.mark_understood(&["tree", "connected", "reach", "travel", "木"]);
            let is_directed = self.draft.statement.says(&["parent", "directed from"])
                || self.follows_samples() && edges >= 8;
            if is_directed && !self.is_ordered() {
                self.add("reachable");
            }
        }
        is_tree
    }

    /// The number of vertices: the one value that bounds both ends.
    fn vertices(&self) -> Option<Term> {
        let [from, to] = self.ends.map(|field| &self.draft.rules.fields[field]);
        let is_outside = |high: &&Term| {
            high.fields().last().is_some_and(|&field| field < self.ends[0]) && !high.uses_index()
        };
        let bound = to.highs.iter().find(is_outside)?;
        let is_shared =
            from.highs.iter().any(|high| high.fields() == bound.fields()) || self.is_ordered();
        let is_plain =
            |low: &Term| matches!(low, Term::Integer(0..=2)) || low.fields() == [self.ends[0]];
        (is_shared && to.lows.iter().chain(&from.lows).all(is_plain))
            .then(|| bound.clone().plus(self.is_zero_based.into()))
    }

    fn graph(&mut self) {
        let Some(vertices) = self.vertices() else { return };
        let (statement, follows_samples) = (self.draft.statement, self.follows_samples());
        let edges = self.draft.layout.fields[self.ends[0]].tokens().count();
        let has_graph =
            statement.mentions(&["graph", "edge", "road", "bridge", "vertex", "vertices"]);
        let is_distinct = self.draft.rules.blocks[self.block].is_distinct;
        let has_no_loops = self.is_ordered()
            || self
                .draft
                .rules
                .conditions
                .iter()
                .any(|it| it.line == self.draft.layout.fields[self.ends[0]].line);
        // Edges come before the queries about them, which look the same.
        let is_first = self.draft.rules.blocks.iter().all(|block| block.graph.is_none());
        let is_stated = has_graph && is_first;
        let is_guessed = follows_samples && edges >= 4 && is_first;
        let is_simple = is_distinct && (has_no_loops || has_graph)
            || is_guessed
            || is_stated && statement.matches(DENIES_REPEATS) && !statement.matches(ALLOWS_REPEATS);
        let is_connected = is_guessed
            || is_stated && statement.matches(IS_CONNECTED) && !statement.matches(MAY_BE_APART);
        let is_directed = statement.matches(r"\bdirected|one - way|unidirection|oriented")
            && !statement.mentions(&["undirected", "bidirection"]);
        let is_acyclic = is_stated
            && statement.matches(r"acyclic|\bdag\b|forest|(no|not|without)\b[^.]{0,30}cycles?\b")
            || is_guessed && is_directed;
        if !is_simple && !is_connected && !is_acyclic {
            return;
        }
        let before = self.draft.rules.clone();
        let directions: &[&[&str]] = if is_directed {
            &[&["simple", "directed"]]
        } else {
            &[&["simple"], &["simple", "directed"]]
        };
        let is_simple = (is_simple || has_no_loops)
            && directions.iter().any(|modifiers| self.attempt(&vertices, false, modifiers));
        if !is_simple
            && (has_no_loops && !self.is_ordered()
                || !self.attempt(&vertices, false, if is_directed { &["directed"] } else { &[] }))
        {
            return;
        }
        let is_acyclic = is_acyclic && self.add("acyclic");
        let paths: &[&str] = if is_directed {
            &["strongly_connected", "reachable", "connected"]
        } else {
            &["connected"]
        };
        let is_connected = is_connected && paths.iter().any(|modifier| self.add(modifier));
        for (holds, words) in [
            (is_simple, &["simple", "multi", "loop", "at most one", "more than one", "twice"][..]),
            (is_connected, &["connected", "reach", "travel", "path"]),
            (is_acyclic, &["cycl", "forest"]),
        ] {
            self.draft.mark_understood(if holds { words } else { &[] });
        }
        if !is_simple && !is_connected && !is_acyclic {
            self.draft.rules = before;
        }
    }
}
