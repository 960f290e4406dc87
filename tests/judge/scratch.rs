//! Ordinary work with files in a run's own folder.

use std::os::unix::fs::MetadataExt;

use crate::support::programs::{ADD, c};
use crate::support::test_dir::{TestDir, has};

#[test]
fn a_solution_may_change_its_own_files() {
    let body = r#"FILE *f = tmpfile(); assert(f && fputs("kept", f) >= 0 && !fflush(f) && !fchmod(fileno(f), 0400));
        int d = creat("own", 0600); struct stat s; struct timespec when[2] = {{7, 0}, {7, 0}};
        assert(!posix_fallocate(d, 0, 9) && !truncate("own", 4) && !chmod("own", 0640) && !utimensat(AT_FDCWD, "own", when, 0));
        assert(!stat("own", &s) && s.st_size == 4 && (s.st_mode & 0777) == 0640 && s.st_mtime == 7);"#;
    TestDir::sum().submit("sol.c", c(&format!("{body} {ADD}"))).gets("AC");
    if has("python3") {
        let source = "import os, shutil\nos.mkdir('a')\nopen('a/f', 'w').write('3')\nshutil.copytree('a', 'b')\nprint(open('b/f').read())";
        TestDir::sum().submit("sol.py", source).gets("AC");
    }
}

#[test]
fn a_link_in_the_scratch_folder_does_not_open_other_files() {
    let dir = TestDir::sum();
    let other = dir.write("../other", "whole").outside("other");
    let state =
        || other.metadata().map(|found| (found.mode(), found.mtime(), found.len())).unwrap();
    let before = state();
    let body = format!(
        r#"const char *other = "{}"; struct timespec when[2] = {{{{7, 0}}, {{7, 0}}}}; symlink(other, "soft"); link(other, "hard");
        const char *names[] = {{other, "soft", "hard"}};
        for (int i = 0; i < 3; i++) assert(chmod(names[i], 0777) && truncate(names[i], 1) && utimensat(AT_FDCWD, names[i], when, 0));
        {ADD}"#,
        other.display()
    );
    dir.submit("sol.c", c(&body)).gets("AC");
    assert_eq!(state(), before);
}

#[test]
fn nameless_files_count_towards_the_output_limit() {
    let dir = TestDir::sum();
    let body = "static char b[600000]; for (int i = 0; i < 9; i++) write(fileno(tmpfile()), b, sizeof b); sleep(2);";
    dir.manifest("[limits]\noutput = 1").submit("sol.c", c(body)).gets("OLE");
}
