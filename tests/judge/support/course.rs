//! A small scored problem and a class to grade on it, for the tests of grading and reports.

use std::io::Write;
use std::path::Path;

use serde_json::Value;
use zip::write::SimpleFileOptions;

use crate::support::test_dir::{RunOutput, TestDir};

/// In the hidden test's input, and nowhere else.
pub const HIDDEN_INPUT: &str = "7654000";
pub const HIDDEN_ANSWER: &str = "7654003";
pub const RIGHT: &str = "print(sum(map(int, input().split())))\n";
pub const GRADE: [&str; 6] = ["grade", ".", "--submissions", "../class", "--out", "../out"];
pub const GROUPS: &str =
    "[groups.small]\npoints = 40\nscoring = 'each'\n[groups.large]\npoints = 60\nhidden = true\n";

/// A+B, in which failing for `a` = 1, 2 or 3 costs 20, 20 or 60 points. The last is hidden.
pub fn course() -> TestDir {
    let dir = TestDir::new();
    dir.manifest(GROUPS);
    dir.write("tests/small/1.in", "1 10\n").write("tests/small/1.out", "11\n");
    dir.write("tests/small/2.in", "2 20\n").write("tests/small/2.out", "22\n");
    dir.write("tests/large/3.in", format!("3 {HIDDEN_INPUT}\n"));
    dir.write("tests/large/3.out", HIDDEN_ANSWER);
    dir
}

/// Python that is wrong where `condition` holds, and then repeats its input on stderr.
pub fn wrong_if(condition: &str) -> String {
    format!(
        "import sys\na, b = map(int, input().split())\nprint(a, b, file=sys.stderr)\nprint(a + b + ({condition}))\n"
    )
}

pub fn zipped<N: AsRef<str>, C: AsRef<[u8]>>(entries: impl IntoIterator<Item = (N, C)>) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in entries {
        let options = SimpleFileOptions::default().compression_level(Some(1));
        match content.as_ref().strip_prefix(b"-> ") {
            Some(target) => {
                writer.add_symlink(name.as_ref(), str::from_utf8(target).unwrap(), options).unwrap()
            }
            None => {
                writer.start_file(name.as_ref(), options).unwrap();
                writer.write_all(content.as_ref()).unwrap();
            }
        }
    }
    writer.finish().unwrap().into_inner()
}

impl TestDir {
    pub fn hand_in(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        self.write(&format!("../class/{name}"), content)
    }

    pub fn link(&self, name: &str, target: impl AsRef<Path>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
        self
    }

    pub fn grade(&self, flags: &[&str]) -> RunOutput {
        self.judge(&[&GRADE, flags].concat())
    }
}

impl RunOutput {
    /// `student=score` for each row, with the status in place of the score if it was not graded.
    pub fn marks(&self) -> Vec<String> {
        let mark = |row: &Value| {
            let (student, status) = (row["student"].as_str().unwrap(), &row["status"]);
            match status.as_str().unwrap() {
                "graded" => format!("{student}={}", row["score"]),
                status => format!("{student}={status}"),
            }
        };
        self.json["results"].as_array().expect(&self.text).iter().map(mark).collect()
    }
}
