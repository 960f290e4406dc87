//! Finds a solution's own tests in a contestant's repository, whichever tool laid it out.

mod home;
mod near;
mod new_test;
mod own_tests;
mod owners;
mod scan;
mod tools;

pub use home::{Found, find, find_in, homes, solutions_with_own_tests};
pub use near::why_no_tests;
pub use new_test::{Finder, NewTest, TestPlace};
pub use own_tests::OwnTests;
pub use scan::may_hold_a_test;
pub use tools::Imported;
