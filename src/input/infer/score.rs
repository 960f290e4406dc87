//! Ranks shapes by how simple they are, and by how well their fields fit the samples and the statement.

use super::layout::{Field, Layout, Part};
use super::naming;
use super::sample::{Sample, decimals, integer};
use super::search::Shape;
use super::statement::Statement;

/// Once this many bytes have been read, only a shape that comes first is still read.
const MOST_BYTES_READ: usize = 8 << 20;

/// The shapes that read every sample, best first, with their fields named after the statement.
pub fn rank<'s>(
    shapes: [Vec<Shape>; 2],
    samples: &'s [Sample<'s>],
    statement: &Statement,
) -> Vec<Layout<'s>> {
    // The two lists take turns, because large samples leave time for only a few shapes.
    let mut shapes = Vec::from_iter(shapes.into_iter().flat_map(|mut own| {
        own.sort_by(|left, right| left.cost.total_cmp(&right.cost));
        own.into_iter().enumerate()
    }));
    shapes.sort_by_key(|(place, _)| *place);
    let bytes: usize = samples.iter().map(|sample| sample.tidy.len()).sum();
    let most = (MOST_BYTES_READ / bytes.max(1)).max(1);
    let layouts = shapes.iter().take(4 * most + 8).filter_map(|(_, shape)| {
        let mut layout = Layout::read(shape, samples)?;
        let fit = naming::name_fields(&mut layout, statement);
        let fields: f64 = layout.fields.iter().map(field_cost).sum();
        Some((shape.cost + fields + queries_cost(&layout, statement) - fit, layout))
    });
    let mut ranked = Vec::from_iter(layouts.take(most));
    ranked.sort_by(|left, right| left.0.total_cmp(&right.0));
    ranked.into_iter().map(|(_, layout)| layout).collect()
}

fn field_cost(field: &Field) -> f64 {
    let has = |is_number: bool| {
        field.tokens().take(1000).any(|token| decimals(token).is_some() == is_number)
    };
    let is_mixed = !field.is_text_line && has(true) && has(false);
    let longest = field.series.iter().map(Vec::len).max().unwrap_or(0);
    let is_fixed = field.series.iter().all(|series| series.len() == longest);
    // An array that is always as short as a few single values is probably those values.
    let array = match longest {
        _ if field.length.is_none() => 0.0,
        0 | 1 => 2.0,
        2 if is_fixed => 0.6,
        3 if is_fixed => 0.4,
        _ => 0.0,
    };
    let is_never_several = field.is_count && field.seen.is_some_and(|(_, high)| high <= 1);
    array + if is_mixed { 4.0 } else { 0.0 } + if is_never_several { 0.5 } else { 0.0 }
}

/// The cost of the kinds of query. Below zero, they explain the samples better than plain lines.
fn queries_cost(layout: &Layout, statement: &Statement) -> f64 {
    let parts = layout.blocks.iter().flat_map(|block| &block.body);
    let of_branches = |branches: &Vec<(String, usize)>| {
        let fields = |line: usize| layout.lines[line].iter().map(|&field| &layout.fields[field]);
        let is_stated = |(tag, line): &(String, usize)| {
            statement.query(tag, layout.lines[*line].len()).is_some()
        };
        let rows = |line| fields(line).next().map_or(1, |field| field.tokens().count());
        let all_rows: usize = branches.iter().map(|&(_, line)| rows(line)).sum();
        let width = layout.lines[branches[0].1].len();
        let has_one_width = branches.iter().all(|&(_, line)| layout.lines[line].len() == width);
        let tags = Vec::from_iter(branches.iter().filter_map(|(tag, _)| integer(tag)));
        let greatest = branches
            .iter()
            .flat_map(|&(_, line)| fields(line))
            .filter_map(|field| field.seen)
            .map(|seen| seen.1)
            .max();
        // Small first tokens beside large values are kinds, and not values of the same sort.
        let stands_apart = all_rows >= 3 * branches.len()
            && tags.iter().all(|&tag| tag <= 3)
            && (!tags.is_empty() && greatest >= Some(5) || tags.is_empty() && width > 0);
        let has_stated_columns = statement.names.len() > 1 && has_one_width;
        match () {
            _ if branches.iter().all(is_stated) => -3.0,
            _ if tags.iter().any(|&tag| tag > branches.len() as i128 + 1) => 6.0,
            _ if tags.len() % branches.len() > 0 => 6.0,
            _ if has_one_width && (width < 2 || has_stated_columns) => 4.0,
            _ if stands_apart && tags.len() <= 2 => -1.0,
            _ if has_one_width => 4.0,
            _ => 0.7 * branches.len() as f64,
        }
    };
    parts
        .map(|part| if let Part::Either(branches) = part { of_branches(branches) } else { 0.0 })
        .sum()
}
