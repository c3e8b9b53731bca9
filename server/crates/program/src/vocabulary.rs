//! The words that are built into the language, for lowering and the editor alike.

use tl_syntax::Symbol;

use crate::ir::Builtin;
pub use crate::lower::{CLASS_OPERATORS, is_known_class};

pub struct Function {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub meaning: &'static str,
}

macro_rules! functions {
    ($($name:literal ($($parameter:literal),*) $meaning:literal,)*) => {
        &[$(Function { name: $name, parameters: &[$($parameter),*], meaning: $meaning },)*]
    };
}

const SPECIAL: &[Function] = functions! {
    "feel"("code", "name, …") "The value of a FEEL expression that reads these names, as an `any`.",
    "try"("call") "The value of a call, or `null` if the table has no answer for these inputs.",
};

pub(crate) const TRANSFERS: &[Function] = functions! {
    "read"("variable, …") "Reads one literal from standard input for each variable.",
    "write"("value, …") "Writes the values on one line.",
};

pub(crate) const KERNEL: &[Function] = functions! {
    "MOVE"("value", "variable") "Assigns the value to the variable.",
    "JUMP"("label") "Goes to the label.",
    "JUMPTRUE"("condition", "label") "Goes to the label if the condition holds.",
    "RESULT"("value") "Sets the phrase's value.",
    "MEMBER"("x", "class") "Whether `x`, as written, is in the class.",
    "SETATR"("variable", "class") "Puts the variable in the class.",
};

/// All that is written like a call, each name once.
pub fn functions() -> impl Iterator<Item = &'static Function> {
    everyday_functions().chain(KERNEL)
}

/// As [`functions`], without the kernel of the meta-language.
pub(crate) fn everyday_functions() -> impl Iterator<Item = &'static Function> {
    let is_first = |builtin: &&Builtin| Builtin::named(builtin.name()).next() == Some(**builtin);
    Builtin::ALL
        .iter()
        .filter(is_first)
        .map(|builtin| builtin.function())
        .chain(SPECIAL)
        .chain(TRANSFERS)
}

/// Each way to call the function of this name.
pub fn overloads(name: &str) -> impl Iterator<Item = &'static Function> {
    let others = [SPECIAL, TRANSFERS, KERNEL].into_iter().flatten();
    Builtin::named(name).map(Builtin::function).chain(others.filter(move |it| it.name == name))
}

pub fn function(name: &str) -> Option<&'static Function> {
    overloads(name).next()
}

/// FORTRAN's comparisons, which the papers' cells use.
pub fn comparison(word: &str) -> Option<Symbol> {
    Some(match word {
        "LT" => Symbol::Less,
        "LE" => Symbol::LessOrEqual,
        "GT" => Symbol::Greater,
        "GE" => Symbol::GreaterOrEqual,
        "EQ" => Symbol::Equal,
        "NE" => Symbol::NotEqual,
        _ => return None,
    })
}

/// What a cell such as `Y` or `no` asks of its condition.
pub fn limited_entry(word: &str) -> Option<bool> {
    let is_any = |words: [&str; 4]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
    let is_yes = is_any(["y", "yes", "t", "true"]);
    (is_yes || is_any(["n", "no", "f", "false"])).then_some(is_yes)
}

/// Whether a rule of this name, without backticks, is an else rule.
pub fn is_else_name(name: &str) -> bool {
    name.trim_end_matches(|c: char| c.is_ascii_digit()).eq_ignore_ascii_case("else")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Code, Program,
        ir::{Expr, ExprKind, Node},
    };

    #[test]
    fn every_function_takes_the_parameters_that_it_lists() {
        for builtin in Builtin::ALL.iter().filter(|builtin| builtin.is_called()) {
            let Function { name, parameters, .. } = builtin.function();
            let ty = |index: usize| match builtin.signature() {
                Some((types, _)) => types[index].to_string(),
                None => if parameters[index] == "set" { "{int}" } else { "int" }.to_owned(),
            };
            let inputs: Vec<_> =
                (0..parameters.len()).map(|at| format!("{}: {}", parameters[at], ty(at))).collect();
            let text = format!(
                "table T({})\nwrite({name}({}))\nend",
                inputs.join(", "),
                parameters.join(", ")
            );
            let program = Program::of_text(&text);
            let mut is_called = false;
            program.routine(program.routine_named("T").unwrap()).walk(&mut |node| {
        is_called |= matches!(node, Node::Expr(Expr { kind: ExprKind::Builtin(own, _), .. }) if own == builtin);
    });
            assert!(is_called && !program.has_errors(), "{text}");
        }
        for Function { name, .. } in functions().filter(|it| !matches!(it.name, "read" | "write")) {
            let program = Program::of_text(&format!("eval {name}()"));
            let codes: Vec<_> = program.findings().map(|finding| finding.code).collect();
            assert_eq!(codes, [Code::TypeMismatch], "{name}");
        }
    }
}
