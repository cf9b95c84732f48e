//! An outside program as a method: where its files are, and whether it can work.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, bail, ensure};

use super::placeholders::{Piece, Template, with_params};
use crate::model::{Method, Source};
use crate::spec::Setting;
use crate::{files, platform};

/// What `{tour}` is called in the folder that a command runs in.
pub const TOUR_FILE: &str = "result.tour";
/// The script in a worker's private folder that calls a Python function.
pub const PYTHON_WORKER_FILE: &str = "tourbench_worker.py";

/// A checked command, with absolute paths because it runs in a private folder.
#[derive(Clone, Debug)]
pub struct Command {
    words: Vec<Vec<Piece>>,
    pub directory: PathBuf,
    /// The parameters, as the spec spells them.
    pub params: BTreeMap<String, String>,
    /// The parameters, as a worker is sent them.
    pub sent: BTreeMap<String, String>,
    /// The SHA-256 of the program, of its script and of the files that other arguments give by a
    /// relative path.
    pub files: BTreeMap<String, String>,
    /// When each of those files was last changed, before it was hashed.
    stamps: BTreeMap<String, Option<SystemTime>>,
    /// Why it is most unlikely to work. That is a guess, so it does not bar a command whose trials
    /// are stored.
    pub objection: Option<String>,
}

impl Command {
    /// Paths in the method's command are relative to the absolute `directory`.
    pub fn new(method: &Method, directory: PathBuf) -> Result<Self> {
        ensure!(
            directory.is_dir(),
            "there is no folder {}: set `directory` to the command's",
            directory.display()
        );
        let mut command = Self {
            words: Vec::new(),
            directory,
            params: BTreeMap::new(),
            sent: BTreeMap::new(),
            files: BTreeMap::new(),
            stamps: BTreeMap::new(),
            objection: None,
        };
        match &method.source {
            Source::Function { reference } => command.call_python(reference)?,
            source => command.call_program(source.program().unwrap_or_default(), method)?,
        }
        Ok(command)
    }

    fn call_program(&mut self, words: &[String], method: &Method) -> Result<()> {
        let params = &method.params;
        let is_worker = matches!(method.source, Source::Worker { .. });
        let program = find_program(&words[0], &self.directory)?;
        let template = Template::new(words, params)?;
        if is_worker {
            template.check_worker(params)?;
        } else {
            template.check_uses(params, method.budget)?;
        }
        let names_its_tour =
            template.uses("tour") || words.iter().any(|word| word.contains(TOUR_FILE));
        // An interpreter's options, such as `-u`, may stand before its script.
        let script = 1 + words[1..]
            .iter()
            .take_while(|word| word.starts_with('-') && !word.starts_with("--"))
            .count();
        for (index, pieces) in template.words.into_iter().enumerate() {
            let pieces = with_params(pieces, params);
            let is_on_path = index == 0 && !has_folder(&words[0]);
            let word = if is_on_path {
                pieces
            } else {
                self.anchor(pieces, index == 0 || index == script)?
            };
            self.words.push(word);
        }
        self.objection = template.stray;
        if !is_worker && !names_its_tour && !self.has_tour_built_in(program) {
            let cause = "the command is never told where to write its tour: add \"{tour}\" to it";
            self.objection.get_or_insert(cause.to_owned());
        }
        Ok(())
    }

    fn call_python(&mut self, reference: &str) -> Result<()> {
        let (file, function) = reference.rsplit_once(':').unwrap_or_default();
        let (file, function) = (file.trim(), function.trim());
        let path = self.directory.join(file);
        ensure!(
            path.is_file() && file.ends_with(".py"),
            "there is no Python file {}: check the path, which is relative to the spec",
            path.display()
        );
        self.watch(file)?;
        let text = |text: OsString| vec![Piece::Text(text)];
        let script = vec![
            Piece::Placeholder("dir".to_owned()),
            Piece::Text(format!("/{PYTHON_WORKER_FILE}").into()),
        ];
        self.words = vec![
            text(find_python()?.into()),
            script,
            text(path.into()),
            text(function.into()),
        ];
        Ok(())
    }

    /// A worker may look a parameter up by its key or by its spelling, or hand all of them on to a
    /// function that takes only one of the two. So it gets both, unless its files name only one. A
    /// Python function gets the spelling, and its worker chooses by the function's signature.
    pub(super) fn add_param(&mut self, setting: &Setting, source: &Source) {
        let Setting {
            key,
            spelling,
            value,
            ..
        } = setting;
        let mut names = vec![spelling];
        if key != spelling && matches!(source, Source::Worker { .. }) {
            names = match (self.mentions(key), self.mentions(spelling)) {
                (true, false) => vec![key],
                (false, true) => vec![spelling],
                _ => vec![key, spelling],
            };
        }
        self.params.insert(spelling.clone(), value.clone());
        for name in names {
            self.sent.insert(name.clone(), value.clone());
        }
    }

    /// Whether a watched text file has `name` as a word, other than in a `#` comment.
    fn mentions(&self, name: &str) -> bool {
        let has_name = |line: &str| {
            let code = line.split("# ").next().unwrap_or_default();
            code.split(|c: char| !c.is_alphanumeric() && !"_-".contains(c))
                .any(|word| word == name)
        };
        let paths = self.files.keys().map(|file| self.directory.join(file));
        paths
            .flat_map(std::fs::read_to_string)
            .any(|text| text.lines().any(has_name))
    }

    /// Notes the hash of a file, so that a change to it is noticed.
    fn watch(&mut self, name: &str) -> Result<()> {
        let path = self.directory.join(name);
        self.stamps.insert(name.to_owned(), stamp(&path));
        self.files
            .insert(name.to_owned(), files::digest_file(&path)?);
        Ok(())
    }

    /// Whether the program or one of its files knows by itself what the tour's file is called.
    fn has_tour_built_in(&self, program: PathBuf) -> bool {
        let paths = self.files.keys().map(|name| self.directory.join(name));
        let mut contents = paths.chain([program]).flat_map(|path| files::read(&path));
        contents.any(|bytes| String::from_utf8_lossy(&bytes).contains(TOUR_FILE))
    }

    /// Makes a relative path absolute, also after `--option=`, and notes the file's hash. An
    /// absolute path may be one that the program writes to, so it is hashed only if it `is_code`.
    fn anchor(&mut self, mut pieces: Vec<Piece>, is_code: bool) -> Result<Vec<Piece>> {
        let Piece::Text(text) = &pieces[0] else {
            return Ok(pieces);
        };
        let text = text.to_string_lossy().into_owned();
        let (option, path) = text.split_at(
            text.find('=')
                .filter(|_| text.starts_with('-'))
                .map_or(0, |at| at + 1),
        );
        let is_file = pieces.len() == 1 && self.directory.join(path).is_file();
        let is_beside = is_file && Path::new(path).is_relative();
        if is_beside || (is_file && is_code) {
            self.watch(path)?;
        }
        if is_beside || path.starts_with("./") || path.starts_with("../") {
            pieces.splice(
                ..1,
                [option.into(), self.directory.join(path).into()].map(Piece::Text),
            );
        }
        Ok(pieces)
    }

    /// Fails if a file is no longer the one that trials are stored under.
    pub fn check_unchanged(&self) -> Result<()> {
        for (name, digest) in &self.files {
            let path = self.directory.join(name);
            let same = stamp(&path) == self.stamps[name]
                || files::digest_file(&path).is_ok_and(|now| now == *digest);
            ensure!(
                same,
                "{} changed during the run: run again, to use it as it is now",
                path.display()
            );
        }
        Ok(())
    }

    /// The program and its arguments, with each placeholder replaced by its `value`.
    pub fn fill(&self, value: impl Fn(&str) -> OsString) -> Vec<OsString> {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Placeholder(name) => value(name),
        };
        self.words
            .iter()
            .map(|word| word.iter().map(text).collect())
            .collect()
    }
}

fn stamp(path: &Path) -> Option<SystemTime> {
    path.metadata()
        .and_then(|metadata| metadata.modified())
        .ok()
}

fn has_folder(program: &str) -> bool {
    program.contains(std::path::is_separator)
}

/// `TOURBENCH_PYTHON`, or the Python of the environment that this program is installed in, or that
/// on the PATH.
fn find_python() -> Result<PathBuf> {
    let chosen = std::env::var("TOURBENCH_PYTHON").unwrap_or_default();
    let beside = std::env::current_exe()
        .unwrap_or_default()
        .with_file_name(platform::PYTHON);
    let found = match chosen.as_str() {
        "" if beside.is_file() => Ok(beside),
        "" => find_program(platform::PYTHON, Path::new(".")),
        chosen => find_program(chosen, Path::new(".")),
    };
    let found = found
        .ok()
        .context("there is no Python to be found: set TOURBENCH_PYTHON to one that has NumPy")?;
    Ok(std::path::absolute(found)?)
}

fn find_program(program: &str, directory: &Path) -> Result<PathBuf> {
    let beside = directory.join(program);
    if has_folder(program) {
        let metadata = beside
            .metadata()
            .with_context(|| format!("cannot find the program {}", beside.display()))?;
        ensure!(
            platform::is_executable(&metadata),
            "{program} is not executable: run `chmod +x` on it, or name its interpreter first"
        );
        return Ok(beside);
    }
    let path = std::env::var_os("PATH").unwrap_or_default();
    let names = [
        program.to_owned(),
        format!("{program}{}", std::env::consts::EXE_SUFFIX),
    ];
    let mut places = std::env::split_paths(&path)
        .flat_map(|folder| names.each_ref().map(|name| folder.join(name)));
    if let Some(found) = places.find(|place| place.is_file()) {
        Ok(found)
    } else if beside.is_file() {
        bail!(
            "the program `{program}` is not on the PATH: write \"./{program}\" for the one \
             beside the spec"
        )
    } else {
        bail!(
            "the program `{program}` is not on the PATH: install it, and give each argument as \
             its own list item"
        )
    }
}
