//! A temporary folder to run tourbench in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
#[cfg(unix)]
use std::time::{Duration, Instant};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_tourbench");

/// Twelve quick trials.
pub const SMALL: &str = r#"name = "small"
trials = 3
instances = ["berlin52", "kroA100"]

[[methods]]
algorithm = "hybrid"
stop = { iterations = 200 }

[[methods]]
algorithm = "gstm"
stop = { iterations = 100 }
"#;

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Sandbox(tempfile::TempDir);

pub struct Output {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One with `spec.toml`.
    pub fn with_spec(spec: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("spec.toml", spec);
        sandbox
    }

    /// One where `spec.toml` has been run into `out`.
    pub fn after_run(spec: &str) -> Self {
        let sandbox = Self::with_spec(spec);
        sandbox.run("run spec.toml --out out").exits(0);
        sandbox
    }

    /// One with a copy of a stored folder in `old`. A fixture never changes: it stands for what
    /// users have stored.
    pub fn with_fixture(name: &str) -> Self {
        let sandbox = Self::new();
        for (file, bytes) in files_under(&repository("crates/tourbench/tests/data").join(name)) {
            sandbox.write(&format!("old/{file}"), bytes);
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        assert!(self.read(name).contains(old), "{name} lacks {old}");
        self.write(name, self.read(name).replacen(old, new, 1));
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("TOURBENCH_CACHE", self.path("cache"))
            .env_remove("TOURBENCH_INSTANCES");
        command
            .env("NO_PROXY", "127.0.0.1")
            .env("no_proxy", "127.0.0.1");
        command
    }

    /// tourbench with arguments that are separated by spaces.
    pub fn tourbench(&self, arguments: &str) -> Command {
        let mut command = self.command(PROGRAM);
        command.args(arguments.split(' '));
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        Output::of(&mut self.tourbench(arguments))
    }

    /// Every file under `dir`, by its relative path.
    pub fn files(&self, dir: &str) -> BTreeMap<String, Vec<u8>> {
        files_under(&self.path(dir))
    }

    pub fn journals(&self, dir: &str) -> Vec<String> {
        self.files(&format!("{dir}/journal"))
            .into_keys()
            .map(|name| format!("{dir}/journal/{name}"))
            .collect()
    }

    /// The number of whole trial records in the journal of `dir`.
    pub fn records(&self, dir: &str) -> usize {
        let journals = self.files(&format!("{dir}/journal"));
        journals
            .values()
            .map(|bytes| {
                bytes
                    .iter()
                    .filter(|&&byte| byte == b'\n')
                    .count()
                    .saturating_sub(1)
            })
            .sum()
    }

    /// Changes each line of the first journal of `out`, as if it had been written so.
    pub fn forge(&self, change: impl Fn(&mut serde_json::Value)) {
        let (journal, mut text) = (&self.journals("out")[0], String::new());
        for line in self.read(journal).lines() {
            let mut record = serde_json::from_str(&line[9..]).unwrap();
            change(&mut record);
            let json = record.to_string();
            text += &format!("{:08x} {json}\n", crc32fast::hash(json.as_bytes()));
        }
        self.write(journal, text);
    }

    /// The methods that `out` has a caution of this kind about.
    pub fn cautioned(&self, kind: &str) -> Vec<String> {
        let cautions = rows(&self.read("out/tables/cautions.csv")).into_iter();
        cautions
            .filter(|row| row["kind"] == kind)
            .map(|row| row["method"].clone())
            .collect()
    }

    /// Checks that a CSV file has every cell that it had as `old`.
    #[track_caller]
    pub fn assert_keeps(&self, name: &str, old: &str) {
        let (old, new) = (rows(old), rows(&self.read(name)));
        assert_eq!(old.len(), new.len());
        for (old, new) in old.iter().zip(new) {
            assert!(old.iter().all(|(key, value)| new[key] == *value), "{old:?}");
        }
    }

    /// Checks that two folders have the same files, and the same bytes in all that are promised to
    /// repeat.
    #[track_caller]
    pub fn assert_same_results(&self, first: &str, second: &str) {
        let [first, second] = [first, second].map(|dir| {
            let mut files = self.files(dir);
            files.retain(|name, _| {
                !["journal/", "timed/", ".tourbench/", "slurm/", "report.html"]
                    .iter()
                    .any(|part| name.starts_with(part))
            });
            files
        });
        assert!(first.contains_key("trials.csv"));
        assert_eq!(Vec::from_iter(first.keys()), Vec::from_iter(second.keys()));
        for (name, bytes) in &first {
            let [ours, theirs] = [bytes, &second[name]].map(|bytes| String::from_utf8_lossy(bytes));
            assert!(
                *bytes == second[name],
                "{name} differs: {:?}",
                ours.lines().zip(theirs.lines()).find(|(a, b)| a != b)
            );
        }
    }
}

pub fn files_under(root: &Path) -> BTreeMap<String, Vec<u8>> {
    let pattern = format!("{}/**/*", glob::Pattern::escape(root.to_str().unwrap()));
    let paths = glob::glob(&pattern)
        .unwrap()
        .map(Result::unwrap)
        .filter(|path| path.is_file());
    let name = |path: &Path| {
        path.strip_prefix(root)
            .unwrap()
            .to_str()
            .unwrap()
            .replace('\\', "/")
    };
    paths
        .map(|path| (name(&path), fs::read(&path).unwrap()))
        .collect()
}

/// The rows of a CSV text, each by the header's names.
pub fn rows(text: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

/// The deadline only keeps a broken test from hanging.
#[cfg(unix)]
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(180);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting");
        std::thread::sleep(Duration::from_millis(2));
    }
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self {
            code: output.status.code(),
            stdout,
            stderr,
        }
    }
}

/// Paths are expected with `/`, whatever the system writes.
fn holds(output: &str, text: &str) -> bool {
    output.contains(text)
        || output
            .replace(std::path::MAIN_SEPARATOR, "/")
            .contains(text)
}

impl Output {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Looks in stdout, wherever its lines were broken.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            holds(&self.stdout.replace('\n', " "), text),
            "stdout lacks `{text}`:\n{}",
            self.stdout
        );
        self
    }

    /// Looks in stderr.
    #[track_caller]
    pub fn notes(self, text: &str) -> Self {
        assert!(
            holds(&self.stderr, text),
            "stderr lacks `{text}`:\n{}",
            self.stderr
        );
        self
    }
}
