//! What would tell a reviewer who ran an experiment, and how to take it out of a text.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Names that many share, which are also common words.
const COMMON: [&str; 8] = [
    "root",
    "user",
    "admin",
    "test",
    "ubuntu",
    "runner",
    "localhost",
    "unknown",
];
/// The folders that hold users' homes.
const HOMES: [&str; 2] = ["home", "Users"];
/// A path begins after one of these or a space, and ends before one.
const DELIMITERS: &str = "\"'`,;:=()[]<>|&";

pub(super) struct Identity {
    /// Of users and hosts, in lower case, the longest first.
    names: Vec<String>,
    /// The user's own folders, the longest first.
    folders: Vec<String>,
}

impl Identity {
    /// That of whoever exports, and of whoever ran on these `hosts` and in these `folders`.
    pub(super) fn gather(mut hosts: BTreeSet<String>, mut folders: Vec<PathBuf>) -> Self {
        hosts.insert(gethostname::gethostname().to_string_lossy().into_owned());
        let short = hosts.iter().filter_map(|host| host.split('.').next());
        let mut names = Vec::from_iter(short.map(str::to_owned).chain(hosts.clone()));
        names.extend(
            ["USER", "LOGNAME", "USERNAME"]
                .iter()
                .flat_map(std::env::var),
        );

        // A folder such as /tmp is nobody's own.
        folders.retain(|folder| folder.is_absolute() && folder.iter().count() > 2);
        let is_home = |folder: &&Path| {
            let mut homes = HOMES.iter();
            homes.any(|name| folder.parent().is_some_and(|above| above.ends_with(name)))
        };
        let above = folders.iter().flat_map(|folder| folder.ancestors());
        let mut homes = Vec::from_iter(above.filter(is_home).map(Path::to_owned));
        homes.extend(std::env::home_dir().filter(|home| home.file_name().is_some()));
        let owners = homes.iter().filter_map(|home| home.file_name()?.to_str());
        names.extend(owners.map(str::to_owned));

        let folders = folders.iter().chain(&homes);
        let plain = |folder: &PathBuf| PathBuf::from_iter(folder.components());
        Self::new(
            names,
            folders.map(|it| plain(it).display().to_string()).collect(),
        )
    }

    fn new(names: Vec<String>, folders: Vec<String>) -> Self {
        let longest_first = |mut texts: Vec<String>| {
            texts.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
            texts.dedup();
            texts
        };
        let mut names = Vec::from_iter(names.iter().map(|name| name.to_ascii_lowercase()));
        names.retain(|name| {
            name.len() > 1 && name.contains(char::is_alphabetic) && !COMMON.contains(&name.as_str())
        });
        Self {
            names: longest_first(names),
            folders: longest_first(folders),
        }
    }

    /// `text` with each absolute path cut to its last part, and without the names.
    pub(super) fn clean(&self, text: &str) -> String {
        let (mut kept, mut rest) = (String::new(), text);
        while let Some(next) = rest.chars().next() {
            let (taken, after) = match self.path_length(&kept, rest) {
                Some(length) => {
                    let mut parts = rest[..length].rsplit(['/', '\\']);
                    (parts.find(|it| !it.is_empty()).unwrap_or_default(), length)
                }
                None => (&rest[..next.len_utf8()], next.len_utf8()),
            };
            kept += taken;
            rest = &rest[after..];
        }
        self.without_names(&kept)
    }

    /// The length of the absolute path that `text` begins with, if it does.
    fn path_length(&self, before: &str, text: &str) -> Option<usize> {
        let is_end = |c: char| c.is_whitespace() || DELIMITERS.contains(c);
        let has_drive = matches!(text.as_bytes(), [b'A'..=b'Z', b':', b'\\' | b'/', ..]);
        if !text.starts_with('/') && !has_drive {
            return None;
        }
        // A known folder may have spaces in it, and may follow anything, as in `-I/home/name`.
        let known = self.folders.iter().find(|it| text.starts_with(it.as_str()));
        let start = known.map_or(2 * usize::from(has_drive), String::len);
        let length = text[start..]
            .find(is_end)
            .map_or(text.len(), |at| start + at);
        let starts_word =
            before.is_empty() || before.ends_with(is_end) || before.ends_with("file://");
        let is_path = known.is_some_and(|it| starts_word || it.matches(['/', '\\']).count() > 1)
            || (starts_word && (has_drive || is_like_path(&text[..length])));
        is_path.then_some(length)
    }

    pub(super) fn without_names(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for name in &self.names {
            for at in places(&text, name).into_iter().rev() {
                text.replace_range(at..at + name.len(), "anonymous");
            }
        }
        text
    }

    pub(super) fn is_named_in(&self, bytes: &[u8]) -> bool {
        let text = String::from_utf8_lossy(bytes);
        self.names.iter().any(|it| !places(&text, it).is_empty())
    }

    /// Overwrites the user's folders in a program with `x`, which keeps its length so that a
    /// compiled one still runs. Returns whether it named any.
    pub(super) fn mask_folders(&self, program: &mut [u8]) -> bool {
        let mut has_masked = false;
        for folder in self.folders.iter().map(String::as_bytes) {
            for at in 0..program.len() {
                let after = program.get(at + folder.len());
                if program[at..].starts_with(folder)
                    && !after.is_some_and(u8::is_ascii_alphanumeric)
                {
                    let bytes = program[at..at + folder.len()].iter_mut();
                    for byte in bytes.filter(|byte| !b"/\\".contains(byte)) {
                        *byte = b'x';
                    }
                    has_masked = true;
                }
            }
        }
        has_masked
    }
}

/// Tells a path from the patterns of awk and sed, such as `/EOF/` and `/EOF/d`, and from a URL.
/// `/dev/null` is the same everywhere, and commands need it.
fn is_like_path(word: &str) -> bool {
    let parts = Vec::from_iter(word[1..].split('/'));
    match parts[..] {
        ["" | "dev", ..] => false,
        [first, ..] if first.starts_with('.') => false,
        [first, ..] if HOMES.contains(&first) || Path::new("/").join(first).is_dir() => true,
        [first, .., last] => first.chars().all(char::is_alphanumeric) && last.len() > 1,
        _ => false,
    }
}

/// Where `name` stands in `text` as a word, in either case.
fn places(text: &str, name: &str) -> Vec<usize> {
    let is_word = |&at: &usize| {
        !text[..at].ends_with(char::is_alphanumeric)
            && !text[at + name.len()..].starts_with(char::is_alphanumeric)
    };
    let lower = text.to_ascii_lowercase();
    let found = lower.match_indices(name).map(|(at, _)| at);
    found.filter(is_word).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn identity() -> Identity {
        let names = ["Ada", "node7.example.org", "node7", "root"];
        let folders = ["/home/ada", "/data/my work"];
        Identity::new(
            names.map(String::from).into(),
            folders.map(String::from).into(),
        )
    }

    #[test]
    fn paths_and_names_go() {
        for [text, expected] in [
            ["File \"/home/ada/x/é.py\", line 3", "File \"é.py\", line 3"],
            [
                "ADA@node7.example.org:/home/ada",
                "anonymous@anonymous:anonymous",
            ],
            ["--in=/data/my work/a.txt /gpfs/lab/run7", "--in=a.txt run7"],
            [
                "-I/home/ada/include file:///srv/lab/a.html",
                "-Iinclude file://a.html",
            ],
            ["C:\\Users\\Bo\\a.exe ada_2", "a.exe anonymous_2"],
        ] {
            assert_eq!(identity().clean(text), expected);
        }
    }

    #[test]
    fn what_only_looks_like_them_stays() {
        for text in [
            "awk '/EOF/ {exit}' | sed /EOF/d 2>/dev/null >{dir}/out/a.txt",
            "1 / 2, a/b/cd, ./x/yz, https://example.org/a/bc, adapt the root",
        ] {
            assert_eq!(identity().clean(text), text);
        }
    }

    #[test]
    fn a_program_keeps_its_length() {
        let mut program = b"\0/home/ada/lib\0/home/adam".to_vec();
        assert!(identity().mask_folders(&mut program));
        assert_eq!(program, b"\0/xxxx/xxx/lib\0/home/adam");
    }
}
