//! Runs the real binary on miniature problems.

mod background;
mod bench;
mod caching;
mod checkers;
mod ci;
mod class;
mod comparing;
mod course;
mod everyday;
mod forking;
mod grading;
mod guards;
mod icpc;
mod interactive;
mod languages;
mod library_checker;
mod limits;
mod listen;
mod loading;
mod manual;
mod pages;
mod plans;
mod planted;
mod polygon;
mod programs;
#[cfg(feature = "nats")]
mod remote;
mod reporting;
mod server;
mod signals;
mod site;
mod stress;
mod untrusted;
mod verify;
mod watch;
