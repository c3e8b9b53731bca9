//! The constraints and setters in the code of a rule. All other Java is kept as its text.

use crate::import::sheet::cell::{boolean, unquoted};
use crate::import::sheet::date::DateOrder;
use crate::import::sheet::number::Marks;
use crate::naming::tidy_name;

/// How deep brackets may nest in a constraint that is understood.
const DEEPEST: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Condition {
    /// The field passes one of the tests, each an operator and a constant as a cell spells them.
    Field {
        fact: String,
        field: String,
        tests: Vec<(&'static str, String)>,
        is_negated: bool,
    },
    Unknown(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Effect {
    /// `field` starts with its object, as `r.fare` does. `value` is a constant as a cell spells it,
    /// or else Java.
    Set {
        field: String,
        value: Result<String, String>,
    },
    Other(String),
}

const OPERATORS: &[(&str, &str, &str)] = &[
    // As Java writes it, as a cell does, and with its sides changed.
    ("==", "", ""),
    ("!=", "!= ", "!= "),
    ("<=", "<= ", ">= "),
    (">=", ">= ", "<= "),
    ("<", "< ", "> "),
    (">", "> ", "< "),
    ("=", "", ""),
];

impl Condition {
    /// A test of something that is no fact's field.
    pub fn on(field: &str, operator: &str, value: &str) -> Self {
        let spelled = OPERATORS.iter().find(|it| it.0 == operator).map_or("", |it| it.1);
        let value =
            if spelled.is_empty() { quoted(value.trim_matches('"')) } else { value.to_owned() };
        Self::Field {
            fact: String::new(),
            field: field.into(),
            tests: vec![(spelled, value)],
            is_negated: false,
        }
    }
}

pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace(['“', '”'], "'").replace("\\\"", "\"").replace('"', "\\\""))
}

/// What must all hold for `code`, which constrains the fact `object` or is a pattern itself.
pub(super) fn conditions(object: &str, code: &str) -> Vec<Condition> {
    let (object, code) = pattern(code).unwrap_or((object, code));
    let head = object.trim_end_matches(['(', ')', ' ']);
    let is_eval = head.ends_with("eval");
    let (binding, kind) = head.rsplit_once(':').unwrap_or(("", head));
    let binding = binding.rsplit(' ').find(|word| !word.is_empty()).unwrap_or_default();
    let fact = if binding.is_empty() { kind.trim() } else { binding.trim_start_matches('$') };
    let unknown = |code: &str| {
        let is_bare = object.is_empty() || is_eval;
        Condition::Unknown(tidy_name(&if is_bare {
            code.to_owned()
        } else {
            format!("{}({code})", kind.trim())
        }))
    };
    // `not Order(…)` and `exists Order(…)` are about all orders, and no one order's fields.
    if ["not", "exists", "forall"].contains(&object.split([' ', '(']).next().unwrap_or_default()) {
        return vec![Condition::Unknown(tidy_name(&format!("{object}({code})")))];
    }
    let mut field = None;
    let mut parts = Vec::new();
    conjuncts(code, DEEPEST, &mut parts);
    let read = parts.into_iter().filter(|part| !is_binding(part)).map(|part| {
        let Some((name, tests, is_negated)) = alternatives(part, field.as_deref()) else {
            return unknown(part);
        };
        field = Some(name.clone());
        let name = if name == "this" { kind.trim().to_owned() } else { name };
        Condition::Field {
            fact: if is_eval { "" } else { fact }.into(),
            field: name,
            tests,
            is_negated,
        }
    });
    read.collect()
}

/// `$p : Person(age > 5)` as its head and its constraints.
fn pattern(code: &str) -> Option<(&str, &str)> {
    let open = code.find('(')?;
    let (head, inner) = (code[..open].trim(), enclosed(&code[open..])?);
    let kind = head.rsplit([':', ' ']).next()?;
    let is_kind = is_path(kind)
        && (kind == "eval" || !kind.starts_with(char::is_lowercase) && !kind.contains(['.', '$']));
    is_kind.then_some((head, inner))
}

fn conjuncts<'code>(code: &'code str, depth: usize, parts: &mut Vec<&'code str>) {
    for part in split(code, ",") {
        // `&&` binds tighter than `||`.
        let pieces = if split(part, "||").len() > 1 { vec![part] } else { split(part, "&&") };
        for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
            match enclosed(piece).filter(|_| depth > 0) {
                Some(inner) => conjuncts(inner, depth - 1, parts),
                None => parts.push(piece),
            }
        }
    }
}

/// `$age : age` only names a field.
fn is_binding(part: &str) -> bool {
    part.split_once(':').is_some_and(|(name, field)| is_path(name.trim()) && is_path(field.trim()))
}

type Tests = (String, Vec<(&'static str, String)>, bool);

/// Tests of one field, apart by `||`. In `age > 5 && < 9`, the second is about the field `before`.
fn alternatives(code: &str, before: Option<&str>) -> Option<Tests> {
    let mut parts = split(code, "||").into_iter().map(|part| enclosed(part).unwrap_or(part));
    let (field, mut tests, is_negated) = test(parts.next()?, before)?;
    for part in parts {
        let (_, more, _) =
            test(part, Some(&field)).filter(|it| it.0 == field && !it.2 && !is_negated)?;
        tests.extend(more);
    }
    // A cell would read `>= 5, < 9` and `!= 1, 2` as tests that hold together.
    let is_plain = tests.len() == 1
        || tests.iter().all(|(operator, _)| operator.is_empty())
        || is_outside(&tests);
    is_plain.then_some((field, tests, is_negated))
}

/// `< 5 || > 9`.
fn is_outside(tests: &[(&str, String)]) -> bool {
    let number = |text: &str| Marks::POINT.number(text)?.ok();
    let [(first, low), (second, high)] = tests else { return false };
    first.starts_with('<')
        && second.starts_with('>')
        && number(low).zip(number(high)).is_some_and(|(low, high)| low <= high)
}

fn test(code: &str, before: Option<&str>) -> Option<Tests> {
    let code = code
        .split_once(':')
        .filter(|(name, _)| is_path(name.trim()))
        .map_or(code, |(_, rest)| rest.trim());
    let single = |field, operator, value| Some((field, vec![(operator, value)], false));
    for (word, is_negated) in [(" not in", true), (" in", false)] {
        if let [left, right] = split(code, word)[..]
            && let Some(list) = enclosed(right)
        {
            let values = split(list, ",").into_iter().map(|item| Some(("", constant(item, true)?)));
            return Some((field(left)?, values.collect::<Option<_>>()?, is_negated));
        }
    }
    for &(java, spelled, mirrored) in OPERATORS {
        if let [left, right] = split(code, java)[..] {
            let subject = if left.is_empty() { before.map(str::to_owned) } else { field(left) };
            return match subject.zip(constant(right, true)) {
                Some((field, value)) => single(field, spelled, value),
                None => single(field(right)?, mirrored, constant(left, true)?),
            };
        }
    }
    let (positive, is_negated) =
        code.strip_prefix('!').map_or((code, false), |rest| (rest.trim(), true));
    if let Some((subject, argument)) = positive.rsplit_once(".equals") {
        return single(
            field(subject)?,
            if is_negated { "!= " } else { "" },
            enclosed(argument.trim()).and_then(|it| constant(it, true).or_else(|| word(it)))?,
        );
    }
    single(field(positive)?, "", (!is_negated).to_string())
}

/// A bare word after `equals` names a constant, unless it is a variable such as `$other`.
fn word(code: &str) -> Option<String> {
    (is_path(code) && !code.contains(['$', '.'])).then(|| quoted(code))
}

/// The name of what `age`, `$r.getAge()` or `address.city` reads.
fn field(code: &str) -> Option<String> {
    let code = code.replace(" (", "(");
    let mut steps: Vec<_> = split(&code, ".");
    let is_step = |step: &&str| {
        let name = step
            .strip_suffix("()")
            .or(step.split_once("[\"").filter(|_| step.ends_with("\"]")).map(|it| it.0));
        is_path(name.unwrap_or(step))
    };
    if !steps.iter().all(is_step)
        || constant(&code, false).is_some() && steps.len() > 1
        || boolean(&code).is_some() && code.len() > 3
    {
        return None;
    }
    if steps.len() > 1
        && (steps[0].starts_with('$')
            || steps[0] == "this"
            || steps[1].ends_with("()") && steps[1].starts_with("get"))
    {
        steps.remove(0);
    }
    let name = |step: &str| {
        step.strip_suffix("()")
            .and_then(|call| property(call, "get").or(property(call, "is")))
            .unwrap_or_else(|| step.to_owned())
    };
    Some(steps.into_iter().map(name).collect::<Vec<_>>().join("."))
}

/// `age`, for `getAge`.
fn property(method: &str, prefix: &str) -> Option<String> {
    let mut chars = method.strip_prefix(prefix)?.chars();
    let first = chars.next().filter(|first| !first.is_lowercase())?;
    Some(first.to_lowercase().chain(chars).collect())
}

fn is_path(code: &str) -> bool {
    code.starts_with(|c: char| !c.is_numeric() && c != '.')
        && code.chars().all(|c| c.is_alphanumeric() || "_$.".contains(c))
}

/// A literal or a constant such as `Status.GOLD`, as a cell spells it. In a constraint, Drools
/// converts `"42"` to the type of the field, which `is_converted` tells.
fn constant(code: &str, is_converted: bool) -> Option<String> {
    let is_number = |text: &str| {
        text.bytes().all(|b| b.is_ascii_digit() || b"-.eE".contains(&b))
            && Marks::POINT.number(text).is_some()
    };
    let single =
        code.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).map(str::to_owned);
    if let Some(text) = single.or_else(|| unquoted(code).filter(|_| code.starts_with('"'))) {
        let is_date =
            || text.contains(char::is_alphabetic) && DateOrder::default().date(&text).is_some();
        let is_plain =
            is_converted && (is_number(&text) || matches!(&*text, "true" | "false") || is_date());
        return Some(if is_plain { text } else { quoted(&text) });
    }
    if let Some(amount) = ["new BigDecimal", "BigDecimal.valueOf"]
        .iter()
        .find_map(|it| enclosed(code.strip_prefix(it)?))
    {
        return Some(amount.trim_matches('"').to_owned()).filter(|it| is_number(it));
    }
    let number = code.trim_end_matches(['L', 'l', 'd', 'D', 'f', 'F', 'B']);
    let last = code.rsplit('.').next()?;
    let is_enum =
        is_path(code) && last.contains(char::is_uppercase) && !last.contains(char::is_lowercase);
    match code {
        "true" | "false" | "null" => Some(code.to_owned()),
        _ if !number.is_empty() && is_number(number) => Some(number.to_owned()),
        _ => is_enum.then(|| quoted(code)),
    }
}

/// What the statements of `code` do. A snippet under an `object` is a call on it.
pub(super) fn effects(object: &str, code: &str) -> Vec<Effect> {
    let code = if object.is_empty() { code.to_owned() } else { format!("{object}.{code}") };
    let mut effects = Vec::new();
    for statement in split(&code, ";").into_iter().filter(|it| !it.is_empty()) {
        let modified = statement.strip_prefix("modify").and_then(|rest| rest.split_once('{'));
        match modified
            .and_then(|(target, calls)| Some((enclosed(target.trim())?, calls.rsplit_once('}')?)))
        {
            Some((target, (calls, rest))) => {
                let calls = split(calls, ",").into_iter().flat_map(|call| split(call, ";"));
                let calls =
                    calls.filter(|call| !call.is_empty()).map(|call| format!("{target}.{call}"));
                effects.extend(
                    calls
                        .chain(Some(rest.trim().to_owned()).filter(|it| !it.is_empty()))
                        .map(|call| effect(&call)),
                );
            }
            // It only tells the engine of the change.
            None if statement
                .strip_prefix("update")
                .is_some_and(|rest| enclosed(rest.trim()).is_some()) => {}
            None => effects.push(effect(statement)),
        }
    }
    effects
}

fn effect(statement: &str) -> Effect {
    let called = statement.find('(').and_then(|open| {
        let path = Some(statement[..open].trim()).filter(|it| is_path(it))?;
        let (object, method) = path.split_at(path.rfind('.').map_or(0, |dot| dot + 1));
        let argument = enclosed(&statement[open..])
            .filter(|it| !it.is_empty() && split(it, ",").len() == 1)?;
        Some((format!("{object}{}", property(method, "set")?), argument))
    });
    let assigned = || match split(statement, "=")[..] {
        [target, value] if is_path(target) => Some((target.to_owned(), value)),
        _ => None,
    };
    // `setTotal(getTotal() + 5)` adds to what other rules did, and is in conflict with none.
    let reads = |field: &str, value: &str| {
        constant(value, false).is_none()
            && value.to_lowercase().contains(&last_step(field).to_lowercase())
    };
    match called.or_else(assigned).filter(|(field, value)| !reads(field, value)) {
        Some((field, value)) => Effect::Set {
            field: field.trim_start_matches('$').into(),
            value: constant(value, false).ok_or_else(|| tidy_name(value)),
        },
        None => Effect::Other(tidy_name(statement)),
    }
}

pub(super) fn last_step(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

/// What stands within the round brackets that are around all of `code`.
fn enclosed(code: &str) -> Option<&str> {
    let inner = code.strip_prefix('(')?.strip_suffix(')')?;
    outside(inner).all(|(_, depth)| depth >= 0).then_some(inner.trim())
}

/// The trimmed parts between those marks that stand outside quotes and brackets.
fn split<'code>(code: &'code str, mark: &str) -> Vec<&'code str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (at, _) in outside(code).filter(|&(at, depth)| depth == 0 && code[at..].starts_with(mark)) {
        if at >= start {
            parts.push(code[start..at].trim());
            start = at + mark.len();
        }
    }
    parts.push(code[start..].trim());
    parts
}

/// Each offset outside quotes, with how many brackets are open after its character.
fn outside(code: &str) -> impl Iterator<Item = (usize, i32)> {
    let (mut depth, mut is_quoted) = (0, false);
    code.char_indices().filter_map(move |(at, c)| {
        is_quoted ^= c == '"' && !code[..at].ends_with('\\');
        if !is_quoted {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        }
        (!is_quoted).then_some((at, depth))
    })
}
