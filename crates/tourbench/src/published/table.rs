//! Finds the methods, the instances and the figures in a table, whichever way round it is.

use anyhow::{Result, anyhow, bail, ensure};
use tourbench_core::formats::{Grid, GridRow, grid};

use super::Figure;
use super::digits::Precision;
use super::markup;
use crate::files;

pub struct Table {
    /// The heading of every row or column that is not an instance's, so perhaps also `Optimum` or
    /// `Cities`.
    pub methods: Vec<String>,
    /// The headings across those, so perhaps also `Mean`.
    pub instances: Vec<String>,
    /// By method and then instance.
    cells: Vec<Vec<Cell>>,
    pub warnings: Vec<String>,
}

#[derive(Clone)]
struct Cell {
    /// The file, the line, the row and the column, in words.
    place: String,
    figure: Result<Option<Figure>, String>,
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
            .filter(|&c| !c.is_whitespace() && !"-_*`".contains(c))
            .collect()
    };
    plain(a) == plain(b)
}

/// Where the headings are.
struct Layout {
    /// The row of the columns' headings.
    header: usize,
    /// The column of the rows' headings.
    names: usize,
    instances_are_rows: bool,
}

impl Table {
    /// `is_instance` tells the names of instances, which show which way round the table is.
    pub fn read(bytes: &[u8], file: &str, is_instance: impl Fn(&str) -> bool) -> Result<Self> {
        let plain = std::str::from_utf8(bytes).ok().and_then(without_markup);
        let bytes = plain.as_ref().map_or(bytes, |text| text.as_bytes());
        let grid = grid(bytes).map_err(|problem| anyhow!(files::locate(file, &problem)))?;
        let layout =
            Layout::find(&grid, &is_instance).map_err(|error| anyhow!("{file}: {error}"))?;
        // A row with nothing beside its name is a title or a footnote.
        let body = grid.rows[layout.header + 1..].iter();
        let has_name = |row: &&GridRow| row.cells.len() > layout.names + 1;
        let body: Vec<&GridRow> = body.filter(has_name).collect();
        let header = headings(&grid, &layout, &body);
        ensure!(
            layout.instances_are_rows || !is_instance(&header[layout.names]),
            "{file}: no column before `{}` names the methods: add one",
            header[layout.names]
        );
        let columns: Vec<usize> = (layout.names + 1..header.len())
            .filter(|&column| !header[column].is_empty())
            .collect();

        let mut cells = Vec::new();
        for row in &body {
            cells.push(row_cells(row, &header, layout.names, &grid, file)?);
        }

        let name_of = |row: &&GridRow| unstyled(&row.cells[layout.names]);
        let mut methods: Vec<String> = body.iter().map(name_of).collect();
        let mut instances = Vec::from_iter(columns.iter().map(|&column| unstyled(&header[column])));
        if layout.instances_are_rows {
            std::mem::swap(&mut methods, &mut instances);
            cells = (0..columns.len())
                .map(|column| cells.iter().map(|row| row[column].clone()).collect())
                .collect();
        }
        ensure!(
            !methods.is_empty() && !instances.is_empty(),
            "{file}: no figures stand to the right of the names of the rows: put those names first"
        );
        refuse_repeats(&methods, file)?;
        refuse_repeats(&instances, file)?;
        let warnings = grid
            .warnings
            .iter()
            .map(|warning| files::locate(file, warning))
            .collect();
        Ok(Self {
            methods,
            instances,
            cells,
            warnings,
        })
    }

    /// Gives each `wanted` figure the digits of the table, so that `0` beside `0.0127` is `0.0000`.
    pub fn with_dropped_zeros(mut self, wanted: fn(&Figure) -> bool) -> Self {
        let figure = |cell: &Cell| *cell.figure.as_ref().ok()?;
        let whole = Precision::of(self.cells.iter().flatten().filter_map(figure));
        for row in &mut self.cells {
            let own = Precision::of(row.iter().filter_map(figure));
            for cell in row {
                if let Ok(Some(figure)) = &mut cell.figure
                    && wanted(figure)
                {
                    *figure = whole.restore(*figure, own);
                }
            }
        }
        self
    }

    /// The figure in a cell, or `None` for a blank. An error names the cell's line, row and column.
    pub fn figure(&self, method: usize, instance: usize) -> Result<Option<Figure>> {
        let figure = self.cells[method][instance].figure.clone();
        figure.map_err(|cause| anyhow!("{}: {cause}", self.place(method, instance)))
    }

    /// The file, line, row and column of a cell, in words.
    pub fn place(&self, method: usize, instance: usize) -> &str {
        &self.cells[method][instance].place
    }
}

impl Layout {
    fn find(grid: &Grid, is_instance: impl Fn(&str) -> bool) -> Result<Self> {
        let rows = &grid.rows;
        let mut found = Vec::new();
        for (index, row) in rows
            .iter()
            .enumerate()
            .filter(|(_, row)| row.cells.len() > 1)
        {
            let columns =
                (0..row.cells.len()).filter(|&column| is_instance(&unstyled(&row.cells[column])));
            found.extend(columns.map(|column| (index, column)));
        }
        let Some(&(top, left)) = found.first() else {
            bail!(
                "no row or column is headed by a known instance: name the instances as tourbench \
                 does, such as berlin52"
            );
        };
        let in_row = found.iter().filter(|&&(row, _)| row == top).count();
        let in_column = found.iter().filter(|&&(_, column)| column == left).count();
        let is_number = |cell: &String| !matches!(Figure::read(cell, grid), Ok(None) | Err(_));
        let has_figures = |row: &GridRow| row.cells.iter().skip(left + 1).any(is_number);
        let instances_are_rows =
            in_column > in_row || (in_column == in_row && has_figures(&rows[top]));
        if instances_are_rows {
            // Rows of instances that we do not know may stand above the first that we do.
            let is_header = |row: &GridRow| row.cells.len() > 1 && !has_figures(row);
            let Some(header) = rows[..top].iter().rposition(is_header) else {
                bail!(
                    "no row above line {} names the methods: add one",
                    rows[top].line
                );
            };
            return Ok(Self {
                header,
                names: left,
                instances_are_rows,
            });
        }
        // The methods' names may follow a column that numbers the rows.
        let is_numbering = |column: &usize| {
            rows[top + 1..]
                .iter()
                .all(|row| row.cells.get(*column).is_none_or(is_number))
        };
        let names = (0..left).find(|column| !is_numbering(column)).unwrap_or(0);
        Ok(Self {
            header: top,
            names,
            instances_are_rows,
        })
    }
}

fn refuse_repeats(names: &[String], file: &str) -> Result<()> {
    for (index, name) in names.iter().enumerate() {
        ensure!(
            !names[..index].contains(name),
            "{file}: `{name}` heads two rows or columns: give each method and each instance one"
        );
    }
    Ok(())
}

/// The cells of a row that stand under a heading, to the right of its name in the column `names`.
fn row_cells(
    row: &GridRow,
    header: &[String],
    names: usize,
    grid: &Grid,
    file: &str,
) -> Result<Vec<Cell>> {
    let (place, name) = (format!("{file}, line {}", row.line), &row.cells[names]);
    ensure!(
        !name.is_empty(),
        "{place}: this row has no name: give it one, or remove it"
    );
    let mut cells = Vec::new();
    for column in names + 1..header.len().max(row.cells.len()) {
        let text = row.cells.get(column).map_or("", String::as_str);
        match header.get(column).filter(|heading| !heading.is_empty()) {
            Some(heading) => cells.push(Cell {
                place: format!("{place}, row `{name}`, column `{heading}`"),
                figure: Figure::read(text, grid),
            }),
            None => ensure!(
                text.is_empty(),
                "{place}: `{text}` stands in column {}, which has no heading: give it one",
                column + 1
            ),
        }
    }
    Ok(cells)
}

/// The heading of each column of `body`.
fn headings(grid: &Grid, layout: &Layout, body: &[&GridRow]) -> Vec<String> {
    let mut header = grid.rows[layout.header].cells.clone();
    // R writes no heading over the rows' names.
    if body
        .iter()
        .filter(|row| row.cells.len() == header.len() + 1)
        .count()
        * 2
        > body.len()
    {
        header.insert(0, String::new());
    }
    // Headings such as `Best` and `Mean` that repeat belong to the names above them, which span
    // several columns.
    let repeats = (1..header.len())
        .any(|index| !header[index].is_empty() && header[..index].contains(&header[index]));
    if let Some(above) = grid.rows[..layout.header]
        .last()
        .filter(|above| repeats && above.cells.len() > 1)
    {
        let mut group = "";
        for (column, heading) in header.iter_mut().enumerate().skip(layout.names + 1) {
            group = above
                .cells
                .get(column)
                .filter(|cell| !cell.is_empty())
                .map_or(group, String::as_str);
            *heading = format!("{group} {heading}").trim().to_owned();
        }
    }
    header
}

/// The cells of a table in LaTeX or Markdown, parted by tabs and each row on its own line still.
fn without_markup(text: &str) -> Option<String> {
    let mut lines = Vec::new();
    for row in markup::rows(text)? {
        lines.resize(lines.len().max(row.line - 1), String::new());
        lines.push(row.cells.join("\t"));
    }
    Some(lines.join("\n"))
}

/// Without Markdown's bold, and on one line.
fn unstyled(name: &str) -> String {
    let bare = name
        .strip_prefix("**")
        .and_then(|name| name.strip_suffix("**"));
    Vec::from_iter(bare.unwrap_or(name).split_whitespace()).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<String>> {
        let is_instance = |name: &str| ["eil51", "st70"].iter().any(|known| same_name(known, name));
        let table = Table::read(text.as_bytes(), "t.csv", is_instance)?;
        let mut cells = Vec::new();
        for (row, method) in table.methods.iter().enumerate() {
            for (column, instance) in table.instances.iter().enumerate() {
                let figure = table.figure(row, column)?;
                cells.extend(
                    figure.map(|figure| format!("{method} {} {figure}", instance.to_lowercase())),
                );
            }
        }
        Ok(cells)
    }

    #[test]
    fn one_table_reads_alike_in_every_form() {
        let forms = [
            "method,eil51,st70\nGA Best,428.90,1675\nGA Mean,,-0.5\n",
            "Table 2\n\nName;GA Best;GA Mean\nEil51;428,90;-\nST70;1675;−0,5\nBest in bold\n",
            "| | eil51 | st70 |\n|---|---|---|\n| **GA Best** | **428.90** | 1675 ± 3 |\n| GA \
             Mean | n/a | -0.5% |\n",
            "\"eil51\",\"st70\"\n\"GA Best\",428.90,1675\n\"GA Mean\",NA,-0.5\n",
            "No\tInstance\tGA Best\tGA Mean\n1\teil51\t428.90\n2\tst70\t1,675\t-0.5\n",
            "\\begin{tabular}{lrr}\n & eil51 & st70 \\\\ \\hline\nGA Best & \\textbf{428.90} & \
             $1675 \\pm 3$ \\\\\nGA Mean & -- & -0.5\\%\n",
            ",GA,,SA,\nInstance,Best,Mean,Best,Mean\neil51,428.90,\nst70,1675,-0.5\n",
        ];
        for form in forms {
            let expected = [
                "GA Best eil51 428.90",
                "GA Best st70 1675",
                "GA Mean st70 -0.5",
            ];
            assert_eq!(read(form).unwrap(), expected, "{form}");
        }
    }

    #[test]
    fn precision_comes_from_the_whole_table() {
        for (rows, expected) in [
            ("A,0,0,0\nB,0.0127,1.2613,0.5", "0.0000 0.0000 0.0000"),
            ("A,4,6.13,8.5", "4.00 6.13 8.50"),
            ("A,0.0,0.0127,1.2613", "0.0000 0.0127 1.2613"),
            ("A,12.3,4.29,0.0127", "12.3 4.29 0.0127"),
            ("A,0.51,1.26,0.7\nB,0.0127,1.2613,0.5925", "0.51 1.26 0.70"),
            ("A,428.87,677.1,21285", "428.87 677.10 21285"),
            ("A,0,1,2", "0 1 2"),
        ] {
            let text = format!("method,eil51,st70,kroA100\n{rows}");
            let table = Table::read(text.as_bytes(), "t.csv", |name| {
                name == "eil51" || name == "st70"
            });
            let table = table.unwrap().with_dropped_zeros(|_| true);
            let figures = [0, 1, 2].map(|at| table.figure(0, at).unwrap().unwrap().to_string());
            assert_eq!(figures.join(" "), expected);
        }
    }

    #[test]
    fn a_faulty_table_is_refused_with_its_place() {
        let cases = [
            (
                "m,eil51,st70\nGA,4z6,1\n",
                "line 2, row `GA`, column `eil51`: `4z6` is not a number",
            ),
            ("m,eil51,st70\nGA,NaN,1\n", "is not a number"),
            (
                "eil51,st70\n426,675\n430,680\n",
                "no column before `eil51` names the methods",
            ),
            ("m,eil51\nGA,1\nGA,2\n", "`GA` heads two rows"),
            (
                "m,eil51\nGA,1\nSA,2,3\nTS,4\n",
                "line 3: `3` stands in column 3",
            ),
            (
                "m,a,b\nGA,1,2\n",
                "no row or column is headed by a known instance",
            ),
            (
                "eil51,1,2\nst70,3,4\n",
                "no row above line 1 names the methods",
            ),
        ];
        for (text, expected) in cases {
            let error = read(text).unwrap_err().to_string();
            assert!(error.contains(expected), "{error}");
        }
    }
}
