//! Talks to Slurm.
//!
//! With `--clusters`, all jobs go to the cluster that takes the first, and the folder remembers
//! which. `--quiet` is dropped, because it hides the jobs' ids, and `--wait` applies to the last
//! job only.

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

/// A job, and its cluster if `--clusters` chose one.
pub struct Submitted {
    pub id: String,
    pub cluster: Option<String>,
}

impl Batch {
    pub fn new(program: &Path, dir: &Path, options: Vec<String>) -> Result<Self> {
        let ours = |option: &&String| {
            option.starts_with("--arr") || option.starts_with("-a") || option.starts_with("--wrap")
        };
        if let Some(option) = options.iter().find(ours) {
            bail!(
                "`{option}` cannot be passed to sbatch: use --tasks for the array's size and \
                 --at-once to throttle it"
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
            // It would hide the job's id.
            options: without_flag(&options, 'Q', &["--qu", "--qui", "--quie", "--quiet"]),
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
            "#!/bin/sh\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec {program} run {spec} --out {dir} \
             --shard \"$1\" --jobs \"${{SLURM_CPUS_PER_TASK:-1}}\"\n"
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
        // An array's id must be noted at once. Waiting for the report is waiting for all.
        let mut options = without_flag(&self.options, 'W', &["--wait"]);
        options.push(format!("--array=0-{}{throttle}", shards.len() - 1));
        let mut arguments = self.arguments("run", "%A_%a", options);
        arguments.extend(shards.iter().map(Shard::to_string));
        arguments
    }

    /// The report runs however the arrays end, so that it can list what is missing.
    pub fn report_arguments(&self, arrays: &BTreeSet<String>) -> Vec<String> {
        let ids: Vec<&str> = arrays.iter().map(String::as_str).collect();
        let mut options = self.options.clone();
        if !ids.is_empty() {
            options.push(format!("--dependency=afterany:{}", ids.join(":")));
        }
        self.arguments("report", "%j", options)
    }

    /// A later option wins, so the user's come after our defaults and before what must hold.
    fn arguments(&self, script: &str, log: &str, options: Vec<String>) -> Vec<String> {
        let mut arguments = vec![
            "--parsable".to_owned(),
            format!("--job-name=tourbench-{script}"),
            format!(
                "--output={}/slurm/{script}-{log}.log",
                self.dir.replace('%', "%%")
            ),
        ];
        arguments.extend(options);
        arguments.push(format!("{}/slurm/{script}.sh", self.dir));
        arguments
    }

    /// Sends all later jobs to `cluster`. Given several, Slurm chooses anew for each job, but the
    /// report can wait only for the arrays of its own.
    pub fn keep_to(&mut self, cluster: Option<&str>) {
        self.options.extend(cluster.map(cluster_option));
    }

    /// The most tasks that one array may have, on any cluster that it may go to.
    pub fn max_array_size(&self) -> Result<usize> {
        let clusters = self.clusters().unwrap_or_default();
        let mut smallest = usize::MAX;
        for name in clusters.split(',') {
            let named = !["", "all"].contains(&name);
            smallest = smallest.min(max_array_size(named.then_some(name))?);
        }
        Ok(smallest)
    }

    /// The value of `--clusters`, in any of the ways that `sbatch` takes it.
    fn clusters(&self) -> Option<String> {
        let variables = ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"].map(std::env::var);
        let mut clusters = variables.into_iter().flatten().next();
        let mut options = self.options.iter();
        while let Some(option) = options.next() {
            let joined = ["--clusters=", "--cluster=", "-M"].map(|key| option.strip_prefix(key));
            if ["--clusters", "--cluster", "-M"].contains(&option.as_str()) {
                clusters = options.next().cloned();
            } else if let Some(value) = joined.into_iter().flatten().next() {
                clusters = Some(value.to_owned());
            }
        }
        clusters
    }
}

/// Takes a flag out, also where its letter is one of several, as in `-HQ`.
fn without_flag(options: &[String], letter: char, long_forms: &[&str]) -> Vec<String> {
    const LETTERS_WITHOUT_VALUE: &str = "HOQWsv";
    let mut kept = Vec::new();
    for option in options {
        let Some(letters) = option.strip_prefix('-') else {
            kept.push(option.clone());
            continue;
        };
        let rest = letters.trim_start_matches(|c| LETTERS_WITHOUT_VALUE.contains(c));
        let flags = letters[..letters.len() - rest.len()].replace(letter, "");
        let option = format!("-{flags}{rest}");
        if option != "-" && !long_forms.contains(&option.as_str()) {
            kept.push(option);
        }
    }
    kept
}

fn cluster_option(name: &str) -> String {
    format!("--clusters={name}")
}

pub fn sbatch(arguments: &[String]) -> Result<Submitted> {
    let mut sbatch = Command::new("sbatch");
    sbatch.args(arguments).env_remove("SBATCH_ARRAY_INX");
    if arguments
        .iter()
        .any(|option| option.starts_with("--array="))
    {
        sbatch.env_remove("SBATCH_WAIT");
    }
    let reply = call(&mut sbatch)?;
    // A site's wrapper may print lines of its own.
    for line in reply.lines().rev().map(str::trim) {
        let (id, cluster) = line.split_once(';').unwrap_or((line, ""));
        if id.parse::<u64>().is_ok() {
            return Ok(Submitted {
                id: id.to_owned(),
                cluster: (!cluster.is_empty()).then(|| cluster.to_owned()),
            });
        }
    }
    bail!(
        "sbatch gave no job id, but `{}`: see with squeue whether it queued a job, and check the \
         options after --",
        reply.trim()
    )
}

fn max_array_size(cluster: Option<&str>) -> Result<usize> {
    let config = call(query("scontrol", cluster).args(["show", "config"]))?;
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

/// The user's tasks that run or may yet run, as `JOB_INDEX`. Without `--all`, those in hidden
/// partitions are left out.
pub fn active_tasks(cluster: Option<&str>) -> Result<BTreeSet<String>> {
    // Slurm has many more states for a job that is held up than for one that has ended.
    const ENDED: [&str; 10] = ["BF", "CA", "CD", "CG", "DL", "F", "NF", "OOM", "PR", "TO"];
    let arguments = [
        "--me",
        "--all",
        "--array",
        "--noheader",
        "--states=all",
        "--format=%i %t",
    ];
    let mut active = BTreeSet::new();
    for line in call(query("squeue", cluster).args(arguments))?.lines() {
        let (id, state) = line.split_once(' ').unwrap_or((line, ""));
        if !ENDED.contains(&state.trim()) {
            active.insert(id.to_owned());
        }
    }
    Ok(active)
}

/// A question to one cluster, without the variables by which the user filters and formats the
/// answers.
fn query(program: &str, cluster: Option<&str>) -> Command {
    let mut command = Command::new(program);
    command.args(cluster.map(cluster_option));
    for (name, _) in std::env::vars_os() {
        if name == "SLURM_CLUSTERS" || name.to_string_lossy().starts_with("SQUEUE_") {
            command.env_remove(name);
        }
    }
    command
}

fn call(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command
        .output()
        .with_context(|| format!("cannot start {program}: submit from a machine that has Slurm"))?;
    ensure!(
        output.status.success(),
        "{program} failed: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
