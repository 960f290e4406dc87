//! Runs the second word through the suffix automaton of the first, which gives the longest match
//! that ends at each letter. O(n + m), plus sorting the answers.

use std::collections::BTreeMap;

use solutions::io::{Input, Output};

const START: usize = 0;

/// The substrings that end at one and the same set of positions.
#[derive(Clone, Default)]
struct State {
    longest: usize,
    /// The state of their longest suffix that ends at more positions.
    link: Option<usize>,
    /// No move leads to the start, so it stands for a missing move.
    moves: [u32; 26],
}

impl State {
    fn after(&self, letter: u8) -> Option<usize> {
        Some(self.moves[usize::from(letter - b'a')] as usize).filter(|&state| state != START)
    }

    fn set_move(&mut self, letter: u8, target: usize) {
        self.moves[usize::from(letter - b'a')] = target as u32;
    }
}

fn automaton(word: &str) -> Vec<State> {
    let mut states = vec![State::default()];
    let mut whole = START;
    for (index, letter) in word.bytes().enumerate() {
        let mut suffix = Some(whole);
        whole = states.len();
        states.push(State { longest: index + 1, link: Some(START), ..State::default() });
        while let Some(state) = suffix.filter(|&state| states[state].after(letter).is_none()) {
            states[state].set_move(letter, whole);
            suffix = states[state].link;
        }
        let Some(state) = suffix else { continue };
        let target = states[state].after(letter).expect("the loop stopped at a move");
        let longest = states[state].longest + 1;
        if states[target].longest == longest {
            states[whole].link = Some(target);
            continue;
        }
        // Only the target's shorter substrings end at the new letter too, so it splits in two.
        let shorter = states.len();
        states.push(State { longest, ..states[target].clone() });
        while let Some(state) = suffix.filter(|&state| states[state].after(letter) == Some(target))
        {
            states[state].set_move(letter, shorter);
            suffix = states[state].link;
        }
        states[target].link = Some(shorter);
        states[whole].link = Some(shorter);
    }
    states
}

fn main() {
    let mut input = Input::stdin();
    let states = automaton(input.token());
    let second = input.token();

    // A state holds one substring of each length, so keying by state removes repeats.
    let mut best_by_state = BTreeMap::new();
    let (mut state, mut matched, mut longest) = (START, 0, 0);
    for (index, letter) in second.bytes().enumerate() {
        while let (None, Some(link)) = (states[state].after(letter), states[state].link) {
            (state, matched) = (link, states[link].longest);
        }
        let Some(next) = states[state].after(letter) else { continue };
        (state, matched) = (next, matched + 1);
        if matched > longest {
            longest = matched;
            best_by_state.clear();
        }
        if matched == longest {
            best_by_state.insert(state, &second[index + 1 - matched..=index]);
        }
    }

    let mut substrings: Vec<&str> = best_by_state.into_values().collect();
    substrings.sort_unstable();
    let mut output = Output::stdout();
    output.line(longest);
    for substring in substrings {
        output.line(substring);
    }
}
