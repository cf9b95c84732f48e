//! Keeps the docs true.

use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::{files_under, repository, rows};

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let docs = files_under(&repository("docs"))
        .into_keys()
        .map(|name| repository("docs").join(name));
    docs.chain([repository("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// Each link's text, target and title.
fn links(page: &str) -> impl Iterator<Item = (&str, &str, Option<&str>)> {
    page.match_indices("](").filter_map(|(middle, _)| {
        let (text, inside) = (
            page[..middle].rsplit_once('[')?.1,
            page[middle + 2..].split_once(')')?.0,
        );
        let (target, title) = inside
            .split_once(" \"")
            .map_or((inside, None), |(target, title)| {
                (target, title.strip_suffix('"'))
            });
        Some((text, target, title))
    })
}

/// The cell that a title such as `hybrid, berlin52: best` names: the row by its first cells, and then the column.
fn cell(file: &Path, title: &str) -> String {
    let (row, column) = title.rsplit_once(": ").unwrap();
    let text = fs::read_to_string(file).unwrap();
    let index = text
        .lines()
        .skip(1)
        .position(|line| line.starts_with(&format!("{},", row.replace(", ", ","))));
    rows(&text)[index.unwrap_or_else(|| panic!("{} has no row {row}", file.display()))][column]
        .clone()
}

/// A seeded figure in the docs is a link to the committed table that holds it, with its cell as the link's title.
#[test]
fn every_link_leads_somewhere_and_every_seeded_figure_is_the_committed_one() {
    let mut figures = 0;
    for (path, page) in pages() {
        for (text, target, title) in
            links(&page).filter(|link| !link.1.starts_with("http") && !link.1.starts_with('#'))
        {
            let file = path
                .parent()
                .unwrap()
                .join(target.split('#').next().unwrap());
            assert!(file.exists(), "{} links to {target}", path.display());
            let Some(title) = title else { continue };
            let (stored, text) = (cell(&file, title), text.replace('−', "-").replace(',', ""));
            let decimals = text.split_once('.').map_or(0, |parts| parts.1.len());
            let rounded = stored
                .parse::<f64>()
                .map_or(stored.clone(), |value| format!("{value:.decimals$}"));
            assert_eq!(
                text,
                rounded,
                "{}: {title} in {target} is {stored}",
                path.display()
            );
            figures += 1;
        }
    }
    assert!(figures > 40, "only {figures} figures were checked");
}

#[test]
fn every_method_and_parameter_is_in_the_manual() {
    let manual = ["docs/methods.md", "docs/textbook.md", "docs/yardstick.md"]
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
