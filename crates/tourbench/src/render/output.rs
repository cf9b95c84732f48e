//! A file, which is rendered only when it is wanted.

use anyhow::Result;

use super::charts::Chart;
use super::table::Table;

pub struct Output<'a> {
    pub path: String,
    pub render: Box<dyn Fn() -> Result<Vec<u8>> + Send + Sync + 'a>,
}

impl<'a> Output<'a> {
    pub fn new(
        path: impl Into<String>,
        render: impl Fn() -> Result<Vec<u8>> + Send + Sync + 'a,
    ) -> Self {
        Self {
            path: path.into(),
            render: Box::new(render),
        }
    }

    pub fn of_table(table: &'a Table) -> [Self; 3] {
        let file = |extension: &str, render: fn(&Table) -> Vec<u8>| {
            let path = format!("{}.{extension}", table.path);
            Self::new(path, move || Ok(render(table)))
        };
        [
            file("csv", Table::csv),
            file("md", |table| table.for_readers().markdown().into_bytes()),
            file("tex", |table| table.for_readers().latex().into_bytes()),
        ]
    }

    pub fn of_chart(Chart { path, scene, .. }: &'a Chart) -> [Self; 2] {
        [
            Self::new(format!("{path}.svg"), || Ok(scene.svg()?.into_bytes())),
            Self::new(format!("{path}.png"), || scene.png()),
        ]
    }
}
