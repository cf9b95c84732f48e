//! The pieces of a page that needs no other file and no network.

use anyhow::Result;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::charts::Chart;
use super::count;
use super::section::{Item, Section};
use super::table::{Table, Tone};

/// A table with more rows than this starts folded. With more than the second number, the rest is
/// only in its files.
const UNFOLDED_ROWS: usize = 30;
const MOST_ROWS: usize = 2000;
/// A gallery with more charts than this starts folded.
const UNFOLDED_CHARTS: usize = 16;
const LEAST_PERCENT: u32 = 55;

pub fn page(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body { (body) script { (PreEscaped(include_str!("page.js"))) } }
        }
    };
    page.into_string()
}

/// A section that every reader sees, with its findings first.
pub fn open(section: &Section) -> Result<Markup> {
    Ok(html! {
        section id=(anchor(section.title)) {
            h2 { (section.title) }
            @for finding in &section.findings { p { (finding) } }
            (contents(section)?)
        }
    })
}

/// A section that shows only its title until it is opened.
pub fn folded(title: &str, contents: Markup) -> Markup {
    html! { details.part id=(anchor(title)) { summary { h2 { (title) } } (contents) } }
}

pub fn contents(section: &Section) -> Result<Markup> {
    Ok(html! {
        @if !section.introduction.is_empty() { p { (section.introduction) } }
        @for entry in &section.items { (item(entry)?) }
    })
}

pub fn anchor(title: &str) -> String {
    title
        .to_lowercase()
        .replace(' ', "-")
        .replace(['?', '\''], "")
}

fn item(item: &Item) -> Result<Markup> {
    Ok(match item {
        Item::Table(data, _) => table(&data.for_readers()),
        Item::Chart(chart) => figure(chart)?,
        Item::Gallery(title, charts) => html! {
            details open[charts.len() <= UNFOLDED_CHARTS] {
                summary { (title) " " span.note { "(" (count(charts.len(), "chart")) ")" } }
                div.gallery { @for chart in charts { (drawing(chart, 78)?) } }
            }
        },
    })
}

pub fn figure(chart: &Chart) -> Result<Markup> {
    Ok(html! { figure { (drawing(chart, 100)?) figcaption.note { (chart.caption) } } })
}

/// A chart is shown at `percent` of its size. On a narrow screen it shrinks as far as its text can
/// be read, and then scrolls.
fn drawing(chart: &Chart, percent: u32) -> Result<Markup> {
    let [most, least] = [percent, LEAST_PERCENT].map(|percent| chart.scene.width * percent / 100);
    let size = format!("max-width: {most}px; min-width: {least}px");
    // plotters has escaped the text inside.
    let svg = PreEscaped(chart.scene.svg()?);
    Ok(html! {
        div.chart style={ "width: " (most) "px" } {
            div role="img" aria-label=(chart.caption) style=(size) { (svg) }
        }
    })
}

fn table(table: &Table) -> Markup {
    let rows = table.rows.len();
    html! {
        details open[rows <= UNFOLDED_ROWS] {
            summary {
                (table.title)
                @if rows > UNFOLDED_ROWS { " " span.note { "(" (rows) " rows)" } }
            }
            (cells(table))
            (note(table))
        }
    }
}

pub fn note(table: &Table) -> Markup {
    html! {
        p.note {
            @if table.rows.len() > MOST_ROWS { "Only the first " (MOST_ROWS) " rows are shown here. " }
            (table.note)
            " Also in " code { (table.path) ".csv" } ", "
            code { ".md" } " and " code { ".tex" } "."
        }
    }
}

pub fn cells(table: &Table) -> Markup {
    let class = |tone| match tone {
        Tone::Plain => None,
        Tone::Good => Some("good"),
        Tone::Bad => Some("bad"),
        Tone::Doubtful => Some("doubtful"),
    };
    let numeric: Vec<bool> = (0..table.columns.len())
        .map(|column| table.is_numeric(column))
        .collect();
    html! {
        div.scroll tabindex="0" { table {
            thead { tr {
                @for (column, &numeric) in table.columns.iter().zip(&numeric) {
                    th.n[numeric] scope="col" {
                        button type="button" title="Sort by this column" { (column.heading) }
                    }
                }
            } }
            tbody {
                @for row in table.rows.iter().take(MOST_ROWS) { tr {
                    @for (cell, &numeric) in row.iter().zip(&numeric) {
                        td.n[numeric] data-tone=[class(cell.tone)] {
                            @if cell.bold { strong { (cell.text) } } @else { (cell.text) }
                        }
                    }
                } }
            }
        } }
    }
}
