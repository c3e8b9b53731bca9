//! Workbooks: `.xlsx`, `.xls`, `.xlsb` and `.ods`. The bytes tell which, whatever the file's name.
//!
//! A cell means what it shows, so each reader hands [`builder`] a value together with its style.

mod archive;
mod binary;
mod builder;
mod number_format;
mod ods;
mod package;
mod xls;
mod xlsb;
mod xlsx;

use tl_program::Limits;

use self::archive::Archive;
use self::builder::Pages;
use self::package::Package;
use super::page::Page;
use crate::import::{ImportFinding, Options, Origin};

const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

pub(super) fn read(
    bytes: &[u8],
    options: &Options,
    limits: &Limits,
    findings: &mut Vec<ImportFinding>,
) -> Result<Vec<Page>, ImportFinding> {
    let mut pages = Pages::new(options.sheet.as_deref(), limits, findings);
    if bytes.starts_with(COMPOUND_FILE) {
        xls::read(bytes, &mut pages)?;
    } else {
        let archive = Archive::open(bytes, limits)?;
        if archive.has("content.xml") {
            ods::read(archive, &mut pages)?;
        } else {
            let package = Package::open(archive)?;
            let read = if package.is_binary() { xlsb::read } else { xlsx::read };
            read(package, &mut pages)?;
        }
    }
    Ok(pages.finish())
}

fn unreadable(why: &str) -> ImportFinding {
    ImportFinding::error(Origin::START, format!("this workbook cannot be read: {why}"))
        .with_help("save it as an Excel workbook (.xlsx), without a password")
}
