//! A network of up to SIZE edges. The modes are described in `generators/src/flow/generate.rs`.

use generators::Args;
use generators::flow::{Task, generate, modes};

fn main() {
    let args = Args::from_env(modes(Task::Circulation));
    print!("{}", generate(Task::Circulation, &args));
}
