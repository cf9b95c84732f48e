//! Workbooks in flags and specs.

use crate::sandbox::{Sandbox, repository, rows};

fn with_workbook(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let path = repository("crates/tourbench-core/tests/data").join(name);
    sandbox.write(name, std::fs::read(path).unwrap());
    sandbox
}

#[test]
fn a_sheet_is_chosen_in_the_path_of_a_flag() {
    let sandbox = with_workbook("several.xlsx");
    sandbox
        .run("length several.xlsx")
        .exits(2)
        .notes("`FILE#Depots`");
    sandbox
        .run("length several.xlsx#Depots several.xlsx#Tour")
        .exits(0)
        .says("6");
    sandbox
        .run("length several.xlsx#Depot")
        .exits(2)
        .notes("Depots");
    sandbox
        .run("solve several.xlsx#Depots --tour several.xlsx")
        .exits(2)
        .notes("the instance itself");
}

#[test]
fn sheets_that_a_spec_chose_are_kept_in_the_folder() {
    let sandbox = with_workbook("several.xlsx");
    let spec = "instances = ['several.xlsx#Depots', 'several.xlsx#Roads #2']\n\
                methods = ['nn']\ntrials = 1";
    sandbox.write("spec.toml", spec);
    sandbox.run("run spec.toml --out out").exits(0);
    std::fs::remove_file(sandbox.path("several.xlsx")).unwrap();
    sandbox.run("verify out").exits(0);
    let summary = rows(&sandbox.read("out/summary.csv"));
    let best = Vec::from_iter(summary.iter().map(|row| [&row["instance"], &row["best"]]));
    assert_eq!(best, [["several-Depots", "6"], ["several-Roads #2", "21"]]);
}

#[test]
fn a_published_table_is_found_in_its_workbook() {
    let sandbox = with_workbook("published.xlsx");
    sandbox
        .run("audit published.xlsx --unit length")
        .says("kroA100");
}
