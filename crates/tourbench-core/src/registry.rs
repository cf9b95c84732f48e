//! Methods by name.

use std::sync::Arc;

use crate::{Parameter, Params, Solver, unknown_name};

type Builder = Box<dyn Fn(&mut Params) -> Arc<dyn Solver> + Send + Sync>;

const UNGROUPED: &str = "Added by this program";

struct Entry {
    name: String,
    summary: String,
    group: &'static str,
    build: Builder,
}

/// The methods that a spec or a command line can name.
pub struct Registry {
    entries: Vec<Entry>,
}

/// A method with all its parameters settled.
#[derive(Clone)]
#[non_exhaustive]
pub struct Configured {
    /// The method's name as registered.
    pub name: String,
    /// The solver.
    pub solver: Arc<dyn Solver>,
    /// Every parameter, in the order of declaration.
    pub parameters: Vec<Parameter>,
}

/// An unknown method, an unknown parameter or a bad value.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ConfigError {
    /// The parameter at fault as the user spelt it, or `None` if the method's name is.
    pub parameter: Option<String>,
    /// The cause and the remedy.
    pub message: String,
}

impl Registry {
    /// The methods that come with tourbench.
    pub fn builtin() -> Self {
        crate::solvers::register(Self {
            entries: Vec::new(),
        })
    }

    /// Adds a method, in place of any other of that name.
    ///
    /// ```
    /// # use tourbench_core::{City, Instance, Registry, Rng, Run, Solver};
    /// # struct Annealing { cooling: f64 }
    /// # impl Solver for Annealing {
    /// #     fn solve(&self, instance: &Instance, _: &mut Rng, _: &mut Run) -> Vec<City> { instance.cities().collect() }
    /// # }
    /// let registry = Registry::builtin().with("annealing", "Simulated annealing", |params| Annealing {
    ///     cooling: params.number("cooling", 0.99, 0.0..=1.0, "the temperature's factor per iteration"),
    /// });
    /// assert!(registry.configure("annealing", &[("cooling", "0.9")]).is_ok());
    /// assert!(registry.configure("annealing", &[("cooling", "9")]).is_err());
    /// ```
    #[must_use]
    pub fn with<S: Solver + 'static>(
        mut self,
        name: &str,
        summary: &str,
        build: impl Fn(&mut Params) -> S + Send + Sync + 'static,
    ) -> Self {
        self.entries
            .retain(|entry| !entry.name.eq_ignore_ascii_case(name));
        let build: Builder = Box::new(move |params| Arc::new(build(params)));
        self.entries.push(Entry {
            name: name.to_owned(),
            summary: summary.to_owned(),
            group: UNGROUPED,
            build,
        });
        self
    }

    /// Each method's name and summary.
    pub fn methods(&self) -> impl Iterator<Item = (&str, &str)> {
        self.entries
            .iter()
            .map(|entry| (entry.name.as_str(), entry.summary.as_str()))
    }

    /// Puts all the methods that have no group yet into this one.
    pub(crate) fn grouped_as(mut self, group: &'static str) -> Self {
        for entry in &mut self.entries {
            if entry.group == UNGROUPED {
                entry.group = group;
            }
        }
        self
    }

    /// The heading that each of [`Self::methods`] is listed under.
    #[doc(hidden)]
    pub fn groups(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.group)
    }

    /// Builds the method `name` from pairs of parameter and value. Letter case does not matter.
    pub fn configure(
        &self,
        name: &str,
        settings: &[(&str, &str)],
    ) -> Result<Configured, ConfigError> {
        let Some(entry) = self
            .entries
            .iter()
            .find(|entry| entry.name.eq_ignore_ascii_case(name.trim()))
        else {
            let message = unknown_name("method", name, self.methods().map(|method| method.0));
            return Err(ConfigError {
                parameter: None,
                message,
            });
        };
        let mut params = Params::new(settings);
        let solver = (entry.build)(&mut params);
        Ok(Configured {
            name: entry.name.clone(),
            solver,
            parameters: params.finish()?,
        })
    }
}
