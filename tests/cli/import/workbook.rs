//! Workbooks, built from short descriptions.

use std::io::{Cursor, Write};

use zip::{ZipWriter, write::SimpleFileOptions};

/// The styles that a cell may name after `@`, in order, each with its number format and border.
const STYLES: &[(&str, u32, u32)] = &[
    ("", 0, 0),
    ("percent", 9, 0),
    ("date", 14, 0),
    ("long date", 164, 0),
    ("code", 165, 0),
    ("time", 20, 0),
    ("right", 0, 1),
    ("bottom", 0, 2),
    ("aligned", 166, 0),
    ("postcode", 167, 0),
    ("at most", 168, 0),
    ("unscaled", 169, 0),
    ("struck", 0, 0),
];

pub struct Sheet<'a> {
    pub name: &'a str,
    /// Cells apart by `|`, from B2 on. A number is stored as one, and `#N/A` as an error.
    pub rows: &'a [&'a str],
    pub merges: &'a [&'a str],
}

pub fn sheet<'a>(name: &'a str, rows: &'a [&'a str]) -> Sheet<'a> {
    Sheet { name, rows, merges: &[] }
}

pub fn workbook(sheets: &[Sheet<'_>]) -> Vec<u8> {
    let link = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="relationships/{kind}" Target="{target}"/>"#)
    };
    let mut links =
        link("t", "sharedStrings", "texts.xml") + &link("s", "styles", "/xl/styles.xml");
    let (mut list, mut texts, mut parts) = (String::new(), Vec::new(), Vec::new());
    for (id, sheet) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet name="{}" r:id="{id}"/>"#, sheet.name);
        links += &link(&id.to_string(), "worksheet", &format!("{id}.xml"));
        parts.push((format!("xl/{id}.xml"), worksheet(sheet, &mut texts)));
    }
    let style = |(name, format, border): &(&str, u32, u32)| {
        let font = u8::from(*name == "struck");
        format!(r#"<xf numFmtId="{format}" borderId="{border}" fontId="{font}"/>"#)
    };
    let styles = format!(
        r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\ mmmm\ yyyy;@"/><numFmt numFmtId="165" formatCode="0000"/><numFmt numFmtId="166" formatCode="00"/>
        <numFmt numFmtId="167" formatCode="000\-0000"/><numFmt numFmtId="168" formatCode="&quot;&lt;= &quot;0"/><numFmt numFmtId="169" formatCode="0\%"/></numFmts>
        <fonts><font/><font><strike/></font></fonts>
        <borders><border/><border><right style="double"/></border><border><bottom style="double"/></border></borders>
        <cellXfs>{}</cellXfs></styleSheet>"#,
        STYLES.iter().map(style).collect::<String>()
    );
    let package = [
        (
            "_rels/.rels",
            format!(
                "<Relationships>{}</Relationships>",
                link("w", "officeDocument", "xl/workbook.xml")
            ),
        ),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="relationships"><sheets>{list}</sheets></workbook>"#),
        ),
        ("xl/texts.xml", format!("<sst>{}</sst>", texts.concat())),
        ("xl/styles.xml", styles),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts.into_iter().chain(package.map(|(name, xml)| (name.to_owned(), xml))) {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn worksheet(sheet: &Sheet<'_>, texts: &mut Vec<String>) -> String {
    let mut xml = String::from("<worksheet><sheetData>");
    for (row, cells) in (2..).zip(sheet.rows) {
        xml += &format!(r#"<row r="{row}">"#);
        for (column, cell) in ('B'..).zip(cells.split('|')) {
            let (value, style) = cell.split_once('@').unwrap_or((cell, ""));
            let style = STYLES.iter().position(|(name, ..)| *name == style.trim()).unwrap();
            let (kind, value) = match value.trim() {
                "#N/A" => ("e", "#N/A".to_owned()),
                number
                    if number.is_empty()
                        || number.parse::<f64>().is_ok() && !number.starts_with("08") =>
                {
                    ("n", number.to_owned())
                }
                text => {
                    texts.push(format!(
                        "<si><r><t>{}</t></r><rPh><t>reading</t></rPh></si>",
                        text.replace('<', "&lt;")
                    ));
                    ("s", (texts.len() - 1).to_string())
                }
            };
            xml += &format!(r#"<c r="{column}{row}" s="{style}" t="{kind}"><v>{value}</v></c>"#);
        }
        xml += "</row>";
    }
    let merges: String =
        sheet.merges.iter().map(|range| format!(r#"<mergeCell ref="{range}"/>"#)).collect();
    format!("{xml}</sheetData><mergeCells>{merges}</mergeCells></worksheet>")
}
