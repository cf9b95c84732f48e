//! Parameters: one call declares a parameter, documents it and reads the user's value.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::{ConfigError, unknown_name};

/// A parameter of a method, with the value that it took.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameter {
    /// The name that a spec uses.
    pub name: String,
    /// The user's value in canonical form, or else the default.
    pub value: String,
    /// The default.
    pub default: String,
    /// The values allowed, in words.
    pub allowed: String,
    /// What it does.
    pub doc: String,
    /// Whether it was declared in [`Params::later`].
    pub is_later: bool,
}

/// The user's settings for one method. See [`Registry::with`](crate::Registry::with) for an
/// example.
///
/// A bad value reads as the default here, and is reported once the method has declared all its
/// parameters.
pub struct Params {
    given: Vec<(String, String)>,
    declared: Vec<Parameter>,
    error: Option<ConfigError>,
}

impl Params {
    pub(crate) fn new(given: &[(&str, &str)]) -> Self {
        let given = given
            .iter()
            .map(|&(key, value)| (key.trim().to_owned(), value.trim().to_lowercase()))
            .collect();
        Self {
            given,
            declared: Vec::new(),
            error: None,
        }
    }

    /// Declares and reads a whole number.
    pub fn integer(
        &mut self,
        name: &str,
        default: usize,
        range: RangeInclusive<usize>,
        doc: &str,
    ) -> usize {
        let allowed = format!("a whole number from {} to {}", range.start(), range.end());
        let parse = |text: &str| text.strip_suffix(".0").unwrap_or(text).parse().ok();
        self.read(name, default, allowed, doc, |text| {
            parse(text).filter(|value| range.contains(value))
        })
    }

    /// Declares and reads a real number.
    pub fn number(
        &mut self,
        name: &str,
        default: f64,
        range: RangeInclusive<f64>,
        doc: &str,
    ) -> f64 {
        let allowed = format!("a number from {} to {}", range.start(), range.end());
        self.read(name, default, allowed, doc, |text| {
            text.parse().ok().filter(|value| range.contains(value))
        })
    }

    /// Declares and reads `true` or `false`.
    pub fn flag(&mut self, name: &str, default: bool, doc: &str) -> bool {
        self.read(name, default, "true or false".to_owned(), doc, |text| {
            text.parse().ok()
        })
    }

    /// Declares and reads one of several named options. The first is the default.
    ///
    /// # Panics
    /// If there are no options.
    pub fn choice<T: Copy>(&mut self, name: &str, options: &[(&str, T)], doc: &str) -> T {
        let find = |text: &str| {
            options
                .iter()
                .find(|option| option.0.eq_ignore_ascii_case(text))
        };
        let allowed = options
            .iter()
            .map(|option| option.0)
            .collect::<Vec<_>>()
            .join(" or ");
        let chosen = self.read(name, options[0].0, allowed, doc, |text| {
            find(text).map(|option| option.0)
        });
        find(chosen).unwrap_or(&options[0]).1
    }

    /// Like [`choice`](Self::choice), for options whose default differs from one method to another.
    pub(crate) fn choice_or<T: Copy>(
        &mut self,
        name: &str,
        default: &str,
        options: &[(&str, T)],
        doc: &str,
    ) -> T {
        let mut options = options.to_vec();
        options.sort_by_key(|&(option, _)| option != default);
        self.choice(name, &options, doc)
    }

    /// Declares parameters that the method gained after people had stored trials of it.
    ///
    /// Their defaults must give the results that the method gave without them. A stored trial then
    /// keeps its identity, because such a parameter counts only when it is set to something else.
    ///
    /// ```
    /// # use tourbench_core::Params;
    /// # struct Annealing { cooling: f64, reheats: usize }
    /// fn annealing(params: &mut Params) -> Annealing {
    ///     Annealing {
    ///         cooling: params.number("cooling", 0.99, 0.0..=1.0, "the factor per iteration"),
    ///         reheats: params.later(|params| params.integer("reheats", 0, 0..=9, "fresh starts")),
    ///     }
    /// }
    /// ```
    pub fn later<T>(&mut self, declare: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.declared.len();
        let values = declare(self);
        for parameter in &mut self.declared[first..] {
            parameter.is_later = true;
        }
        values
    }

    fn read<T: Display + Copy>(
        &mut self,
        name: &str,
        default: T,
        allowed: String,
        doc: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> T {
        let mut value = default;
        for (count, (key, text)) in self
            .given
            .iter()
            .filter(|(key, _)| same_key(key, name))
            .enumerate()
        {
            let message = match parse(text) {
                Some(parsed) if count == 0 => {
                    value = parsed;
                    continue;
                }
                Some(_) => format!("parameter `{name}` is set twice: keep one"),
                None => format!("parameter `{name}` must be {allowed}, not `{text}`"),
            };
            self.error.get_or_insert(ConfigError {
                parameter: Some(key.clone()),
                message,
            });
        }
        let (name, doc) = (name.to_owned(), doc.to_owned());
        self.declared.push(Parameter {
            name,
            value: value.to_string(),
            default: default.to_string(),
            allowed,
            doc,
            is_later: false,
        });
        value
    }

    pub(crate) fn finish(self) -> Result<Vec<Parameter>, ConfigError> {
        let names = || {
            self.declared
                .iter()
                .map(|parameter| parameter.name.as_str())
        };
        if let Some((key, _)) = self
            .given
            .iter()
            .find(|(key, _)| !names().any(|name| same_key(key, name)))
        {
            return Err(ConfigError {
                parameter: Some(key.clone()),
                message: unknown_name("parameter", key, names()),
            });
        }
        self.error.map_or(Ok(self.declared), Err)
    }
}

fn same_key(a: &str, b: &str) -> bool {
    a.replace('-', "_")
        .eq_ignore_ascii_case(&b.replace('-', "_"))
}
