//! What `tl diff` needs of files: pairs from two folders, shared files, and records to replay.

use std::{
    borrow::Cow,
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    ops::Range,
    path::{Path, PathBuf},
};

use tl_analysis::diff::Replay;
use tl_program::{Limits, ir::Variable};
use tl_syntax::LineIndex;

use crate::{
    Build, Error, RowWidth, Sought, Workspace,
    csv_rows::{csv_records, filled_records},
    file_system::has_extension,
    records::{Column, Columns, Conventions, JsonReader, JsonRecord, Sample, cells, loose},
};

/// A record that could not be read: its line, and why.
pub type Unreadable = (usize, String);

impl Workspace {
    /// By its path below the folders, each rule file that the old one, the new one or both have.
    pub fn paired_files(
        &self,
        folders: [&Path; 2],
    ) -> Result<BTreeMap<PathBuf, [Option<PathBuf>; 2]>, Error> {
        let mut pairs = BTreeMap::<_, [Option<PathBuf>; 2]>::new();
        for (side, folder) in folders.into_iter().enumerate() {
            let found = self.search(&[folder.to_owned()], Sought::Rules);
            if let Some(failure) = found.failures.into_iter().next() {
                return Err(failure);
            }
            let short = folder.strip_prefix(".").unwrap_or(folder);
            for path in found.files {
                let below = path.strip_prefix(short).unwrap_or(&path).to_owned();
                pairs.entry(below).or_default()[side] = Some(path);
            }
        }
        Ok(pairs)
    }

    /// The files that both versions use, and that are one file: no change in them can show.
    pub fn shared_files(&self, [old, new]: [&Build; 2]) -> Vec<String> {
        let olds: BTreeSet<_> =
            old.used.iter().map(|file| self.files().real_path(&file.path)).collect();
        let shared =
            new.used.iter().filter(|file| olds.contains(&self.files().real_path(&file.path)));
        shared.map(|file| file.name().to_owned()).collect()
    }

    /// Runs each record of a file of JSON lines, CSV or TSV through both versions.
    pub fn replay(
        &self,
        path: &Path,
        limits: &Limits,
        replay: &mut Replay<'_>,
    ) -> Result<Vec<Unreadable>, Error> {
        let name = path.display();
        let text = self
            .read_text(path, limits)
            .map_err(|cause| Error::unusable(format!("cannot read `{name}`: {cause}")))?;
        let is_json = text.trim_start().starts_with(['{', '[']) && !has_extension(path, "csv");
        if is_json && text.trim_start().starts_with('[') {
            return Err(Error::unusable(format!("`{name}` is one JSON array"))
                .with_help("write one object on each line, as `jq -c '.[]'` does"));
        }
        let inputs = replay.inputs();
        if is_json {
            return Ok(replay_json(&text, &inputs, replay));
        }
        replay_csv(&text, &inputs, replay)
            .map_err(|fault| Error::unusable(format!("`{name}` {fault}")))
    }
}

fn replay_json(text: &str, inputs: &[Variable], replay: &mut Replay<'_>) -> Vec<Unreadable> {
    let (reader, mut record, mut unreadable) =
        (JsonReader::new(inputs, &[]), JsonRecord::default(), Vec::new());
    for (line, text) in (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty()) {
        match reader.read(text, &mut record) {
            Ok(()) => replay.run(line, &record.arguments),
            Err(message) => unreadable.push((line, message)),
        }
    }
    unreadable
}

/// An error completes "`FILE` …".
fn replay_csv(
    text: &str,
    inputs: &[Variable],
    replay: &mut Replay<'_>,
) -> Result<Vec<Unreadable>, String> {
    /// So many rows show how the file writes its numbers and dates.
    const SAMPLED_ROWS: usize = 1_000;
    /// So many lines may stand above the header.
    const MOST_TITLE_LINES: usize = 20;
    let header = |line: Range<usize>, delimiter| {
        let headings =
            Vec::from_iter(cells(&text[line.clone()], delimiter)?.into_iter().map(Cow::into_owned));
        let is_headed =
            |column: &&Column| headings.iter().any(|own| loose(own) == loose(&column.name));
        let named = Columns::new(inputs, &headings).wanted.iter().filter(is_headed).count();
        Some((named, headings, delimiter, line.end))
    };
    let headers = b"|\t;,".iter().flat_map(|&delimiter| {
        let lines = csv_records(text, 0, delimiter)
            .filter(|line| !line.is_empty() && !text[line.clone()].starts_with("sep="));
        lines.take(MOST_TITLE_LINES).filter_map(move |line| header(line, delimiter))
    });
    let (_, headings, delimiter, start) = headers
        .max_by_key(|(named, headings, _, end)| (*named, Reverse(*end), headings.len()))
        .ok_or("has no header")?;
    let columns = Columns::new(inputs, &headings);
    let mut places = Vec::new();
    for column in &columns.wanted {
        let exact = headings.iter().position(|own| *own == column.name);
        let place =
            exact.or_else(|| headings.iter().position(|own| loose(own) == loose(&column.name)));
        if place.is_none() && !column.ty.holds_null() {
            return Err(format!("has no column `{}`", column.name));
        }
        places.push(place);
    }

    let rows = || filled_records(text, start, delimiter);
    let first =
        Vec::from_iter(rows().take(SAMPLED_ROWS).filter_map(|row| cells(&text[row], delimiter)));
    let wanted = || places.iter().zip(&columns.wanted);
    let last_type =
        wanted().find_map(|(&place, column)| (place? + 1 == headings.len()).then_some(&column.ty));
    let width = RowWidth::new(headings.len(), delimiter, last_type, &first);
    let samples = first.iter().filter(|row| width.fits(row)).map(|row| {
        let cell = |place: Option<usize>| row.get(place?).map(|cell| &**cell);
        Sample::from_iter(wanted().map(|(&place, column)| (cell(place), &column.ty)))
    });
    let conventions = Conventions::new(None, None, delimiter, &Vec::from_iter(samples));
    let (mut unreadable, mut arguments, lines) = (Vec::new(), Vec::new(), LineIndex::new(text));
    for bytes in rows() {
        let line = lines.line_of(bytes.start);
        let read = width.cells(&text[bytes]).and_then(|row| {
            let cell = |column: usize| Some(row.get(places[column]?).map_or("", |cell| cell));
            columns.read(&cell, &conventions, &mut arguments)
        });
        match read {
            Ok(()) => replay.run(line, &arguments),
            Err(message) => unreadable.push((line, message)),
        }
    }
    Ok(unreadable)
}
