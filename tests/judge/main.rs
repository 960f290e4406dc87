//! Runs the real binary on miniature problems.

mod caching;
mod checkers;
mod comparing;
mod guards;
mod languages;
mod limits;
mod loading;
mod plans;
mod planted;
mod programs;
mod reporting;
mod signals;
mod site;
mod stress;
mod verify;
