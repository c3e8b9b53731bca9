//! What lowering asks of a target language.

use rustc_hash::FxHashMap;
use tl_program::{
    GlobalId, RoutineId, Type, Value,
    ir::{Comparison, Expr, Grid, Test, TextTest},
};

use super::{code::Code, pieces::Pieces, steps::Step};

/// The variable that holds the rules still in the running, a bit for each.
#[derive(Clone, Debug)]
pub(super) struct Running {
    pub name: String,
    pub rules: usize,
}

/// For the test of each domain so far, its data if it is a long enumeration.
pub(super) type Lists = FxHashMap<*const Test, Option<String>>;

pub(super) trait Dialect {
    /// Whether operands are evaluated from left to right.
    const KEEPS_ORDER: bool;
    const AND: &'static str;
    const OR: &'static str;

    /// A user's name as one that clashes with nothing of the language or the runtime.
    fn local(name: &str) -> String;
    fn global(&self, id: GlobalId) -> String;

    fn constant(value: &Value) -> Code;
    /// A call of the runtime's function of this name, which may fail.
    fn helper(name: &str, arguments: &[Code]) -> Code;
    fn not(condition: &Code) -> Code;
    fn compare(comparison: Comparison, left: &Code, right: &Code, ty: &Type) -> Code;
    /// `constant` is the operand's value, if that is known.
    fn text_test(test: TextTest, subject: &Code, operand: &Code, constant: Option<&Value>) -> Code;

    /// An expression that evaluates all its operands, and is no call or comparison.
    fn operation(expr: &Expr, operands: &[Code]) -> Code;
    /// The value, sharing nothing with any variable.
    fn owned(value: Code, ty: &Type) -> Code;
    fn write(values: &[(Code, &Type)]) -> Vec<Step>;

    /// A call that copies nothing back.
    fn call(&self, routine: RoutineId, arguments: &[Code], entry: Option<&str>) -> Code;
    /// A call that leaves its result, if it has one, and its last parameter values in variables.
    fn call_into(
        &self,
        routine: RoutineId,
        arguments: &[Code],
        entry: Option<&str>,
        result: Option<&str>,
        copied_back: &[String],
    ) -> Step;

    /// Defines data that holds the sorted values, and gives what [`Self::is_listed`] takes.
    fn list(&mut self, values: &[&Value], ty: &Type) -> String;
    fn is_listed(list: &str, subject: &Code, ty: &Type) -> Code;
    fn lists(&mut self) -> &mut Lists;

    /// Puts these rules in the running, and no others.
    fn start(running: &Running, rules: &[usize]) -> Vec<Step>;
    fn rule_out(running: &Running, rules: &[usize]) -> Vec<Step>;
    /// Whether any of the rules is in the running.
    fn meets(running: &Running, rules: &[usize]) -> Code;
    /// Keeps in the running the rules that the subject's piece lets stay.
    fn narrow(&mut self, running: &Running, subject: &Code, ty: &Type, pieces: &Pieces) -> Step;
    /// The number of the rule to run. `entry` is an index into the grid's entries.
    fn choose(&mut self, running: &Running, choice: &Choice<'_>, entry: &Code) -> Code;
}

/// What choosing a rule, and saying why that failed, needs of a grid.
pub(super) struct Choice<'grid> {
    pub table: &'grid str,
    pub grid: &'grid Grid,
    pub entry_names: Vec<&'grid str>,
    /// Under `hit any`, the first rule with the same actions as each.
    pub alike: Vec<usize>,
}
