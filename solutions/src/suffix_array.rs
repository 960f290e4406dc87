//! The suffix array by prefix doubling with counting sort, in O(n log n).
//!
//! A suffix array lists the starts of a text's suffixes in the alphabetical order of the suffixes.

/// Sorts the suffixes by their first 1, 2, 4, … letters, until no two are tied.
pub fn by_doubling(text: &[u8]) -> Vec<usize> {
    let n = text.len();
    let mut order = counting_sort(0..n, 256, |start| text[start].into());
    let (mut class, mut class_count) = classify(&order, |start| text[start]);
    let mut width = 1;
    while class_count < n {
        // A prefix of twice the width is a pair of classes. Shifting the order left sorts by the
        // second half, empty halves first, so one stable sort by the first half finishes the job.
        let shifted = order.iter().filter_map(|start| start.checked_sub(width));
        order = counting_sort((n - width..n).chain(shifted), class_count, |start| class[start]);
        (class, class_count) = classify(&order, |start| (class[start], class.get(start + width)));
        width *= 2;
    }
    order
}

/// The inverse of a suffix array: for each start, its place in the order.
pub fn ranks(order: &[usize]) -> Vec<usize> {
    let mut rank = vec![0; order.len()];
    for (place, &start) in order.iter().enumerate() {
        rank[start] = place;
    }
    rank
}

/// A stable sort by keys below `key_count`, in O(items + `key_count`).
pub fn counting_sort(
    items: impl Iterator<Item = usize>,
    key_count: usize,
    key: impl Fn(usize) -> usize,
) -> Vec<usize> {
    let items: Vec<usize> = items.collect();
    let mut next_place = vec![0; key_count + 1];
    for &item in &items {
        next_place[key(item) + 1] += 1;
    }
    for bucket in 1..key_count {
        next_place[bucket] += next_place[bucket - 1];
    }
    let mut sorted = vec![0; items.len()];
    for item in items {
        let place = &mut next_place[key(item)];
        sorted[*place] = item;
        *place += 1;
    }
    sorted
}

/// Numbers the distinct keys from 0, given the starts sorted by key.
/// Returns each start's number and how many numbers were used.
fn classify<K: PartialEq>(order: &[usize], key: impl Fn(usize) -> K) -> (Vec<usize>, usize) {
    let mut class = vec![0; order.len()];
    let mut count = 0;
    let mut previous = None;
    for &start in order {
        let current = Some(key(start));
        count += usize::from(current != previous);
        class[start] = count - 1;
        previous = current;
    }
    (class, count)
}

#[cfg(test)]
pub(crate) mod tests {
    use generators::Rng;
    use generators::word::Shape;

    use super::*;

    /// The empty word, and words of every shape and every length up to 40.
    pub fn words() -> Vec<Vec<u8>> {
        let mut rng = Rng::new(1);
        let mut words = vec![Vec::new()];
        for (_, shape) in Shape::NAMED {
            words.extend((1..=40).map(|length| shape.generate(&mut rng, b"bac", length).into()));
        }
        words
    }

    pub fn common_prefix(a: &[u8], b: &[u8]) -> usize {
        a.iter().zip(b).take_while(|(x, y)| x == y).count()
    }

    #[test]
    fn agrees_with_sorting_the_suffixes() {
        for text in words() {
            let mut expected: Vec<usize> = (0..text.len()).collect();
            expected.sort_by_key(|&start| &text[start..]);
            assert_eq!(by_doubling(&text), expected, "{}", text.escape_ascii());
        }
    }

    #[test]
    fn counting_sort_is_stable() {
        assert_eq!(counting_sort([5, 4, 3, 2, 0].into_iter(), 3, |item| item % 3), [3, 0, 4, 5, 2]);
    }
}
