//! CSV that is safe to open in a spreadsheet.

use axum::{
    http::header,
    response::{IntoResponse, Response},
};

use crate::prelude::*;

/// What a spreadsheet would take as the start of a formula.
const FORMULA_STARTS: [char; 10] = ['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠'];

/// A download named `name`, headed by the words of `columns`.
/// The byte-order mark is what makes Excel read it as UTF-8.
pub fn download(name: &str, columns: &str, rows: impl IntoIterator<Item = Vec<String>>) -> Result<Response> {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(Vec::from("\u{feff}"));
    writer.write_record(columns.split(' ')).map_err(Error::internal)?;
    for row in rows {
        writer.write_record(row.iter().map(|cell| defuse(cell))).map_err(Error::internal)?;
    }
    let bytes = writer.into_inner().map_err(|error| error.into_error())?;
    let headers = [
        (header::CONTENT_TYPE, "text/csv; charset=utf-8".into()),
        (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\"")),
    ];
    Ok((headers, bytes).into_response())
}

/// Also after a semicolon, where a spreadsheet set to a European locale starts a new cell.
fn defuse(cell: &str) -> String {
    let part = |part: &str| {
        if part.trim_start_matches([' ', '"']).starts_with(FORMULA_STARTS) {
            format!("'{part}")
        } else {
            part.into()
        }
    };
    cell.split(';').map(part).collect::<Vec<_>>().join(";")
}

/// Undoes what `download` does to a cell.
pub fn restore(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}

/// A cell that is empty when there is no value.
pub fn optional(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
