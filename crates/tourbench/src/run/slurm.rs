//! Talks to Slurm.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::files::shell_word;
use crate::plan::Shard;

/// Slurm's own default, for a dry run on a machine without it.
pub const DEFAULT_ARRAY_SIZE: usize = 1001;

/// The scripts and `sbatch` arguments for one results folder.
pub struct Batch {
    program: String,
    dir: String,
    /// The user's own options.
    options: Vec<String>,
}

impl Batch {
    pub fn new(program: &Path, dir: &Path, options: Vec<String>) -> Result<Self> {
        let ours = |option: &&String| {
            option.starts_with("--arr") || option.starts_with("-a") || option.starts_with("--wrap")
        };
        if let Some(option) = options.iter().find(ours) {
            bail!(
                "`{option}` cannot be passed to sbatch: use --tasks for the array's size and --at-once to throttle it"
            );
        }
        let text = |path: &Path| {
            let path = std::path::absolute(path)?;
            let text = path
                .to_str()
                .filter(|text| !text.contains(['\\', '\n']))
                .map(str::to_owned);
            text.with_context(|| {
                format!(
                    "Slurm cannot name {}: use a path without backslashes or line breaks",
                    path.display()
                )
            })
        };
        Ok(Self {
            program: text(program)?,
            dir: text(dir)?,
            options,
        })
    }

    /// The array's script. Its arguments are shards, of which each task takes the one at its index.
    pub fn array_script(&self) -> String {
        let [program, spec, dir] = [
            &self.program,
            &format!("{}/resolved.toml", self.dir),
            &self.dir,
        ]
        .map(|path| shell_word(path));
        format!(
            "#!/bin/sh\nshift \"$SLURM_ARRAY_TASK_ID\"\n\
             exec {program} run {spec} --out {dir} --shard \"$1\" --jobs \"${{SLURM_CPUS_PER_TASK:-1}}\"\n"
        )
    }

    pub fn report_script(&self) -> String {
        format!(
            "#!/bin/sh\nexec {} report {}\n",
            shell_word(&self.program),
            shell_word(&self.dir)
        )
    }

    pub fn array_arguments(&self, shards: &[Shard], at_once: Option<u32>) -> Vec<String> {
        let throttle = at_once.map(|limit| format!("%{limit}")).unwrap_or_default();
        let mut arguments = self.arguments(
            "run",
            "%A_%a",
            Some(format!("--array=0-{}{throttle}", shards.len() - 1)),
        );
        arguments.extend(shards.iter().map(Shard::to_string));
        arguments
    }

    /// The report runs however the arrays end, so that it can list what is missing.
    pub fn report_arguments(&self, arrays: &BTreeSet<String>) -> Vec<String> {
        let ids: Vec<&str> = arrays.iter().map(String::as_str).collect();
        self.arguments(
            "report",
            "%j",
            (!ids.is_empty()).then(|| format!("--dependency=afterany:{}", ids.join(":"))),
        )
    }

    /// A later option wins, so the user's come after our defaults and before what must hold.
    fn arguments(&self, script: &str, log: &str, binding: Option<String>) -> Vec<String> {
        let output = format!(
            "--output={}/slurm/{script}-{log}.log",
            self.dir.replace('%', "%%")
        );
        let defaults = [
            "--parsable".to_owned(),
            format!("--job-name=tourbench-{script}"),
            output,
        ];
        defaults
            .into_iter()
            .chain(self.options.clone())
            .chain(binding)
            .chain([format!("{}/slurm/{script}.sh", self.dir)])
            .collect()
    }
}

/// Submits a job and returns its id.
pub fn sbatch(arguments: &[String]) -> Result<String> {
    let reply = call("sbatch", arguments)?;
    let id = reply
        .lines()
        .last()
        .and_then(|line| line.split(';').next())
        .filter(|id| id.parse::<u64>().is_ok());
    id.map(str::to_owned).with_context(|| {
        format!(
            "sbatch gave no job id, but `{}`: check the options after --",
            reply.trim()
        )
    })
}

/// The most tasks that the cluster allows in one array.
pub fn max_array_size() -> Result<usize> {
    let config = call("scontrol", &["show", "config"])?;
    let after = |key: &str| {
        let value = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        value
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse::<usize>()
            .ok()
    };
    let size = ["MaxArraySize", "max_array_tasks"]
        .into_iter()
        .filter_map(after)
        .min()
        .unwrap_or(DEFAULT_ARRAY_SIZE);
    ensure!(
        size > 0,
        "this cluster has job arrays turned off: submit `tourbench run --shard I/N` jobs yourself"
    );
    Ok(size)
}

/// The tasks that are waiting or running, as `JOB_INDEX`.
pub fn active_tasks() -> Result<BTreeSet<String>> {
    let arguments = [
        "--me",
        "--array",
        "--noheader",
        "--format=%i",
        "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED",
    ];
    Ok(call("squeue", &arguments)?
        .split_whitespace()
        .map(str::to_owned)
        .collect())
}

fn call(program: &str, arguments: &[impl AsRef<std::ffi::OsStr>]) -> Result<String> {
    let output = Command::new(program).args(arguments).output();
    let output = output
        .with_context(|| format!("cannot start {program}: submit from a machine that has Slurm"))?;
    ensure!(
        output.status.success(),
        "{program} failed: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
