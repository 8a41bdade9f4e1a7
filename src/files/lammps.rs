//! The files that `fix ave/chunk` of LAMMPS writes.
//!
//! Three comments come first, of which the last names the columns. Each block begins with its time step, its number of chunks and
//! its count of atoms. Then each chunk has a line: its number from 1, any coordinates, its count, and the values.

use crate::figure::Column;

/// The columns averaged over all blocks, with the places of the coordinate and of the likeliest value.
type Chunks = (Vec<Column>, [usize; 2]);

/// Nothing unless `text` has that layout.
pub(super) fn parse(text: &str) -> Option<Result<Chunks, String>> {
    let is_comment = |line: &str| line.trim_start().starts_with('#');
    let rows = text.lines().zip(1..).filter(|(line, _)| !is_comment(line) && !line.trim().is_empty());
    let rows: Vec<(Vec<&str>, usize)> =
        rows.map(|(line, number)| (line.split_whitespace().collect(), number)).collect();
    let chunks = |cells: &[&str]| {
        cells.get(1).filter(|_| cells.len() <= 3 && cells[0].parse::<u64>().is_ok())?.parse::<usize>().ok()
    };
    let [(heading, first_line), (first, _), ..] = &rows[..] else { return None };
    let (count, width) = (chunks(heading).filter(|count| *count > 0)?, first.len());
    let comments: Vec<&str> = text.lines().take(first_line - 1).filter(|line| is_comment(line)).collect();
    if first[0] != "1"
        || width < 3
        || (width == heading.len() && !comments.iter().any(|line| line.contains("Number-of-")))
    {
        return None;
    }

    let named: Vec<&str> = comments
        .last()
        .map_or(Vec::new(), |line| line.trim_start_matches(['#', ' ']).split_whitespace().collect());
    let name = |index: usize| {
        named
            .get(index)
            .filter(|_| named.len() == width)
            .map_or(format!("column {}", index + 1), |name| (*name).to_owned())
    };
    let mut table: Vec<Column> = (0..width)
        .map(|index| Column { name: name(index), values: vec![0.0; count.min(rows.len())] })
        .collect();
    // A simulation that is still running may have written only part of its last block.
    let is_whole = |block: &&[(Vec<&str>, usize)]| block.len() > count && block[count].0.len() == width;
    let mut blocks: Vec<&[(Vec<&str>, usize)]> = rows.chunks(count.saturating_add(1)).collect();
    blocks.pop_if(|last| !is_whole(&&**last) && chunks(&last[0].0).is_none_or(|own| own == count));
    let mut sum = || {
        for block in &blocks {
            if chunks(&block[0].0) != Some(count) {
                return Err(format!(
                    "line {}: this block does not have the {count} chunks of the first, so they cannot be averaged; give the chunks fixed bounds, or keep one block",
                    block[0].1
                ));
            }
            for (row, (cells, line)) in block[1..].iter().enumerate() {
                if cells.len() != width {
                    return Err(format!(
                        "line {line} has {} cells, where the chunks have {width}; mend it",
                        cells.len()
                    ));
                }
                for (column, cell) in table.iter_mut().zip(cells) {
                    column.values[row] += cell.parse().unwrap_or(f64::NAN) / blocks.len() as f64;
                }
            }
        }
        if blocks.is_empty() {
            Err(format!("the first block has fewer than its {count} chunks; copy the file again"))
        } else {
            Ok(())
        }
    };
    Some(sum().map(|()| {
        let place = |wanted: &str| table.iter().position(|column| column.name == wanted);
        let value = place("density/number")
            .or(place("Ncount").map(|count| count + 1))
            .map_or(width - 1, |value| value.min(width - 1));
        let columns = [place("Coord1").unwrap_or(usize::from(width > 3)), value];
        (table, columns)
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEAD: &str = "# Chunk-averaged data for fix p and group all\n# Timestep Number-of-chunks Total-count\n# Chunk Coord1 Ncount vx density/number\n";
    const BLOCKS: &str =
        "100 2 9\n  1 0.5 4 0 0.4\n  2 1.5 5 0 0.5\n200 2 9.5\n  1 0.5 6 0 0.6\n  2 1.5 3.5 0 0.25\n";

    #[test]
    fn whole_blocks_are_averaged_and_the_density_is_chosen() {
        for rest in ["", "300 2 9\n  1 0.5 1 0 9\n", "300 2 9\n  1 0.5 1 0 9\n  2 1."] {
            let (table, columns) = parse(&format!("{HEAD}{BLOCKS}{rest}")).unwrap().unwrap();
            assert_eq!(columns.map(|column| table[column].values.clone()), [[0.5, 1.5], [0.5, 0.375]]);
        }
    }

    #[test]
    fn blocks_that_differ_are_refused_and_plain_tables_are_left_alone() {
        assert!(
            parse(&format!("{HEAD}{BLOCKS}300 1 9\n  1 0.5 1 0 9\n"))
                .unwrap()
                .unwrap_err()
                .contains("line 10")
        );
        assert!(parse("0 2 4\n1 3 5\n2 4 6\n").is_none() && parse("# y n\n0 2\n1 3\n").is_none());
    }
}
