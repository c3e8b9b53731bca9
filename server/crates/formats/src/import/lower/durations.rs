//! Columns that compare a duration with constants, as tests of a number.
//!
//! TL has no durations, so `< duration("P30D")` and `>= duration("P60D")` would be two unknown
//! values that might both hold. Instead, FEEL divides the column's value by one unit, and the cells
//! become `< 30` and `>= 60` of that quotient, which are analysed exactly. They do not stand in a
//! column of their own, where a fix would write its number into the model.

use tl_feel::{Duration, Months};
use tl_program::{Type, Value};

use super::Routine;
use super::heading::shortened;
use super::paths::Source;
use super::term::Term;
use super::variable::Variable;
use crate::import::feel::{Expr, Test, Unsupported};

#[derive(Clone, Copy)]
pub(super) struct Unit {
    name: &'static str,
    /// One of it, as FEEL writes a duration.
    one: &'static str,
}

/// The first that divides all of a column's constants is taken.
const UNITS: [Unit; 5] = [
    Unit { name: "months", one: "P1M" },
    Unit { name: "days", one: "P1D" },
    Unit { name: "hours", one: "PT1H" },
    Unit { name: "minutes", one: "PT1M" },
    Unit { name: "seconds", one: "PT1S" },
];

impl Unit {
    /// The unit of a column whose cells name nothing but durations of one kind, and `null`.
    pub fn of(cells: &[&[Test]]) -> Option<Self> {
        let mut operands = cells.iter().flat_map(|tests| Test::operands(tests));
        operands.find_map(|operand| operand.text_given_to("duration"))?;
        UNITS.into_iter().find(|unit| cells.iter().all(|tests| unit.counted(tests).is_some()))
    }

    /// The tests, with each duration replaced by its number of this unit.
    pub fn counted(self, tests: &[Test]) -> Option<Vec<Test>> {
        let counted = |test: &Test| match test {
            Test::Compare(how, Expr::Constant(Value::Null)) => {
                (!how.is_order()).then(|| test.clone())
            }
            Test::Compare(how, duration) => Some(Test::Compare(*how, self.count(duration)?)),
            Test::Range(bounds) => {
                let [low, high] =
                    bounds.each_ref().map(|it| Some((self.count(&it.value)?, it.included)));
                Some(Test::range(low?, high?))
            }
            Test::Not(tests) => self.counted(tests).map(Test::Not),
            Test::Holds(_) => None,
        };
        tests.iter().map(counted).collect()
    }

    fn count(self, duration: &Expr) -> Option<Expr> {
        let length = |text| match self.is_months() {
            true => Months::parse(text).map(Months::count),
            false => Duration::parse(text).map(Duration::nanoseconds),
        };
        let (whole, one) = (length(duration.text_given_to("duration")?)?, length(self.one)?);
        let count = i64::try_from(whole / one).ok().filter(|_| whole % one == 0)?;
        Some(Expr::Constant(Value::Int(count)))
    }

    pub fn is_months(self) -> bool {
        Months::parse(self.one).is_some()
    }
}

impl Routine<'_> {
    /// The value that a column tests, as a number of this unit; `null` if it is no such duration.
    pub(super) fn measured_subject(
        &mut self,
        column: usize,
        heading: &str,
        unit: Unit,
    ) -> Result<Term, Unsupported> {
        let (kind, ty) = match unit.is_months() {
            true => ("years and months", Type::Int),
            false => ("days and time", Type::Decimal),
        };
        let text = format!("$input(?, {kind} duration) / @\"{}\"", unit.one);
        let quotient = self.evaluated(&text, &Type::Any)?;
        let name = format!("{} in {}", shortened(heading), unit.name);
        let variable = Variable { optional: true, ..Variable::new(name, self.at.clone(), &ty) };
        Ok(self.local(Source::Measure(column), variable, quotient.text))
    }
}
