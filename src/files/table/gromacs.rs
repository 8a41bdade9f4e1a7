//! The xvg files of GROMACS and Grace. Lines that begin with `@` name the axes and the curves, and `&` ends a set of data.

use super::{Block, blocks};

/// Nothing unless `text` has such lines.
pub(super) fn read(text: &str) -> Option<Vec<Result<Block, String>>> {
    let settings = text.lines().filter_map(|line| line.trim_start().strip_prefix('@'));
    let settings: Vec<(String, String)> = settings.map(setting).collect();
    let named = |name: &str| settings.iter().find(|(own, _)| own == name).map(|(_, text)| text.as_str());
    let is_end = |line: &&str| line.trim() == "&";
    if named("xaxis label").or(named("type xy")).is_none() && !text.lines().any(|line| is_end(&line)) {
        return None;
    }
    let lines: Vec<&str> = text.lines().collect();
    let (mut sets, mut skipped, mut curve) = (Vec::<Result<Block, String>>::new(), 0, 0);
    for set in lines.split(is_end) {
        // The lines keep their numbers, which errors name.
        let own = "\n".repeat(skipped) + &set.join("\n");
        skipped += set.len() + 1;
        for mut block in blocks::read(&own) {
            for (index, column) in block.iter_mut().flat_map(|block| block.columns.iter_mut().enumerate()) {
                let legend = named(&format!("s{curve} legend")).or(named(&format!("legend string {curve}")));
                let parts =
                    if index == 0 { [None, named("xaxis label")] } else { [legend, named("yaxis label")] };
                let name = parts
                    .into_iter()
                    .flatten()
                    .filter(|part| !part.is_empty())
                    .collect::<Vec<&str>>()
                    .join(": ");
                column.name = if name.is_empty() { std::mem::take(&mut column.name) } else { name };
                curve += usize::from(index > 0);
            }
            sets.push(block.map(|block| Block { title: String::new(), ..block }));
        }
    }
    Some(sets)
}

/// The name of a setting, and its text in quotes without Grace's marks of raised, lowered and Greek letters.
fn setting(line: &str) -> (String, String) {
    let (name, quoted) = line.split_once('"').unwrap_or((line, ""));
    let marks = [
        ("\\S", "^"),
        ("\\s", "_"),
        ("\\N", ""),
        ("\\xs\\f{}", "σ"),
        ("\\xm\\f{}", "µ"),
        ("\\x", ""),
        ("\\f{}", ""),
    ];
    let text =
        marks.into_iter().fold(quoted.trim_end().trim_end_matches('"').to_owned(), |text, (mark, plain)| {
            text.replace(mark, plain)
        });
    (name.split_whitespace().collect::<Vec<&str>>().join(" ").to_lowercase(), text)
}
