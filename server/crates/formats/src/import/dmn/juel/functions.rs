//! The methods of Java's strings and lists, and Flowable's functions, that FEEL has too.

use tl_feel::syntax::{quote_name, quote_string};

use super::Feel;

/// What may stand before the colon in a function's name.
pub(super) const NAMESPACES: [&str; 2] = ["date", "collection"];

pub(super) fn method(value: &str, name: &str, arguments: &[Feel]) -> String {
    let of_value = |function: &str| format!("{function}({value})");
    match (name, arguments) {
        ("startsWith", [part]) => format!("starts with({value}, {})", part.text),
        ("endsWith", [part]) => format!("ends with({value}, {})", part.text),
        ("contains", [part]) => format!("contains({value}, {})", part.text),
        ("equals", [other]) => format!("({value} = {})", other.text),
        ("equalsIgnoreCase", [other]) => {
            format!("(lower case({value}) = lower case({}))", other.text)
        }
        ("toLowerCase", []) => of_value("lower case"),
        ("toUpperCase", []) => of_value("upper case"),
        ("trim", []) => of_value("trim"),
        ("length", []) => of_value("string length"),
        ("size", []) => of_value("count"),
        // No function of FEEL may be taken for the method.
        _ => plain_call(&format!("{value}.{name}"), arguments),
    }
}

pub(super) fn call(name: &str, arguments: &[Feel], scalar: Option<&str>) -> String {
    let known = match (name, arguments) {
        ("date:now" | "fn_now", []) => Some("today()".to_owned()),
        ("date:toDate" | "fn_date", [day]) => Some(format!("date({})", day.text)),
        ("date:addDate" | "fn_addDate", [day, counts @ ..]) => moved(day, '+', counts),
        ("date:subtractDate" | "fn_subtractDate", [day, counts @ ..]) => moved(day, '-', counts),
        (_, [list, wanted]) if let Some(test) = name.strip_prefix("collection:") => {
            membership(test, list, wanted, scalar)
        }
        _ => None,
    };
    known.unwrap_or_else(|| plain_call(name, arguments))
}

fn plain_call(name: &str, arguments: &[Feel]) -> String {
    let arguments: Vec<_> = arguments.iter().map(|argument| argument.text.as_str()).collect();
    format!("{}({})", quote_name(name), arguments.join(", "))
}

/// A date moved by constant numbers of years, months and days, in that order.
fn moved(day: &Feel, sign: char, counts: &[Feel]) -> Option<String> {
    let counts: &[Feel; 3] = counts.try_into().ok()?;
    let mut text =
        if day.string.is_some() { format!("date({})", day.text) } else { day.text.clone() };
    for (count, unit) in counts.iter().zip(['Y', 'M', 'D']) {
        let count: u32 = count.text.parse().ok()?;
        if count > 0 {
            text = format!("({text} {sign} duration(\"P{count}{unit}\"))");
        }
    }
    Some(text)
}

/// Whether all or some of the `wanted` values are in the `list`, or the opposite.
fn membership(test: &str, list: &Feel, wanted: &Feel, scalar: Option<&str>) -> Option<String> {
    let (quantifier, is_negated) = match test {
        "allOf" | "contains" => ("every", false),
        "notAllOf" | "notContainsAny" => ("every", true),
        "anyOf" | "containsAny" => ("some", false),
        "noneOf" | "notContains" => ("some", true),
        _ => return None,
    };
    let as_list = |it: &Feel| items(it).map_or_else(|| it.text.clone(), |it| format!("[{it}]"));
    let holds = match items(list) {
        Some(items) if scalar == Some(&wanted.text) => format!("({} in ({items}))", wanted.text),
        _ => format!(
            "({quantifier} `#item` in {} satisfies list contains({}, `#item`))",
            as_list(wanted),
            as_list(list)
        ),
    };
    Some(if is_negated { format!("({holds} = false)") } else { holds })
}

/// The items of a list that is written as a string, such as `'"a", "b"'` or `'1, 2'`.
fn items(list: &Feel) -> Option<String> {
    let item = |item: &str| match item.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
        Some(text) => quote_string(text),
        None if item.parse::<rust_decimal::Decimal>().is_ok() => item.to_owned(),
        None => quote_string(item),
    };
    let items: Vec<_> = list.string.as_ref()?.split(',').map(str::trim).map(item).collect();
    Some(items.join(", "))
}
