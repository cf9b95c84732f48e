//! The key `prove`: whether instances without a known optimum are bounded, and with how much work.

use anyhow::Result;

use super::document::Node;
use crate::model::Proving;

/// From ten seconds to half a minute, if it is all used.
const DEFAULT_WORK: u32 = 10_000;

impl Proving {
    pub(super) fn parse(node: &Node) -> Result<Option<Self>> {
        if !node.is_table() {
            let is_on: bool =
                node.value("true, false or a table such as { work = 60000 }", |_| true)?;
            return Ok(is_on.then_some(Self { work: DEFAULT_WORK }));
        }
        let [work] = node.fields(["work"])?;
        let expected = format!("a whole number from 1 to {}", u32::MAX);
        let work = work.map_or(Ok(DEFAULT_WORK), |work| {
            work.value(&expected, |&work| work > 0)
        })?;
        Ok(Some(Self { work }))
    }
}
