//! Results folders: carrying on, sharding, verifying and their format.

use std::fs;

use crate::sandbox::{Output, SMALL, Sandbox, rows};

#[test]
fn only_what_is_new_or_changed_runs() {
    let sandbox = Sandbox::with_spec(&SMALL.replace("\"kroA100\"", "\"mine.csv\""));
    sandbox.write("mine.csv", "x,y\n0,0\n5,1\n9,7\n2,8\n4,4\n");
    let runs = |expected: &str| {
        sandbox
            .run("run spec.toml --out out")
            .exits(0)
            .notes(expected)
    };
    runs("12 trials to run, 0 already");
    runs("0 trials to run, 12 already");
    let edits = [
        ("spec.toml", "trials = 3", "trials = 4", "4 trials to run"),
        (
            "spec.toml",
            "[[methods]]",
            "[[methods]]\nalgorithm = \"nn\"\n[[methods]]",
            "8 trials to run",
        ),
        (
            "spec.toml",
            "\"berlin52\"",
            "\"berlin52\", \"pr144\"",
            "12 trials to run",
        ),
        (
            "spec.toml",
            "\"gstm\"",
            "\"gstm\"\nparams = { population = 40 }",
            "0 trials to run",
        ),
        (
            "spec.toml",
            "population = 40",
            "population = 9",
            "12 trials to run",
        ),
        (
            "spec.toml",
            "iterations = 200",
            "iterations = 201",
            "12 trials to run",
        ),
        ("mine.csv", "4,4", "4,5", "12 trials to run"),
        (
            "spec.toml",
            "[[methods]]\nalgorithm = \"nn\"\n",
            "",
            "0 trials to run",
        ),
    ];
    for (file, old, new, expected) in edits {
        sandbox.edit(file, old, new);
        runs(&format!(": {expected}"));
    }
    assert!(
        !sandbox.path("out/tours/nn").exists(),
        "the files of a removed method go with it"
    );
    sandbox.run("run spec.toml --out clean").exits(0);
    assert_eq!(
        sandbox.read("out/trials.csv"),
        sandbox.read("clean/trials.csv")
    );
    sandbox
        .run("run spec.toml --out out --fresh")
        .exits(0)
        .notes("24 trials to run, 0 already");
}

#[test]
fn damage_is_named_and_costs_only_its_own_trials() {
    let sandbox = Sandbox::after_run(SMALL);
    sandbox.run("run spec.toml --out whole").exits(0);
    let journal = &sandbox.journals("out")[0];
    let mut bytes = sandbox.read(journal).into_bytes();
    let ends = Vec::from_iter((0..bytes.len()).filter(|&index| bytes[index] == b'\n'));
    (bytes[ends[2] + 150], bytes[ends[5]]) = (0xff, b'?');
    sandbox.write(journal, &bytes[..bytes.len() - 30]);

    let output = sandbox
        .run("report out")
        .exits(0)
        .says("Missing trials: 3 of 12");
    output
        .notes(&format!("{journal}, line 4: the record"))
        .notes("line 6: the record")
        .notes("line 12: the last record was cut short");
    assert!(sandbox.read("out/report.html").contains("Missing trials"));
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .notes("3 trials to run");
    sandbox.assert_same_results("out", "whole");
    sandbox.run("verify out").exits(0);
}

#[test]
fn a_folder_that_is_not_ours_is_never_touched() {
    let sandbox = Sandbox::after_run(SMALL);
    sandbox.write("thesis/summary.csv", "mine");
    sandbox.write("other/experiment.json", "{}");
    sandbox.write("renamed.toml", SMALL.replace("small", "another"));
    let before = sandbox.files("");
    sandbox
        .run("run spec.toml --out thesis --fresh")
        .exits(2)
        .notes("not a tourbench results folder");
    sandbox
        .run("reproduce --out other")
        .exits(2)
        .notes("not a tourbench results folder");
    sandbox.run("merge out --out thesis").exits(2);
    sandbox
        .run("report thesis")
        .exits(2)
        .notes("not a results folder");
    sandbox
        .run("run spec.toml --out spec.toml")
        .exits(2)
        .notes("is a file");
    sandbox
        .run("run renamed.toml --out out --fresh")
        .exits(2)
        .notes("holds the experiment `small`");
    assert!(sandbox.files("") == before);
}

#[test]
fn starting_afresh_spares_the_users_files() {
    let sandbox = Sandbox::after_run(SMALL);
    let mine = [
        "out/notes.txt",
        "out/logs/notes.txt",
        "out/logs/old/run.log",
        "out/journal/notes.txt",
    ];
    for file in mine {
        sandbox.write(file, "mine");
    }
    sandbox
        .run("run spec.toml --out out --fresh")
        .exits(0)
        .notes("12 trials to run");
    assert_eq!(mine.map(|file| sandbox.read(file)), ["mine"; 4]);
}

#[test]
fn a_changed_spec_is_warned_of_and_leaves_no_stale_table_to_check() {
    let sandbox = Sandbox::after_run(SMALL);
    sandbox.write("baseline.csv", sandbox.read("out/summary.csv"));
    sandbox
        .run("run spec.toml --out out --seed 1 --shard 1/2")
        .exits(0)
        .notes("has changed in 4 cells");
    sandbox
        .run("check out --baseline baseline.csv")
        .exits(2)
        .notes("there is no out/summary.csv");
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .notes(": 0 trials to run");
}

#[test]
fn trials_of_another_build_bring_a_warning() {
    let sandbox = Sandbox::after_run(SMALL);
    let journal = &sandbox.journals("out")[0];
    sandbox.write(
        journal,
        resealed(
            &sandbox
                .read(journal)
                .replace("\"executable\":\"", "\"executable\":\"old"),
        ),
    );
    sandbox.edit("spec.toml", "trials = 3", "trials = 4");
    sandbox
        .run("run spec.toml --out out")
        .exits(0)
        .notes("from another build")
        .says("2 different builds");
    sandbox.edit(journal, "\"writer\"", "\"damaged\"");
    sandbox
        .run("report out")
        .exits(0)
        .says("2 different builds");
}

#[test]
fn shards_are_balanced_and_give_the_bytes_of_one_run() {
    let sandbox = Sandbox::after_run(SMALL);
    let shard = |number, out: &str| {
        let mut command =
            sandbox.tourbench(&format!("run spec.toml --shard {number}/5 --out {out}"));
        std::thread::spawn(move || Output::of(&mut command))
    };
    let running = Vec::from_iter((1..=5).flat_map(|number| {
        [
            shard(number, "together"),
            shard(number, &format!("part{number}")),
        ]
    }));
    for shard in running {
        shard.join().unwrap().exits(0);
    }
    assert!((1..=5).all(|number| (2..=3).contains(&sandbox.records(&format!("part{number}")))));
    assert_eq!(sandbox.records("together"), 12);
    sandbox.run("report together").exits(0);
    sandbox.assert_same_results("out", "together");

    sandbox
        .run("merge part1 part2 --out merged")
        .exits(0)
        .says("Missing trials");
    sandbox
        .run("merge part2 part3 part4 part5 --out merged")
        .exits(0);
    sandbox.assert_same_results("out", "merged");
    sandbox
        .run("run spec.toml --shard 1/5 --seed 1 --out stranger")
        .exits(0);
    sandbox
        .run("merge part1 stranger --out mixed")
        .exits(2)
        .notes("different experiments");
    sandbox
        .run("run spec.toml --shard 0/5")
        .exits(2)
        .notes("from 1 to N");
}

#[test]
fn a_moved_folder_reports_verifies_and_runs_again_by_itself() {
    let sandbox = Sandbox::with_spec(&SMALL.replace(
        "\"kroA100\"",
        "{ path = \"mine.csv\", optimum = 4.82842712 }",
    ));
    sandbox.write("mine.csv", "x,y\n0,0\n1,0\n1,1\n0,1\n2,0\n");
    sandbox.run("run spec.toml --out out").exits(0);
    let elsewhere = Sandbox::new();
    fs::rename(sandbox.path("out"), elsewhere.path("moved")).unwrap();
    drop(sandbox);
    elsewhere.run("report moved").exits(0);
    elsewhere
        .run("verify moved --all")
        .exits(0)
        .says("measured 12 tours")
        .says("replayed 12 trials");
    elsewhere
        .run("run moved/resolved.toml --out moved")
        .exits(0)
        .notes(": 0 trials to run");
    elsewhere
        .run("run moved/resolved.toml --out again")
        .exits(0);
    elsewhere.assert_same_results("moved", "again");
}

/// Gives each line of a journal its right checksum, as a careful forger would.
fn resealed(journal: &str) -> String {
    journal
        .lines()
        .map(|line| {
            format!(
                "{:08x} {}\n",
                crc32fast::hash(&line.as_bytes()[9..]),
                &line[9..]
            )
        })
        .collect()
}

#[test]
fn an_edited_number_or_tour_fails_verification_by_name() {
    let sandbox = Sandbox::with_spec(SMALL);
    sandbox.run("run spec.toml --out out --jobs 1").exits(0);
    let (journal, first) = (
        &sandbox.journals("out")[0],
        &rows(&sandbox.read("out/trials.csv"))[0],
    );
    let instance = format!(
        "out/instances/{}",
        sandbox.files("out/instances").into_keys().next().unwrap()
    );
    let length = format!("\"length\":{}", first["length"]);
    let edits = [
        (
            "out/trials.csv",
            format!(",{},7542", first["length"]),
            ",7000,7542",
            "trials.csv, line 2 (berlin52 hybrid 1): length is `7000`",
        ),
        (
            "out/summary.csv",
            "gstm,3,".into(),
            "gstm,4,",
            "summary.csv, line 3 (berlin52 gstm): trials is `4`",
        ),
        (
            "out/tables/methods.md",
            "| 0.".into(),
            "| 9.",
            "tables/methods.md, line",
        ),
        (
            "out/tours/gstm/kroA100.tour",
            "\n17\n".into(),
            "\n18\n",
            "tours/gstm/kroA100.tour, line",
        ),
        ("out/report.html", ">0.".into(), ">9.", "report.html, line"),
        (
            "out/summary.csv",
            "\nkroA100,hybrid".into(),
            ",9\nkroA100,hybrid",
            "more cells than the header",
        ),
        (
            &instance,
            "565.0".into(),
            "566.0",
            "is not the berlin52 that the trials ran on",
        ),
        (
            journal,
            length.clone(),
            "\"length\":7000",
            "hybrid on berlin52, trial 1 does not match its checksum",
        ),
    ];
    for (file, old, new, expected) in edits {
        let original = sandbox.read(file);
        sandbox.edit(file, &old, new);
        sandbox.run("verify out --sample 0").exits(1).says(expected);
        sandbox.write(file, original);
    }
    sandbox.run("verify out").exits(0);

    let original = sandbox.read(journal);
    let forgeries = [
        (
            length.as_str(),
            "\"length\":7000",
            "hybrid on berlin52, trial 1: the stored length is 7000",
        ),
        (
            "\"tour\":[",
            "\"tour\":[99,",
            "hybrid on berlin52, trial 1: the tour visits city 100",
        ),
        (
            "\"iterations\":200",
            "\"iterations\":20",
            "hybrid on berlin52, trial 1: its replay is not the stored trial",
        ),
    ];
    for (old, new, expected) in forgeries {
        sandbox.write(journal, resealed(&original.replacen(old, new, 1)));
        sandbox.run("report out").exits(0);
        sandbox.run("verify out --all").exits(1).says(expected);
    }
}

#[test]
fn a_copy_without_hidden_files_is_verified_as_closely() {
    let sandbox = Sandbox::after_run(SMALL);
    fs::remove_dir_all(sandbox.path("out/.tourbench")).unwrap();
    sandbox.run("verify out").exits(0);
    sandbox.edit("out/tables/methods.md", "| 0.", "| 9.");
    sandbox
        .run("verify out")
        .exits(1)
        .says("tables/methods.md, line");
    sandbox.write("out/.tourbench/outputs", "0.0.1\n");
    sandbox
        .run("verify out")
        .exits(0)
        .says("that another version wrote");
    sandbox.edit("out/experiment.json", "7542", "7600");
    sandbox
        .run("report out")
        .exits(0)
        .says("The stated optimum of berlin52 is not the catalogue's");
}

#[test]
fn a_version_1_folder_opens_whole() {
    let sandbox = Sandbox::with_fixture("format-1");
    let stored =
        ["trials", "summary"].map(|table| rows(&sandbox.read(&format!("old/{table}.csv"))));
    sandbox
        .run("verify old --all")
        .exits(0)
        .says("measured 12 tours")
        .says("replayed 8 trials");
    sandbox
        .run("report old")
        .exits(1)
        .says("Failed trials: 4 of 16");
    for (table, stored) in ["trials", "summary"].into_iter().zip(stored) {
        let now = rows(&sandbox.read(&format!("old/{table}.csv")));
        assert_eq!(now.len(), stored.len());
        for (old, new) in stored.iter().zip(&now) {
            for (key, value) in old {
                let always_missed = key == "hit_rate" && old["method"] == "broken";
                assert_eq!(
                    new[key],
                    if always_missed { "0.0000" } else { value },
                    "{key}"
                );
            }
        }
    }
    #[cfg(unix)]
    sandbox
        .run("run old/resolved.toml --out old --dry-run")
        .exits(0)
        .says(" 4 would run");
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let sandbox = Sandbox::after_run(SMALL);
    sandbox.edit("out/experiment.json", "\"version\": 1", "\"version\": 99");
    let before = sandbox.files("out");
    for command in [
        "report out",
        "verify out",
        "run spec.toml --out out --fresh",
    ] {
        sandbox
            .run(command)
            .exits(2)
            .notes("format version 99")
            .notes("upgrade tourbench");
    }
    assert!(sandbox.files("out") == before);
}
