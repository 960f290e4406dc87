//! Kasai's algorithm: the longest common prefixes (LCP) of neighbours in a suffix array, in O(n).

use crate::suffix_array::ranks;

/// Item `i` is the LCP of the suffixes at `order[i]` and `order[i + 1]`.
///
/// Dropping a suffix's first letter shortens its match with the next suffix by at most one.
/// So, going from the longest suffix to the shortest, `matched` grows at most 2n times.
pub fn neighbour_lcp(text: &[u8], order: &[usize]) -> Vec<usize> {
    let mut lcp = vec![0; text.len().saturating_sub(1)];
    let mut matched = 0;
    for (start, place) in ranks(order).into_iter().enumerate() {
        let Some(&next) = order.get(place + 1) else {
            matched = 0;
            continue;
        };
        while start.max(next) + matched < text.len()
            && text[start + matched] == text[next + matched]
        {
            matched += 1;
        }
        lcp[place] = matched;
        matched = matched.saturating_sub(1);
    }
    lcp
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suffix_array::by_doubling;
    use crate::suffix_array::tests::{common_prefix, words};

    #[test]
    fn agrees_with_comparing_neighbours() {
        for text in words() {
            let order = by_doubling(&text);
            let expected: Vec<usize> = order
                .windows(2)
                .map(|pair| common_prefix(&text[pair[0]..], &text[pair[1]..]))
                .collect();
            assert_eq!(neighbour_lcp(&text, &order), expected, "{}", text.escape_ascii());
        }
    }
}
