//! Lists the paths that a confined program may read.

use std::path::{Path, PathBuf};

/// What any program may need in order to start: loaders, libraries, and facts about the CPU.
pub const SYSTEM_PATHS: &[&str] = &[
    "/usr",
    "/lib",
    "/lib64",
    "/bin",
    "/nix/store",
    "/gnu/store",
    "/home/linuxbrew/.linuxbrew",
    "/etc/ld.so.cache",
    "/etc/localtime",
    "/etc/ssl/openssl.cnf",
    "/dev/zero",
    "/dev/random",
    "/dev/urandom",
    "/proc/cpuinfo",
    "/proc/meminfo",
    "/sys/devices/system/cpu",
];

/// Paths that cover `root` except for the `secret` folders inside it.
/// Landlock rules can only allow, so a folder is left out by allowing everything around it.
pub fn paths_except(root: &Path, secret: &[PathBuf]) -> Vec<PathBuf> {
    let Ok(root) = root.canonicalize() else { return Vec::new() };
    if secret.contains(&root) {
        return Vec::new();
    }
    if !secret.iter().any(|path| path.starts_with(&root)) {
        return vec![root];
    }
    let entries = std::fs::read_dir(root).into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_type().is_ok_and(|kind| !kind.is_symlink()))
        .flat_map(|entry| paths_except(&entry.path(), secret))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_folder_is_left_out_of_the_root_that_holds_it() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        for path in ["lib", "src/app/tests", "src/other"] {
            std::fs::create_dir_all(root.join(path)).unwrap();
        }
        std::os::unix::fs::symlink(root.join("src/app/tests"), root.join("link")).unwrap();
        let mut allowed = paths_except(&root, &[root.join("src/app")]);
        allowed.sort();
        assert_eq!(allowed, [root.join("lib"), root.join("src/other")]);
    }
}
