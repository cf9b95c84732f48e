//! What the words of a heading tell about the figures under it.

use super::{Quantity, Statistic};

/// What a heading says that its figures measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    /// Times, counts, sizes and the like.
    Other,
    /// The distance from the optimum, most often in percent.
    Gap,
    Length,
}

/// What a heading says that its figures tell of the trials. Of two in one heading, the first here
/// holds: the mean of the best is a mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Deviation,
    Mean,
    Median,
    Worst,
    Best,
}

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Measure(Measure),
    Role(Role),
    Optimum,
    /// It adds nothing, and is no method's name.
    Filler,
}

const VOCABULARY: [(Word, &str); 10] = [
    (
        Word::Measure(Measure::Other),
        "time times runtime cpu elapsed duration s ms sec secs seconds minutes hours zeit tiempo \
         tempo temps iterations iteration iter iters generations generation gen evaluations evals \
         steps epochs hits success successes rate count runs trials seed rank wins n size cities \
         nodes dimension improvement improv gain reduction saving speedup ratio diff difference \
         delta δ variance var cv ci iqr range memory p p-value pvalue t-value t-test z",
    ),
    (
        Word::Measure(Measure::Gap),
        "% gap gaps error errors err excess deviation dev pd rpd arpd pe re pct percent erro \
         fehler abweichung écart",
    ),
    (
        Word::Measure(Measure::Length),
        "length lengths len cost distance dist obj objective länge longitud longueur custo costo \
         distancia distância",
    ),
    (
        Word::Role(Role::Deviation),
        "± sd std stdev stddev σ sigma stderr standardabweichung desviación desvio",
    ),
    (
        Word::Role(Role::Mean),
        "mean means average averages avg ave aver av μ mu mittel mittelwert durchschnitt media \
         média medio médio promedio moyenne moyen ortalama średnia среднее 平均 平均值",
    ),
    (Word::Role(Role::Median), "median mediana médiane"),
    (
        Word::Role(Role::Worst),
        "worst max maximum schlechtester peor pior pire peggiore",
    ),
    (
        Word::Role(Role::Best),
        "best min minimum bester beste bestwert mejor melhor meilleur meilleure migliore",
    ),
    (
        Word::Optimum,
        "optimum optima optimal opt bks bkv known óptimo ótimo ottimo",
    ),
    (
        Word::Filler,
        "tour solution sol value result results found of to the relative rel tsplib",
    ),
];

/// The heading of the figures that one method has for one statistic.
#[derive(Clone, Debug)]
pub struct Heading {
    /// All its labels, as in `GA Best`.
    pub text: String,
    /// Its cells in the table, as `GA` and `Best`.
    pub labels: Vec<String>,
    /// What is left without the words of the vocabulary, as `GA`. It may be empty.
    pub method: String,
    pub measure: Option<Measure>,
    pub role: Option<Role>,
    /// Whether it claims to give the optima.
    pub is_optimum: bool,
}

impl Heading {
    /// From the labels beside the figures, and those above them.
    pub(super) fn new(beside: &[String], above: &[String]) -> Self {
        let labels = [beside, above].concat();
        let text = labels.join(" ");
        // `Optimal` under a method's name is that method's best, and `2-opt` is no optimum.
        let is_optimum = [beside, above].iter().any(|labels| {
            let (words, method) = parse(&labels.join(" "));
            method.is_empty() && words.contains(&Word::Optimum)
        });
        let (words, method) = parse(&text);
        let measures = words.iter().filter_map(|word| match word {
            Word::Measure(measure) => Some(*measure),
            _ => None,
        });
        let roles = words.iter().filter_map(|word| match word {
            Word::Role(role) => Some(*role),
            _ => None,
        });
        let (mut measure, role) = (measures.min(), roles.min());
        // `Std. dev.` is no gap.
        if role == Some(Role::Deviation) && !text.contains('%') && mentions(&text, "dev deviation")
        {
            measure = measure.filter(|&measure| measure != Measure::Gap);
        }
        Self {
            is_optimum: is_optimum && measure.is_none_or(|measure| measure == Measure::Length),
            text,
            labels,
            method,
            measure,
            role,
        }
    }

    /// From a single label.
    pub fn of(text: &str) -> Self {
        Self::new(&[], &[text.to_owned()])
    }

    /// The statistic that it names, if any. The worst of several tours is one tour, as the best is.
    pub fn statistic(&self) -> Option<Statistic> {
        match self.role? {
            Role::Best | Role::Worst => Some(Statistic::Best),
            Role::Mean | Role::Median => Some(Statistic::Mean),
            Role::Deviation => None,
        }
    }

    /// Whether nothing in it speaks against results in this unit.
    pub fn allows(&self, unit: Quantity) -> bool {
        let wanted = match unit {
            Quantity::Length => Measure::Length,
            Quantity::ErrorPct => Measure::Gap,
        };
        self.role != Some(Role::Deviation) && self.measure.is_none_or(|measure| measure == wanted)
    }
}

/// The words of the vocabulary in a heading, and the rest of it.
fn parse(text: &str) -> (Vec<Word>, String) {
    let spaced = text.replace('%', " % ").replace('±', " ± ");
    let tokens = spaced.split(|c: char| c.is_whitespace() || "_.,:/()[]{}#*↓↑".contains(c));
    let mut tokens = tokens.filter(|token| !token.is_empty()).peekable();
    let (mut words, mut rest) = (Vec::new(), Vec::new());
    while let Some(token) = tokens.next() {
        let lower = token.to_lowercase();
        // `Run 1` and `Run 2` are of one method.
        let after_run = lower.strip_prefix("run").or(lower.strip_prefix("trial"));
        let is_number = |text: &str| text.parse::<u32>().is_ok();
        if after_run.is_some_and(is_number)
            || (after_run == Some("") && tokens.next_if(|next| is_number(next)).is_some())
        {
            continue;
        }
        let is_spread = |next: &&str| mentions(next, "dev deviation error");
        if lower == "standard" && tokens.next_if(is_spread).is_some() {
            words.push(Word::Role(Role::Deviation));
        } else if let Some(word) = look_up(&lower) {
            words.push(word);
        } else if let Some(pair) = compound(&lower) {
            words.extend(pair);
        } else if let Some((name, ending)) = token.rsplit_once('-')
            && let Some(word @ Word::Role(_)) = look_up(&ending.to_lowercase())
        {
            words.push(word);
            rest.push(name);
        } else {
            rest.push(token);
        }
    }
    (words, rest.join(" "))
}

fn look_up(word: &str) -> Option<Word> {
    let has_it = |(_, list): &&(Word, &str)| list.split(' ').any(|listed| listed == word);
    VOCABULARY.iter().find(has_it).map(|&(meaning, _)| meaning)
}

/// Two words in one, as in `PDbest` or `best-known`.
fn compound(word: &str) -> Option<[Word; 2]> {
    (2..word.len().saturating_sub(1)).find_map(|middle| {
        let (first, second) = word.split_at_checked(middle)?;
        let pair = [look_up(first)?, look_up(second.trim_start_matches('-'))?];
        // `Max-Min` and `Best-Worst` are names of methods.
        (!matches!(pair, [Word::Role(_), Word::Role(Role::Best | Role::Worst)])).then_some(pair)
    })
}

/// Whether any word of `heading` is in a list that spaces separate.
pub fn mentions(heading: &str, list: &str) -> bool {
    let heading = heading.to_lowercase();
    let mut words = heading.split(|c: char| !c.is_alphanumeric());
    words.any(|word| list.split(' ').any(|listed| listed == word))
}

/// Whether a heading among the instances' stands for all of them.
pub fn is_summary(heading: &str) -> bool {
    Heading::of(heading).statistic() == Some(Statistic::Mean)
        || mentions(heading, "total sum overall rank wins")
}

/// Whether two names differ only in case, spaces, punctuation or an instance file's extension.
pub fn same_name(a: &str, b: &str) -> bool {
    let plain = |name: &str| -> String {
        let name = name.to_lowercase();
        let stem = name
            .strip_suffix(".tsp")
            .or(name.strip_suffix(".atsp"))
            .unwrap_or(&name);
        stem.chars()
            .filter(|&c| !c.is_whitespace() && !"-_*`$".contains(c))
            .collect()
    };
    plain(a) == plain(b)
}

/// An instance's name without the folders, extension or remark of `runs/eil51.tsp (426)`.
pub fn bare_name(heading: &str) -> &str {
    let path = heading
        .split(['(', '[', '†', '‡'])
        .next()
        .unwrap_or(heading);
    let file = path.trim().rsplit(['/', '\\']).next().unwrap_or(path);
    let extensions = [".gz", ".tsp", ".atsp", ".txt", ".dat", ".csv"];
    extensions.iter().fold(file, |name, extension| {
        name.strip_suffix(extension).unwrap_or(name)
    })
}

/// The cities of each member of a set that is called `TSP20`, `TSP-1K` or `n = 20`.
pub fn set_size(heading: &str) -> Option<usize> {
    let name = bare_name(heading)
        .to_lowercase()
        .replace([' ', ',', '=', '-', '_'], "");
    let size = name
        .strip_prefix("tspn")
        .or(name.strip_prefix("tsp"))
        .or(name.strip_prefix('n'))?;
    size.replace('k', "000").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_is_a_method_a_measure_and_a_role() {
        for (text, expected) in [
            ("GA Best", "GA None Some(Best)"),
            ("avg (GA+TS)", "GA+TS None Some(Mean)"),
            ("GA-mean", "GA None Some(Mean)"),
            ("PDav", " Some(Gap) Some(Mean)"),
            ("Std. Dev.", " None Some(Deviation)"),
            ("Avg. time (min)", " Some(Other) Some(Mean)"),
            ("Success (%)", " Some(Other) None"),
            ("Time-Varying ACO", "Time-Varying ACO None None"),
            ("Standard GA", "Standard GA None None"),
            ("Standard deviation", " None Some(Deviation)"),
            ("SA run 3", "SA None None"),
        ] {
            let it = Heading::of(text);
            assert_eq!(
                format!("{} {:?} {:?}", it.method, it.measure, it.role),
                expected
            );
        }
        let optima = ["Best-known", "Opt.", "2-opt", "Or opt", "Opt. gap"];
        assert_eq!(
            optima.map(|text| Heading::of(text).is_optimum),
            [true, true, false, false, false]
        );
    }
}
