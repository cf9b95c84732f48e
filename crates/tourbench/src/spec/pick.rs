//! One method of a spec, with the parameters that the command line gives it.

use anyhow::{Result, anyhow, bail, ensure};
use tourbench_core::unknown_name;

use super::document::{Place, plain_key};
use super::{MethodSpec, Setting, Spec};

impl Spec {
    /// `name` is a label, or the name of a sweep whose parameters are all among the `settings`. A
    /// spec that has only one of those needs no name.
    pub fn pick(&self, name: Option<&str>, settings: &[(String, String)]) -> Result<MethodSpec> {
        let mut names = Vec::from_iter(self.methods.iter().map(family));
        names.dedup();
        let name = match (name, &names[..]) {
            (Some(name), _) => name.trim(),
            (None, [only]) => only,
            (None, _) => bail!(
                "the spec has several methods: add --method with one of {}",
                names.join(", ")
            ),
        };
        let is_named = |text: &str| text.to_lowercase() == name.to_lowercase();
        let mut method = match self.methods.iter().find(|method| is_named(&method.label)) {
            Some(method) => method.clone(),
            None => {
                let point = self.methods.iter().find(|method| is_named(family(method)));
                let unknown = || anyhow!(unknown_name("label", name, names.iter().copied()));
                whole_sweep(point.ok_or_else(unknown)?, settings)?
            }
        };
        for (spelling, value) in settings {
            method.set(spelling, value);
        }
        Ok(method)
    }
}

/// The name of a method's sweep, or else its label.
fn family(method: &MethodSpec) -> &str {
    method
        .sweep
        .as_ref()
        .map_or(&method.label, |point| &point.name)
}

/// Any point stands for its sweep, once all that is swept is set anew.
fn whole_sweep(point: &MethodSpec, settings: &[(String, String)]) -> Result<MethodSpec> {
    let name = family(point);
    for choice in point.sweep.iter().flat_map(|sweep| &sweep.choices) {
        ensure!(
            settings.iter().any(|(key, _)| plain_key(key) == choice.key),
            "`{name}` is a sweep: add --set {}=VALUE, or name a setting such as `{}`",
            choice.key,
            point.label
        );
    }
    Ok(MethodSpec {
        label: name.to_owned(),
        sweep: None,
        ..point.clone()
    })
}

impl MethodSpec {
    /// A parameter that the spec has keeps its spelling there, which its program may rely on.
    fn set(&mut self, spelling: &str, value: &str) {
        let mut setting = Setting {
            key: plain_key(spelling),
            spelling: spelling.trim().to_owned(),
            value: value.to_owned(),
            place: Place::CommandLine,
        };
        if let Some(old) = self.settings.iter().position(|old| old.key == setting.key) {
            setting.spelling = self.settings.remove(old).spelling;
        }
        self.settings.push(setting);
    }
}
