//! Formulas in FEEL, and how they are told from words.

use super::{CellReader, Context, Kind};
use crate::import::feel::{Expr, Parser, Test};

/// Without one of these, a text that parses as a call is words with an aside: `Gold (annual)`.
const FUNCTIONS: &str = "abs,ceiling,floor,decimal,modulo,sqrt,exp,log,min,max,sum,mean,median,\
    product,count,odd,even,not,number,string,round up,round down,round half up,round half down,\
    upper case,lower case,substring,substring before,substring after,string length,string join,\
    replace,contains,starts with,ends with,matches,split,list contains,date,time,date and time,\
    duration,years and months duration,day of week,day of year,week of year,month of year,\
    is defined,all,any,today,now";

impl CellReader<'_> {
    /// FEEL's own reading, where the table promises FEEL and the cell is marked as such.
    pub(super) fn exact_tests(&self, text: &str) -> Option<Vec<Test>> {
        self.exact_parser(text)?.tests().ok()
    }

    pub(super) fn exact_value(&self, text: &str) -> Option<Expr> {
        self.exact_parser(text)?.expression().ok()
    }

    fn exact_parser<'text>(&'text self, text: &'text str) -> Option<Parser<'text>> {
        let Context { names, limits, is_exact, .. } = self.context;
        let is_marked = || match self.kind {
            Kind::Text => {
                let is_compared = text.starts_with(['<', '>', '[']) && text.contains('(');
                is_compared
                    || text.starts_with('(')
                    || ["\"", "((", "(?"].iter().any(|mark| text.contains(mark))
            }
            // FEEL would subtract in `not(2026-01-31)`.
            _ if !text.contains('(') => false,
            _ => {
                let tested = text.strip_prefix("not(").unwrap_or(text).replace("null", "");
                let is_word =
                    |word: &str| word.starts_with(|c: char| c.is_alphabetic() || c == '?');
                tested.contains('(')
                    && tested.split(|c: char| !c.is_alphanumeric() && c != '?').any(is_word)
            }
        };
        (*is_exact && is_marked()).then(|| Parser::new(text, names, limits))
    }

    /// A condition on `?`, such as `starts with(?, "BT")`.
    pub(super) fn whole_condition(&mut self, text: &str) -> Option<Test> {
        let Context { names, limits, .. } = self.context;
        if text == "?" || !text.contains('?') || !text.starts_with('?') && !calls_function(text) {
            return None;
        }
        let is_about_texts = text.contains('"') && !text.contains("date(");
        let fits = self.kind != Kind::Bool && is_about_texts == (self.kind == Kind::Text);
        let [test] =
            Parser::new(text, names, limits).tests().ok().filter(|_| fits)?.try_into().ok()?;
        self.is_proven = true;
        Some(test)
    }

    pub(super) fn formula(&mut self, text: &str, is_operand: bool) -> Option<Expr> {
        let Context { marks, order, names, glossary, limits, .. } = self.context;
        // `01-Jan-2026` is no difference.
        let is_sum = self.context.is_exact && self.kind == Kind::Number && text.contains(' ');
        if !text.contains(char::is_alphabetic) && !is_sum || order.date(text).is_some() {
            return None;
        }
        let written = text.strip_prefix('=').unwrap_or(text);
        let code = glossary.spelled_out(written);
        let is_feel = calls_function(text)
            || text.contains(").")
            || text.starts_with("if ") && text.contains(" else ");
        // Among texts, only a quote, a function or a glossary's `Concept.attribute` tells a formula.
        if self.kind == Kind::Text && !text.contains('"') && !is_feel && code == written {
            return None;
        }
        // `gold` alone is a text, even beside a heading `Gold`, unless it stands among numbers.
        let ignores_case =
            is_operand || self.kind == Kind::Number || names.in_any_case(&code).is_none();
        let expr =
            Parser::new(&code, names, limits).ignoring_case(ignores_case).expression().ok()?;
        let read: Vec<_> = expr.names().iter().map(|path| path.join(".")).collect();
        let is_known = |name: &String| {
            names.contains(name)
                || name.split_once('.').is_some_and(|(root, _)| names.contains(root))
        };
        let is_name = matches!(expr, Expr::Path(_));
        let may_add_input = match self.kind {
            Kind::Number => is_feel || is_operand || text.contains('*') || text.contains(" / "),
            Kind::Text => is_feel && text.contains('('),
            _ => false,
        };
        match read.iter().find(|name| !is_known(name)) {
            None if read.is_empty() && !is_sum => return None,
            None if self.kind == Kind::Number || self.kind == Kind::Text => {
                self.is_proven |=
                    !is_name || is_operand || read.iter().any(|name| glossary.has(name));
            }
            None if is_name || is_feel || self.kind != Kind::Bool => {}
            Some(name) if may_add_input => {
                self.is_proven |= is_feel || is_operand && !text.starts_with(char::is_uppercase);
                self.reading = Some(format!("a formula, with `{name}` as an input"));
            }
            _ => return None,
        }
        self.ambiguity = self.ambiguity.take().or_else(|| marks.doubt_of_formula(text));
        Some(expr)
    }
}

/// Whether one of FEEL's functions stands right before a bracket.
fn calls_function(text: &str) -> bool {
    text.match_indices('(').any(|(at, _)| {
        let starts_word = |rest: &str| !rest.ends_with(char::is_alphanumeric);
        FUNCTIONS.split(',').any(|name| text[..at].strip_suffix(name).is_some_and(starts_word))
    })
}
