//! The files that `fix ave/chunk` and the vector mode of `fix ave/time` of LAMMPS write.
//!
//! Three titles come first, of which the last names the columns. Each block begins with its time step and its number of rows, and
//! for chunks with their total count of atoms. Each row then begins with its number from 1. A chunk goes on with its coordinates,
//! its count and its values.

use super::Block;
use crate::figure::Column;

/// One block of the file.
struct Step {
    /// The total count of atoms, if the rows are chunks.
    total: Option<f64>,
    /// The values, column by column.
    columns: Vec<Vec<f64>>,
}

/// The mean over the blocks. Nothing unless `text` has that layout.
pub(super) fn read(text: &str) -> Option<Vec<Result<Block, String>>> {
    let lines =
        text.lines().zip(1..).map(|(line, number)| (line.split_whitespace().collect::<Vec<&str>>(), number));
    // Titles of the user's own need no #.
    let (rows, titles): (Vec<(Vec<&str>, usize)>, Vec<_>) = lines
        .filter(|(cells, _)| !cells.is_empty())
        .partition(|(cells, _)| cells.iter().all(|cell| cell.parse::<f64>().is_ok()));
    let [(heading, first_line), (first, _), ..] = &rows[..] else { return None };
    let titles: Vec<&[&str]> =
        titles.iter().filter(|(_, line)| line < first_line).map(|(cells, _)| &cells[..]).collect();
    let (count, width) = (rows_in(heading).filter(|count| *count > 0)?, first.len());
    let is_numbered =
        rows[1..].iter().take(count).zip(1..).all(|((cells, _), number)| cells[0].parse() == Ok(number));
    let is_titled = titles.iter().any(|cells| cells.iter().any(|cell| cell.starts_with("Number-of-")));
    if !is_numbered || width < 2 || (width == heading.len() && !is_titled) {
        return None;
    }
    let named = titles
        .last()
        .map(|cells| cells.iter().map(|cell| cell.trim_start_matches('#')).filter(|cell| !cell.is_empty()));
    let named: Option<Vec<String>> = named
        .map(|cells| cells.map(str::to_owned).collect())
        .filter(|names: &Vec<String>| names.len() == width);
    let names = named.unwrap_or_else(|| (1..=width).map(|number| format!("column {number}")).collect());
    Some(match steps(&rows, count, width) {
        Err(fault) => vec![Err(fault)],
        Ok(steps) if steps[0].total.is_some() => vec![of_chunks(&steps, names)],
        Ok(steps) => of_vectors(&steps, &names).into_iter().map(Ok).collect(),
    })
}

/// The number of rows in the block that these `cells` begin.
fn rows_in(cells: &[&str]) -> Option<usize> {
    cells.get(1).filter(|_| cells.len() <= 3 && cells[0].parse::<u64>().is_ok())?.parse().ok()
}

/// The whole blocks, each of `count` rows of `width` cells. There is at least one.
fn steps(rows: &[(Vec<&str>, usize)], count: usize, width: usize) -> Result<Vec<Step>, String> {
    let mut blocks: Vec<&[(Vec<&str>, usize)]> = rows.chunks(count.saturating_add(1)).collect();
    // A simulation that is still running may have written only part of its last block.
    blocks.pop_if(|last| {
        last.get(count).is_none_or(|(cells, _)| cells.len() != width)
            && rows_in(&last[0].0).is_none_or(|own| own == count)
    });
    if blocks.is_empty() {
        return Err(format!("the first block has fewer than its {count} rows; copy the file again"));
    }
    let step = |block: &[(Vec<&str>, usize)]| {
        let (heading, line) = &block[0];
        if rows_in(heading) != Some(count) || heading.len() != rows[0].0.len() {
            return Err(format!(
                "line {line}: this block does not have the {count} rows of the first, so they cannot be averaged; give the chunks fixed bounds, or keep one block"
            ));
        }
        if let Some((cells, line)) = block[1..].iter().find(|(cells, _)| cells.len() != width) {
            return Err(format!(
                "line {line} has {} cells, where the rows have {width}; mend it",
                cells.len()
            ));
        }
        let column = |index: usize| {
            block[1..].iter().map(|(cells, _)| cells[index].parse().unwrap_or(f64::NAN)).collect()
        };
        Ok(Step {
            total: heading.get(2).and_then(|total| total.parse().ok()),
            columns: (0..width).map(column).collect(),
        })
    };
    blocks.into_iter().map(step).collect()
}

impl Step {
    /// The number of blocks that LAMMPS has averaged into this one, if `counts` is the column of the counts. Their total grows with
    /// `ave running` and `ave window`, and the counts themselves do not.
    fn span(&self, counts: usize) -> Option<usize> {
        let (total, sum) = (self.total?, self.columns[counts].iter().sum::<f64>());
        let ratio = if total == 0.0 && sum == 0.0 { 1.0 } else { total / sum };
        // The file has six digits.
        (ratio > 0.5 && (ratio / ratio.round() - 1.0).abs() < 1e-4).then(|| ratio.round() as usize)
    }
}

/// The mean of one column over `steps`, each with the `weight` that it has in a row. A row of no weight is a gap.
fn mean(steps: &[(&Step, usize)], column: usize, weight: impl Fn(&Step, usize) -> f64) -> Vec<f64> {
    let of_row = |row: usize| {
        let weights =
            steps.iter().map(|(step, span)| (*span as f64 * weight(step, row), step.columns[column][row]));
        let [sum, total] =
            weights.fold([0.0; 2], |[sum, total], (weight, value)| [sum + weight * value, total + weight]);
        sum / total
    };
    (0..steps[0].0.columns[column].len()).map(of_row).collect()
}

fn of_chunks(steps: &[Step], names: Vec<String>) -> Result<Block, String> {
    let (width, named) = (names.len(), |wanted: &str| names.iter().position(|name| name == wanted));
    let adds_up = |column: &usize| steps.iter().all(|step| step.span(*column).is_some());
    let counts = named("Ncount").or_else(|| (1..width).find(adds_up));
    let counts = counts.ok_or(
        "no column adds up to the total count of its block; keep the titles that LAMMPS writes by itself",
    )?;
    // From the last block back, pass over those that a block has averaged already.
    let mut separate: Vec<(&Step, usize)> = Vec::new();
    let mut remaining = steps.len();
    while let Some(step) = steps[..remaining].last() {
        let span = step.span(counts).unwrap_or(1);
        separate.push((step, span));
        remaining = remaining.saturating_sub(span);
    }
    // Under the user's own titles, a density is known by being proportional to the count of its chunk.
    let follows_count = |column: usize| {
        let agrees = |step: &Step, row: usize| {
            let [own, first] = [(step, &steps[0]), (&steps[0], step)]
                .map(|(one, other)| one.columns[column][row] * other.columns[counts][row]);
            (own - first).abs() <= 1e-4 * own.abs()
        };
        steps.len() > 1
            && steps.iter().all(|step| (0..step.columns[column].len()).all(|row| agrees(step, row)))
    };
    let is_density = |column: usize| {
        names[column].starts_with("density/") || named("Ncount").is_none() && follows_count(column)
    };
    let values = |column: usize| match column <= counts || is_density(column) {
        true => mean(&separate, column, |_, _| 1.0),
        // Any other value is a mean over the atoms of its chunk.
        false => mean(&separate, column, |step, row| step.columns[counts][row]),
    };
    let columns: Vec<Column> = names
        .iter()
        .enumerate()
        .map(|(index, name)| Column { name: name.clone(), values: values(index) })
        .collect();
    let varies = |index: &usize| {
        names[*index] != "OrigID"
            && columns[*index].values.iter().any(|value| *value != columns[*index].values[0])
    };
    let positions: Vec<usize> = (1..counts).filter(varies).collect();
    let ambiguity = match positions.len() {
        1 => None,
        0 => Some("the chunks have no coordinate that varies"),
        _ => Some("the bins lie in two directions or more, and the profile has one"),
    };
    let value = named("density/number").unwrap_or((counts + 1).min(width - 1));
    let chosen = Some([positions.first().copied().unwrap_or(0), value]);
    Ok(Block { columns, chosen, ambiguity: ambiguity.map(str::to_owned), ..Block::default() })
}

/// The mean of the blocks and the last block, the likelier first. Nothing in the file tells whether they are running averages.
fn of_vectors(steps: &[Step], names: &[String]) -> Vec<Block> {
    let block = |title: &str, steps: &[Step]| {
        let steps: Vec<(&Step, usize)> = steps.iter().map(|step| (step, 1)).collect();
        let column = |(index, name): (usize, &String)| Column {
            name: name.clone(),
            values: mean(&steps, index, |_, _| 1.0),
        };
        Block {
            title: title.to_owned(),
            columns: names.iter().enumerate().map(column).collect(),
            chosen: Some(if names.len() > 2 { [1, 2] } else { [0, 1] }),
            ambiguity: (names.len() == 2)
                .then(|| "the rows have a number and a value, but no position".to_owned()),
            ..Block::default()
        }
    };
    let count = steps.len();
    if count == 1 {
        return vec![block("", steps)];
    }
    let change = |last: usize| {
        let [before, after] = [last - 1, last].map(|step| steps[step].columns.iter().flatten());
        before.zip(after).map(|(before, after)| (after - before).powi(2)).sum::<f64>()
    };
    let mut blocks =
        vec![block("the mean of all blocks", steps), block("the last block", &steps[count - 1..])];
    // The squared change of a running average falls by 2/(k(k − 1)) from the second block to block k, and that of separate blocks
    // stays. The line is drawn at the geometric mean.
    if count > 2 && change(count - 1) < change(1) * (2.0 / (count * (count - 1)) as f64).sqrt() {
        blocks.reverse();
        blocks[0].title += ", since they settle as a running average does";
    }
    blocks
}
