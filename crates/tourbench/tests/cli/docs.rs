//! Keeps the docs true.

use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::{Sandbox, files_under, repository, rows};

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let docs = files_under(&repository("docs"))
        .into_keys()
        .map(|name| repository("docs").join(name));
    docs.chain([repository("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// The text and the target of each link that `open` and `close` part and end, as `](` and `)` do.
fn links<'a>(
    page: &'a str,
    open: &'a str,
    close: char,
) -> impl Iterator<Item = (&'a str, &'a str)> {
    page.match_indices(open).filter_map(move |(middle, _)| {
        let (_, text) = page[..middle].rsplit_once('[')?;
        let (target, _) = page[middle + 2..].split_once(close)?;
        Some((text, target))
    })
}

/// A page without its blocks of code.
fn prose(page: &str) -> String {
    page.split("```").step_by(2).collect()
}

/// The cell that a title such as `hybrid, berlin52: best` names: the one row that has those cells,
/// and then the column.
fn cell(file: &Path, title: &str) -> String {
    let (names, column) = title.rsplit_once(": ").unwrap();
    let mut rows = rows(&fs::read_to_string(file).unwrap());
    rows.retain(|row| {
        names
            .split(", ")
            .all(|name| row.values().any(|cell| cell == name))
    });
    assert_eq!(rows.len(), 1, "rows of {} with {names}", file.display());
    rows[0][column].clone()
}

#[test]
fn every_link_leads_somewhere() {
    for (path, page) in pages() {
        for (_, target) in
            links(&prose(&page), "](", ')').filter(|(_, target)| !target.starts_with("http"))
        {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            assert!(file.exists(), "{} links to {target}", path.display());
            if !anchor.is_empty() {
                let text = fs::read_to_string(file).unwrap().to_lowercase();
                let headings = text.lines().filter_map(|line| line.strip_prefix('#'));
                let slug = |heading: &str| {
                    heading
                        .replace(['#', '`', ',', ':', '?', '\''], "")
                        .trim()
                        .replace(' ', "-")
                };
                assert!(
                    headings.map(slug).any(|slug| slug == anchor),
                    "{} links to {target}",
                    path.display()
                );
            }
        }
    }
}

/// A seeded figure is written `[0.36][name]`, and a line `[name]: TABLE "ROW: COLUMN"` says which
/// committed cell it is.
#[test]
fn every_seeded_figure_is_the_committed_one() {
    let mut figures = 0;
    for (path, page) in pages() {
        let without_code: String = prose(&page).split('`').step_by(2).collect();
        for (text, name) in links(&without_code, "][", ']') {
            let source = page
                .lines()
                .find_map(|line| line.strip_prefix(&format!("[{name}]: ")));
            let (table, title) = source
                .and_then(|source| source.split_once(' '))
                .expect(name);
            let stored = cell(&path.with_file_name(table), title.trim_matches('"'));
            let text = text.replace('−', "-").replace(',', "");
            let decimals = text.split_once('.').map_or(0, |(_, digits)| digits.len());
            let rounded = stored
                .parse::<f64>()
                .map_or(stored.clone(), |value| format!("{value:.decimals$}"));
            assert_eq!(text, rounded, "{}: {name} is {stored}", path.display());
            figures += 1;
        }
    }
    assert!(figures > 40, "only {figures} figures were checked");
}

#[test]
fn the_readme_leads_to_every_page() {
    let readme = fs::read_to_string(repository("README.md")).unwrap();
    for name in files_under(&repository("docs")).into_keys() {
        assert!(readme.contains(&format!("](docs/{name})")), "{name}");
    }
}

/// The simulations hold the tables in their own source to what they measure.
#[test]
fn every_simulated_rate_is_a_measured_one() {
    let source = repository("crates/tourbench/src/analysis/simulations.rs");
    let measured = fs::read_to_string(source).unwrap();
    for page in ["docs/reference/statistics.md", "docs/guides/gates.md"] {
        let text = fs::read_to_string(repository(page)).unwrap();
        let rows = Vec::from_iter(text.lines().filter(|line| line.ends_with("% |")));
        assert!(!rows.is_empty(), "{page}");
        for row in rows {
            assert!(measured.contains(&format!("//! {row}\n")), "{page}: {row}");
        }
    }
}

#[test]
fn every_flag_in_an_example_is_one_of_its_command() {
    let sandbox = Sandbox::new();
    for (path, page) in pages() {
        let code = page.split("```").skip(1).step_by(2).flat_map(str::lines);
        for line in code.filter_map(|line| line.strip_prefix("tourbench ")) {
            // What follows a lone `--` is for another program.
            let mut words = line.split(' ').take_while(|word| *word != "--");
            let command = words.next().unwrap();
            let help = sandbox.run(&format!("{command} --help")).exits(0).stdout;
            for flag in words.filter(|word| word.starts_with("--")) {
                assert!(
                    help.contains(&format!("{flag} ")) || help.contains(&format!("{flag}\n")),
                    "{}: {line}",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn prose_is_wrapped_at_120_columns() {
    for (path, page) in pages() {
        let can_wrap = |line: &&str| !line.starts_with('|') && !line.contains("]: ");
        for line in prose(&page).lines().filter(can_wrap) {
            assert!(line.chars().count() <= 120, "{}: {line}", path.display());
        }
    }
}

#[test]
fn every_method_and_parameter_is_in_the_manual() {
    let manual = [
        "docs/findings/ten-methods.md",
        "docs/reference/methods.md",
        "docs/reference/yardstick.md",
    ]
    .map(|page| fs::read_to_string(repository(page)).unwrap())
    .concat();
    let registry = tourbench::Registry::builtin();
    for (name, _) in registry.methods() {
        let parameters = registry.configure(name, &[]).unwrap().parameters;
        for word in parameters
            .iter()
            .map(|parameter| parameter.name.as_str())
            .chain([name])
        {
            assert!(
                manual.contains(&format!("`{word}`")),
                "the manual lacks `{word}` of {name}"
            );
        }
    }
}

/// Cargo holds the two crates to one version, and the wheel takes its own from them.
#[test]
fn the_citation_has_the_version_of_the_program() {
    let citation = fs::read_to_string(repository("CITATION.cff")).unwrap();
    let cited = citation
        .lines()
        .find_map(|line| line.strip_prefix("version: "));
    assert_eq!(cited, Some(env!("CARGO_PKG_VERSION")));
}
