//! An expression of the target language.

#[derive(Clone, Debug)]
pub(super) struct Code {
    pub text: String,
    pub form: Form,
    pub evaluation: EvaluationKind,
    /// Whether the value may share a mutable part with a variable.
    pub is_shared: bool,
    /// How deep it nests. Compilers bear far less than TL does.
    pub depth: usize,
}

/// Where it needs brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Atom,
    /// Binds tighter than `and` and `or`.
    Comparison,
    Loose,
}

/// What it matters when the code runs. Code never has effects: those are steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum EvaluationKind {
    /// A constant or a temporary.
    Fixed,
    /// A variable, read as it is.
    Variable,
    Computed,
    Fallible,
}

impl Code {
    pub fn atom(text: impl Into<String>, evaluation: EvaluationKind) -> Self {
        Self { text: text.into(), form: Form::Atom, evaluation, is_shared: false, depth: 0 }
    }

    pub fn fixed(text: impl ToString) -> Self {
        Self::atom(text.to_string(), EvaluationKind::Fixed)
    }

    /// `text`, which is made of `parts` and cannot fail unless they do.
    pub fn of(text: String, form: Form, parts: &[&Self]) -> Self {
        Self {
            text,
            form,
            evaluation: parts
                .iter()
                .map(|part| part.evaluation)
                .fold(EvaluationKind::Computed, EvaluationKind::max),
            is_shared: parts.iter().any(|part| part.is_shared),
            depth: parts.iter().map(|part| part.depth + 1).max().unwrap_or(0),
        }
    }

    pub fn call(function: &str, arguments: &[Self]) -> Self {
        let text = format!("{function}({})", list(arguments));
        Self::of(text, Form::Atom, &Vec::from_iter(arguments))
    }

    pub fn infix(left: &Self, operator: &str, right: &Self) -> Self {
        let text = format!("{} {operator} {}", left.operand(), right.operand());
        Self::of(text, Form::Comparison, &[left, right])
    }

    /// The conditions with `and` or `or`, as `operator` spells it, between them.
    pub fn joined(conditions: &[Self], operator: &str) -> Self {
        if let [only] = conditions {
            return only.clone();
        }
        let part =
            |code: &Self| if code.form == Form::Loose { code.operand() } else { code.text.clone() };
        let text = Vec::from_iter(conditions.iter().map(part)).join(&format!(" {operator} "));
        Self::of(text, Form::Loose, &Vec::from_iter(conditions))
    }

    pub fn fallible(self) -> Self {
        Self { evaluation: EvaluationKind::Fallible, ..self }
    }

    /// The text, in brackets unless it is an atom.
    pub fn operand(&self) -> String {
        if self.form == Form::Atom { self.text.clone() } else { format!("({})", self.text) }
    }
}

pub(super) fn list(codes: &[Code]) -> String {
    Vec::from_iter(codes.iter().map(|code| code.text.as_str())).join(", ")
}

/// The items with commas between them, in lines of a width that is easy to read.
pub(super) fn filled(items: impl Iterator<Item = String>) -> Vec<String> {
    const WIDTH: usize = 80;
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() < WIDTH => line.extend([", ", &item]),
            _ => lines.push(item),
        }
    }
    lines
}

/// Lines of code, each indented by its depth.
#[derive(Default)]
pub(super) struct Lines {
    pub text: String,
    pub depth: usize,
}

impl Lines {
    pub fn add(&mut self, line: impl AsRef<str>) {
        self.text.extend(std::iter::repeat_n("    ", self.depth));
        self.text.push_str(line.as_ref());
        self.text.push('\n');
    }
}
