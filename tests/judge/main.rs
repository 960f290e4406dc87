//! Runs the real binary on miniature problems.

mod caching;
mod checkers;
mod comparing;
mod guards;
mod icpc;
mod interactive;
mod languages;
mod library_checker;
mod limits;
mod loading;
mod plans;
mod planted;
mod polygon;
mod programs;
mod reporting;
mod signals;
mod site;
mod stress;
mod verify;
