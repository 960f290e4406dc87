//! Adds the relations and ranges that the samples show, where the statement gives none.

use std::collections::HashSet;

use super::draft::{Draft, Strictness};
use super::keywords::{make_pairs, make_permutation};
use super::layout::{Field, Part};
use super::render::quoted;
use super::rules::Kind;
use super::sample::integer;
use super::statement::{Comparison, Relation};
use super::term::{FieldId, Function, Term};

/// A relation is taken for a rule if it would hold by chance less often than this.
const CHANCE: f64 = 0.04;

pub fn relate(draft: &mut Draft, strictness: Strictness) {
    let chance = if strictness == Strictness::Tightest { 0.3 } else { CHANCE };
    let is_open = Vec::from_iter(
        draft
            .rules
            .fields
            .iter()
            .map(|rules| !rules.is_stated || strictness == Strictness::Tightest),
    );
    for (field, own) in draft.layout.fields.iter().enumerate() {
        place_letters(draft, field);
        if strictness == Strictness::Tightest {
            keep_common_letters(draft, field);
        }
        if !is_open[field] || draft.rules.fields[field].kind != Kind::Integer {
            continue;
        }
        let longest = own.series.iter().map(Vec::len).max().unwrap_or(0);
        let is_alone = own.length.is_some() || draft.layout.table_rows(field).is_some();
        if is_alone
            && !own.is_count
            && longest >= 3
            && (make_permutation(draft, field) || make_pairs(draft, field))
        {
            continue;
        }
        if !draft.rules.fields[field].is_stated {
            bound_by_earlier(draft, field, strictness);
        }
        compare_with_neighbours(draft, field, chance);
        if own.length.is_some() || draft.layout.rows_of(field).is_some() && !own.is_count {
            relate_elements(draft, field, chance);
        }
    }
}

fn mean(field: &Field) -> f64 {
    let values =
        field.tokens().take(1000).map(|token| integer(token).unwrap_or(token.len() as i128) as f64);
    values.clone().sum::<f64>() / values.count().max(1) as f64
}

/// Finds the smallest earlier value that bounds the field, as `n` bounds an index.
fn bound_by_earlier(draft: &mut Draft, field: FieldId, strictness: Strictness) {
    let (layout, own) = (draft.layout, &draft.layout.fields[field]);
    let Some((low @ 0.., high)) = own.seen.filter(|_| !own.is_count || own.is_repeated()) else {
        return;
    };
    let values = own.tokens().count();
    let is_short = matches!(layout.series_length(field), Some(Term::Binary('-', ..)));
    if is_short
        && layout.lines[own.line].len() == 1
        && values >= 4
        && draft.attempt_on(field, |rules| {
            rules.first_index = Some(low.min(1) + 1);
            rules.highs.push(Term::Index.plus(-1));
        })
    {
        return;
    }
    let is_candidate = |&earlier: &FieldId| {
        let other = &layout.fields[earlier];
        let is_outer = other.blocks.len() < own.blocks.len() || own.length.is_some();
        let sizes_something = other.is_count
            || draft
                .rules
                .fields
                .iter()
                .any(|rules| rules.is_text() && rules.highs.contains(&Term::Field(earlier)));
        // The number of test cases or of queries bounds nothing inside them.
        let counts_own_block = own.blocks.iter().any(|&block| {
            layout.count_of(block) == Some(&Term::Field(earlier))
                && (layout.rows_of(field) != Some(block) || values < 8)
        });
        let is_likely = match () {
            _ if counts_own_block && !has_other_use(draft, earlier) => false,
            _ if is_outer => sizes_something || values >= 4,
            _ => {
                sizes_something
                    && !own.is_count
                    && (values >= 2 || strictness == Strictness::Tightest)
            }
        };
        layout.is_visible(earlier, field) && other.length.is_none() && is_likely
    };
    let mut candidates = Vec::from_iter((0..field).filter(is_candidate));
    // A value that counts no lines, like the `n` of a graph, is more likely there to be a bound.
    let counts_rows = |earlier: FieldId| {
        own.blocks.iter().any(|&block| layout.count_of(block) == Some(&Term::Field(earlier)))
    };
    candidates.sort_by(|&left, &right| {
        (counts_rows(left).cmp(&counts_rows(right)))
            .then(mean(&layout.fields[left]).total_cmp(&mean(&layout.fields[right])))
    });
    // `y` in `x y` shares the bound of `x`, unless it has its own, as in a grid of `h` by `w`.
    let is_value = |earlier: FieldId| draft.rules.fields[earlier].kind == Kind::Integer;
    let terms = candidates
        .into_iter()
        .filter(|&earlier| is_value(earlier) || draft.rules.fields[earlier].is_text())
        .filter(|&earlier| mean(&layout.fields[earlier]) <= 20.0 * high.max(1) as f64);
    let terms = Vec::from_iter(terms.map(|earlier| {
        if is_value(earlier) {
            Term::Field(earlier)
        } else {
            Term::call(Function::Len, Term::Field(earlier))
        }
    }));
    let has_zero = |other: &FieldId| layout.fields[*other].seen.is_some_and(|seen| seen.0 == 0);
    let is_zero_based = low == 0
        || own.length.is_none()
            && own.is_repeated()
            && layout.lines[own.line].iter().take(2).any(has_zero);
    for term in terms {
        let bounds = [is_zero_based.then(|| term.clone().plus(-1)), Some(term)];
        if bounds
            .into_iter()
            .flatten()
            .any(|bound| draft.attempt_on(field, |rules| rules.highs.push(bound)))
        {
            return;
        }
    }
}

fn has_other_use(draft: &Draft, count: FieldId) -> bool {
    let layout = draft.layout;
    let blocks = (0..layout.blocks.len()).filter_map(|block| layout.count_of(block));
    let lengths = layout.fields.iter().filter_map(|field| field.length.as_ref()).chain(blocks);
    lengths.filter(|length| length.fields().contains(&count)).count() > 1
}

/// Finds `l <= r`, `u != v` and `a[i] <= b[i]`.
fn compare_with_neighbours(draft: &mut Draft, field: FieldId, chance: f64) {
    let (layout, own) = (draft.layout, &draft.layout.fields[field]);
    let pairs = own.tokens().count();
    for other in (field.saturating_sub(2)..field).rev() {
        let earlier = &layout.fields[other];
        let are_alike = earlier.length == own.length
            && (earlier.line == own.line || own.length.is_some())
            && layout.is_visible(other, field);
        if !are_alike
            || own.is_count
            || earlier.is_count
            || draft.rules.fields[other].kind != Kind::Integer
        {
            continue;
        }
        let is_index =
            |field: FieldId| draft.rules.fields[field].highs.iter().any(|high| !high.is_constant());
        let are_indices = is_index(field) && is_index(other);
        // Values of different sorts, such as a vertex and a weight, are in order for no reason.
        if is_index(field) != is_index(other) && own.is_repeated() {
            continue;
        }
        let value = if own.length.is_some() {
            Term::call(Function::Element, Term::Field(other))
        } else {
            Term::Field(other)
        };
        let is_unlikely = 0.5f64.powi(pairs.min(99) as i32 + i32::from(are_indices)) < chance;
        let is_ordered = is_unlikely
            && ([1, 0].into_iter().any(|gap| {
                draft.attempt_on(field, |rules| rules.lows.push(value.clone().plus(gap)))
            }) || other + 1 == field
                && draft.attempt_on(field, |rules| rules.highs.push(value.clone())));
        if is_ordered {
            return;
        }
        if are_indices && pairs >= 3 && own.length.is_none() && other + 1 == field {
            draft.attempt_condition(vec![Comparison::new(
                value,
                Relation::Unequal,
                Term::Field(field),
            )]);
        }
    }
}

fn relate_elements(draft: &mut Draft, field: FieldId, chance: f64) {
    let own = &draft.layout.fields[field];
    let series = || own.series.iter().take(200).map(|series| &series[..series.len().min(200)]);
    let orderings = |series: &[&str]| {
        (1..=HashSet::<&&str>::from_iter(series).len()).map(|count| count as f64).product::<f64>()
    };
    // People type small examples in order, so the longest one is not counted.
    let mut counts = Vec::from_iter(series().map(orderings));
    counts.sort_by(f64::total_cmp);
    let most = counts.pop().unwrap_or(1.0);
    if 1.0 / (counts.iter().product::<f64>() * most.sqrt()) < chance {
        ["sorted", "sorted descending"]
            .into_iter()
            .any(|order| draft.attempt_modifier(field, order));
    }
    let all_differ = |series: &[&str]| {
        let values = series.iter().filter_map(|token| integer(token));
        let width =
            (values.clone().max().unwrap_or(0) - values.min().unwrap_or(0) + 1) as f64 * 1.5;
        (0..series.len()).map(|taken| (1.0 - taken as f64 / width).max(0.05)).product::<f64>()
    };
    if series().map(all_differ).product::<f64>() < chance / 2.0 {
        draft.attempt_modifier(field, "distinct");
    }
    let is_square = own.length.is_some()
        && draft.layout.table_rows(field) == own.length.as_ref()
        && own.tokens().count() >= 16;
    if is_square && (draft.attempt_modifier(field, "symmetric") || own.tokens().count() >= 25) {
        draft.attempt_modifier(field, "diagonal 0");
    }
}

/// Keeps each sign that every text or grid of the samples has, such as `#`.
fn keep_common_letters(draft: &mut Draft, field: FieldId) {
    let Kind::Word(letters) = draft.rules.fields[field].kind.clone() else { return };
    let is_special = |letter: &&u8| letters.len() <= 3 || !letter.is_ascii_alphanumeric();
    for &letter in letters.iter().filter(is_special).take(4) {
        draft.attempt_modifier(
            field,
            &format!("with at least 1 {}", quoted(&char::from(letter).to_string())),
        );
    }
}

/// Finds the letters that each grid has once, such as `S` and `G`, and the rules of a square.
fn place_letters(draft: &mut Draft, field: FieldId) {
    let own = &draft.layout.fields[field];
    let (Kind::Word(letters), Some(_)) =
        (draft.rules.fields[field].kind.clone(), draft.layout.table_rows(field))
    else {
        return;
    };
    if own.tokens().map(str::len).sum::<usize>() < 12 || letters.len() > 10 {
        return;
    }
    let is_once = |letter: &&u8| {
        let count = |rows: &Vec<&str>| {
            rows.iter().flat_map(|row| row.bytes()).filter(|other| other == *letter).count()
        };
        !b".#01".contains(letter) && own.series.iter().all(|rows| count(rows) == 1)
    };
    let singles = Vec::from_iter(letters.iter().filter(is_once));
    let once = ["exactly one", "exactly once", "only one", "a single", "only once"];
    let is_likely = singles.len() > 1 || own.series.len() > 2 || singles == [&b'S'];
    if draft.statement.says(&once) || is_likely || draft.statement.names.is_empty() {
        for &letter in singles {
            let letter = char::from(letter).to_string();
            if draft.attempt_modifier(field, &format!("with 1 {}", quoted(&letter))) {
                draft.mark_understood(&once[..2]);
            }
        }
    }
    let is_graph = draft.statement.names.is_empty()
        || draft.statement.mentions(&["edge", "adjacen", "friend", "road", "symmetric"]);
    let diagonal = own
        .tokens()
        .next()
        .and_then(|row| row.get(..1))
        .filter(|_| is_graph && own.tokens().count() >= 7 && !letters.contains(&b'#'));
    if let Some(letter) = diagonal
        && draft.attempt_modifier(field, &format!("diagonal {}", quoted(letter)))
    {
        draft.attempt_modifier(field, "symmetric");
    }
}

/// Gives each side that still has no bound one near the samples' own range.
pub fn close_ranges(draft: &mut Draft, strictness: Strictness) {
    let layout = draft.layout;
    for (field, own) in layout.fields.iter().enumerate() {
        let (floor, ceiling) = draft.rules.ranges()[field];
        let rules = &draft.rules.fields[field];
        let Some((least, most)) = seen_range(own, &rules.kind) else { continue };
        let sizes_something = own.is_count || rules.is_text() || is_a_size(draft, field);
        let is_fixed =
            least == most && rules.is_text() && (own.tokens().nth(2).is_some() || least == 1);
        let round = |value: i128| 10i128.pow((value.max(2) - 1).ilog10() + 1);
        let counts_cases = field == 0
            && matches!(layout.body[..], [_, Part::Repeat(block)] if layout.blocks[block].body.len() > 1);
        let (low, high) = match () {
            _ if is_fixed => (least, most),
            _ if sizes_something && least >= 0 && strictness == Strictness::Tightest => {
                (least.min(if counts_cases { 1 } else { 3 }), most.max(3))
            }
            _ if strictness == Strictness::Tightest => (least, most),
            _ if least < 0 && most <= 0 => (-round(-least), most.max(-1)),
            // A lone -1 is usually a mark, not the start of the negative numbers.
            _ if least == -1 => (-1, if most == 1 { 1 } else { round(most) }),
            _ if least < 0 => (-round(most.max(-least)), round(most.max(-least))),
            _ if sizes_something => {
                (least.min(if has_edges(draft, field) { 2 } else { 1 }), round(most))
            }
            // Many values that are all tiny are flags or kinds.
            _ if most <= 3 && own.tokens().nth(7).is_some() => (least.min(1), most),
            _ => (least.min(1).min(shared_floor(draft, field)), round(most)),
        };
        let rules = &mut draft.rules.fields[field];
        if floor == f64::NEG_INFINITY
            || rules.lows.iter().all(|bound| !bound.is_constant())
                && floor < low as f64
                && (!rules.is_stated
                    || low >= 0 && floor < 0.0 && !rules.lows.iter().any(Term::is_negation))
        {
            rules.lows.push(low.into());
        }
        if ceiling == f64::INFINITY {
            // Leave room above a lower bound that grows, such as `l + 1`.
            let needed = rules
                .lows
                .iter()
                .map(|bound| bound.range(&[]).1)
                .filter(|value| value.is_finite())
                .fold(0.0, f64::max);
            rules.highs.push(high.max(needed as i128).into());
        }
    }
}

/// 0 if another index on the same line counts from 0, and otherwise 1.
fn shared_floor(draft: &Draft, field: FieldId) -> i128 {
    let counts_from_zero = draft.rules.fields[field]
        .highs
        .iter()
        .any(|high| matches!(high, Term::Binary('-', left, _) if matches!(**left, Term::Field(_))));
    i128::from(!counts_from_zero || draft.rules.fields[field].is_stated)
}

fn is_a_size(draft: &Draft, field: FieldId) -> bool {
    let lengths =
        draft.rules.fields.iter().filter(|rules| rules.is_text()).flat_map(|rules| &rules.lows);
    let vertices =
        draft.rules.blocks.iter().filter_map(|block| Some(&block.graph.as_ref()?.vertices));
    lengths.chain(vertices).any(|term| term.fields().contains(&field))
}

fn has_edges(draft: &Draft, field: FieldId) -> bool {
    draft
        .rules
        .blocks
        .iter()
        .filter_map(|block| block.graph.as_ref())
        .any(|graph| graph.vertices == Term::Field(field))
}

/// The least and the greatest value or length in the samples.
fn seen_range(field: &Field, kind: &Kind) -> Option<(i128, i128)> {
    let span = |values: &mut dyn Iterator<Item = (i128, i128)>| {
        values.reduce(|all, one| (all.0.min(one.0), all.1.max(one.1))).or(Some((1, 1)))
    };
    let both = |length: usize| (length as i128, length as i128);
    match kind {
        Kind::Integer => field.seen,
        Kind::Real { .. } => span(
            &mut field
                .tokens()
                .filter_map(|token| token.parse::<f64>().ok())
                .map(|value| (value.floor() as i128, value.ceil() as i128)),
        ),
        Kind::Word(_) if field.is_text_line => {
            span(&mut field.series.iter().map(|words| both(words.join(" ").len())))
        }
        Kind::Word(_) => span(&mut field.tokens().map(|token| both(token.len()))),
        Kind::Decimal { .. } => {
            span(&mut field.tokens().map(|token| both(token.trim_start_matches('-').len())))
        }
        _ => None,
    }
}

/// Lowers the bounds of counts and lengths, for a format that would allow absurdly large inputs.
pub fn lower_counts(draft: &mut Draft) {
    for (field, own) in draft.layout.fields.iter().enumerate() {
        let rules = &draft.rules.fields[field];
        let is_size = own.is_count || rules.is_text() || is_a_size(draft, field);
        if let Some((_, most)) = seen_range(own, &rules.kind).filter(|_| is_size) {
            draft.rules.fields[field]
                .highs
                .push(most.max(if own.blocks.len() > 1 { 100 } else { 1000 }).into());
        }
    }
}
