//! Writes a table as LaTeX, in which a user's text stays text.

use super::table::{Cell, Column, Table};

/// Longer tables run over a page, so they are written as a `longtable`.
const ROWS_ON_A_PAGE: usize = 40;

impl Table {
    pub fn latex(&self) -> String {
        let (kind, packages, repeat) = if self.rows.len() > ROWS_ON_A_PAGE {
            ("longtable", "booktabs,longtable", "\\endhead\n")
        } else {
            ("tabular", "booktabs", "")
        };
        // A comment would be lost on the page, so cautions are rows under the last rule.
        let caution = |caution: &String| {
            format!(
                "\\multicolumn{{{}}}{{p{{0.9\\linewidth}}}}{{\\footnotesize Caution. {}}} \\\\\n",
                self.columns.len(),
                escape(caution)
            )
        };
        let cautions: String = self.cautions.iter().map(caution).collect();
        let title = self.title.trim_end_matches('.');
        let about = escape(&format!("{title}. {}", self.note));
        format!(
            "% {}\n% Needs \\usepackage{{{packages}}}.\n\\begin{{{kind}}}{}{repeat}{}{cautions}\
             \\end{{{kind}}}\n",
            about.trim_end(),
            self.latex_head(),
            self.latex_body()
        )
    }

    /// The alignment of the columns, and their headings between rules.
    pub(super) fn latex_head(&self) -> String {
        let align = |column| if self.is_numeric(column) { 'r' } else { 'l' };
        let alignment: String = (0..self.columns.len()).map(align).collect();
        let heading = |column: &Column| match &column.parts {
            Some([_, own]) => escape(own),
            None => escape(&column.heading),
        };
        let headings = line(self.columns.iter().map(heading));
        let groups = self.latex_groups();
        format!("{{{alignment}}}\n\\toprule\n{groups}{headings}\\midrule\n")
    }

    /// The row of headings that columns share, if any do.
    fn latex_groups(&self) -> String {
        let (mut cells, mut rules, mut first) = (Vec::new(), String::new(), 1);
        for columns in self.columns.chunk_by(|a, b| a.group() == b.group()) {
            let (span, group) = (columns.len(), columns[0].group());
            let heading = escape(group.unwrap_or_default());
            cells.push(format!("\\multicolumn{{{span}}}{{c}}{{{heading}}}"));
            if group.is_some() {
                rules += &format!("\\cmidrule(lr){{{first}-{}}}", first + span - 1);
            }
            first += span;
        }
        if rules.is_empty() {
            return String::new();
        }
        format!("{}{rules}\n", line(cells.into_iter()))
    }

    pub(super) fn latex_body(&self) -> String {
        let mut body = String::new();
        for (index, row) in self.rows.iter().enumerate() {
            if index > 0 && index + self.totals == self.rows.len() {
                body += "\\midrule\n";
            }
            body += &line(row.iter().map(cell));
        }
        body + "\\bottomrule\n"
    }
}

fn line(cells: impl Iterator<Item = String>) -> String {
    format!("{} \\\\\n", Vec::from_iter(cells).join(" & "))
}

fn cell(cell: &Cell) -> String {
    let text = if cell.numeric {
        cell.text.replace('-', "$-$")
    } else {
        escape(&cell.text)
    };
    if cell.bold {
        format!("\\textbf{{{text}}}")
    } else {
        text
    }
}

/// Any text, such that pdflatex needs no package for it.
pub fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '"' => "\\texttt{\"}".to_owned(),
        // At the start of a row, these would be read as options of the line break before it.
        '[' | ']' | '*' => format!("{{{c}}}"),
        _ if c.is_control() => " ".to_owned(),
        _ if c.is_ascii() => c.to_string(),
        _ => beyond_ascii(c),
    };
    let escaped: String = text.chars().map(escape).collect();
    escaped.replace("--", "-{}-{}")
}

/// pdflatex stops at a character that its fonts lack, so it is shown that character's number.
/// XeLaTeX and LuaLaTeX, which define `\Umathcode`, get the character itself.
fn beyond_ascii(c: char) -> String {
    let number = u32::from(c);
    spelt(c).unwrap_or_else(|| format!("{{\\ifdefined\\Umathcode {c}\\else[U+{number:04X}]\\fi}}"))
}

/// How pdflatex writes a character beyond ASCII, if it can.
pub(super) fn spelt(c: char) -> Option<String> {
    const LATIN_WITHOUT_GLYPH: &str = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";
    const SYMBOLS: &str = "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta \
        ι iota κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi \
        χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi \
        Ω Omega × times ÷ div ± pm ≤ leq ≥ geq ≈ approx ∞ infty → rightarrow · cdot";
    let mut words = SYMBOLS.split(' ');
    if words.any(|word| word.starts_with(c)) {
        return Some(format!("$\\{}$", words.next()?));
    }
    match c {
        '−' => Some("$-$".to_owned()),
        '\u{a0}' => Some("~".to_owned()),
        '–' | '—' | '‘' | '’' | '“' | '”' | '…' => Some(c.to_string()),
        'À'..='ſ' if !LATIN_WITHOUT_GLYPH.contains(c) => Some(c.to_string()),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_pdflatex_lacks_is_spelt_or_numbered() {
        assert_eq!(
            escape("Köln (μ+λ) 東"),
            "Köln ($\\mu$+$\\lambda$) {\\ifdefined\\Umathcode 東\\else[U+6771]\\fi}"
        );
    }
}
