//! A spec's `[[claims]]` and `highlight`: what to ask of every point of a sweep, and which points
//! to pick out.

use anyhow::Result;

use super::document::Node;
use super::methods::{MethodSpec, labels_of};
use crate::model::{Claim, Highlight, Measure};

pub(super) fn parse_claims(
    list: &Node,
    methods: &[MethodSpec],
    published: Option<&Node>,
) -> Result<Vec<Claim>> {
    let mut claims = Vec::new();
    for node in list.items()? {
        let [text, method, beats, by] = node.fields(["text", "method", "beats", "by"])?;
        let (Some(text), Some(method)) = (text, method) else {
            return Err(node
                .place
                .error("a claim needs its `text` and its `method`: add them"));
        };

        let by = by.map_or(Ok(Measure::Error), Node::word)?;
        if beats.is_none() && (published.is_none() || by != Measure::Error) {
            return Err(node
                .place
                .error("this claim has nothing to be set against: add `beats = [\"…\"]`"));
        }
        let claim = Claim {
            text: text.name()?,
            method: labels_of(method, methods)?,
            beats: beats.map_or(Ok(Vec::new()), |beats| labels_of(beats, methods))?,
            by,
        };
        if let Some(both) = claim
            .method
            .iter()
            .find(|label| claim.beats.contains(label))
        {
            return Err(node.place.error(format!(
                "`{both}` cannot beat itself: take it out of `beats`"
            )));
        }
        claims.push(claim);
    }
    Ok(claims)
}

/// Each name has labels, or else the values that its points have.
pub(super) fn parse_highlights(table: &Node, methods: &[MethodSpec]) -> Result<Vec<Highlight>> {
    let mut highlights = Vec::new();
    for node in table.entries()? {
        let labels = if node.is_table() {
            with_values(node, methods)?
        } else {
            labels_of(node, methods)?
        };
        highlights.push(Highlight {
            name: node.spelling.clone(),
            labels,
        });
    }
    highlights.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(highlights)
}

/// The methods that set any of the parameters of `values`, and none of them to another value.
fn with_values(values: &Node, methods: &[MethodSpec]) -> Result<Vec<String>> {
    let mut agrees = vec![None; methods.len()];
    for wanted in values.entries()? {
        let mut is_set = false;
        for (method, agrees) in methods.iter().zip(&mut agrees) {
            if let Some(setting) = method
                .settings
                .iter()
                .find(|setting| setting.key == wanted.key)
            {
                let is_same = setting.value.eq_ignore_ascii_case(wanted.text()?);
                *agrees = Some(is_same && agrees.unwrap_or(true));
                is_set |= is_same;
            }
        }
        if !is_set {
            let cause = format!(
                "no method has {} = {}: give a value of a sweep",
                wanted.key,
                wanted.text()?
            );
            return Err(wanted.place.error(cause));
        }
    }
    let agreeing = methods
        .iter()
        .zip(agrees)
        .filter(|&(_, agrees)| agrees == Some(true));
    Ok(agreeing.map(|(method, _)| method.label.clone()).collect())
}
