//! A network of up to SIZE edges. The modes are described in `generators/src/flow/generate.rs`.

use generators::Args;
use generators::flow::{Task, generate, modes};

fn main() {
    let args = Args::from_env(modes(Task::AnyFlow));
    print!("{}", generate(Task::AnyFlow, &args));
}
