//! Reading and finding instances.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::PathBuf;

use tourbench_core::formats::{ReadOptions, read_instance};

use crate::sandbox::{Output, Sandbox, files_under, repository, rows};

#[test]
fn inputs_that_trip_other_tools_give_the_right_result() {
    let messages = [
        ("unit-square.tsp", "--distances unrounded"),
        (
            "unknown-header.tsp",
            "line 3: `BEST_KNOWN : 140` is not a TSPLIB header",
        ),
        ("too-few-cities.tsp", "declares 6 cities but 4 were found"),
        ("not-a-number.tsp", "not-a-number.tsp, line 7"),
        ("repeated-id.tsp", "line 8: city 2"),
        ("other-metric.tsp", "XRAY1"),
        ("absurd-dimension.tsp", "more than the limit"),
    ];
    let (sandbox, inputs) = (
        Sandbox::new(),
        repository("crates/tourbench/tests/data/inputs"),
    );
    for row in rows(&fs::read_to_string(inputs.join("expected.csv")).unwrap()) {
        let run = |command| Output::of(sandbox.tourbench(command).arg(inputs.join(&row["file"])));
        let output = run("length").notes(
            messages
                .iter()
                .find(|entry| entry.0 == row["file"])
                .map_or("", |entry| entry.1),
        );
        if row["length_in_file_order"] == "refuse" {
            output.exits(2);
        } else {
            assert_eq!(output.exits(0).stdout.trim(), row["length_in_file_order"]);
            run("solve").exits(0);
        }
    }
}

#[test]
fn the_reader_agrees_with_the_tsplib_crate_on_the_bundled_instances() {
    let bundled = Vec::from_iter(
        files_under(&repository("instances"))
            .into_iter()
            .filter(|file| file.0.ends_with(".tsp")),
    );
    assert_eq!(bundled.len(), 14);
    for (name, bytes) in bundled {
        let theirs = tsplib::parse(BufReader::new(
            File::open(repository("instances").join(&name)).unwrap(),
        ))
        .unwrap();
        let Some(tsplib::NodeCoord::Two(nodes)) = theirs.node_coord else {
            panic!("{name} has no coordinates")
        };
        let ours = read_instance(&bytes, ReadOptions::default())
            .unwrap()
            .instance;
        // That crate keeps coordinates as f32.
        assert_eq!(
            nodes,
            Vec::from_iter((1..).zip(ours.points()).map(|(id, point)| (
                id,
                point[0] as f32,
                point[1] as f32
            )))
        );
    }
}

#[test]
fn an_optimum_is_known_by_content_and_a_name_is_found_in_the_users_folders() {
    let sandbox = Sandbox::new();
    let berlin = fs::read_to_string(repository("instances/berlin52.tsp")).unwrap();
    sandbox.write(
        "mine/renamed.tsp",
        berlin.replace("berlin52", "other").replace(".0", ""),
    );
    Output::of(
        sandbox
            .tourbench("solve renamed")
            .env("TOURBENCH_INSTANCES", "mine"),
    )
    .exits(0)
    .says("the optimum, 7542");
    sandbox
        .run("solve berlin52 --distances unrounded")
        .exits(0)
        .says("7544.3659")
        .says("is for rounded distances");
}

pub fn tsplib_folder() -> PathBuf {
    std::env::var_os("TSPLIB")
        .expect("set TSPLIB to a folder with all of TSPLIB and an expected.csv")
        .into()
}

#[test]
#[ignore = "needs a copy of TSPLIB"]
fn all_of_tsplib_is_measured_right_and_known_by_content() {
    let (sandbox, folder) = (Sandbox::new(), tsplib_folder());
    let (mut instances, mut tours) = (0, 0);
    for row in rows(&fs::read_to_string(folder.join("expected.csv")).unwrap()) {
        let path = folder.join(&row["file"]);
        let output = Output::of(sandbox.tourbench("length").arg(&path)).exits(0);
        assert_eq!(
            output.stdout.trim(),
            row["length_in_file_order"],
            "{}",
            row["file"]
        );
        let solved = Output::of(sandbox.tourbench("solve --method nn").arg(&path));
        match row["optimum"].as_str() {
            "" => solved.exits(2).notes("FIXED_EDGES_SECTION"),
            optimum => solved
                .exits(0)
                .says(&format!("above the optimum, {optimum} ")),
        };
        let tour = path.with_extension("opt.tour");
        if tour.exists() {
            assert_eq!(
                Output::of(sandbox.tourbench("length").args([&path, &tour]))
                    .exits(0)
                    .stdout
                    .trim(),
                row["optimum"]
            );
            tours += 1;
        }
        instances += 1;
    }
    assert_eq!((instances, tours), (130, 32));
}
