//! A part of the report: its tables and charts, in the order of the page.

use crate::render::charts::Chart;
use crate::render::table::Table;

pub(super) enum Item {
    Table(Table, Shown),
    Chart(Chart),
    /// One chart for each instance, under a title.
    Gallery(&'static str, Vec<Chart>),
}

/// Where a table is shown, besides in its files.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shown {
    OnPage,
    /// On the page and in the terminal.
    AsHeadline,
}

pub(super) struct Section {
    pub(super) title: &'static str,
    pub(super) introduction: String,
    pub(super) items: Vec<Item>,
}

impl Section {
    pub(super) fn new(title: &'static str) -> Self {
        Self {
            title,
            introduction: String::new(),
            items: Vec::new(),
        }
    }

    pub(super) fn table(&mut self, table: Table) {
        self.add_table(table, Shown::OnPage);
    }

    pub(super) fn headline(&mut self, table: Table) {
        self.add_table(table, Shown::AsHeadline);
    }

    /// A table without rows is left out.
    pub(super) fn add_table(&mut self, table: Table, shown: Shown) {
        if !table.rows.is_empty() {
            self.items.push(Item::Table(table, shown));
        }
    }

    pub(super) fn chart(&mut self, chart: Chart) {
        self.items.push(Item::Chart(chart));
    }

    pub(super) fn gallery(&mut self, title: &'static str, charts: Vec<Chart>) {
        if !charts.is_empty() {
            self.items.push(Item::Gallery(title, charts));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.items.is_empty() && self.introduction.is_empty()
    }
}
