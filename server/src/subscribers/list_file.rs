//! Reads a list of subscribers as people and their spreadsheets save it.

use axum::http::StatusCode;

use crate::{prelude::*, spreadsheet, text};

const ROW_LIMIT: usize = 200_000;
/// How far down a header may be, under titles and notes.
const HEADER_WITHIN: usize = 20;

/// One address with the names of its services, or why there is none. Rows count from 1, as a spreadsheet does.
pub type Line = (usize, Result<(String, Vec<String>), String>);

type Row = (usize, Vec<String>);

fn unreadable(detail: impl Into<String>) -> Error {
    Error::new(StatusCode::UNPROCESSABLE_ENTITY, "unreadable_file", detail)
}

pub fn read(bytes: &[u8]) -> Result<Vec<Line>> {
    let rows = rows(&decode(bytes)?)?;
    // A row such as `email,nobody` in a list without a header only looks like one.
    let header = rows.iter().take(HEADER_WITHIN).enumerate().find_map(|(index, (_, cells))| {
        let header = Header::of(cells)?;
        let has_address = |(_, cells): &Row| cells.get(header.email).is_some_and(|cell| cell.contains('@'));
        rows[index + 1..].iter().any(has_address).then_some((index, header))
    });
    let (above, body, header) = match header {
        Some((index, header)) => (&rows[..index], &rows[index + 1..], Some(header)),
        None => (&[][..], &rows[..], None),
    };
    // A title is passed over in silence, but not what may be a subscriber.
    let mut lines: Vec<Line> = above
        .iter()
        .filter(|(_, cells)| {
            cells.iter().flat_map(|cell| addresses(cell)).any(|typed| text::email("", &typed).is_ok())
        })
        .map(|(number, _)| (*number, Err("This row is above the header.".into())))
        .collect();
    for (number, cells) in body {
        match header.as_ref().map_or_else(|| bare(cells), |header| header.read(cells)) {
            Ok((addresses, services)) => lines.extend(addresses.into_iter().map(|typed| {
                let email = text::email("", &typed)
                    .ok()
                    .filter(|email| email.rsplit('@').next().is_some_and(|domain| domain.contains('.')));
                (
                    *number,
                    email
                        .map(|email| (email, services.clone()))
                        .ok_or_else(|| format!("\"{}\" is not an email address.", text::excerpt(&typed, 80))),
                )
            })),
            Err(reason) => lines.push((*number, Err(reason))),
        }
    }
    if !rows.iter().any(|(_, cells)| cells.iter().any(|cell| cell.contains('@'))) {
        return Err(unreadable("The file has no email addresses."));
    }
    Ok(lines)
}

fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(unreadable("This is a spreadsheet's own format. Save it as CSV and import that."));
    }
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    let fallback = match (zeros(0), zeros(1)) {
        // In UTF-16 every other byte of an address is zero. A stray one or two are damage.
        (even, odd) if even.max(odd) < 3 => None,
        (even, odd) if odd > even => Some(encoding_rs::UTF_16LE),
        _ => Some(encoding_rs::UTF_16BE),
    };
    // A legacy code page cannot be told from another. Its letters become U+FFFD, which spoils a name but no ASCII address.
    let text =
        fallback.unwrap_or(encoding_rs::UTF_8).decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n");
    if text.contains('\0') {
        Err(unreadable("This is not a text file. Save it as CSV and import that."))
    } else {
        Ok(text)
    }
}

/// The rows that hold anything, with their numbers.
fn rows(text: &str) -> Result<Vec<Row>> {
    let outside_quotes: String = text.lines().take(100).flat_map(|line| line.split('"').step_by(2)).collect();
    let commonest = [b'|', b',', b';', b'\t']
        .into_iter()
        .max_by_key(|mark| outside_quotes.matches(*mark as char).count());
    let (text, delimiter) = match text
        .split_once('\n')
        .and_then(|(first, rest)| Some((rest, first.trim_matches('"').strip_prefix("sep=")?)))
    {
        Some((rest, declared)) => (rest, declared.bytes().next()),
        None => (text, commonest),
    };
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter.unwrap_or(b','))
        .from_reader(text.as_bytes());
    let (mut rows, mut number, mut record) = (Vec::new(), 0, csv::StringRecord::new());
    let mut start = 0;
    while reader.read_record(&mut record).map_err(|error| unreadable(error.to_string()))? {
        let end = reader.position().byte() as usize;
        let raw = text.get(std::mem::replace(&mut start, end)..end).unwrap_or_default();
        // The reader passes over empty lines without a word.
        number += 1 + raw.len() - raw.trim_start_matches('\n').len();
        if raw.matches('"').count() % 2 == 1 && raw.trim().contains('\n') {
            return Err(unreadable(format!("Row {number} opens a quotation mark that is never closed.")));
        }
        let cells: Vec<_> =
            record.iter().map(|cell| spreadsheet::restore(cell.trim_matches(is_blank)).to_owned()).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push((number, cells));
        }
        if rows.len() > ROW_LIMIT {
            return Err(unreadable("A file can have at most 200,000 rows. Split it."));
        }
    }
    Ok(rows)
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// The addresses in a cell, bare or as `Name <address>`.
fn addresses(cell: &str) -> Vec<String> {
    let in_part = |part: &str| {
        let part =
            part.rsplit_once('<').map_or(part, |(_, address)| address.split('>').next().unwrap_or_default());
        let part = part.trim_matches(|c| is_blank(c) || matches!(c, '"' | '“' | '”'));
        let part = part.strip_prefix("mailto:").unwrap_or(part);
        let is_list = part.split_whitespace().all(|word| word.contains('@'));
        if is_list { part.split_whitespace().map(str::to_owned).collect() } else { vec![part.to_owned()] }
    };
    cell.split([',', ';', '\n']).filter(|part| part.contains('@')).flat_map(in_part).collect()
}

type Entry = Result<(Vec<String>, Vec<String>), String>;

fn other_kind(kind: &str) -> Option<String> {
    let kind = kind.to_lowercase();
    ["sms", "webhook", "slack", "teams"]
        .contains(&&*kind)
        .then(|| format!("Only email subscribers can be imported, and this one is by {kind}."))
}

/// A row without a header. Statuspage's own template is one: the kind, and then the address.
fn bare(cells: &[String]) -> Entry {
    if let Some(reason) = other_kind(&cells[0]) {
        return Err(reason);
    }
    let found: Vec<_> = cells.iter().flat_map(|cell| addresses(cell)).collect();
    let is_only_addresses = cells.iter().all(|cell| cell.is_empty() || cell.contains('@'))
        || cells.iter().filter(|cell| cell.contains('<')).count() == found.len();
    match found.len() {
        0 => Err("There is no email address in this row.".into()),
        2.. if !is_only_addresses => {
            Err("This row has several addresses. Add a header that names one column \"email\".".into())
        }
        _ => Ok((found, Vec::new())),
    }
}

/// The names of the columns, in lower case and with letters only.
struct Header {
    names: Vec<String>,
    email: usize,
}

impl Header {
    fn of(cells: &[String]) -> Option<Self> {
        let letters = |cell: &String| {
            deunicode::deunicode(cell).to_lowercase().replace(|c: char| !c.is_ascii_alphabetic(), "")
        };
        let names: Vec<_> = cells.iter().map(letters).collect();
        let known = [
            "email",
            "emailaddress",
            "emailadresse",
            "adresseemail",
            "correoelectronico",
            "correo",
            "courriel",
            "mail",
            "emails",
            "recipient",
        ];
        let email = known.iter().find_map(|known| names.iter().position(|name| name == known))?;
        let is_data = cells.iter().any(|cell| cell.contains('@'));
        (!is_data).then_some(Self { names, email })
    }

    fn read(&self, cells: &[String]) -> Entry {
        let at = |index: usize| cells.get(index).map_or("", String::as_str);
        let named =
            |names: &[&str]| self.names.iter().position(|name| names.contains(&name.as_str())).map(at);
        let is_set =
            |cell: &str| !["", "false", "no", "0", "null", "n/a", "-"].contains(&&*cell.to_lowercase());
        if let Some(reason) = named(&["kind", "type", "mode", "method"]).and_then(other_kind) {
            return Err(reason);
        }
        let state = named(&["state", "status"]).unwrap_or_default().to_lowercase();
        if named(&["quarantinedat", "quarantined"]).is_some_and(is_set)
            || ["quarantined", "bounced", "cleaned"].contains(&&*state)
        {
            return Err("The file says that mail to this address bounces.".into());
        }
        if named(&["confirmedat", "confirmed"]).is_some_and(|cell| !is_set(cell))
            || ["unconfirmed", "pending", "unsubscribed"].contains(&&*state)
        {
            return Err("The file says that this person has not confirmed, or has unsubscribed.".into());
        }
        // A name with a comma in it, unquoted, pushes its address into the next cell.
        let mut found = addresses(at(self.email));
        if found.is_empty() && cells.len() > self.names.len() {
            found = bare(cells)?.0;
        }
        let services = named(&["services", "components"])
            .unwrap_or_default()
            .split([';', '\n'])
            .map(|name| spreadsheet::restore(name.trim()));
        match at(self.email) {
            _ if !found.is_empty() => {
                Ok((found, services.filter(|name| !name.is_empty()).map(str::to_owned).collect()))
            }
            "" => Err("There is no email address in this row.".into()),
            typed => Ok((vec![typed.into()], Vec::new())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(file: impl AsRef<[u8]>) -> Vec<String> {
        let line =
            |(row, outcome): Line| format!("{row} {}", outcome.map_or("skipped".into(), |(email, _)| email));
        read(file.as_ref()).unwrap().into_iter().map(line).collect()
    }

    #[test]
    fn a_spreadsheets_file_is_read_in_any_encoding_and_with_any_delimiter() {
        let file = "Customers, exported by boss@example.com\r\n\r\nName;E-Mail;Notes\r\nZoë; Zoe@Example.com ;\"a\r\nb\"\r\n;;\r\nBo;bo@;\r\n";
        let little: Vec<_> = file.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [
            file.into(),
            format!("\u{feff}{file}").into(),
            file.replace(';', "\t").into(),
            format!("sep=;\r\n{file}").into(),
            [&[0xff, 0xfe], &little[..]].concat(),
            little,
            file.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            encoding_rs::WINDOWS_1252.encode(file).0.into_owned(),
        ] {
            assert_eq!(listed(bytes), ["4 zoe@example.com", "6 skipped"]);
        }
    }

    #[test]
    fn a_bare_list_is_read_as_mail_programs_write_it() {
        assert_eq!(
            listed("a@example.com\n\n\"Lee, Bo\" <b@example.com>\nnobody"),
            ["1 a@example.com", "3 b@example.com", "4 skipped"]
        );
        assert_eq!(
            listed("Lee, Bo <b@example.com>; Cy <c@example.com>"),
            ["1 b@example.com", "1 c@example.com"]
        );
        assert_eq!(listed("Ana,a@example.com,her-boss@example.com"), ["1 skipped"]);
    }

    #[test]
    fn rows_that_are_not_confirmed_mail_subscribers_are_skipped() {
        assert_eq!(
            listed("email,a@example.com,yes\nsms,5555550100,US\nwebhook,https://example.com,b@example.com"),
            ["1 a@example.com", "2 skipped", "3 skipped"]
        );
        assert_eq!(
            listed(
                "Mode,Email,Quarantined At,State\nemail,a@example.com,,active\nemail,b@example.com,2026-01-01,\nemail,c@example.com,,unconfirmed\nwebhook,d@example.com,,"
            ),
            ["2 a@example.com", "3 skipped", "4 skipped", "5 skipped"]
        );
    }

    #[test]
    fn no_address_is_lost_to_a_row_that_looks_like_a_header() {
        assert_eq!(
            listed("email,a@example.com\nemail,nobody\nemail,b@example.com"),
            ["1 a@example.com", "2 skipped", "3 b@example.com"]
        );
        assert_eq!(listed("a@example.com\nEmail\nb@example.com"), ["1 skipped", "3 b@example.com"]);
    }

    #[test]
    fn a_file_that_cannot_be_trusted_is_refused_with_its_cause() {
        for (file, cause) in [
            ("email,name\na@example.com,\"Ana\nb@example.com,Bo", "Row 2"),
            ("PK\x03\x04", "as CSV"),
            ("a@example.com\0\nb@example.com", "not a text file"),
            ("", "no email"),
        ] {
            assert!(read(file.as_bytes()).unwrap_err().detail.contains(cause), "{file}");
        }
    }

    #[test]
    fn fuzz_lists() {
        let examples: [&[u8]; 3] = [
            b"\xef\xbb\xbfsep=;\r\nEmail;Type;State\r\n\"Ana <ana@a.test>\";email;confirmed\r\n'=bo@a.test;sms;\r\n",
            b"ana@a.test, bo@a.test\nmailto:cy@a.test\tx\n\"Di, Jr.\" <di@a.test>",
            b"\xff\xfea\0@\0b\0.\0c\0\n\0",
        ];
        crate::fuzz::bytes(&examples, |input| drop(read(input)));
    }
}
