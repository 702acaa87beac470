//! Text in columns.

use adammc_formats::printable;

use crate::terminal::{DIM, paint};

/// A longer cell does not widen its column.
const WIDEST_COLUMN: usize = 64;

/// Aligned lines, of which the last column is dim. All rows have the same number of cells.
pub(super) fn table(mut rows: Vec<Vec<String>>) -> Vec<String> {
    rows.iter_mut().flatten().for_each(|cell| *cell = printable(cell).into_owned());
    let width = |column: usize| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.max().unwrap_or(0).min(WIDEST_COLUMN)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let (last, others) = row.split_last()?;
        let cells = others.iter().zip(&widths).filter(|&(_, &width)| width > 0);
        let start: String = cells.map(|(cell, &width)| format!("  {cell:width$}")).collect();
        Some(match last.is_empty() {
            true => format!("{}\n", start.trim_end()),
            false => format!("{start}  {}\n", paint(DIM, last)),
        })
    };
    rows.iter().filter_map(line).collect()
}
