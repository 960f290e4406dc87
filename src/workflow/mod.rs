//! The work of each command, with no flags and no printing.

pub mod add;
pub mod bench;
pub mod checker_overrides;
pub mod doctor;
pub mod export;
pub mod grade;
pub mod harden;
pub mod infer;
pub mod load;
pub mod run;
pub mod select;
pub mod stress;
pub mod subject;
pub mod verify;
