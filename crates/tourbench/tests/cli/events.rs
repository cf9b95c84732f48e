//! What a calling program hears.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::sandbox::{Output, SMALL, Sandbox};

fn events(sandbox: &Sandbox, command: &str, code: i32) -> Vec<Value> {
    let output = sandbox
        .run(&format!("--events=heard {command}"))
        .exits(code);
    assert_eq!(output.stdout + &output.stderr, "");
    let parse = |line| serde_json::from_str(line).unwrap();
    sandbox.read("heard").lines().map(parse).collect()
}

#[test]
fn any_command_tells_its_result_or_its_error() {
    let sandbox = Sandbox::new();
    let result = json!({ "event": "result", "text": "22205" });
    assert_eq!(events(&sandbox, "length berlin52", 0), [result]);
    for command in ["length berlin25", "length --colour"] {
        assert_eq!(events(&sandbox, command, 2)[0]["event"], "error");
    }
}

#[cfg(unix)]
#[test]
fn a_failure_has_its_method_and_its_log() {
    let method = "{ label = 'a (see b)', command = ['sh', '-c', 'echo why', '{tour}'] }";
    let sandbox = Sandbox::with_spec(&format!(
        "trials = 1\ninstances = ['berlin52']\nmethods = [{method}]"
    ));
    let heard = events(&sandbox, "run spec.toml", 1);
    let kinds = Vec::from_iter(heard.iter().map(|event| &event["event"]));
    assert_eq!(kinds, ["note", "failure", "progress", "result"]);
    assert_eq!(heard[1]["method"], "a (see b)");
    assert!(
        sandbox
            .read(heard[1]["log"].as_str().unwrap())
            .ends_with("why\n")
    );
}

#[test]
fn a_released_package_still_gets_its_lines() {
    let sandbox = Sandbox::with_spec(SMALL);
    let mut command = sandbox.tourbench("run spec.toml --attached");
    let (input, _kept_open) = std::io::pipe().unwrap();
    Output::of(command.stdin(Stdio::from(input)))
        .exits(0)
        .notes("\nprogress: 12 12 trials\n");
}
