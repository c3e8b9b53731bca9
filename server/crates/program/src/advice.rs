//! How TL spells what people bring from other languages.

use crate::{Type, ir::Builtin};

/// For `x.length` or `d.year`, where `x` is a `ty` and has no such field.
pub(crate) fn for_part(name: &str, ty: &Type) -> Option<String> {
    match Builtin::named(name).next() {
        Some(builtin) if *ty != Type::Any => Some(format!(
            "`{name}` is a function: write `{name}({})`",
            builtin.function().parameters.join(", ")
        )),
        _ => for_function(name).map(str::to_owned),
    }
}

/// For a call of a name that nothing defines. Case and underscores do not matter.
pub(crate) fn for_function(name: &str) -> Option<&'static str> {
    Some(match &*name.to_ascii_lowercase().replace('_', "") {
        "len" | "length" | "size" | "count" | "strlen" => {
            "write `card x` for the length of a set or a text"
        }
        "today" | "now" | "currentdate" => {
            "TL has no clock: make the day an input, such as `today: date`"
        }
        "str" | "string" | "tostring" => "write `text(x)`",
        "float" | "number" | "double" | "parsefloat" => "write `decimal(x)`",
        "int" | "trunc" | "parseint" => {
            "write `floor(x)` or `ceil(x)`; for a text, `floor(decimal(t))`"
        }
        "startswith" => "write `t starts with \"A\"`",
        "endswith" => "write `t ends with \"Z\"`",
        "contains" | "includes" => "write `t contains \"A\"` for a text, and `x in S` for a set",
        "matches" | "match" | "regex" => "write `t matches \"^[A-Z]+$\"`",
        "toupper" | "touppercase" | "uppercase" => "write `upper(t)`",
        "tolower" | "tolowercase" | "lowercase" => "write `lower(t)`",
        "strip" => "write `trim(t)`",
        "substr" | "mid" | "left" | "slice" => {
            "write `substring(t, start, length)`, which counts from 1"
        }
        "concat" | "concatenate" => "join texts with `+`, and sets with `union`",
        "sorted" => "write `sort(S)`",
        "avg" | "average" | "mean" => "write `decimal(sum(S)) / card S`",
        "any" | "some" | "exists" => "write `some x in S satisfies …`",
        "all" | "every" => "write `every x in S satisfies …`",
        "map" | "filter" => "write `{f(x) for x in S if …}`",
        "coalesce" | "ifnull" | "nvl" => "write `x ?? default`",
        "isnull" | "isblank" => "write `x = null`",
        "isempty" => "write `card x = 0`",
        "pow" | "power" => "write `x ^ y`",
        "sqrt" => "write `x ^ 0.5`",
        "ceiling" | "roundup" => "write `ceil(x)`, or `ceil(x, places)`",
        "rounddown" => "write `floor(x)`, or `floor(x, places)`",
        "age" | "datedif" | "datediff" => {
            "write `years_between(from, to)` or `months_between(from, to)`; `to - from` counts days"
        }
        "adddays" => "write `d + 7` for a week later",
        "addyears" => "write `add_months(d, 12)` for a year later",
        "dayofweek" => "write `weekday(d)`; Monday is 1",
        "range" => "write `1..n`, as in `{i * i for i in 1..n}`",
        "print" | "println" => "write `write(x)`",
        "assert" => "write `require condition` at the top of a table, or a `test` line below it",
        _ => return None,
    })
}
