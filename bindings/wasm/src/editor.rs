//! The requests of the playground. `playground/src/questions.ts` has their types.
//!
//! Offsets count UTF-16 units of the file's own text.

use std::{
    ops::Range,
    path::PathBuf,
    sync::{Arc, atomic::AtomicBool},
};

use serde::Deserialize;
use serde_json::{Value as Json, json};
use tl_formats::{import::Format, text};
use tl_ide::{Action, GridId, Piece, SemanticKind, preview};
use tl_program::Finding;
use tl_syntax::format::{self, Edit};
use tl_workspace::{
    Audience, Build, CheckOptions, Diagnostic, Error, MemoryFiles, ReadOptions, Workspace, call,
};

use crate::{offsets::Offsets, unusable};

/// The page stops work by ending the worker.
static NEVER: AtomicBool = AtomicBool::new(false);

pub struct Editor {
    files: MemoryFiles,
    workspace: Workspace,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    path: PathBuf,
    /// The paths of the files that came with the request. One more may follow, for the question.
    changed: Vec<PathBuf>,
    removed: Vec<PathBuf>,
    now: String,
    question: Question,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Question {
    /// The text of the bytes; `null` if they have none.
    Decode {},
    /// The text, saved as the bytes were.
    Encode {
        text: String,
    },
    Analyze {},
    Paint {
        range: [usize; 2],
    },
    Hover {
        at: usize,
    },
    Complete {
        at: usize,
    },
    Format {},
    Fixes(Problem),
    Fix {
        problem: Problem,
        title: String,
    },
    Edit {
        table: usize,
        grid: usize,
        edits: Vec<Json>,
    },
    Evaluate {
        table: String,
        entry: Option<String>,
        inputs: Vec<String>,
    },
}

#[derive(Deserialize)]
struct Problem {
    range: [usize; 2],
    message: String,
}

/// One file, built.
struct View<'a> {
    workspace: &'a Workspace,
    build: &'a Build,
    offsets: Offsets<'a>,
}

impl Default for Editor {
    fn default() -> Self {
        let files = MemoryFiles::default();
        Self { workspace: Workspace::new(Arc::new(files.clone()), Audience::Editor), files }
    }
}

impl Editor {
    pub fn handle(&mut self, request: Request, contents: Vec<Vec<u8>>) -> Result<Json, Error> {
        let mut contents = contents.into_iter();
        for (path, bytes) in request.changed.iter().zip(contents.by_ref()) {
            self.files.insert(path, bytes);
        }
        for path in &request.removed {
            self.files.remove(path);
            self.workspace.release(path);
        }
        let now = call::moment(&request.now)?;
        self.workspace = self.workspace.with_files(Arc::new(self.files.clone())).with_time(now);

        let saved = contents.next().unwrap_or_default();
        match request.question {
            Question::Decode {} => {
                let is_text =
                    !Format::of(&request.path.to_string_lossy()).is_some_and(Format::is_workbook);
                Ok(is_text.then(|| Some(text::decode(&saved).ok()?.text)).flatten().into())
            }
            Question::Encode { text } => {
                let saved = text::decode(&saved).map_err(|error| unusable(error.to_string()))?;
                let text = text.replace('\n', tl_syntax::line_end_of(&saved.text));
                Ok(saved.encoding.encode(&text).map_err(|it| unusable(it.to_string()))?.into())
            }
            question => {
                let build = self.workspace.build(&request.path, &ReadOptions::default())?;
                let offsets = Offsets::new(build.file.original_text());
                View { workspace: &self.workspace, build: &build, offsets }.answer(question)
            }
        }
    }
}

impl View<'_> {
    fn answer(&self, question: Question) -> Result<Json, Error> {
        let (build, is_tl) = (self.build, self.build.file.import.is_none());
        Ok(match question {
            Question::Analyze {} => self.analysis(),
            Question::Paint { range } if is_tl => self.paint(self.offsets.bytes(range)),
            Question::Hover { at } => self.hover(self.offsets.byte(at)).into(),
            Question::Complete { at } if is_tl => self.completions(self.offsets.byte(at)),
            Question::Format {} if is_tl => self.edits(format::edits(&build.file.source.document)),
            Question::Fixes(problem) => {
                let offer =
                    |it: Action<'_>| json!({ "title": it.title, "isPreferred": it.is_preferred });
                self.fixes(&problem).into_iter().map(offer).collect()
            }
            Question::Fix { problem, title } => {
                let fixes = self.fixes(&problem);
                let edits = fixes.iter().find(|it| it.title == title).and_then(Action::edits);
                self.edits(edits.ok_or_else(|| unusable("this file cannot express that change"))?)
            }
            Question::Edit { table, grid, edits } => {
                let edits = edits.into_iter().map(tl_ide::table_edit_of_json);
                let edits = edits.collect::<Result<_, _>>().map_err(unusable)?;
                let (original, id) = (tl_ide::original_of(&build.file), GridId { table, grid });
                let edits = tl_ide::edit_table(&build.program, original, id, edits);
                self.edits(edits.map_err(|reason| unusable(reason.0))?)
            }
            Question::Evaluate { table, entry, inputs } => {
                preview::evaluation(build, &table, entry.as_deref(), &inputs, &NEVER)
            }
            _ => Json::Null,
        })
    }

    fn findings(&self) -> &[Finding] {
        self.build.findings(&NEVER).unwrap_or_default()
    }

    fn analysis(&self) -> Json {
        let file = &self.build.file;
        let report = self.workspace.check_file(&file.path, &CheckOptions::default(), &NEVER);
        let problem = |found: &Diagnostic| {
            let is_here = *found.place.file == *file.name() && found.place.cell.is_none();
            json!({
                "range": is_here.then(|| self.range(&found.place.bytes)),
                "place": found.place.to_string(),
                "severity": found.severity.name(),
                "code": found.code,
                "message": found.message,
                "help": found.help,
            })
        };
        let preview =
            preview::to_json(self.build, self.findings(), &|at| self.offsets.position(at));
        Json::from_iter([
            ("preview", preview),
            ("problems", report.unwrap_or_default().diagnostics.iter().map(problem).collect()),
            ("used", self.build.used.iter().map(|file| file.name()).collect()),
            ("isTl", file.import.is_none().into()),
        ])
    }

    fn paint(&self, range: Range<usize>) -> Json {
        let Build { program, analyzer, .. } = self.build;
        let tokens = tl_ide::semantic_tokens(program, range.clone()).into_iter().map(|token| {
            let kind = match token.kind {
                SemanticKind::Symbol(kind) => format!("{kind:?}"),
                kind => format!("{kind:?}"),
            };
            json!({ "range": self.range(&token.range), "kind": kind.to_lowercase() })
        });
        let hints = tl_ide::hints(analyzer, program, range, &NEVER).unwrap_or_default();
        let hints = hints
            .into_iter()
            .map(|it| json!({ "at": self.offsets.units(it.offset), "label": it.label }));
        Json::from_iter([("tokens", Json::from_iter(tokens)), ("hints", Json::from_iter(hints))])
    }

    fn hover(&self, at: usize) -> Option<Json> {
        use tl_formats::import::Origin;
        let (range, markdown) = match &self.build.file.import {
            None => tl_ide::hover(&self.build.program, at).map(|it| (it.range, it.markdown))?,
            Some(import) => match import.sentence_at(&Origin::Text(at..at))? {
                (Origin::Text(range), markdown) => (range, markdown),
                _ => return None,
            },
        };
        Some(json!({ "range": self.range(&range), "text": tl_ide::plain(&markdown) }))
    }

    fn completions(&self, at: usize) -> Json {
        let completions = tl_ide::completions(&self.build.program, at);
        let items = completions.items.into_iter().map(|item| {
            let pieces = item.insertion.into_iter();
            let text =
                String::from_iter(pieces.map(|(Piece::Text(it) | Piece::Placeholder(it))| it));
            json!({ "label": item.label, "detail": item.detail, "text": text })
        });
        json!({ "range": self.range(&completions.typed), "items": Json::from_iter(items) })
    }

    fn fixes(&self, problem: &Problem) -> Vec<Action<'_>> {
        let findings = self.findings();
        let mut chosen =
            tl_ide::findings_in_file(self.build, findings, self.offsets.bytes(problem.range));
        chosen.retain(|&index| findings[index].message == problem.message);
        tl_ide::fixes_of_build(self.build, findings, &chosen)
    }

    fn edits(&self, edits: Vec<Edit>) -> Json {
        let change = |Edit { range, text }| {
            let [from, to] = self.range(&range);
            json!({ "from": from, "to": to, "insert": text })
        };
        edits.into_iter().map(change).collect()
    }

    fn range(&self, bytes: &Range<usize>) -> [usize; 2] {
        [bytes.start, bytes.end].map(|byte| self.offsets.units(byte))
    }
}
