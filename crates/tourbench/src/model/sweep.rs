//! A method as one point of a grid of parameters.

#[derive(Clone, Debug, PartialEq)]
pub struct SweepPoint {
    /// What its points are called together.
    pub name: String,
    /// In the order of the spec.
    pub choices: Vec<Choice>,
}

/// A swept parameter with one of its values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub key: String,
    pub value: String,
}

impl SweepPoint {
    pub fn new(name: String, choices: impl IntoIterator<Item = [String; 2]>) -> Self {
        let choices = choices
            .into_iter()
            .map(|[key, value]| Choice { key, value });
        Self {
            name,
            choices: choices.collect(),
        }
    }

    pub fn pairs(&self) -> impl Iterator<Item = [String; 2]> {
        self.choices
            .iter()
            .map(|choice| [choice.key.clone(), choice.value.clone()])
    }

    /// Such as `hybrid[spm=true,population=9]`.
    pub fn label(&self) -> String {
        let choices = Vec::from_iter(self.pairs().map(|pair| pair.join("=")));
        format!("{}[{}]", self.name, choices.join(","))
    }

    /// Older folders and their `resolved.toml` have only the label.
    pub fn from_label(label: &str) -> Option<Self> {
        let (name, pieces) = label.strip_suffix(']')?.rsplit_once('[')?;
        let mut choices: Vec<[String; 2]> = Vec::new();
        for piece in pieces.split(',') {
            match piece.split_once('=') {
                Some((key, value)) => choices.push([key.to_owned(), value.to_owned()]),
                None => choices.last_mut()?[1] += &format!(",{piece}"),
            }
        }
        Some(Self::new(name.to_owned(), choices))
    }
}
