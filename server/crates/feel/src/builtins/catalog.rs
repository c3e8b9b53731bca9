//! Every built-in function, by its signature. `?` marks an optional parameter, and `*` one that
//! takes any number of arguments. A call takes the first signature that fits it.

use super::{Run, aggregates, contexts, conversions, lists, numbers, patterns, ranges};
use super::{strings, temporal};
use crate::number::Rounding;
use crate::{Failure, Value};

type Catalog = &'static [(&'static str, Run)];

/// DMN 1.5, section 10.3.4.
pub const STANDARD: Catalog = &[
    ("date(from)", conversions::date),
    ("date(year, month, day)", conversions::date_of_parts),
    ("date and time(from)", conversions::date_and_time),
    ("date and time(date, time)", conversions::date_and_time_of_parts),
    ("time(from)", conversions::time),
    ("time(hour, minute, second, offset?)", conversions::time_of_parts),
    ("number(from)", conversions::number),
    ("number(from, grouping separator, decimal separator)", conversions::number),
    ("string(from)", conversions::string),
    ("duration(from)", conversions::duration),
    ("years and months duration(from, to)", temporal::months_between),
    ("range(from)", conversions::range),
    ("not(negand)", |_, it| Some((!it[0].single().truth()?).into())),
    ("is(value1, value2)", |_, it| Some((it[0] == it[1]).into())),
    // Strings
    ("substring(string, start position, length?)", strings::substring),
    ("string length(string)", |_, it| Some((it[0].string()?.chars().count() as i64).into())),
    ("upper case(string)", |_, it| Some(it[0].string()?.to_uppercase().into())),
    ("lower case(string)", |_, it| Some(it[0].string()?.to_lowercase().into())),
    ("substring before(string, match)", |_, it| Some(strings::around(it)?.0.into())),
    ("substring after(string, match)", |_, it| Some(strings::around(it)?.1.into())),
    ("contains(string, match)", |_, it| strings::test(it, |text, part| text.contains(part))),
    ("starts with(string, match)", |_, it| strings::test(it, |text, part| text.starts_with(part))),
    ("ends with(string, match)", |_, it| strings::test(it, |text, part| text.ends_with(part))),
    ("string join(list, delimiter?)", strings::join),
    ("matches(input, pattern, flags?)", patterns::matches),
    ("replace(input, pattern, replacement, flags?)", patterns::replace),
    ("split(string, delimiter)", patterns::split),
    // Lists
    ("list contains(list, element)", lists::contains),
    ("list replace(list, position, newItem)", lists::replace),
    ("list replace(list, match, newItem)", lists::replace),
    ("sublist(list, start position, length?)", lists::sublist),
    ("append(list)", lists::append),
    ("append(list, item*)", lists::append),
    ("concatenate(list*)", lists::concatenate),
    ("insert before(list, position, newItem)", lists::insert_before),
    ("remove(list, position)", lists::remove),
    ("reverse(list)", |_, it| Some(it[0].items()?.iter().rev().cloned().collect())),
    ("index of(list, match)", lists::index_of),
    ("union(list*)", lists::union),
    ("distinct values(list)", |machine, it| it[0].items().and_then(|_| lists::union(machine, it))),
    ("flatten(list)", lists::flatten),
    ("sort(list, precedes?)", lists::sort),
    ("min(list*)", aggregates::min),
    ("max(list*)", aggregates::max),
    ("sum(list*)", aggregates::sum),
    ("product(list*)", aggregates::product),
    ("mean(list*)", aggregates::mean),
    ("median(list*)", aggregates::median),
    ("stddev(list*)", aggregates::stddev),
    ("mode(list*)", aggregates::mode),
    ("all(list*)", aggregates::all),
    ("any(list*)", aggregates::any),
    // Numbers
    ("decimal(n, scale)", |_, it| numbers::round(it, Rounding::HalfEven)),
    ("floor(n, scale?)", |_, it| numbers::round(it, Rounding::Floor)),
    ("ceiling(n, scale?)", |_, it| numbers::round(it, Rounding::Ceiling)),
    ("round up(n, scale?)", |_, it| numbers::round(it, Rounding::Up)),
    ("round down(n, scale?)", |_, it| numbers::round(it, Rounding::Down)),
    ("round half up(n, scale?)", |_, it| numbers::round(it, Rounding::HalfUp)),
    ("round half down(n, scale?)", |_, it| numbers::round(it, Rounding::HalfDown)),
    ("abs(n)", numbers::abs),
    ("modulo(dividend, divisor)", numbers::modulo),
    ("sqrt(number)", |machine, it| numbers::series(machine, it, crate::Number::sqrt)),
    ("log(number)", |machine, it| numbers::series(machine, it, crate::Number::ln)),
    ("exp(number)", |machine, it| numbers::series(machine, it, crate::Number::exp)),
    ("odd(number)", |_, it| Some((!numbers::is_even(&it[0])?).into())),
    ("even(number)", |_, it| Some(numbers::is_even(&it[0])?.into())),
    // Dates
    ("day of year(date)", |_, it| Some(i64::from(it[0].date()?.like().day_of_year()).into())),
    ("day of week(date)", temporal::day_of_week),
    ("month of year(date)", temporal::month_of_year),
    ("week of year(date)", temporal::week_of_year),
    ("now()", |machine, _| Some(machine.now()?.into())),
    ("today()", |machine, _| Some(machine.now()?.date.into())),
    // Contexts
    ("get entries(m)", contexts::entries),
    ("context(entries)", contexts::of_entries),
    ("context put(context, keys, value)", contexts::put),
    ("context put(context, key, value)", contexts::put_one),
    ("context merge(contexts*)", contexts::merge),
    // Ranges. The standard names an argument by its kind, so each has a signature for each kind.
    ("before(range1, range2)", ranges::before),
    ("before(point1, point2)", ranges::before),
    ("before(point, range)", ranges::before),
    ("before(range, point)", ranges::before),
    ("after(range1, range2)", ranges::after),
    ("after(point1, point2)", ranges::after),
    ("after(point, range)", ranges::after),
    ("after(range, point)", ranges::after),
    ("meets(range1, range2)", ranges::meets),
    ("met by(range1, range2)", ranges::met_by),
    ("overlaps(range1, range2)", ranges::overlaps),
    ("overlaps before(range1, range2)", ranges::overlaps_before),
    ("overlaps after(range1, range2)", ranges::overlaps_after),
    ("finishes(range1, range2)", ranges::finishes),
    ("finishes(point, range)", ranges::finishes),
    ("finished by(range1, range2)", ranges::finished_by),
    ("finished by(range, point)", ranges::finished_by),
    ("includes(range1, range2)", ranges::includes),
    ("includes(range, point)", ranges::includes),
    ("during(range1, range2)", ranges::during),
    ("during(point, range)", ranges::during),
    ("starts(range1, range2)", ranges::starts),
    ("starts(point, range)", ranges::starts),
    ("started by(range1, range2)", ranges::started_by),
    ("started by(range, point)", ranges::started_by),
    ("coincides(range1, range2)", ranges::coincides),
    ("coincides(point1, point2)", ranges::coincides),
];

/// Camunda's additions, which every dialect has.
pub const CAMUNDA: Catalog = &[
    ("date and time(date, timezone)", conversions::date_and_time_of_parts),
    ("last day of month(date)", |_, it| Some(it[0].date()?.last_of_month().into())),
    ("trim(string)", |_, it| Some(it[0].string()?.trim().into())),
    ("is blank(string)", |_, it| Some(it[0].string()?.trim().is_empty().into())),
    ("extract(string, pattern)", patterns::extract),
    ("to base64(value)", strings::to_base64),
    ("from base64(value)", strings::from_base64),
    ("to json(value)", |_, it| Some(it[0].to_json().into())),
    ("from json(value)", conversions::from_json),
    ("and(list*)", aggregates::all),
    ("or(list*)", aggregates::any),
    ("duplicate values(list)", lists::duplicates),
    ("partition(list, size)", lists::partition),
    ("get entries(context)", contexts::entries),
    ("put(context, key, value)", contexts::put),
    ("put all(contexts*)", contexts::merge),
    ("uuid()", |machine, _| machine.fail(random("uuid"))),
    ("random number()", |machine, _| machine.fail(random("random number"))),
];

/// The functions, of both origins, whose time does not grow with their arguments.
pub const CONSTANT_TIME: Catalog = &[
    ("count(list)", |_, it| Some((it[0].items()?.len() as i64).into())),
    ("get value(m, key)", contexts::get),
    ("get value(context, key)", contexts::get),
    ("get value(context, keys)", contexts::get),
    ("is defined(value)", |_, it| Some((!it[0].is_null()).into())),
    ("is empty(list)", |_, it| Some(it[0].items()?.is_empty().into())),
    ("get or else(value, default)", |_, it| Some(it[usize::from(it[0].is_null())].clone())),
    ("assert(value, condition, cause?)", assert),
];

/// The calls for which the standard asks for `null`, and Camunda has an answer.
pub const CAMUNDA_ONLY: Catalog = &[
    ("abs(number)", numbers::abs),
    ("number(from, grouping separator)", conversions::number),
    ("string join(list, delimiter, prefix, suffix)", strings::join),
];

fn random(name: &str) -> Failure {
    Failure::Unsupported(format!("`{name}()` is random, and a run must repeat: make it an input"))
}

fn assert(machine: &mut crate::Machine, arguments: &[Value]) -> Option<Value> {
    if arguments[1].truth() == Some(true) {
        return Some(arguments[0].clone());
    }
    let cause = arguments.get(2).and_then(Value::string);
    machine
        .fail(Failure::Assertion(cause.unwrap_or("the condition of `assert` is not true").into()))
}
