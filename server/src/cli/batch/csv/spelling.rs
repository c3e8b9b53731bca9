//! The options that say how cells are written.

use tl_formats::import::{DateOrder, Marks};

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "CSV records")]
pub struct Spelling {
    /// The decimal mark: `1,234` is 1234 with `point`, and 1.234 with `comma` [default: as the first records show]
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

impl Spelling {
    pub fn marks(self) -> Option<Marks> {
        self.decimal_mark.map(|mark| match mark {
            DecimalMark::Point => Marks::POINT,
            DecimalMark::Comma => Marks::COMMA,
        })
    }

    pub fn date_order(self) -> Option<DateOrder> {
        self.date_order.map(|order| match order {
            DayAndMonth::Dmy => DateOrder::DAY_FIRST,
            DayAndMonth::Mdy => DateOrder::MONTH_FIRST,
        })
    }
}
