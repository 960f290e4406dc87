//! Names every substring of 1, 2, 4, … letters so that only equal ones share a name, then extends a
//! match by each power of two that fits. No suffix array. O(n log n) expected, O(log n) per query.

use std::collections::HashMap;

use solutions::io::{Input, Output};

fn main() {
    let mut input = Input::stdin();
    // `names[k][i]` stands for the 2^k letters from `i`, where there are that many.
    let mut names: Vec<Vec<u32>> = vec![input.token().bytes().map(u32::from).collect()];
    let mut name_of_pair = HashMap::new();
    for level in 0..names[0].len().ilog2() as usize {
        let halves = &names[level];
        name_of_pair.clear();
        let pairs = halves.iter().zip(&halves[1 << level..]);
        let doubled = pairs.map(|(&left, &right)| {
            let unused = name_of_pair.len() as u32;
            *name_of_pair.entry((left, right)).or_insert(unused)
        });
        names.push(doubled.collect());
        // No substring of this length repeats, so no longer one does.
        if name_of_pair.len() == names[level + 1].len() {
            break;
        }
    }

    let mut output = Output::stdout();
    for _ in 0..input.read::<usize>() {
        let (i, j): (usize, usize) = (input.read(), input.read());
        if i == j {
            output.line(names[0].len() - i);
            continue;
        }
        let mut matched = 0;
        for (level, name) in names.iter().enumerate().rev() {
            if i.max(j) + matched < name.len() && name[i + matched] == name[j + matched] {
                matched += 1 << level;
            }
        }
        output.line(matched);
    }
}
