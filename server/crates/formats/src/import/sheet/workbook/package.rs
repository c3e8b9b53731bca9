//! How the parts of an `.xlsx` or `.xlsb` workbook name each other.

use rustc_hash::FxHashMap;

use super::archive::Archive;
use super::builder::Pages;
use crate::import::ImportFinding;
use crate::import::xml::{attribute, children};

pub(super) struct Package<'bytes> {
    pub archive: Archive<'bytes>,
    /// The part that lists the sheets.
    pub main: String,
    links: FxHashMap<String, Relationship>,
}

/// A sheet as the main part lists it.
pub(super) struct Sheet {
    pub name: String,
    pub link: String,
    pub is_hidden: bool,
}

/// A link from one part of the package to another.
struct Relationship {
    kind: String,
    part: String,
}

impl<'bytes> Package<'bytes> {
    pub fn open(mut archive: Archive<'bytes>) -> Result<Self, ImportFinding> {
        let main =
            relationships(&mut archive, "")?.into_values().find(|r| r.kind == "officeDocument");
        let main = main.map_or_else(|| "xl/workbook.xml".to_owned(), |main| main.part);
        let links = relationships(&mut archive, &main)?;
        Ok(Self { archive, main, links })
    }

    pub fn is_binary(&self) -> bool {
        self.main.to_lowercase().ends_with(".bin")
    }

    /// The workbook's part of this kind, if it has one.
    pub fn linked(&self, kind: &str) -> Option<String> {
        let link = self.links.values().find(|link| link.kind == kind);
        link.map(|link| link.part.clone()).filter(|part| self.archive.has(part))
    }

    /// Starts the sheet's page, and gives its part if that is to be read. A chart is not.
    pub fn start(&self, sheet: &Sheet, pages: &mut Pages<'_>) -> Option<String> {
        if !pages.start(&sheet.name, sheet.is_hidden) {
            return None;
        }
        let link = self.links.get(&sheet.link);
        if link.is_none() {
            pages.report_missing();
        }
        link.filter(|link| link.kind == "worksheet").map(|link| link.part.clone())
    }
}

/// The links from `part`, by their ids.
fn relationships(
    archive: &mut Archive<'_>,
    part: &str,
) -> Result<FxHashMap<String, Relationship>, ImportFinding> {
    let (folder, file) = part.split_at(part.rfind(['/', '\\']).map_or(0, |slash| slash + 1));
    archive.parse(&format!("{folder}_rels/{file}.rels"), |root| {
        let link = |link| {
            let target = attribute(link, "Target")?;
            let kind = attribute(link, "Type")?.rsplit('/').next()?.to_owned();
            let part = target
                .strip_prefix(['/', '\\'])
                .map_or_else(|| format!("{folder}{target}"), str::to_owned);
            Some((attribute(link, "Id")?.to_owned(), Relationship { kind, part }))
        };
        Ok(children(root, "Relationship").filter_map(link).collect())
    })
}
