//! Links the binary at a fixed address on x86-64 Linux.
//!
//! A movable binary would have to fix some 50,000 addresses at each start, and `judge` starts a copy
//! of itself for each launcher. That costs time, and memory that counts towards every solution's.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let features = std::env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let is_usual = std::env::var("TARGET").is_ok_and(|target| target == "x86_64-unknown-linux-gnu");
    if is_usual && !features.contains("crt-static") {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
