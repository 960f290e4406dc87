//! Reads the `NAME.testcases` files of CompetiTest for Neovim, which are in MessagePack.

use std::path::Path;

use anyhow::{Result, bail};
use rmpv::Value;

use super::suite::{Case, Suite};

pub fn read(path: &Path) -> Result<Suite> {
    let content = std::fs::read(path)?;
    // Lua writes a table as a list if its keys count from 1.
    let mut tests: Vec<(usize, Value)> =
        match rmpv::decode::read_value_with_max_depth(&mut &content[..], 16)? {
            Value::Array(tests) => (1..).zip(tests).collect(),
            Value::Map(tests) => tests
                .into_iter()
                .enumerate()
                .map(|(index, (key, test))| (key.as_u64().map_or(index, |key| key as usize), test))
                .collect(),
            _ => bail!("it holds no table of tests"),
        };
    tests.sort_by_key(|(number, _)| *number);
    let case = |(number, test): (usize, Value)| {
        let [input, output] =
            ["input", "output"].map(|key| test[key].as_slice().unwrap_or_default().to_vec());
        Case::numbered(number, input, vec![output])
    };
    Ok(Suite { cases: tests.into_iter().filter_map(case).collect(), ..Suite::default() })
}
