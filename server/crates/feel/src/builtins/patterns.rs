//! Regular expressions. FEEL's are those of XPath, and are rewritten for `fancy-regex`.

use std::cell::RefCell;
use std::rc::Rc;

use fancy_regex::{CompileError, Error, Regex, RegexBuilder};
use rustc_hash::FxHashMap;

use super::optional_string;
use crate::{Failure, Machine, Value};

const MAX_BACKTRACKS: usize = 100_000;

/// The sizes that a compiled pattern is allowed in turn, each with the steps that the attempt
/// costs. The engine does not tell how large a pattern became, but only whether it fits.
const SIZES: [(usize, usize); 2] = [(128 << 10, 5_000), (4 << 20, 200_000)];

/// What the sizes allowed to a thread's cached patterns may add up to.
const CACHE_BYTES: usize = 64 << 20;

const STEPS_TO_SEARCH: usize = 8;
/// The engine does not tell how often it backtracked either.
const STEPS_TO_BACKTRACK: usize = 1_000;

struct Pattern {
    regex: Regex,
    /// What one search costs, apart from reading the text.
    steps: usize,
}

/// A pattern's flags, and the pattern unless it is not valid.
type Compiled = (Box<str>, Option<Rc<Pattern>>);

#[derive(Default)]
struct Cache {
    patterns: FxHashMap<Box<str>, Compiled>,
    bytes: usize,
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

/// The pattern in the second argument. Also pays for running it over the first.
fn compile(machine: &mut Machine, arguments: &[Value], flags: &str) -> Option<Rc<Pattern>> {
    let (text, source) = (arguments[0].string()?, arguments[1].string()?);
    machine.read(text.len().saturating_mul(source.len()))?;
    let cached = CACHE.with_borrow(|cache| {
        let found = cache.patterns.get(source).filter(|(known, _)| **known == *flags);
        found.map(|(_, pattern)| pattern.clone())
    });
    if let Some(pattern) = cached {
        return pattern;
    }
    let (regex, bytes) = build(machine, source, flags)?;
    let steps = if may_backtrack(source) { STEPS_TO_BACKTRACK } else { STEPS_TO_SEARCH };
    let pattern = regex.map(|regex| Rc::new(Pattern { regex, steps }));
    CACHE.with_borrow_mut(|cache| {
        if cache.bytes >= CACHE_BYTES {
            *cache = Cache::default();
        }
        cache.bytes += bytes + source.len();
        cache.patterns.insert(source.into(), (flags.into(), pattern.clone()));
    });
    pattern
}

/// The regular expression, if it is valid, and the least of the sizes that it fits.
fn build(machine: &mut Machine, source: &str, flags: &str) -> Option<(Option<Regex>, usize)> {
    for (bytes, steps) in SIZES {
        machine.spend(steps + 16 * source.len())?;
        let Some(translated) = translate(source, flags) else { return Some((None, bytes)) };
        let mut builder = RegexBuilder::new(&translated);
        match builder.backtrack_limit(MAX_BACKTRACKS).delegate_size_limit(bytes).build() {
            Err(Error::CompileError(error))
                if let CompileError::InnerError(inner) = &*error
                    && inner.size_limit().is_some() => {}
            built => return Some((built.ok(), bytes)),
        }
    }
    machine.fail(Failure::Pattern)
}

/// Whether it looks around, or refers back to a group. Any other pattern runs in linear time.
fn may_backtrack(source: &str) -> bool {
    source.as_bytes().windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9' | b'k']))
        || ["(?=", "(?!", "(?<=", "(?<!", "(?>"].iter().any(|start| source.contains(start))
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

impl Pattern {
    /// Pays for one search, which may have given up.
    fn searched<T>(&self, machine: &mut Machine, result: Result<T, Error>) -> Option<T> {
        machine.spend(self.steps)?;
        result.ok().or_else(|| machine.fail(Failure::Pattern))
    }
}

pub fn matches(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let pattern = compile(machine, arguments, optional_string(arguments, 2)?)?;
    pattern.searched(machine, pattern.regex.is_match(arguments[0].string()?)).map(Value::from)
}

pub fn replace(machine: &mut Machine, arguments: &[Value]) -> Option<Value> {
    let (text, replacement) = (arguments[0].string()?, arguments[2].string()?);
    let pattern = compile(machine, arguments, optional_string(arguments, 3)?)?;
    let (mut result, mut end) = (String::new(), 0);
    for captures in pattern.regex.captures_iter(text) {
        let captures = pattern.searched(machine, captures)?;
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
    let (text, pattern) = (arguments[0].string()?, compile(machine, arguments, "")?);
    let (mut parts, mut end) = (Vec::new(), 0);
    for found in pattern.regex.find_iter(text) {
        let found = pattern.searched(machine, found)?;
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
    let (text, pattern) = (arguments[0].string()?, compile(machine, arguments, "")?);
    let part = |found| {
        let found: fancy_regex::Match = pattern.searched(machine, found)?;
        new_string(machine, found.as_str())
    };
    pattern.regex.find_iter(text).map(part).collect()
}

fn new_string(machine: &mut Machine, text: &str) -> Option<Value> {
    machine.allocate(size_of::<Value>() + text.len()).map(|()| text.into())
}
