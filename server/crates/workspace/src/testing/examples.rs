//! `test Fare with "fares.csv"`: each row of the file is a test.
//!
//! ```text
//! age,member,fare,error,note
//! 17,no,1.50,,a child
//! -1,no,,out-of-domain,
//! ```

mod header;

use std::{borrow::Cow, path::Path, sync::Arc};

use tl_engine::{Budget, Engine, Host, Machine};
use tl_program::{Code, ErrorCode, FileId, RoutineId, Severity, Type, Value, any::Moment, clip};
use tl_syntax::LineIndex;

use self::header::Header;
use super::{Coverage, RuleCounts, TestResults};
use crate::{
    Build, Diagnostic, Error, Place, RowWidth, Workspace,
    csv_rows::filled_records,
    records::{Conventions, Sample, cells},
};

impl Workspace {
    pub(super) fn test_examples(
        &self,
        build: &Build,
        machine: &mut Machine<'_>,
        host: &mut dyn Host,
        results: &mut TestResults,
    ) {
        for unit in build.program.units(FileId::ROOT) {
            let Some(examples) = &unit.examples else { continue };
            let beside = self.files().locate(&build.file.path);
            let path = self
                .files()
                .name_of(&beside.parent().unwrap_or(Path::new("")).join(&*examples.path));
            if let Err(message) =
                self.test_file(build, (examples.routine, &path), machine, host, results)
            {
                let place = unit.id.at(examples.span);
                results.failures.push(build.locator().error(
                    Code::TestFailed.name(),
                    place,
                    message,
                ));
            }
        }
    }

    /// Runs the examples in one file against a table, and none of the program's own tests.
    pub fn test_against(
        &self,
        build: &Build,
        table: RoutineId,
        path: &Path,
        steps: u64,
        now: Option<Moment>,
    ) -> Result<TestResults, Error> {
        let engine = Engine::new(&build.program);
        let mut machine = Machine::new(&engine, Budget::steps(steps));
        let (mut results, mut reached) = (TestResults::default(), RuleCounts::new(now));
        self.test_file(build, (table, path), &mut machine, &mut reached, &mut results)
            .map_err(Error::unusable)?;
        results.coverage = Coverage::of(&build.program, &build.locator(), &reached, self.files());
        Ok(results)
    }

    /// An error says why no row could be run.
    fn test_file(
        &self,
        build: &Build,
        (table, path): (RoutineId, &Path),
        machine: &mut Machine<'_>,
        host: &mut dyn Host,
        results: &mut TestResults,
    ) -> Result<(), String> {
        let program = &build.program;
        let name: Arc<str> = path.to_string_lossy().into();
        let text = self
            .read_text(path, program.limits())
            .map_err(|cause| format!("cannot read `{name}`: {cause}"))?;
        let (header, start) = Header::find(&text, program.routine(table))
            .map_err(|fault| format!("`{name}` {fault}"))?;

        let records = Vec::from_iter(filled_records(&text, start, header.delimiter));
        if records.is_empty() {
            return Err(format!("`{name}` has no examples below its header"));
        }
        let rows = records.iter().filter_map(|bytes| cells(&text[bytes.clone()], header.delimiter));
        let rows = Vec::from_iter(rows);
        let width = RowWidth::new(header.width, header.delimiter, header.last_type(), &rows);
        let samples =
            Vec::from_iter(rows.iter().filter(|row| width.fits(row)).map(|row| header.sample(row)));
        let conventions = Conventions::new(None, None, header.delimiter, &samples);
        let lines = LineIndex::new(&text);
        for bytes in &records {
            let verdict = width.cells(&text[bytes.clone()]).and_then(|row| {
                let example = Example { header: &header, conventions: &conventions, row: &row };
                example.check(|arguments| {
                    machine
                        .call(table, None, arguments, host)
                        .map_err(|it| (it.code, it.message.clone()))
                })
            });
            match verdict {
                Ok(()) => results.passed += 1,
                Err(message) => {
                    let place = Place::in_text(Arc::clone(&name), &text, &lines, bytes.clone());
                    results.failures.push(Diagnostic::at(
                        Code::TestFailed.name(),
                        Severity::Error,
                        place,
                        message,
                    ));
                }
            }
        }
        Ok(())
    }
}

impl Header {
    /// The type of the last column, if every row needs a value there. One that expects an error has no outputs.
    fn last_type(&self) -> Option<&Type> {
        let inputs = self.inputs.wanted.iter().zip(&self.input_columns);
        let inputs = inputs.filter_map(|(input, &column)| Some((column?, &input.ty)));
        let outputs = self.outputs.iter().filter(|_| self.error_column.is_none());
        let mut columns = inputs.chain(outputs.map(|output| (output.column, &output.ty)));
        columns.find_map(|(column, ty)| (column + 1 == self.width).then_some(ty))
    }

    fn sample<'row>(&'row self, row: &'row [Cow<'_, str>]) -> Sample<'row> {
        let inputs = self
            .inputs
            .wanted
            .iter()
            .zip(&self.input_columns)
            .map(|(input, &column)| (column, &input.ty));
        let outputs = self.outputs.iter().map(|output| (Some(output.column), &output.ty));
        let cell = |column: Option<usize>| {
            row.get(column?).map(|cell| &**cell).filter(|cell| !cell.is_empty())
        };
        inputs.chain(outputs).filter_map(|(column, ty)| Some((Some(cell(column)?), ty))).collect()
    }
}

struct Example<'file> {
    header: &'file Header,
    conventions: &'file Conventions,
    row: &'file [Cow<'file, str>],
}

impl Example<'_> {
    /// Editors leave out the empty cells at the end of a row.
    fn cell(&self, column: usize) -> &str {
        self.row.get(column).map_or("", |cell| cell)
    }

    fn check(
        &self,
        run: impl FnOnce(&[Value]) -> Result<Value, (ErrorCode, String)>,
    ) -> Result<(), String> {
        let Self { header, conventions, .. } = *self;
        // `tl batch` writes the message after the code.
        let expected = header
            .error_column
            .map_or("", |column| self.cell(column).split(':').next().unwrap_or_default());
        if !expected.is_empty() && !ErrorCode::expectable().any(|code| code.name() == expected) {
            return Err(format!(
                "`{}` in the column `error` is no code of a run, such as `no-rule`",
                clip(expected, 60)
            ));
        }
        let mut arguments = Vec::new();
        let read = header.inputs.read(
            &|input| Some(self.cell(header.input_columns[input]?)),
            conventions,
            &mut arguments,
        );
        let result = match read
            .map_err(|message| (ErrorCode::BadInput, message))
            .and_then(|()| run(&arguments))
        {
            Err((code, _)) if code.name() == expected => return Ok(()),
            Err((code, message)) if expected.is_empty() => {
                return Err(format!("the run fails with `{code}`: {message}"));
            }
            Err((code, message)) => {
                return Err(format!(
                    "`{expected}` is expected, but the run fails with `{code}`: {message}"
                ));
            }
            Ok(result) if !expected.is_empty() => {
                return Err(format!(
                    "`{expected}` is expected, but the run gives {}",
                    shown(&result)
                ));
            }
            Ok(result) => result,
        };
        let mut differences = Vec::new();
        for output in &header.outputs {
            let wanted =
                conventions.value(Some(self.cell(output.column)), &output.name, &output.ty)?;
            let found = output
                .path
                .iter()
                .try_fold(&result, |whole, &part| whole.parts().get(part))
                .unwrap_or(&Value::Null);
            // An empty cell cannot tell an empty text from `null`.
            if *found != wanted && !(wanted == Value::Null && *found == Value::Text("".into())) {
                differences.push(format!(
                    "`{}` is {}, but {} is expected",
                    output.name,
                    shown(found),
                    shown(&wanted)
                ));
            }
        }
        if differences.is_empty() { Ok(()) } else { Err(differences.join("; ")) }
    }
}

fn shown(value: &Value) -> String {
    clip(&value.to_string(), 200)
}
