//! Hotaka's translation of a formula: its steps, its object program, and its truth.

mod code;
mod item;
mod steps;
mod truth;
mod xor_and;

use tl_program::{
    Limits, Program, RoutineId,
    translation::{Move, TranslationError, translate},
};

use self::code::Coder;
pub use self::{
    code::{Instruction, ObjectProgram, Operand, Operator},
    steps::TranslationStep,
    truth::{Row, TooComplex, Truth, Verdict},
};

#[derive(Clone, Debug)]
pub struct Formula {
    variables: Vec<String>,
    code: ObjectProgram,
    /// Empty for a `formula` item, which is read from its typed form.
    moves: Vec<Move>,
}

impl Formula {
    pub fn parse(text: &str, limits: &Limits) -> Result<Self, TranslationError> {
        let moves = translate(text, limits)?;
        let mut coder = Coder::default();
        let mut operators = Vec::new();
        for made in &moves {
            coder.play(made, &mut operators);
        }
        let (variables, code) = coder.finish();
        Ok(Self { variables, code, moves })
    }

    /// The formula of a `formula` item, with its phrases and the formulas that it calls written
    /// out. `None` if it has an error, or calls anything else.
    pub fn of_routine(program: &Program, routine: RoutineId) -> Option<Self> {
        let (variables, code) = item::code(program, routine)?.finish();
        Some(Self { variables, code, moves: Vec::new() })
    }

    /// In order of first appearance.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    pub fn code(&self) -> &ObjectProgram {
        &self.code
    }

    /// What the translator did, and its table after each step.
    pub fn steps(&self) -> impl Iterator<Item = TranslationStep> {
        steps::replay(&self.moves)
    }

    /// The object program in `⊕` and `∩` alone; `None` for an arithmetic formula.
    pub fn xor_and(&self) -> Option<ObjectProgram> {
        self.code.is_logical().then(|| xor_and::program(&self.code))
    }

    /// `None` for an arithmetic formula.
    pub fn truth(&self) -> Option<Result<Truth, TooComplex>> {
        self.code.is_logical().then(|| Truth::of(&self.code, self.variables.len()))
    }
}

#[cfg(test)]
mod tests;
