//! Runs the real binary on miniature problems.

mod caching;
mod checkers;
mod ci;
mod class;
mod comparing;
mod course;
mod forking;
mod grading;
mod guards;
mod icpc;
mod interactive;
mod languages;
mod library_checker;
mod limits;
mod loading;
mod pages;
mod plans;
mod planted;
mod polygon;
mod programs;
mod reporting;
mod signals;
mod site;
mod stress;
mod untrusted;
mod verify;
