//! Tables as people and spreadsheets save them.

/// A line, and the cells of the row that starts there.
pub type Row = (usize, Vec<String>);

/// The rows from the one with a cell `column` on. A spreadsheet may save with tabs, commas or
/// semicolons, and with a title above the header.
pub fn headed(text: &str, column: &str) -> Option<Vec<Row>> {
    let table = |delimiter| {
        let mut rows = rows(text, delimiter);
        let first = rows
            .iter()
            .position(|row| row.1.iter().any(|cell| cell.eq_ignore_ascii_case(column)))?;
        Some(rows.split_off(first))
    };
    let tables = [b'\t', b',', b';'].into_iter().filter_map(table);
    tables.min_by_key(|rows| (rows[0].0, std::cmp::Reverse(rows[0].1.len())))
}

/// Each row that is neither empty nor a comment.
pub fn rows(text: &str, delimiter: u8) -> Vec<Row> {
    let (mut rows, mut lines) = (Vec::new(), (1..).zip(text.lines()));
    let last_quote = lines.clone().filter(|own| own.1.contains('"')).last().map_or(0, |own| own.0);
    let odd = |line: &str| line.matches('"').count() % 2 == 1;
    while let Some((line, first)) = lines.next() {
        // A quoted cell may run on, if a later line closes it.
        let mut open = odd(first)
            && !first.starts_with('#')
            && first.split(char::from(delimiter)).any(|cell| cell.starts_with('"'));
        let (mut row, mut last) = (first.to_owned(), line);
        while open
            && last < last_quote
            && let Some((number, next)) = lines.next()
        {
            row.extend(["\n", next]);
            (open, last) = (!odd(next), number);
        }
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .from_reader(row.as_bytes());
        let cells: Vec<String> = reader
            .records()
            .flatten()
            .take(1)
            .flat_map(|own| Vec::from_iter(own.iter().map(|cell| cell.trim().to_owned())))
            .collect();
        if cells.iter().any(|cell| !cell.is_empty()) && !cells[0].starts_with('#') {
            rows.push((line, cells));
        }
    }
    rows
}
