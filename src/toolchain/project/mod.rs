//! Works out which files make up a program of several files. No build script is ever read or run.

mod c_program;
mod c_symbols;
mod data;
mod driver;
mod entry;
mod gather;
mod go_program;
mod java_program;
mod model;
mod script_program;

pub use data::data_files;
pub use driver::{Supply, driver_of, provided_for, supply_of};
pub use entry::{has_entry_point, is_aside, is_editors_sample};
pub use gather::{gather, may_need_gathering};
pub use model::{Project, Scope, common_folder, is_header};
