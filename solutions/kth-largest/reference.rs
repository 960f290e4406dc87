//! The standard library's sort, then the k-th value from the end.
//! O(n log n).

use solutions::io::Input;

fn main() {
    let mut input = Input::stdin();
    let (n, k): (usize, usize) = (input.read(), input.read());
    let mut values: Vec<i64> = (0..n).map(|_| input.read()).collect();
    values.sort_unstable();
    println!("{}", values[n - k]);
}
