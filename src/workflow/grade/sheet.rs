//! Reads a table as a spreadsheet program saves it, and writes it back in the same form.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::files;

/// The older encodings that a spreadsheet may have used, the likeliest first.
const CODE_PAGES: [&str; 9] = [
    "windows-1252",
    "macintosh",
    "windows-1250",
    "windows-1251",
    "windows-1254",
    "shift_jis",
    "gbk",
    "big5",
    "euc-kr",
];

/// The cells of a CSV file. They stay bytes, so a wrong guess of the encoding damages nothing.
#[derive(Clone)]
pub struct Sheet {
    /// The file's name, for messages.
    pub name: String,
    rows: Vec<Vec<Vec<u8>>>,
    /// The encoding of the cells.
    encoding: &'static Encoding,
    /// Set if the file was converted from UTF-16.
    saved_as: Option<&'static Encoding>,
    /// The byte-order mark and Excel's `sep=;` line, if the file has them.
    opening: Vec<u8>,
    pub separator: u8,
    terminator: csv::Terminator,
    is_all_quoted: bool,
}

impl Sheet {
    pub fn read(path: &Path) -> Result<Self> {
        let name = files::shown(path);
        let mut bytes = std::fs::read(path).with_context(|| format!("cannot read {name}"))?;
        ensure!(
            !bytes.starts_with(b"PK\x03\x04") && !bytes.starts_with(b"\xd0\xcf\x11\xe0"),
            "{name} is a workbook; save it as CSV"
        );
        let has_zeros_at = |first: usize| {
            bytes.iter().skip(first).step_by(2).take(8).filter(|byte| **byte == 0).count() > 2
        };
        let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
        let saved_as = marked
            .or([(1, UTF_16LE), (0, UTF_16BE)]
                .into_iter()
                .find(|(first, _)| has_zeros_at(*first))
                .map(|(_, own)| own))
            .filter(|own| *own != UTF_8);
        if let Some(encoding) = saved_as {
            bytes = encoding.decode_without_bom_handling(&bytes).0.into_owned().into();
        }
        ensure!(!bytes.contains(&0), "{name} is not text; save it as CSV in UTF-8");
        let mut body = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let stated = body.strip_prefix(b"sep=").and_then(|rest| rest.first().copied());
        if stated.is_some() {
            body = body.get(5..).unwrap_or_default().trim_ascii_start();
        }
        // The right separator gives the first rows the most cells.
        let width = |separator: &u8| parse(body, *separator).take(3).map(|row| row.len()).min();
        let separator = stated
            .or([b'|', b'\t', b';', b',']
                .into_iter()
                .max_by_key(|own| (width(own), parse(body, *own).next().map(|row| row.len()))))
            .unwrap_or(b',');
        let rows = Vec::from_iter(parse(body, separator));
        let quoted = rows.first().map(|row| {
            Vec::from_iter(row.iter().map(|cell| [b"\"", &cell[..], b"\""].concat()))
                .join(&separator)
        });
        let terminator =
            match body.iter().position(|byte| b"\r\n".contains(byte)).map(|at| &body[at..]) {
                None | Some([b'\r', b'\n', ..]) => csv::Terminator::CRLF,
                Some(rest) => csv::Terminator::Any(rest[0]),
            };
        ensure!(
            body.iter().filter(|byte| **byte == b'"').count() % 2 == 0
                || rows.iter().flatten().all(|cell| !cell.contains(&b'\n')),
            "{name}: a quote is never closed"
        );
        Ok(Self {
            name,
            encoding: if str::from_utf8(body).is_ok() { UTF_8 } else { WINDOWS_1252 },
            saved_as,
            opening: bytes[..bytes.len() - body.len()].into(),
            separator,
            terminator,
            is_all_quoted: quoted.is_some_and(|line| body.starts_with(&line)),
            rows,
        })
    }

    /// The sheet in each encoding that it may have.
    pub fn readings(&self) -> Vec<Self> {
        let older = CODE_PAGES.iter().filter_map(|label| Encoding::for_label(label.as_bytes()));
        let all = if self.encoding == UTF_8 { vec![UTF_8] } else { older.collect() };
        all.into_iter().map(|encoding| Self { encoding, ..self.clone() }).collect()
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The cells of a row, without the spaces around them.
    pub fn row(&self, row: usize) -> Vec<String> {
        (0..self.rows.get(row).map_or(0, Vec::len)).map(|column| self.cell(row, column)).collect()
    }

    pub fn cell(&self, row: usize, column: usize) -> String {
        let bytes =
            self.rows.get(row).and_then(|cells| cells.get(column)).map_or(&[][..], |cell| cell);
        self.encoding.decode_without_bom_handling(bytes).0.trim().into()
    }

    pub fn set(&mut self, row: usize, column: usize, text: &str) {
        let cells = &mut self.rows[row];
        cells.resize(cells.len().max(column + 1), Vec::new());
        cells[column] = self.encoding.encode(text).0.into();
    }

    /// Adds an empty column before the one that has this index, in the rows from `first` on.
    pub fn insert_column(&mut self, first: usize, column: usize) {
        for cells in &mut self.rows[first..] {
            cells.resize(cells.len().max(column), Vec::new());
            cells.insert(column, Vec::new());
        }
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let style =
            if self.is_all_quoted { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
        let mut builder = csv::WriterBuilder::new();
        builder
            .flexible(true)
            .delimiter(self.separator)
            .terminator(self.terminator)
            .quote_style(style);
        let mut writer = builder.from_writer(self.opening.clone());
        self.rows.iter().try_for_each(|row| writer.write_record(row))?;
        let bytes = writer.into_inner()?;
        let Some(encoding) = self.saved_as else { return Ok(bytes) };
        let to_bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        Ok(String::from_utf8_lossy(&bytes).encode_utf16().flat_map(to_bytes).collect())
    }
}

fn parse(body: &[u8], separator: u8) -> impl Iterator<Item = Vec<Vec<u8>>> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(body);
    reader.into_byte_records().flatten().map(|row| row.iter().map(Vec::from).collect())
}

/// Reads a mark, with a decimal point or a decimal comma.
pub fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}
