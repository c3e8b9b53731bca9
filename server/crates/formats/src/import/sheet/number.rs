//! Numbers as people write them.

use std::borrow::Cow;

use rust_decimal::Decimal;

/// Why a cell has two readings, and how to fix it.
#[derive(Clone, Debug)]
pub struct Ambiguity {
    pub why: String,
    pub help: String,
}

/// What a table's unmistakable numbers say of its other ones.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    separator: Option<u8>,
    decimal_comma: bool,
    decimal_point: bool,
    grouping_comma: bool,
    /// Whether the user has named the decimal mark, so that the other is never one.
    is_fixed: bool,
}

const CURRENCIES: [char; 7] = ['$', '€', '£', '¥', '￥', '円', '₹'];

impl Marks {
    pub const POINT: Self = Self::fixed(true);
    pub const COMMA: Self = Self::fixed(false);

    const fn fixed(is_point: bool) -> Self {
        Self {
            separator: None,
            decimal_comma: !is_point,
            decimal_point: is_point,
            grouping_comma: is_point,
            is_fixed: true,
        }
    }

    /// `separator` parts the cells, if they are those of a CSV or TSV file.
    pub fn new(separator: Option<u8>) -> Self {
        Self { separator, ..Self::default() }
    }

    /// Semicolons part the cells where the comma is the decimal mark.
    fn has_semicolons(self) -> bool {
        self.separator == Some(b';')
    }

    /// Learns from a cell. In one that `may_be_list`, a bare comma tells nothing.
    pub fn learn(&mut self, cell: &str, may_be_list: bool) {
        if self.is_fixed || !has_mark(cell) {
            return;
        }
        // Dollars, pounds and yen have no thousandths, so `$11,600` is a whole amount.
        let is_grouped = |amount: &str| amount.contains(',') && digits(amount, '.', ',').is_some();
        let mut amounts = cell.split(|c: char| !c.is_ascii_digit() && c != ',');
        if cell.contains(['$', '£', '¥', '￥', '円'])
            && !self.has_semicolons()
            && amounts.any(is_grouped)
        {
            (self.decimal_point, self.grouping_comma) = (true, true);
        }
        if !is_figures(cell) {
            return;
        }
        let cell = plain(cell);
        let is_bare = cell.chars().all(|c| c.is_ascii_digit() || ",- ".contains(c));
        let runs = cell
            .split("..")
            .flat_map(|part| part.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ','));
        for run in runs.map(|run| run.trim_matches(',')).filter(|run| run.contains(['.', ','])) {
            let trusts_comma = !(may_be_list && is_bare) || self.has_semicolons();
            match (digits(run, '.', ',').is_some(), digits(run, ',', '.').is_some()) {
                (true, false) if trusts_comma => {
                    self.decimal_point = true;
                    self.grouping_comma |= run.contains(',');
                }
                (false, true) if trusts_comma => self.decimal_comma = true,
                _ => {}
            }
        }
    }

    /// Whether `1,5` is one number where it might be a list of two.
    pub fn has_decimal_comma(self) -> bool {
        self.decimal_comma && (self.has_semicolons() || !self.decimal_point)
    }

    pub fn is_silent(self) -> bool {
        !self.decimal_comma && !self.decimal_point
    }

    /// Whether `2.5` is a number.
    pub fn allows_decimal_point(self) -> bool {
        self.decimal_point || !self.is_fixed
    }

    /// Why `200,201,204` is unclear in a cell that may hold a list, if it is.
    pub(super) fn doubt_of_list(self, text: &str) -> Option<Ambiguity> {
        let number = digits(text, '.', ',').filter(|_| !self.grouping_comma)?;
        let groups: Vec<_> = text.split(',').collect();
        let is_item = |group: &&str| !group.starts_with('0') && !group.contains('.');
        let is_read_whole =
            groups.len() > 2 || groups.len() == 2 && !self.decimal_comma && self.decimal_point;
        (is_read_whole && groups.iter().all(is_item)).then(|| Ambiguity {
            why: format!("`{text}` may be one number or a list"),
            help: format!("write `{number}` or `{}`", groups.join(", ")),
        })
    }

    /// Why a number of the formula is unclear, if one is: FEEL knows only the decimal point, and
    /// parts arguments at every comma.
    pub(super) fn doubt_of_formula(self, formula: &str) -> Option<Ambiguity> {
        let is_part = |c: char| c.is_alphanumeric() || matches!(c, '.' | ',' | '_');
        let code = formula.split('"').step_by(2);
        let runs = code.flat_map(|code| code.split(|c| !is_part(c)));
        runs.map(|run| run.trim_matches(',')).find_map(|run| {
            let is_marked = |c| c == '.' || c == ',';
            let run = run.rsplit_once(char::is_alphabetic).map_or(run, |(_, rest)| {
                rest.split_once(',').map_or("", |(_, after_name)| after_name)
            });
            let number = match self.number(run).filter(|_| run.contains(is_marked))? {
                Ok(number) => number,
                Err(ambiguity) => return Some(ambiguity),
            };
            let is_pair = !self.has_decimal_comma() && digits(run, '.', ',').is_none();
            let is_read_alike = Decimal::from_str_exact(run) == Ok(number);
            (!is_pair && !is_read_alike).then(|| Ambiguity {
                why: format!("`{run}` is {number} in this table, but not in a formula"),
                help: format!("write `{number}`; between arguments, put a space after the comma"),
            })
        })
    }

    /// As [`Self::number`], where a whole number is due. Nobody gives one three decimals unasked,
    /// so only other cells can settle `25.000`.
    pub fn whole_number(self, text: &str) -> Option<Result<Decimal, Ambiguity>> {
        self.read(text, false)
    }

    /// The number that `text` is, if it is one. `0800` is not.
    pub fn number(self, text: &str) -> Option<Result<Decimal, Ambiguity>> {
        self.read(text, true)
    }

    fn read(self, text: &str, may_presume: bool) -> Option<Result<Decimal, Ambiguity>> {
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            let is_code = text.len() > 1 && text.starts_with('0');
            return Decimal::from_str_exact(text).ok().filter(|_| !is_code).map(Ok);
        }
        let text = &*plain(text);
        // Accountants put a negative amount in brackets.
        let (sign, body) = match text.strip_prefix('(').and_then(|text| text.strip_suffix(')')) {
            Some(amount) => ("-", amount),
            None => signed(text.trim_start_matches(CURRENCIES).trim_start()),
        };
        let body = body.trim_matches(CURRENCIES).trim();
        let percent = body.strip_suffix('%').map(str::trim_end);
        let body = percent.unwrap_or(body);
        // Japanese counts in ten thousands, and German prices end in `,-` for no cents.
        let myriads = body.strip_suffix('万');
        let body = myriads.or_else(|| body.strip_suffix(",-")).unwrap_or(body);
        if !body.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return None;
        }
        let (body, exponent) = match body.split_once(['e', 'E']) {
            // `1E3` is as likely a code.
            Some((body, exponent))
                if exponent.starts_with(['+', '-'])
                    || body.contains(['.', ','])
                    || text.contains('e') =>
            {
                (body, exponent.parse::<i8>().ok()?.into())
            }
            _ => (body, 0),
        };
        let written = match (digits(body, '.', ','), digits(body, ',', '.')) {
            (point, comma) if self.is_fixed => if self.decimal_point { point } else { comma }?,
            (Some(point), Some(comma)) if point != comma => {
                match self.reads_with_point(body, may_presume) {
                    Some(true) => point,
                    Some(false) => comma,
                    None => return Some(Err(ambiguity(text, [&point, &comma]))),
                }
            }
            (point, comma) => point.or(comma)?,
        };
        let exponent: i32 =
            exponent + 4 * i32::from(myriads.is_some()) - 2 * i32::from(percent.is_some());
        let number = match exponent {
            0 => Decimal::from_str_exact(&format!("{sign}{written}")),
            _ => Decimal::from_scientific(&format!("{sign}{written}e{exponent}")),
        };
        number.ok().map(Ok)
    }

    /// For `1,234` or `1.234`: whether the point is the decimal mark, if anything tells.
    fn reads_with_point(self, body: &str, may_presume: bool) -> Option<bool> {
        match (self.decimal_point, self.decimal_comma) {
            (false, true) => Some(false),
            (true, false) => Some(true),
            (false, false) if may_presume && body.contains('.') && self.presumes_point(body) => {
                Some(true)
            }
            _ => None,
        }
    }

    /// Commas part cells only where the point is the decimal mark; tabs do everywhere. In a
    /// workbook or in Markdown, a last zero is more likely that of a round thousand.
    fn presumes_point(self, body: &str) -> bool {
        self.separator.map_or(!body.ends_with('0'), |separator| separator == b',')
    }
}

/// Whether there is a comma, or a point that is not one of a range's two.
fn has_mark(cell: &str) -> bool {
    cell.contains(',')
        || cell.find('.').zip(cell.rfind('.')).is_some_and(|(first, last)| last != first + 1)
}

/// Whether a cell holds numbers with at most a bound's words or a unit: `bis 2,5 kg`.
fn is_figures(cell: &str) -> bool {
    if !cell.contains(|c: char| c.is_alphabetic() || c == '"') {
        return true;
    }
    let operand = super::words::bound(cell).map_or(cell, |(_, operand)| operand);
    let figures = operand.trim_end_matches(char::is_alphabetic);
    let unit = &operand[figures.len()..];
    (unit.is_empty() || super::words::is_unit(unit))
        && !figures.contains(|c: char| c.is_alphabetic() || c == '"')
}

/// The text with ASCII for any space, and for the full-width forms of East Asian keyboards.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    let narrow = |c: char| match c {
        '！'..='～' => {
            char::from_u32(u32::from(c) - u32::from('！') + u32::from('!')).unwrap_or(c)
        }
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() }
}

fn signed(text: &str) -> (&'static str, &str) {
    match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    }
}

/// The number in TL's form, if it is well written with these marks.
fn digits(text: &str, decimal: char, grouping: char) -> Option<String> {
    let (whole, fraction) = text.split_once(decimal).map_or((text, None), |(w, f)| (w, Some(f)));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let groups: Vec<_> = whole.split([grouping, ' ', '\'', '’']).collect();
    let is_sound = match &groups[..] {
        [""] => fraction.is_some() && decimal == '.',
        [only] => is_digits(only) && (*only == "0" || !only.starts_with('0')),
        [first, rest @ ..] => {
            is_digits(first)
                && first.len() <= 3
                && !first.starts_with('0')
                && rest.iter().all(|group| is_digits(group) && group.len() == 3)
        }
        [] => false,
    };
    let whole = if whole.is_empty() { "0".to_owned() } else { groups.concat() };
    match fraction {
        Some(fraction) => (is_sound && is_digits(fraction)).then(|| format!("{whole}.{fraction}")),
        None => is_sound.then_some(whole),
    }
}

fn ambiguity(text: &str, readings: [&str; 2]) -> Ambiguity {
    let [whole, fraction] =
        if readings[0].contains('.') { [readings[1], readings[0]] } else { readings };
    let mark = if text.contains(',') { "comma" } else { "point" };
    Ambiguity {
        why: format!("`{text}` is ambiguous: the {mark} may separate thousands or decimals"),
        help: format!("write `{whole}` or `{fraction}0`; in a list, put a space after each comma"),
    }
}
