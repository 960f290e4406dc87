//! A temporary folder in which to write a problem and run the judge.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub const JUDGE: &str = env!("CARGO_BIN_EXE_judge");

pub struct TestDir {
    /// Holds the working folder, and beside it what the judge must not take for a test.
    outer: TempDir,
    pub root: PathBuf,
    pub cache: PathBuf,
    env: Vec<(String, String)>,
}

impl TestDir {
    /// An empty folder. The cache is shared, which spares each test probing the compilers.
    pub fn new() -> Self {
        let outer = tempfile::tempdir().unwrap();
        let root = outer.path().canonicalize().unwrap().join("sum");
        fs::create_dir(&root).unwrap();
        let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache");
        let dir = Self { outer, root, cache, env: Vec::new() };
        dir.config("[cache]\nsize = '512MiB'");
        dir
    }

    /// A+B with one test, 1 s and 256 MiB.
    pub fn sum() -> Self {
        let dir = Self::new();
        dir.write("tests/1.in", "1 2\n").write("tests/1.out", "3\n").manifest("");
        dir
    }

    pub fn with_own_cache(mut self) -> Self {
        self.cache = self.outside("cache");
        self
    }

    pub fn with_env(mut self, name: &str, value: impl AsRef<Path>) -> Self {
        self.env.push((name.into(), value.as_ref().to_str().unwrap().into()));
        self
    }

    /// Puts `../bin` first on the path.
    pub fn with_own_bin(self) -> Self {
        let path = format!("{}:{}", self.outside("bin").display(), std::env::var("PATH").unwrap());
        self.with_env("PATH", path)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn outside(&self, name: &str) -> PathBuf {
        self.outer.path().canonicalize().unwrap().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    /// Changes a file's content, keeping its size and time of modification.
    pub fn sneak(&self, name: &str, from: &str, to: &str) -> &Self {
        assert_eq!(from.len(), to.len());
        let modified = fs::metadata(self.path(name)).unwrap().modified().unwrap();
        let content = self.read(name);
        assert!(content.contains(from));
        self.write(name, content.replace(from, to));
        fs::File::open(self.path(name)).unwrap().set_modified(modified).unwrap();
        self
    }

    pub fn script(&self, name: &str, body: &str) -> &Self {
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes `problem.toml`, with a time limit of 1 s unless `text` has its own limits.
    pub fn manifest(&self, text: &str) -> &Self {
        let limits = if text.contains("[limits]") { "" } else { "\n[limits]\ntime = 1\n" };
        self.write("problem.toml", format!("{text}{limits}"))
    }

    pub fn config(&self, text: &str) -> &Self {
        self.write("../config.toml", text)
    }

    pub fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments).current_dir(&self.root).stdin(Stdio::null());
        command
            .env("JUDGE_CACHE_DIR", &self.cache)
            .env("JUDGE_CONFIG", self.outside("config.toml"));
        for name in ["CLICOLOR_FORCE", "NO_COLOR", "GITHUB_ACTIONS", "CARGO_TARGET_DIR"] {
            command.env_remove(name);
        }
        command.envs(self.env.iter().cloned());
        command
    }

    /// Runs the judge with exactly these arguments.
    pub fn plain(&self, arguments: &[&str]) -> RunOutput {
        RunOutput::new(self.command(JUDGE, arguments).output().unwrap())
    }

    /// Runs the judge with `--json -`, so that the text is on stderr.
    pub fn judge(&self, arguments: &[&str]) -> RunOutput {
        self.plain(&[arguments, &["--json", "-"]].concat())
    }

    /// Writes a solution and judges it.
    pub fn submit(&self, name: &str, source: impl AsRef<[u8]>) -> RunOutput {
        self.write(name, source).judge(&["run", ".", name])
    }
}

pub struct RunOutput {
    pub code: Option<i32>,
    pub stdout: String,
    /// Stdout unless that is the report, then stderr.
    pub text: String,
    pub json: Value,
}

impl RunOutput {
    pub fn new(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(
            !stderr.contains("src/cli") && output.status.code() != Some(101),
            "the judge panicked: {stderr}"
        );
        let json: Value = serde_json::from_str(&stdout).unwrap_or_default();
        let text = if json.is_null() { format!("{stdout}{stderr}") } else { stderr };
        Self { code: output.status.code(), stdout, text, json }
    }

    #[track_caller]
    pub fn exits(&self, code: i32) -> &Self {
        assert_eq!(self.code, Some(code), "{}", self.text);
        self
    }

    /// The first solution's verdict, and the exit code that goes with it.
    #[track_caller]
    pub fn gets(&self, verdict: &str) -> &Self {
        assert_eq!(self.result()["verdict"], verdict, "{}", self.text);
        self.exits(match verdict {
            "AC" => 0,
            "JE" => 2,
            _ => 1,
        })
    }

    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.text.contains(words), "`{words}` is not in:\n{}", self.text);
        self
    }

    #[track_caller]
    pub fn never_says(&self, words: &str) -> &Self {
        assert!(
            !self.text.contains(words) && !self.stdout.contains(words),
            "`{words}` is in:\n{}{}",
            self.text,
            self.stdout
        );
        self
    }

    /// The input on which stress testing found this verdict.
    #[track_caller]
    pub fn finds(&self, verdict: &str) -> String {
        assert_eq!(self.exits(1).json["failure"]["verdict"], verdict, "{}", self.text);
        self.json["failure"]["input"].as_str().unwrap().into()
    }

    pub fn result(&self) -> &Value {
        &self.json["results"][0]
    }

    /// One field of each of the first solution's tests, joined by spaces.
    pub fn tests(&self, field: &str) -> String {
        joined(&self.result()["tests"], field)
    }

    /// One field of each solution, joined by spaces.
    pub fn solutions(&self, field: &str) -> String {
        joined(&self.json["results"], field)
    }

    pub fn first_test(&self, field: &str) -> f64 {
        self.result()["tests"][0][field].as_f64().unwrap()
    }
}

fn joined(list: &Value, field: &str) -> String {
    let shown =
        |item: &Value| item[field].as_str().map_or_else(|| item[field].to_string(), Into::into);
    list.as_array().into_iter().flatten().map(shown).collect::<Vec<_>>().join(" ")
}

/// Whether an optional tool is installed. Under `CI=true` it has to be.
pub fn has(tool: &str) -> bool {
    which::which(tool).is_ok() || skip(&format!("{tool} is not installed"))
}

/// Says that a test is skipped, and gives `false`. Under `CI=true` it fails instead.
pub fn skip(reason: &str) -> bool {
    assert!(std::env::var("CI").as_deref() != Ok("true"), "{reason}");
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    // Unlike `eprintln!`, this is not captured.
    let _ = std::io::Write::write_all(
        &mut std::io::stderr(),
        format!("skipped in {test}: {reason}\n").as_bytes(),
    );
    false
}

pub fn eventually(within: Duration, mut holds: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !holds() {
        if start.elapsed() > within {
            return false;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    true
}

/// The live processes whose command line contains `mark`.
pub fn processes_naming(mark: &Path) -> Vec<PathBuf> {
    let names_it = |folder: &PathBuf| {
        let line = fs::read(folder.join("cmdline")).unwrap_or_default();
        String::from_utf8_lossy(&line).contains(mark.to_str().unwrap())
    };
    fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path()).filter(names_it).collect()
}
