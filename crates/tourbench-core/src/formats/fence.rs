//! Text that was pasted with its Markdown fence.

use std::borrow::Cow;

use super::Problem;
use super::number::is_number;
use super::text::{Item, lines};

/// The text inside a Markdown fence, on the lines where it stood. Text without a fence stays as it
/// is.
///
/// Prose round the fence is dropped, but anything there that could be data or a setting is refused.
pub fn unfence(text: &str) -> Result<Cow<'_, str>, Problem> {
    // Tildes also underline titles, so they count only at the very top and bottom.
    let trimmed = text.trim();
    let has_tildes = trimmed.starts_with("~~~") && trimmed.ends_with("\n~~~");
    let mark = if has_tildes { "~~~" } else { "```" };
    if !text.contains(mark) {
        return Ok(Cow::Borrowed(text));
    }
    let is_fence = |row: &Item| {
        let language = row.text.trim_start_matches(['`', '~']);
        row.text.starts_with(mark) && !language.contains(['`', ',', ';', '\t'])
    };
    let fences = Vec::from_iter(lines(text).filter(is_fence).take(3));
    let inside = match fences[..] {
        [] => return Ok(Cow::Borrowed(text)),
        [closing] if trimmed.ends_with(closing.text) => 1..closing.line,
        [opening] => opening.line + 1..usize::MAX,
        [opening, closing] => opening.line + 1..closing.line,
        [_, _, third, ..] => {
            let cause = "a second fenced block starts here: keep one in a file";
            return Err(Problem::at(third.line, cause));
        }
    };
    let mut outside = lines(text).filter(|row| !inside.contains(&row.line) && !is_fence(row));
    if let Some(row) = outside.find(|&row| is_data(row)) {
        let cause = "this line is outside the Markdown fence: move it in, or delete it";
        return Err(Problem::at(row.line, cause));
    }
    let mut kept = "\n".repeat(inside.start - 1);
    kept.extend(
        text.split_inclusive('\n')
            .skip(inside.start - 1)
            .take(inside.len()),
    );
    Ok(Cow::Owned(kept))
}

fn is_data(row: Item) -> bool {
    let words = || row.split(|c| c.is_whitespace() || ",;|".contains(c));
    let numbers = words().filter(|word| is_number(word.text)).count();
    let is_setting = row
        .text
        .split_once('=')
        .is_some_and(|(key, _)| !key.is_empty() && !key.trim().contains(' '));
    let is_table_of_settings = row.text.starts_with('[') && row.text.ends_with(']');
    is_setting || is_table_of_settings || (numbers >= 2 && 3 * numbers >= words().count())
}
