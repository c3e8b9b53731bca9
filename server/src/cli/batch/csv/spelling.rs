//! A cell's text as a value of its input's type.

use rust_decimal::{Decimal, prelude::ToPrimitive};
use tl_formats::import::{Ambiguity, DateOrder, Marks, boolean};
use tl_program::{Date, Type, Value, ir::Variable};

use crate::cli::batch::{json, plan::Refusal};

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "CSV records")]
pub struct Spelling {
    /// Whether `1,234` is a fraction or a thousand and more [default: as the first records show]
    #[arg(long, value_enum, value_name = "MARK")]
    decimal_mark: Option<DecimalMark>,

    /// Whether `03/04/2026` is in April or in March [default: as the first records show]
    #[arg(long, value_enum, value_name = "ORDER")]
    date_order: Option<DayAndMonth>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DayAndMonth {
    Dmy,
    Mdy,
}

/// How one file writes its numbers and dates.
pub struct Conventions {
    marks: Marks,
    order: DateOrder,
}

/// The cells of a record, each with its input.
pub type Sample<'row> = Vec<(Option<&'row str>, &'row Variable)>;

impl Conventions {
    /// The two ways to read both numbers and dates.
    const EXTREMES: [Self; 2] = [
        Self { marks: Marks::POINT, order: DateOrder::MONTH_FIRST },
        Self { marks: Marks::COMMA, order: DateOrder::DAY_FIRST },
    ];

    /// As the options say, or else as the first records show. A record that fails however it is
    /// read has no say, and neither has one cell against several.
    pub fn new(given: &Spelling, delimiter: u8, samples: &[Sample<'_>]) -> Self {
        let mut marks = match given.decimal_mark {
            Some(DecimalMark::Point) => Marks::POINT,
            Some(DecimalMark::Comma) => Marks::COMMA,
            None => Marks::new(Some(delimiter)),
        };
        let mut order = match given.date_order {
            Some(DayAndMonth::Dmy) => DateOrder::DAY_FIRST,
            Some(DayAndMonth::Mdy) => DateOrder::MONTH_FIRST,
            None => DateOrder::default(),
        };
        // The cells that only one of the two ways can read.
        let (mut numbers, mut dates) = ([vec![], vec![]], [vec![], vec![]]);
        for sample in samples {
            let readings = Vec::from_iter(sample.iter().map(|&(cell, input)| {
                Self::EXTREMES.map(|extreme| extreme.value(cell, input).is_ok())
            }));
            if readings.contains(&[false; 2]) {
                continue;
            }
            for (&(cell, input), [first, second]) in sample.iter().zip(readings) {
                let cell = cell.unwrap_or_default();
                match input.ty.required() {
                    _ if first == second => {}
                    Type::Int | Type::Decimal => numbers[usize::from(second)].push(cell),
                    _ => dates[usize::from(second)].push(cell),
                }
            }
        }
        credible(&numbers).for_each(|cell| marks.learn(cell, false));
        credible(&dates).for_each(|cell| order.learn(cell));
        Self { marks, order }
    }

    /// `cell` is `None` where the record ends before it.
    pub fn value(&self, cell: Option<&str>, input: &Variable) -> Result<Value, Refusal> {
        let (name, is_optional) = (&input.name, matches!(input.ty, Type::Optional(_)));
        let Some(cell) = cell.or(is_optional.then_some("")) else {
            return Err(Refusal::bad_input(format!("the record ends before `{name}`")));
        };
        // `="0800"` is how a spreadsheet is made to keep a text as it is.
        let cell = cell.strip_prefix("=\"").and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell);
        let doubtful = |ambiguity: Ambiguity, option| {
            Refusal::bad_input(format!(
                "`{name}`: {}; {}, or see `{option}`",
                ambiguity.why, ambiguity.help
            ))
        };
        let settled = |number: Option<Result<Decimal, Ambiguity>>| {
            number.transpose().map_err(|ambiguity| doubtful(ambiguity, "--decimal-mark"))
        };
        let value = match (input.ty.required(), cell.trim()) {
            (_, "") if is_optional => Some(Value::Null),
            (Type::Text, _) => Some(Value::Text(cell.into())),
            (Type::Char, _) => cell.parse().ok().map(Value::Char),
            (_, word) if is_optional && word.eq_ignore_ascii_case("null") => Some(Value::Null),
            (Type::Set(_), "") => Some(Value::Set([].into())),
            (_, "") => return Err(Refusal::bad_input(format!("`{name}` is empty"))),
            (Type::Bool, digit @ ("0" | "1")) => Some(Value::Bool(digit == "1")),
            (Type::Bool, word) => boolean(word).map(Value::Bool),
            (Type::Int, word) => match word.parse() {
                Ok(number) => Some(Value::Int(number)),
                Err(_) => settled(self.marks.whole_number(word))?
                    .filter(Decimal::is_integer)
                    .and_then(|it| it.to_i64())
                    .map(Value::Int),
            },
            (Type::Decimal, word) => settled(self.decimal(word))?.map(Value::Decimal),
            (Type::Date, word) => {
                let date = Date::parse(word).map(Ok).or_else(|| self.order.date(word));
                date.transpose()
                    .map_err(|ambiguity| doubtful(ambiguity, "--date-order"))?
                    .map(Value::Date)
            }
            (ty, word) => {
                json::value_of(word, ty).or_else(|| tl_engine::parse_literal(word, ty).ok())
            }
        };
        value.ok_or_else(|| Refusal::mismatch(input, &format!("`{cell}`")))
    }

    fn decimal(&self, word: &str) -> Option<Result<Decimal, Ambiguity>> {
        // Only a point before three digits can be anything but a decimal point.
        let is_plain = word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
            && word.split_once('.').is_none_or(|(_, fraction)| {
                fraction.len() != 3 && self.marks.allows_decimal_point()
            });
        word.parse().ok().filter(|_| is_plain).map(Ok).or_else(|| self.marks.number(word))
    }
}

/// The cells of both sides, but for a single one that several contradict.
fn credible<'row>(sides: &[Vec<&'row str>; 2]) -> impl Iterator<Item = &'row str> {
    let is_outvoted = |side: usize| sides[side].len() == 1 && sides[1 - side].len() > 1;
    (0..2).filter(move |&side| !is_outvoted(side)).flat_map(|side| sides[side].iter().copied())
}
