//! A part of the report: its tables and charts, in the order of the page.

use super::charts::{Chart, Scene};
use super::table::Table;

pub enum Item {
    Table(Table, Shown),
    Chart(Chart),
    /// One chart for each instance, under a title.
    Gallery(&'static str, Vec<Chart>),
}

/// Where a table is shown, besides in its files.
#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    OnPage,
    /// On the page, and in the terminal if all is asked for.
    IfVerbose,
    /// On the page and in the terminal.
    AsHeadline,
}

impl Shown {
    /// Only a table that is short enough can be in the terminal.
    pub fn only_if(self, is_short: bool) -> Self {
        if is_short { self } else { Self::OnPage }
    }
}

#[derive(Default)]
pub struct Section {
    pub title: &'static str,
    pub introduction: String,
    pub items: Vec<Item>,
    /// The one sentence with which it answers a question of the experiment.
    pub answer: Option<String>,
    /// Further sentences that every reader is shown.
    pub findings: Vec<String>,
}

impl Section {
    pub fn new(title: &'static str) -> Self {
        Self {
            title,
            ..Self::default()
        }
    }

    pub fn table(&mut self, table: Table) {
        self.add_table(table, Shown::OnPage);
    }

    pub fn headline(&mut self, table: Table) {
        self.add_table(table, Shown::AsHeadline);
    }

    /// A table without rows is left out.
    pub fn add_table(&mut self, table: Table, shown: Shown) {
        if !table.rows.is_empty() {
            self.items.push(Item::Table(table, shown));
        }
    }

    pub fn chart(&mut self, path: &str, caption: &str, scene: Scene) {
        self.items
            .push(Item::Chart(Chart::new(path, caption, scene)));
    }

    pub fn gallery(&mut self, title: &'static str, charts: Vec<Chart>) {
        if !charts.is_empty() {
            self.items.push(Item::Gallery(title, charts));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty() && self.introduction.is_empty() && self.findings.is_empty()
    }
}
