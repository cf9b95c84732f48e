//! An outside program as a method: where its files are, and which placeholders it uses.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, bail, ensure};
use tourbench_core::unknown_name;

use crate::files;
use crate::spec::StopRule;

const PLACEHOLDERS: [&str; 7] = [
    "instance",
    "seed",
    "tour",
    "time_limit",
    "dir",
    "iterations",
    "target",
];

#[derive(Clone, Debug)]
enum Piece {
    Text(OsString),
    Placeholder(String),
}

/// A checked command, with absolute paths because it runs in a private folder.
#[derive(Clone, Debug)]
pub struct Command {
    words: Vec<Vec<Piece>>,
    pub directory: PathBuf,
    /// The SHA-256 of the program, of its script and of the files that other arguments give by a relative path.
    pub files: BTreeMap<String, String>,
    /// When each of those files was last changed, before it was hashed.
    stamps: BTreeMap<String, Option<SystemTime>>,
}

impl Command {
    pub fn new(
        words: &[String],
        directory: &Path,
        params: &BTreeMap<String, String>,
        stop: StopRule,
    ) -> Result<Self> {
        let directory = std::path::absolute(Path::new(".").join(directory))?;
        ensure!(
            directory.is_dir(),
            "there is no folder {}: set `directory` to the command's",
            directory.display()
        );
        check_program(&words[0], &directory)?;
        let names: Vec<&str> = PLACEHOLDERS
            .into_iter()
            .chain(params.keys().map(String::as_str))
            .collect();
        let mut command = Self {
            words: Vec::new(),
            directory,
            files: BTreeMap::new(),
            stamps: BTreeMap::new(),
        };
        let parsed = words
            .iter()
            .map(|word| split(word, &names))
            .collect::<Result<Vec<_>>>()?;
        let uses = |name: &str| {
            parsed
                .iter()
                .flatten()
                .any(|piece| matches!(piece, Piece::Placeholder(used) if used == name))
        };
        for name in params.keys() {
            ensure!(
                !PLACEHOLDERS.contains(&name.as_str()),
                "`{name}` is a built-in placeholder: rename the parameter"
            );
            ensure!(
                uses(name),
                "the command never gets the parameter `{name}`: add \"{{{name}}}\" to it"
            );
        }
        for (name, key, given) in [
            ("iterations", "iterations", stop.iterations.is_some()),
            ("target", "at_optimum", stop.at_optimum),
        ] {
            ensure!(
                uses(name) == given,
                "`{{{name}}}` in the command and `{key}` in `stop` go together: give both or neither"
            );
        }
        // An interpreter's options, such as `-u`, may stand before its script.
        let script = 1 + words[1..]
            .iter()
            .take_while(|word| word.starts_with('-') && !word.starts_with("--"))
            .count();
        for (index, pieces) in parsed.into_iter().enumerate() {
            let pieces = with_params(pieces, params);
            let is_on_path = index == 0 && !has_folder(&words[0]);
            let word = if is_on_path {
                pieces
            } else {
                command.anchor(pieces, index == 0 || index == script)?
            };
            command.words.push(word);
        }
        Ok(command)
    }

    /// Makes a relative path absolute, also after `--option=`, and notes the file's hash. An absolute path may be one
    /// that the program writes to, so it is hashed only if it `is_code`.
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
            self.stamps
                .insert(path.to_owned(), stamp(&self.directory.join(path)));
            self.files.insert(
                path.to_owned(),
                files::digest(files::read(&self.directory.join(path))?),
            );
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
                || files::read(&path).is_ok_and(|now| files::digest(now) == *digest);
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

/// Fills in the parameters, and joins the text that then stands together.
fn with_params(pieces: Vec<Piece>, params: &BTreeMap<String, String>) -> Vec<Piece> {
    let mut joined = Vec::new();
    for piece in pieces {
        let piece = match piece {
            Piece::Placeholder(name) if params.contains_key(&name) => {
                Piece::Text((&params[&name]).into())
            }
            other => other,
        };
        match (joined.last_mut(), piece) {
            (Some(Piece::Text(before)), Piece::Text(text)) => before.push(text),
            (_, piece) => joined.push(piece),
        }
    }
    joined
}

fn stamp(path: &Path) -> Option<SystemTime> {
    path.metadata()
        .and_then(|metadata| metadata.modified())
        .ok()
}

fn has_folder(program: &str) -> bool {
    program.contains(std::path::is_separator)
}

fn check_program(program: &str, directory: &Path) -> Result<()> {
    let beside = directory.join(program);
    if has_folder(program) {
        let metadata = beside
            .metadata()
            .with_context(|| format!("cannot find the program {}", beside.display()))?;
        ensure!(
            is_executable(&metadata),
            "{program} is not executable: run `chmod +x` on it, or name its interpreter first"
        );
        return Ok(());
    }
    let path = std::env::var_os("PATH").unwrap_or_default();
    let names = [
        program.to_owned(),
        format!("{program}{}", std::env::consts::EXE_SUFFIX),
    ];
    if std::env::split_paths(&path)
        .any(|folder| names.iter().any(|name| folder.join(name).is_file()))
    {
        Ok(())
    } else if beside.is_file() {
        bail!(
            "the program `{program}` is not on the PATH: write \"./{program}\" for the one beside the spec"
        )
    } else {
        bail!(
            "the program `{program}` is not on the PATH: install it, and give each argument as its own list item"
        )
    }
}

fn is_executable(metadata: &std::fs::Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(metadata) & 0o111 == 0 {
        return false;
    }
    metadata.is_file()
}

/// Braces round anything else are text, as scripts need them, unless they look like a misspelt placeholder.
fn split(word: &str, names: &[&str]) -> Result<Vec<Piece>> {
    let mut parts = word.split('{');
    let mut pieces = vec![Piece::Text(parts.next().unwrap_or_default().into())];
    for part in parts {
        let in_shell = matches!(pieces.last(), Some(Piece::Text(text)) if text.as_encoded_bytes().ends_with(b"$"));
        let (name, rest) = part
            .split_once('}')
            .filter(|_| !in_shell)
            .unwrap_or_default();
        let key = name.to_lowercase().replace('-', "_");
        let is_word = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_near = |known: &&str| {
            key.len() > 3 && strsim::damerau_levenshtein(known, &key) <= 1 + known.len() / 6
        };
        if names.contains(&key.as_str()) {
            pieces.extend([Piece::Placeholder(key), Piece::Text(rest.into())]);
        } else if is_word && (word.len() == name.len() + 2 || names.iter().any(is_near)) {
            bail!(unknown_name("placeholder", name, names.iter().copied()));
        } else {
            pieces.push(Piece::Text(format!("{{{part}").into()));
        }
    }
    Ok(pieces)
}
