//! Bands: two columns, such as `min_weight` and `max_weight`, that hold the ends of one input.
//!
//! Both ends count, so `0, 5` and `6, 10` are `[0..5]` and `[6..10]`. Where every band starts at
//! the end of the one before, as `0, 5` and `5, 10` do, the upper ends are left out.

use tl_program::Value;
use tl_program::ir::Comparison::{self, *};

use super::cell_kind::{is_plain_number, is_test};
use super::refinement::{Values, interval};
use super::{Line, RawTable, Refinement, Subject};
use crate::finding::{ImportFinding, excerpt};
use crate::import::Layout;
use crate::import::sheet::cell::{Kind, is_any};
use crate::import::sheet::column;
use crate::import::sheet::page::{Cell, Stored};
use crate::import::sheet::source::{ColumnRole, SheetTable};
use crate::import::sheet::words::{after, before, is_unit};

#[rustfmt::skip]
const END_WORDS: &[(Comparison, &[&str])] = &[
    (GreaterOrEqual, &[
        "min", "minimum", "from", "lower", "lower bound", "lower limit", "low", "start", "begin",
        "at least", "von", "ab", "untergrenze", "de", "du", "à partir de", "début", "desde",
        "mínimo", "van", "vanaf", "ondergrens", "下限", "最小", "開始", "以上", "から",
    ]),
    (Greater, &["over", "above", "more than", "exceeding", "über", "plus de", "más de", "meer dan", "超"]),
    (LessOrEqual, &[
        "max", "maximum", "to", "up to", "until", "through", "thru", "upper", "upper bound",
        "upper limit", "high", "end", "at most", "not over", "but not over", "not exceeding",
        "bis", "obergrenze", "à", "au", "jusqu'à", "fin", "hasta", "máximo", "tot", "t/m",
        "tot en met", "bovengrens", "上限", "最大", "終了", "以下", "まで",
    ]),
    (Less, &["under", "below", "less than", "but less than", "unter", "bis unter", "moins de", "menos de", "未満"]),
];

/// A heading that names one end of a range.
pub(super) struct End {
    /// How a value of the input compares with a cell.
    pub test: Comparison,
    /// The heading without the word for the end, and without a unit in brackets.
    pub name: String,
    pub word: String,
}

impl End {
    pub fn of(heading: &str) -> Option<Self> {
        let unit = heading.rsplit_once(['(', '[']).filter(|(_, unit)| {
            let unit = unit.trim_end_matches([')', ']']);
            is_unit(unit) && unit != "min"
        });
        let text = spaced(unit.map_or(heading, |(name, _)| name));
        let found = END_WORDS.iter().flat_map(|&(test, list)| {
            [after(&text, list), before(&text, list)]
                .into_iter()
                .flatten()
                .map(move |rest| (test, rest))
        });
        let (test, rest) = found.min_by_key(|(_, rest)| rest.len())?;
        let word = text
            .strip_prefix(rest)
            .or(text.strip_suffix(rest))
            .unwrap_or_default()
            .trim()
            .to_lowercase();
        // The heading's own spelling is kept: `order_total`, not `order total`.
        let squeezed = rest.replace(' ', "");
        let own =
            [rest.replace(' ', "_"), squeezed].into_iter().find(|name| heading.contains(name));
        Some(Self { test, name: own.unwrap_or_else(|| rest.to_owned()), word })
    }

    pub fn is_lower(&self) -> bool {
        matches!(self.test, Greater | GreaterOrEqual)
    }
}

/// `minWeight`, `min_weight` and `weight (min)` as plain words.
fn spaced(heading: &str) -> String {
    let mut text = String::new();
    for c in heading.chars() {
        if c.is_uppercase() && text.ends_with(char::is_lowercase) {
            text.push(' ');
        }
        text.push(if "_()[]（）.:-".contains(c) { ' ' } else { c });
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether a heading is only such a word as `min` or `to`.
pub(super) fn is_end_word(heading: &str) -> bool {
    End::of(heading).is_some_and(|end| end.name.is_empty())
}

/// Whether two headings are the lower and the upper end of one input.
pub(super) fn are_ends(lower: &Cell, upper: &Cell) -> bool {
    ends(lower, upper, true).is_some()
}

/// Next to `income over`, the other may be only `but not over`.
fn ends(lower: &Cell, upper: &Cell, are_neighbours: bool) -> Option<(End, End)> {
    let (low, high) = (End::of(&lower.text).filter(End::is_lower)?, End::of(&upper.text)?);
    let is_alike = low.name.to_lowercase() == high.name.to_lowercase()
        || are_neighbours && high.name.is_empty();
    (is_alike && !high.is_lower()).then_some((low, high))
}

impl Refinement<'_> {
    /// Makes one input of each pair, and tells whether there was one.
    pub(super) fn join_bands(
        &self,
        table: &mut RawTable,
        source: &mut SheetTable,
        findings: &mut Vec<ImportFinding>,
    ) -> Result<bool, ImportFinding> {
        let mut has_bands = false;
        let mut lower = 0;
        while lower < table.inputs.len() {
            let heading = &table.inputs[lower].heading;
            let mut later =
                (lower + 1..table.inputs.len()).take_while(|_| End::of(&heading.text).is_some());
            let pair = later.find_map(|at| {
                Some((at, ends(heading, &table.inputs[at].heading, at == lower + 1)?))
            });
            if let Some((upper, (low, high))) = pair
                && let Some(band) = self.band(table, [lower, upper], [low, high], findings)?
            {
                source.set_role(&table.inputs[lower].heading.origin, ColumnRole::From);
                source.set_role(&table.inputs.remove(upper).heading.origin, ColumnRole::To);
                (table.inputs[lower], has_bands) = (band, true);
            }
            lower += 1;
        }
        Ok(has_bands)
    }

    fn band(
        &self,
        table: &RawTable,
        columns: [usize; 2],
        [low, high]: [End; 2],
        findings: &mut Vec<ImportFinding>,
    ) -> Result<Option<Line>, ImportFinding> {
        let [lower, upper] = columns.map(|at| &table.inputs[at]);
        let cells: Vec<_> = lower.cells.iter().chain(&upper.cells).collect();
        let is_code = |cell: &&Cell| {
            cell.text.contains(char::is_numeric) || cell.text.len() < 3 && !low.name.is_empty()
        };
        let filled = || cells.iter().filter(|cell| !is_any(&cell.text));
        // Texts are ordered as codes are only if they are of one length.
        let are_codes = filled().all(|it| {
            is_code(it) && filled().next().is_some_and(|first| first.text.len() == it.text.len())
        });
        let Some((kind, mut lows)) = self.values(&cells, are_codes)? else {
            let (numbers, others): (Vec<&Cell>, Vec<_>) =
                filled().partition(|it| is_plain_number(it));
            let is_stray = |cell: &&&Cell| {
                self.values(&[numbers[0], **cell], false).is_ok_and(|it| it.is_none())
            };
            let is_meant = numbers.len() > others.len() && !others.iter().any(|it| is_test(it));
            return match others.iter().filter(|_| is_meant).find(is_stray) {
                Some(stray) => Err(match stray.stored {
                    Stored::Unusable(why) => column::error(stray, why),
                    _ => column::error(stray, "it is no number, though it is the end of a band")
                        .with_help(
                            "leave an open end blank; if these are no bands, give `--layout rows`",
                        ),
                }),
                None => Ok(None),
            };
        };
        let highs = lows.split_off(lower.cells.len());
        let groups = self.groups(table, &columns);
        let both = format!("{} and {}", excerpt(&lower.heading.text), excerpt(&upper.heading.text));
        // Fares between numbered zones have a `from` and a `to` as well.
        let is_journey =
            !["min", "minimum", "lower", "low"].contains(&&*low.word) && low.test == GreaterOrEqual;
        if self.layout != Some(Layout::Bands)
            && is_journey
            && !look_like_bands(&groups, &lows, &highs)
        {
            let message = format!(
                "{both} are read as two inputs, since their values do not rise as bands do"
            );
            findings.push(
                ImportFinding::note(lower.heading.origin.clone(), message)
                    .with_help("for bands, give `--layout bands`"),
            );
            return Ok(None);
        }
        let is_stated = low.test == Greater || high.test == Less;
        let is_shared = !is_stated && share_ends(&groups, &lows, &highs);
        let upper_test = if is_shared { Less } else { high.test };
        let name = match (&*low.name, kind) {
            ("", Kind::Number | Kind::Text) => "value".to_owned(),
            ("", _) => kind.noun().split(' ').next().unwrap_or_default().to_owned(),
            (name, _) => name.to_owned(),
        };
        let is_taken = table.outputs.iter().chain(&table.inputs).any(|line| line.is_named(&name));
        let name = if is_taken { format!("{name} in band") } else { name };
        let cell = |rule: usize| {
            let place = if lower.cells[rule].is_blank() { upper } else { lower };
            interval(
                &place.cells[rule],
                kind,
                [(low.test, lows[rule].as_ref()), (upper_test, highs[rule].as_ref())],
            )
        };
        let cells = (0..lows.len()).map(cell).collect();
        let mut line =
            Line { subject: Subject::Name, ..Line::new(lower.heading.reworded(&name), cells) };
        let floor = (low.test == GreaterOrEqual).then(|| self.floor(&mut line, &lows)).flatten();
        let counted = match (low.test, upper_test) {
            _ if is_shared => {
                "the upper end is left out, since each band starts where another ends"
            }
            (GreaterOrEqual, LessOrEqual) => "both ends count",
            (GreaterOrEqual, _) => "the upper end is left out",
            (_, LessOrEqual) => "the lower end is left out",
            _ => "both ends are left out",
        };
        let start = floor.map(|floor| format!(", which starts at {floor}")).unwrap_or_default();
        let message = format!("{both} are read as bands of `{name}`{start}: {counted}");
        findings.push(
            ImportFinding::note(lower.heading.origin.clone(), message)
                .with_help("to read them as two inputs, give `--layout rows`"),
        );
        Ok(Some(line))
    }
}

/// A group's different bands, from the lowest.
fn sorted<'ends>(
    rules: &[usize],
    lows: &'ends Values,
    highs: &'ends Values,
) -> Vec<(Option<&'ends Value>, Option<&'ends Value>)> {
    let mut bands: Vec<_> =
        rules.iter().map(|&rule| (lows[rule].as_ref(), highs[rule].as_ref())).collect();
    bands.retain(|band| *band != (None, None));
    bands.sort_unstable();
    bands.dedup();
    bands
}

fn share_ends(groups: &[Vec<usize>], lows: &Values, highs: &Values) -> bool {
    let all: Vec<_> = groups.iter().map(|rules| sorted(rules, lows, highs)).collect();
    let mut neighbours = all.iter().flat_map(|bands| bands.windows(2)).peekable();
    neighbours.peek().is_some()
        && neighbours
            .all(|pair| pair[0].1.is_some() && pair[0].1 == pair[1].0 && pair[0].0 != pair[0].1)
}

/// Whether most bands rise, and few start alike. A slip in one or two is a fault to report.
fn look_like_bands(groups: &[Vec<usize>], lows: &Values, highs: &Values) -> bool {
    let all: Vec<_> = groups.iter().map(|rules| sorted(rules, lows, highs)).collect();
    let is_falling = |(low, high): &&(Option<&Value>, Option<&Value>)| {
        high.is_some() && low > high && !matches!(low, Some(Value::Time(_)))
    };
    let falling = all.iter().flatten().filter(is_falling).count();
    let repeated =
        all.iter().flat_map(|bands| bands.windows(2)).filter(|pair| pair[0].0 == pair[1].0).count();
    let is_small = |value: &Value| {
        matches!(value, Value::Decimal(n) if *n < 20.into()) || matches!(value, Value::Text(_))
    };
    let tolerance = if highs.iter().flatten().all(is_small) { 3 } else { 2 };
    (falling + repeated) * tolerance < all.iter().map(Vec::len).sum::<usize>()
}
