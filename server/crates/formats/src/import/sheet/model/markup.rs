//! XML that is written from cells, and remembers the cell behind each part.

use tl_program::Limits;

use crate::finding::excerpt;
use crate::import::sheet::markings;
use crate::import::sheet::page::{Cell, Marking, Stored};
use crate::import::xml::{self, attribute};
use crate::import::{ImportFinding, Origin, SourceMap};
use crate::model_sheets::{Element, spelling};
use crate::naming::Namer;

pub(super) struct Markup<'run> {
    text: String,
    map: SourceMap,
    ids: Namer,
    limits: &'run Limits,
    findings: &'run mut Vec<ImportFinding>,
}

impl<'run> Markup<'run> {
    /// The ids within `root` are taken.
    pub fn new(
        root: Element<'_>,
        limits: &'run Limits,
        findings: &'run mut Vec<ImportFinding>,
    ) -> Self {
        let ids = Namer::reserving(root.descendants().filter_map(|it| attribute(it, "id")));
        Self { text: String::new(), map: SourceMap::default(), ids, limits, findings }
    }

    pub fn finish(self) -> (String, SourceMap) {
        (self.text, self.map)
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    /// `wanted`, unless a copied row has it already, or it cannot be an id.
    pub fn id(&mut self, wanted: &str) -> String {
        let id = wanted.replace(|c: char| !c.is_alphanumeric() && !"_-.".contains(c), "_");
        let lead = if id.starts_with(|c: char| c.is_alphabetic() || c == '_') { "" } else { "_" };
        self.ids.fresh(&format!("{lead}{id}"))
    }

    pub fn push(&mut self, xml: &str, origin: &Origin) {
        self.map.mark(self.text.len(), origin.clone());
        self.text += xml;
    }

    /// Starts a line `depth` steps further in than the element `outer`.
    pub fn new_line(&mut self, outer: Element<'_>, depth: usize) {
        const MOST_INDENTED: usize = 40;
        let before = &outer.document().input_text()[..outer.range().start];
        let indent = before.bytes().rev().take(MOST_INDENTED).take_while(|it| b" \t".contains(it));
        self.text.push('\n');
        self.text.extend(indent.map(char::from).chain(std::iter::repeat_n(' ', 2 * depth)));
    }

    /// A start tag with the attributes of the `old` element, and these in their place. An empty
    /// value removes one. `peer` has the prefix to use.
    pub fn open(
        &mut self,
        peer: Element<'_>,
        name: &str,
        old: Option<Element<'_>>,
        changes: &[(&str, &str)],
        origin: &Origin,
    ) {
        let spelt = |&(key, value): &(&str, &str)| match value {
            "" => String::new(),
            _ => format!(
                " {key}=\"{}\"",
                escaped(value).replace('"', "&quot;").replace('\n', "&#10;")
            ),
        };
        let (mut tag, mut added) = (format!("<{}{name}", prefix(peer)), changes.to_vec());
        if let Some(old) = old {
            let file = old.document().input_text();
            let (mut copied, end) = (old.range().start, xml::content_range(old).start);
            tag.clear();
            for own in old.attributes().filter(|it| it.namespace().is_none()) {
                let Some(at) = added.iter().position(|(key, _)| *key == own.name()) else {
                    continue;
                };
                let change = added.remove(at);
                if change.1 != own.value().trim() {
                    tag += file[copied..own.range().start].trim_end();
                    tag += &spelt(&change);
                    copied = own.range().end;
                }
            }
            tag += file[copied..end].trim_end_matches(['>', '/']).trim_end();
        }
        tag.extend(added.iter().map(spelt));
        self.push(&(tag + ">"), origin);
    }

    /// An element with nothing in it is closed within its start tag.
    pub fn close(&mut self, peer: Element<'_>, name: &str, is_empty: bool) {
        if is_empty {
            self.text.pop();
            self.text += " />";
        } else {
            self.text += &format!("</{}{name}>", prefix(peer));
        }
    }

    pub fn leaf(&mut self, peer: Element<'_>, name: &str, text: &str, origin: &Origin) {
        self.open(peer, name, None, &[], origin);
        self.text += &escaped(text);
        self.close(peer, name, false);
    }

    /// What a cell says, as words.
    pub fn words(&mut self, cell: &Cell) -> Result<String, ImportFinding> {
        // A blank cell costs a sheet nothing, and its XML a hundred bytes.
        let limit = self.limits.file_bytes;
        if self.text.len() > limit {
            let what = "as DMN, this file has too many bytes";
            return Err(ImportFinding::limit(cell.origin.clone(), what, limit, "file-bytes"));
        }
        match cell.stored {
            Stored::Unusable(why) => Err(ImportFinding::error(
                cell.origin.clone(),
                format!("{} cannot be read: {why}", excerpt(&cell.text)),
            )),
            _ => Ok(spelling::unescaped(&cell.text)),
        }
    }

    /// What a cell says, as FEEL. A spreadsheet keeps a date that was typed as a number.
    pub fn feel(&mut self, cell: &Cell) -> Result<String, ImportFinding> {
        let text = self.words(cell)?;
        self.findings.extend(match cell.marking {
            Marking::Struck => Some(markings::struck_rule(cell)),
            _ => markings::misleading(cell),
        });
        Ok(match &cell.stored {
            Stored::Number(number) => number.to_string(),
            Stored::Code => format!("\"{text}\""),
            Stored::Date(_) => format!("date(\"{text}\")"),
            Stored::Clock if text.contains('T') => format!("date and time(\"{text}\")"),
            Stored::Clock => format!("time(\"{text}\")"),
            // Excel writes its truth values in capitals to CSV.
            _ if text == "TRUE" || text == "FALSE" => text.to_lowercase(),
            _ => text,
        })
    }
}

/// Such as `dmn:`, or nothing.
fn prefix(element: Element<'_>) -> &str {
    let tag = &element.document().input_text()[element.range().start + 1..];
    let name = tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next().unwrap_or(tag);
    &name[..name.find(':').map_or(0, |colon| colon + 1)]
}

fn escaped(text: &str) -> String {
    let is_forbidden = |c| matches!(c, '\0'..='\u{8}' | '\u{B}' | '\u{C}' | '\u{E}'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}');
    text.replace(is_forbidden, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
