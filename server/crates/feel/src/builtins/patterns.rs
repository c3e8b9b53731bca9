//! Regular expressions. FEEL's are those of XPath, and are rewritten for `fancy-regex`.

use std::cell::RefCell;
use std::rc::Rc;

use fancy_regex::{CompileError, Error, Regex, RegexBuilder};
use rustc_hash::FxHashMap;

use super::optional_string;
use crate::{Failure, Machine, Value};

const CACHED_PATTERNS: usize = 256;
const MAX_BACKTRACKS: usize = 100_000;
const MAX_COMPILED_BYTES: usize = 4 << 20;
const STEPS_TO_COMPILE: usize = 5_000;

/// A compiled pattern, and its flags. `None` stands for one that is not valid.
type Compiled = (Box<str>, Option<Rc<Regex>>);

thread_local! {
    static CACHE: RefCell<FxHashMap<Box<str>, Compiled>> = RefCell::default();
}

/// The pattern in the second argument. Also pays for running it over the first.
fn compile(machine: &mut Machine, arguments: &[Value], flags: &str) -> Option<Rc<Regex>> {
    let (text, pattern) = (arguments[0].string()?, arguments[1].string()?);
    machine.read(text.len().saturating_mul(pattern.len()))?;
    let cached = CACHE.with_borrow(|cache| {
        cache.get(pattern).filter(|(known, _)| **known == *flags).map(|(_, regex)| regex.clone())
    });
    if let Some(regex) = cached {
        return regex;
    }
    machine.spend(STEPS_TO_COMPILE + 16 * pattern.len())?;
    let built = translate(pattern, flags).map(|translated| {
        let mut builder = RegexBuilder::new(&translated);
        builder.backtrack_limit(MAX_BACKTRACKS).delegate_size_limit(MAX_COMPILED_BYTES).build()
    });
    if let Some(Err(Error::CompileError(error))) = &built
        && matches!(&**error, CompileError::InnerError(inner) if inner.size_limit().is_some())
    {
        return machine.fail(Failure::Pattern);
    }
    let regex = built.and_then(Result::ok).map(Rc::new);
    CACHE.with_borrow_mut(|cache| {
        if cache.len() >= CACHED_PATTERNS {
            cache.clear();
        }
        cache.insert(pattern.into(), (flags.into(), regex.clone()));
    });
    regex
}

/// `None` if the flags or the pattern break a rule of XPath that `fancy-regex` does not have.
fn translate(pattern: &str, flags: &str) -> Option<String> {
    if !flags.chars().all(|flag| "smixq".contains(flag)) {
        return None;
    }
    let modes = ['i', 'm', 's'].into_iter().filter(|&flag| flags.contains(flag));
    let mut result: String = modes.flat_map(|flag| ['(', '?', flag, ')']).collect();
    if flags.contains('q') {
        return Some(result + &fancy_regex::escape(pattern));
    }
    let mut classes = 0_usize;
    let mut letters = pattern.chars();
    loop {
        // With the flag `x`, spaces outside a class do not count, even inside an escape.
        let skips = flags.contains('x') && classes == 0;
        let mut next = || letters.find(|letter| !(skips && " \t\n\r".contains(*letter)));
        let Some(letter) = next() else { return Some(result) };
        match letter {
            '\\' => match next()? {
                '0'..='9' if classes > 0 => return None,
                kind @ ('p' | 'P') => {
                    let name: String =
                        std::iter::from_fn(next).take_while(|&it| it != '}').collect();
                    result += &category(name.strip_prefix('{')?, kind == 'P')?;
                }
                'i' => result += r"[\p{L}_:]",
                'I' => result += r"[^\p{L}_:]",
                'c' => result += r"[\p{L}\p{N}\p{M}_:.\-]",
                'C' => result += r"[^\p{L}\p{N}\p{M}_:.\-]",
                // Drools and Camunda run on Java, where these classes are ASCII.
                'd' => result += "[0-9]",
                'D' => result += "[^0-9]",
                'w' => result += "[0-9A-Za-z_]",
                'W' => result += "[^0-9A-Za-z_]",
                's' => result += r"[ \t-\r]",
                'S' => result += r"[^ \t-\r]",
                literal @ ('<' | '>') => result.push(literal),
                escaped => result.extend(['\\', escaped]),
            },
            '.' if classes == 0 && !flags.contains('s') => result += r"[^\n\r]",
            '-' if classes > 0 && letters.as_str().starts_with('[') => result += "--",
            _ => {
                classes = match letter {
                    '[' => classes + 1,
                    ']' => classes.saturating_sub(1),
                    _ => classes,
                };
                result.push(letter);
            }
        }
    }
}

/// `\p{name}`. Of Unicode's blocks, which `fancy-regex` lacks, the common ones are listed here.
fn category(name: &str, negated: bool) -> Option<String> {
    let class = match name {
        _ if name.contains(' ') => return None,
        "IsBasicLatin" => r"\x00-\x7F",
        "IsLatin-1Supplement" => r"\x80-\xFF",
        "IsLatinExtended-A" => r"\x{100}-\x{17F}",
        "IsLatinExtended-B" => r"\x{180}-\x{24F}",
        "IsGeneralPunctuation" => r"\x{2000}-\x{206F}",
        "IsCurrencySymbols" => r"\x{20A0}-\x{20CF}",
        "IsCJKUnifiedIdeographs" => r"\x{4E00}-\x{9FFF}",
        _ => &format!(r"\p{{{}}}", name.strip_prefix("Is").unwrap_or(name)),
    };
    Some(format!("[{}{class}]", if negated { "^" } else { "" }))
}

/// Pays for one search, which may have given up.
fn searched<T>(machine: &mut Machine, result: Result<T, Error>) -> Option<T> {
    machine.spend(8)?;
    result.ok().or_else(|| machine.fail(Failure::Pattern))
}

pub fn matches(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let regex = compile(machine, arguments, optional_string(arguments, 2)?)?;
    searched(machine, regex.is_match(arguments[0].string()?)).map(Value::from)
}

pub fn replace(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let (text, replacement) = (arguments[0].string()?, arguments[2].string()?);
    let regex = compile(machine, arguments, optional_string(arguments, 3)?)?;
    let (mut result, mut end) = (String::new(), 0);
    for captures in regex.captures_iter(text) {
        let captures = searched(machine, captures)?;
        let whole = captures.get(0)?;
        result += text.get(end..whole.start())?;
        end = whole.end();
        machine.read(replacement.len())?;
        let mut letters = replacement.chars().peekable();
        while let Some(letter) = letters.next() {
            match letter {
                '\\' => result.push(letters.next()?),
                '$' => {
                    let mut group = letters.next()?.to_digit(10)? as usize;
                    // `$12` is the first group and a 2, unless there are twelve groups.
                    while let Some(digit) = letters.peek().and_then(|next| next.to_digit(10))
                        && let longer = group * 10 + digit as usize
                        && longer < captures.len()
                    {
                        (group, _) = (longer, letters.next());
                    }
                    result += captures.get(group).map_or("", |found| found.as_str());
                }
                _ => result.push(letter),
            }
            machine.reserve(result.len())?;
        }
    }
    Some((result + &text[end..]).into())
}

pub fn split(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let (text, regex) = (arguments[0].string()?, compile(machine, arguments, "")?);
    let (mut parts, mut end) = (Vec::new(), 0);
    for found in regex.find_iter(text) {
        let found = searched(machine, found)?;
        // An empty match at the start makes no empty part.
        if found.end() > 0 {
            parts.push(new_string(machine, text.get(end..found.start())?)?);
        }
        end = found.end();
    }
    parts.push(new_string(machine, &text[end..])?);
    Some(parts.into())
}

pub fn extract(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let (text, regex) = (arguments[0].string()?, compile(machine, arguments, "")?);
    let part = |found| {
        let found: fancy_regex::Match = searched(machine, found)?;
        new_string(machine, found.as_str())
    };
    regex.find_iter(text).map(part).collect()
}

fn new_string(machine: &mut Machine, text: &str) -> Option<Value> {
    machine.allocate(size_of::<Value>() + text.len()).map(|()| text.into())
}
