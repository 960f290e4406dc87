//! The flags that several commands share.

pub mod checker;
pub mod common;
pub mod inputs;
pub mod reports;
