//! Indented XML, with ids that are unique.

use crate::export::names;
use crate::naming::Namer;

#[derive(Default)]
pub(super) struct Xml {
    text: String,
    depth: usize,
    ids: Namer,
}

#[derive(Default)]
pub(super) struct Attributes(String);

impl Attributes {
    pub fn and(self, name: &str, value: &str) -> Self {
        Self(format!("{} {name}=\"{}\"", self.0, escaped(value).replace('"', "&quot;")))
    }

    pub fn maybe(self, name: &str, value: Option<&str>) -> Self {
        match value {
            Some(value) => self.and(name, value),
            None => self,
        }
    }
}

impl Xml {
    /// An id like `wanted`. Camunda's editor takes only ASCII in one.
    pub fn id(&mut self, wanted: &str) -> String {
        let ascii: String = wanted.chars().map(|c| if c.is_ascii() { c } else { '_' }).collect();
        self.ids.fresh(&names::identifier(&ascii))
    }

    /// The attribute `id` for a part of the element `owner`.
    pub fn identified(&mut self, owner: &str, part: &str) -> Attributes {
        Attributes::default().and("id", &self.id(&format!("{owner}_{part}")))
    }

    fn line(&mut self, line: &str) {
        self.text.extend(["  ".repeat(self.depth).as_str(), line, "\n"]);
    }

    pub fn open(&mut self, name: &str, attributes: Attributes) {
        self.line(&format!("<{name}{}>", attributes.0));
        self.depth += 1;
    }

    pub fn close(&mut self, name: &str) {
        self.depth -= 1;
        self.line(&format!("</{name}>"));
    }

    pub fn empty(&mut self, name: &str, attributes: Attributes) {
        self.line(&format!("<{name}{}/>", attributes.0));
    }

    pub fn leaf(&mut self, name: &str, text: &str) {
        self.line(&format!("<{name}>{}</{name}>", escaped(text)));
    }

    /// An element that holds FEEL in a `text`.
    pub fn text(&mut self, name: &str, attributes: Attributes, feel: &str) {
        self.line(&format!("<{name}{}><text>{}</text></{name}>", attributes.0, escaped(feel)));
    }

    pub fn finish(self) -> String {
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", self.text)
    }
}

fn escaped(text: &str) -> String {
    let is_forbidden =
        |c: char| c.is_control() && c != '\n' || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    text.replace(is_forbidden, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
