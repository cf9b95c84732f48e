//! Reading specs.

use crate::sandbox::{Output, SMALL, Sandbox, repository};

#[test]
fn a_bad_spec_stops_before_any_trial_with_its_line_and_cause() {
    let cases = [
        (
            "trials = 3",
            "trails = 3",
            "line 2: unknown key `trails`: the nearest is `trials`",
        ),
        (
            "trials = 3",
            "trials = 0",
            "line 2: `trials` must be a whole number from 1",
        ),
        (
            "trials = 3",
            "trials = 9000000",
            "line 2: 36000000 trials are more than the limit",
        ),
        ("trials = 3", "trials = ", "line 2: this is not valid TOML"),
        (
            "\"kroA100\"",
            "\"kroA10\"",
            "line 3: unknown instance `kroA10`: the nearest is `kroA100`",
        ),
        (
            "\"kroA100\"",
            "\"BERLIN52\"",
            "line 3: two instances are called",
        ),
        ("\"kroA100\"", "\"data/*.tsp\"", "line 3: nothing matches"),
        ("\"kroA100\"", "\"data\\new.tsp\"", "written with `/`"),
        (
            "\"kroA100\"",
            "\"bad.csv\"",
            "line 3: bad.csv, line 3: column 2",
        ),
        (
            "\"kroA100\"",
            "{ path = \"pr144\", optimum = 1.5 }",
            "its optimum cannot be 1.5",
        ),
        ("\"gstm\"", "\"gtsm\"", "line 10: unknown method `gtsm`"),
        (
            "\"gstm\"",
            "\"hybrid\"",
            "line 10: two methods are called `hybrid`",
        ),
        (
            "stop = { iterations = 100 }",
            "params = { populaton = 4 }",
            "line 11: unknown parameter `populaton`",
        ),
        (
            "stop = { iterations = 100 }",
            "params = { mutation_rate = [0.1,\n7] }",
            "line 12: parameter `mutation_rate` must be",
        ),
        (
            "stop = { iterations = 100 }",
            "seed = 4",
            "line 11: `seed` is not a method's key",
        ),
        (
            "stop = { iterations = 100 }",
            "prove = true",
            "line 11: `prove` is not a method's key",
        ),
        (
            "iterations = 100",
            "time = \"soon\"",
            "line 11: `soon` is not a time",
        ),
        (
            "algorithm = \"gstm\"",
            "command = \"./solver {tour}\"",
            "line 10: `command` must be a list",
        ),
        (
            "algorithm = \"gstm\"",
            "label = \"x\"\ncommand = [\"./absent\"]",
            "line 11: cannot find the program",
        ),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("bad.csv", "x,y\n1,2\n3,four\n");
    for (old, new, expected) in cases {
        sandbox.write("spec.toml", SMALL.replace(old, new));
        sandbox
            .run("run spec.toml --out out")
            .exits(2)
            .notes("spec.toml, line")
            .notes(expected);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn a_spec_as_people_type_and_save_it_is_the_same_plan() {
    let plan = |bytes: Vec<u8>| {
        let sandbox = Sandbox::new();
        sandbox.write("spec.toml", bytes);
        sandbox.run("run spec.toml --dry-run").exits(0).stdout
    };
    let spellings = [
        format!("\u{feff}{}", SMALL.replace('\n', "\r\n")).into_bytes(),
        SMALL
            .replace('\n', "\r")
            .replace(" = ", "\t=\t")
            .into_bytes(),
        format!("\u{feff}{SMALL}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        [b"# caf\xe9\n", SMALL.as_bytes()].concat(),
        SMALL.to_uppercase().replace("SMALL", "small").into_bytes(),
        SMALL
            .replace("= 3", "= \"3\"")
            .replace("= 200", "= 2e2, at_optimum = False")
            .into_bytes(),
        SMALL
            .replace("= \"", "=\u{a0}“")
            .replace("[\"", "[“")
            .replace(" \"", " “")
            .replace('"', "”")
            .into_bytes(),
    ];
    let clean = plan(SMALL.into());
    for bytes in spellings {
        assert_eq!(plan(bytes), clean);
    }
}

#[test]
fn mending_a_spec_changes_none_of_its_strings() {
    let sandbox = Sandbox::with_spec(
        r#"instances = ["berlin52"]  # it's 5" wide
        methods = [
            { algorithm = "nn", label = 'True\' },
            { algorithm = "nn", label = "a \"False\" b" },
            { algorithm = "nn", label = '''it's TRUE''' },
        ]
        stop = { at_optimum = False }"#,
    );
    sandbox
        .run("run spec.toml --dry-run")
        .exits(0)
        .says(r"True\")
        .says(r#"a "False" b"#)
        .says("it's TRUE");
}

#[test]
fn a_sweep_is_a_grid_and_paths_are_relative_to_the_spec() {
    let sandbox = Sandbox::new();
    let params = "{ population = [10, 20], spm = [true, false], mutation_rate = 0.3 }";
    sandbox.write(
        "a [b]/s.toml",
        format!(
            "instances = [\"data/*.csv\"]\n[[methods]]\nalgorithm = \"hybrid\"\nparams = {params}"
        ),
    );
    sandbox.write("a [b]/data/one.csv", "x,y\n0,0\n1,1\n");
    sandbox.write("a [b]/data/two.CSV", "x,y\n0,0\n2,2\n");
    let output = Output::of(sandbox.tourbench("run --dry-run").arg("a [b]/s.toml")).exits(0);
    output
        .says("hybrid[population=10,spm=false]")
        .says("hybrid[population=20,spm=true]")
        .says("4 methods × 2 instances × 10 trials");
}

/// This is how a Slurm task runs, and it refuses a spec that is not exactly the folder's.
#[test]
fn labels_that_look_like_a_sweep_survive_in_the_resolved_spec() {
    let sandbox = Sandbox::with_spec(
        "trials = 1\ninstances = ['square.csv']\nmethods = [\
         { label = 'model[beam=8]', tours = 'tour.txt' }, { label = 'nn[a=, b= 1]', algorithm = 'nn' }]",
    );
    sandbox.write("square.csv", "x,y\n0,0\n0,9\n9,9\n9,0\n");
    sandbox.write("tour.txt", "1 2 3 4\n");
    sandbox.run("run spec.toml --out out").exits(0);
    sandbox
        .run("run out/resolved.toml --out out --shard 1/1")
        .exits(0)
        .notes("0 trials to run, 2 already stored");
}

#[test]
fn the_shipped_studies_are_valid() {
    for study in [
        "paper",
        "compare",
        "ablation",
        "ablation-time",
        "equal-evaluations",
        "equal-evaluations-few",
        "equal-time",
        "readings",
        "rounding",
        "luck",
        "crossovers",
    ] {
        let spec = repository(&format!("experiments/{study}.toml"));
        Output::of(Sandbox::new().tourbench("run --dry-run").arg(spec))
            .exits(0)
            .says("would run");
    }
}
