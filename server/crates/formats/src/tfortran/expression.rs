//! FORTRAN expressions in TL, word for word. What TL cannot compute becomes an input.

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;
use tl_program::{Type, Value};

use super::declarations::Declarations;
use super::line::{depths, list_items, outside_quotes, squeezed};
use crate::writer;

const OPERATORS: &[(&str, &str)] = &[
    (".EQ.", "="),
    (".NE.", "!="),
    (".LT.", "<"),
    (".LE.", "<="),
    (".GT.", ">"),
    (".GE.", ">="),
    (".AND.", "and"),
    (".OR.", "or"),
    (".NOT.", "not"),
    (".EQV.", "iff"),
    (".TRUE.", "true"),
    (".FALSE.", "false"),
    ("==", "="),
    ("/=", "!="),
    ("<=", "<="),
    (">=", ">="),
    ("<", "<"),
    (">", ">"),
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("/", "/"),
];

/// How deep brackets are followed.
const DEEPEST: usize = 8;

pub(super) struct Translator<'unit> {
    declarations: &'unit Declarations,
    /// What was read, in order, as TL names.
    pub inputs: Vec<(String, Type)>,
    known: FxHashMap<String, usize>,
    /// Whether some input stands for an array element or a call, which any action may change.
    pub has_opaque: bool,
}

impl<'unit> Translator<'unit> {
    pub fn new(declarations: &'unit Declarations) -> Self {
        Self { declarations, inputs: Vec::new(), known: FxHashMap::default(), has_opaque: false }
    }

    /// The expression and its type. `hint` is its type if nothing else tells.
    pub fn expression(&mut self, text: &str, hint: &Type) -> (String, Type) {
        let before = self.inputs.len();
        if let Some((words, ty)) = self.words(text, DEEPEST) {
            // A name that an included file declares has only its use to go by.
            match self.inputs[before..].last_mut().filter(|(name, _)| *name == words) {
                Some((_, guess)) if guess.is_number() && !hint.is_number() => *guess = hint.clone(),
                _ => return (words, ty),
            }
            return (words, hint.clone());
        }
        self.opaque(text, hint.clone())
    }

    /// The expression, if it reads only what was read before, and fits the type `ty`.
    pub fn known_value(&self, text: &str, ty: &Type) -> Option<String> {
        let mut trial = Self::new(self.declarations);
        let (value, found) = trial.words(text, DEEPEST)?;
        let is_known = trial.inputs.iter().all(|(name, ty)| self.is_input(name) == Some(ty));
        (is_known && (found == *ty || found == Type::Int && ty.is_number())).then_some(value)
    }

    pub fn is_input(&self, name: &str) -> Option<&Type> {
        self.known.get(name).map(|&index| &self.inputs[index].1)
    }

    fn opaque(&mut self, text: &str, ty: Type) -> (String, Type) {
        self.has_opaque = true;
        self.input(&if text.contains(['\'', '"']) { text.to_owned() } else { squeezed(text) }, ty)
    }

    fn input(&mut self, name: &str, ty: Type) -> (String, Type) {
        let name = writer::name(name);
        let index = *self.known.entry(name.clone()).or_insert(self.inputs.len());
        if index == self.inputs.len() {
            self.inputs.push((name, ty));
        }
        self.inputs[index].clone()
    }

    fn words(&mut self, text: &str, room: usize) -> Option<(String, Type)> {
        // Powers group the other way in TL.
        if room == 0
            || outside_quotes(text)
                .any(|(at, _)| text[at..].starts_with("**") || text[at..].starts_with("//"))
        {
            return None;
        }
        let (mut words, mut ty, mut is_logical) = (Vec::new(), Type::Unknown, false);
        let mut rest = text.trim();
        while !rest.is_empty() {
            let spelled = |(spelling, _): &&(&str, &str)| {
                rest.get(..spelling.len()).is_some_and(|start| start.eq_ignore_ascii_case(spelling))
            };
            let length = if let Some((spelling, word)) = OPERATORS.iter().find(spelled) {
                is_logical |= !"+-*/".contains(word);
                words.push((*word).to_owned());
                spelling.len()
            } else {
                let (length, (word, operand)) = self.operand(rest, room)?;
                ty = ty.join(&operand).unwrap_or(ty);
                words.push(word);
                length
            };
            rest = rest[length..].trim_start();
        }
        (!words.is_empty()).then(|| (words.join(" "), if is_logical { Type::Bool } else { ty }))
    }

    /// The operand that `text` starts with, and its length.
    fn operand(&mut self, text: &str, room: usize) -> Option<(usize, (String, Type))> {
        if let Some(quote) = text.chars().next().filter(|c| matches!(c, '\'' | '"')) {
            let end = text[1..].find(quote).filter(|&end| !text[end + 2..].starts_with(quote))?;
            // FORTRAN compares texts as if filled with blanks.
            return Some((
                end + 2,
                (Value::Text(text[1..=end].trim_end().into()).to_string(), Type::Text),
            ));
        }
        if let Some(number) = number(text) {
            return Some(number);
        }
        let word =
            text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len());
        let (name, after) = (text[..word].to_ascii_uppercase(), text[word..].trim_start());
        if !after.starts_with('(') {
            let constant = self.constant(&name, room / 2);
            return (word > 0).then(|| {
                (
                    word,
                    constant.unwrap_or_else(|| self.input(&name, self.declarations.type_of(&name))),
                )
            });
        }
        let (close, ..) = depths(after).find(|&(_, c, depth)| c == ')' && depth == 1)?;
        let length = text.len() - after.len() + close + 1;
        let call = self.intrinsic(&name, &list_items(&after[1..close]), room - 1);
        let call = call.or_else(|| {
            (word > 0).then(|| self.opaque(&text[..length], self.declarations.type_of(&name)))
        });
        Some((length, call?))
    }

    /// The value of a `PARAMETER`, in the type of its name. One that FORTRAN cuts to a whole
    /// number is left to be an input.
    fn constant(&mut self, name: &str, room: usize) -> Option<(String, Type)> {
        let is_plain = |value: &&String| value.len() < 40 && !value.contains(['\'', '"']);
        let (value, ty) =
            self.words(self.declarations.constants.get(name).filter(is_plain)?, room)?;
        match (ty, self.declarations.type_of(name)) {
            (Type::Int, Type::Decimal) => Some((format!("(1.0 * ({value}))"), Type::Decimal)),
            (Type::Decimal, Type::Int) => None,
            (ty, _) => Some((format!("({value})"), ty)),
        }
    }

    fn intrinsic(&mut self, name: &str, arguments: &[&str], room: usize) -> Option<(String, Type)> {
        let mut two = |a, b| {
            let ((a, left), (b, right)) = (self.words(a, room / 2)?, self.words(b, room / 2)?);
            Some((a, b, left.join(&right)?))
        };
        match (name, arguments) {
            ("MIN" | "MIN0" | "AMIN1", [a, b]) => {
                two(a, b).map(|(a, b, ty)| (format!("min({a}, {b})"), ty))
            }
            ("MAX" | "MAX0" | "AMAX1", [a, b]) => {
                two(a, b).map(|(a, b, ty)| (format!("max({a}, {b})"), ty))
            }
            // FORTRAN's remainder has the sign of the dividend, and TL's that of the divisor.
            ("MOD", [a, b]) => two(a, b)
                .filter(|(.., ty)| *ty == Type::Int)
                .map(|(a, b, ty)| (format!("(({a}) - ({a}) / ({b}) * ({b}))"), ty)),
            ("", [inner]) => self.words(inner, room).map(|(inner, ty)| (format!("({inner})"), ty)),
            ("ABS" | "IABS" | "DABS", [a]) => {
                self.words(a, room).map(|(a, ty)| (format!("abs({a})"), ty))
            }
            _ => None,
        }
    }
}

/// A constant such as `10`, `1.`, `.5` or `1.5D-3`.
fn number(text: &str) -> Option<(usize, (String, Type))> {
    let digits =
        |from: usize| from + text.bytes().skip(from).take_while(u8::is_ascii_digit).count();
    let whole = digits(0);
    // The point of `1.EQ.2` is the operator's.
    let after_point = text[whole..]
        .strip_prefix('.')
        .filter(|after| after.bytes().take_while(u8::is_ascii_alphabetic).count() < 2);
    let end = after_point.map_or(whole, |_| digits(whole + 1));
    if !text[..end].contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let exponent = text[end..]
        .strip_prefix(['E', 'e', 'D', 'd'])
        .map(|after| digits(end + 1 + usize::from(after.starts_with(['+', '-']))));
    if end == whole && exponent.is_none() {
        return Some((end, (text[..end].parse::<i64>().ok()?.to_string(), Type::Int)));
    }
    let power = exponent.map_or("0", |last| &text[end + 1..last]);
    let value =
        Decimal::from_scientific(&format!("0{}e{power}", text[..end].trim_end_matches('.')))
            .ok()?;
    let point = if value.scale() == 0 { ".0" } else { "" };
    Some((exponent.unwrap_or(end), (format!("{value}{point}"), Type::Decimal)))
}
