//! A spec's `compare`: the pairs of methods that it asks about.

use anyhow::Result;

use super::document::Node;
use super::methods::{MethodSpec, label_of};

pub(super) fn parse(list: &Node, methods: &[MethodSpec]) -> Result<Vec<[String; 2]>> {
    // One pair may stand without the outer brackets.
    let items = list.items()?;
    let nodes = if items.iter().any(Node::is_list) {
        items
    } else {
        std::slice::from_ref(list)
    };
    let mut pairs: Vec<[String; 2]> = Vec::new();
    for node in nodes {
        let [first, second] = node.items()? else {
            return Err(node.place.error(
                "`compare` takes pairs of labels: write it like [[\"a\", \"b\"], [\"a\", \"c\"]]",
            ));
        };
        let (first, second) = (label_of(first, methods)?, label_of(second, methods)?);
        if first == second {
            return Err(node.place.error(format!(
                "`{first}` is compared with itself: name two methods"
            )));
        }
        if pairs
            .iter()
            .any(|pair| pair.contains(&first) && pair.contains(&second))
        {
            return Err(node.place.error(format!(
                "`{first}` and `{second}` are compared twice: keep one pair"
            )));
        }
        pairs.push([first, second]);
    }
    Ok(pairs)
}
