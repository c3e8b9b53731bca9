//! The words that are built into the language, with what an editor says of them.

pub(crate) use tl_program::vocabulary::{Function, function, functions, overloads};
use tl_program::{
    Type,
    vocabulary::{CLASS_OPERATORS, comparison, is_known_class, limited_entry},
};

pub(crate) const TYPES: &[(&str, &str)] = &[
    ("int", "A whole number of 64 bits."),
    ("decimal", "An exact number of up to 28 digits."),
    ("bool", "`true` or `false`."),
    ("text", "A set of chars, such as `\"gold\"`."),
    ("char", "One character, such as `#A`."),
    ("date", "A day, such as `date(\"2026-01-31\")`."),
    ("time", "A time of day without a zone, such as `time(\"07:30\")`."),
    ("datetime", "A day and a time, such as `datetime(\"2026-01-31T07:30\")`."),
    ("any", "A value of whatever type, or `null`. Its type is checked where it is used."),
];

/// The forms whose words are not reserved: the word to hover on, the form, and its meaning.
pub(crate) const FORMS: &[(&str, &str, &str)] = &[
    ("starts", "text starts with prefix", "Whether the text starts so. Letter case counts."),
    ("ends", "text ends with suffix", "Whether the text ends so. Letter case counts."),
    ("contains", "text contains part", "Whether the part occurs anywhere in the text."),
    (
        "matches",
        "text matches pattern",
        "Whether the regular expression is found in the text. `^` and `$` tie it to the ends.",
    ),
    ("some", "some x in set satisfies condition", "Whether the condition holds for an element."),
    (
        "every",
        "every x in set satisfies condition",
        "Whether the condition holds for each element; true if there are none.",
    ),
    (
        "for",
        "{value for x in set if condition}",
        "The set of the values, one for each element that meets the condition.",
    ),
    (
        "require",
        "require condition",
        "A call that breaks it fails with `out-of-domain`, and no rule is needed for that.",
    ),
    (
        "expect",
        "expect condition",
        "The grids below need no rule where it is false. It is never evaluated.",
    ),
    ("fails", "test expression fails with code", "The test passes if the run ends in that error."),
    ("?", "value ?? default", "The value, or the default if that is `null`."),
];

pub(crate) const HIT_POLICIES: &[(&str, &str)] = &[
    ("unique", "Exactly one rule may hold."),
    ("first", "The first rule that holds is taken."),
    ("any", "Rules may hold together if they give the same result."),
    ("all", "Every rule that holds is run, in order."),
];

pub(crate) const STATEMENT_WORDS: &[&str] = &["goto", "return", "stop", "var", "end"];
pub(crate) const EXPRESSION_WORDS: &[&str] = &["true", "false", "null", "card", "tail", "mod"];

/// Words that mean something only in their place, so that a user's name may be the same.
pub(crate) const OPENING_WORDS: &[&str] = &["require", "expect"];
pub(crate) const INNER_WORDS: &[&str] =
    &["starts with", "ends with", "contains", "matches", "some", "every", "satisfies", "for"];

/// The papers' letters, and their ASCII names.
pub(crate) const LETTERS: &[(&str, &str)] =
    &[("ε", "epsilon"), ("λ", "lambda"), ("ξ", "xi"), ("μ", "mu"), ("χ", "chi"), ("ρ", "rho")];

/// Whether the word has a meaning of its own where it names nothing else.
pub(crate) fn is_keyword(word: &str) -> bool {
    const OTHERS: &str = "hit priority after before union intersect subset inf rule comment \
        result ascend array cat starts ends with contains matches some every satisfies for \
        require expect fails";
    [STATEMENT_WORDS, EXPRESSION_WORDS, &CLASS_OPERATORS].iter().any(|words| words.contains(&word))
        || OTHERS.split(' ').any(|other| other == word)
        || comparison(word).is_some()
        || HIT_POLICIES.iter().any(|(policy, _)| *policy == word)
        || LETTERS.iter().any(|&(letter, name)| word == letter || word == name)
}

/// Whether a cell's whole text is a limited entry.
pub(crate) fn is_cell_mark(text: &str) -> bool {
    let is_literal = matches!(text, "true" | "false");
    text.eq_ignore_ascii_case("x") || limited_entry(text).is_some() && !is_literal
}

pub(crate) fn is_type_or_class(word: &str) -> bool {
    Type::named(word).is_some() || word.eq_ignore_ascii_case("integer") || is_known_class(word)
}

#[cfg(test)]
mod tests {
    use tl_program::ir::HitPolicy;

    use super::*;

    #[test]
    fn the_words_that_are_described_are_those_of_the_language() {
        let policies: Vec<_> = HIT_POLICIES.iter().map(|(name, _)| *name).collect();
        assert_eq!(policies, HitPolicy::ALL.map(HitPolicy::name));
        for (name, _) in TYPES {
            assert_eq!(Type::named(name).unwrap().to_string(), *name);
        }
    }
}
