//! A client that drives `tl lsp` in a folder of its own.

use std::{
    collections::VecDeque,
    fs,
    io::{BufRead, BufReader, Read, Write},
    path::PathBuf,
    process::{Child, ChildStdin, Command, Stdio},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::Duration,
};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::document::Document;

/// Only a test that fails waits so long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    server: Child,
    input: Option<ChildStdin>,
    output: Receiver<Result<Value, String>>,
    /// What has come, and no test has taken yet.
    pub received: VecDeque<Value>,
    last_id: i64,
    folder: TempDir,
    pub capabilities: Value,
}

impl Editor {
    /// A server that has heard nothing yet.
    pub fn launch() -> Self {
        let folder = tempfile::Builder::new().prefix("tl").tempdir().unwrap();
        let mut server = Command::new(env!("CARGO_BIN_EXE_tl"))
            .args(["lsp", "--stdio"])
            .env("XDG_CACHE_HOME", folder.path().join(".cache"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (messages, output) = mpsc::channel();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        thread::spawn(move || {
            while read(&mut stdout).is_some_and(|message| messages.send(message).is_ok()) {}
        });
        let (input, received) = (server.stdin.take(), VecDeque::new());
        Self { server, input, output, received, last_id: 0, folder, capabilities: Value::Null }
    }

    pub fn with(capabilities: Value) -> Self {
        let mut editor = Self::launch();
        let params = json!({ "rootUri": editor.uri(""), "capabilities": capabilities });
        editor.capabilities = editor.request("initialize", params)["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    /// A client that claims no capability.
    pub fn plain() -> Self {
        Self::with(json!({}))
    }

    /// A client with all that the server can use. It answers none of the server's requests.
    pub fn rich() -> Self {
        let markdown = json!(["markdown", "plaintext"]);
        let parameters = json!({ "parameterInformation": { "labelOffsetSupport": true } });
        let refresh = json!({ "refreshSupport": true });
        Self::with(json!({
            "textDocument": {
                "hover": { "contentFormat": markdown },
                "completion": { "completionItem": { "snippetSupport": true, "documentationFormat": markdown } },
                "signatureHelp": { "signatureInformation": parameters },
                "definition": { "linkSupport": true },
                "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
                "publishDiagnostics": { "tagSupport": { "valueSet": [1, 2] } },
                "codeAction": {
                    "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } },
                    "isPreferredSupport": true,
                    "dataSupport": true,
                    "resolveSupport": { "properties": ["edit"] },
                },
                "rename": { "prepareSupport": true },
            },
            "workspace": {
                "workspaceEdit": { "documentChanges": true },
                "didChangeWatchedFiles": { "dynamicRegistration": true },
                "inlayHint": refresh,
                "codeLens": refresh,
                "semanticTokens": refresh,
            },
        }))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// `name` is not escaped.
    pub fn uri(&self, name: &str) -> String {
        let path = self.path(name).to_string_lossy().replace('\\', "/");
        format!("file:///{}", path.trim_start_matches('/'))
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(
            &json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string(),
        );
    }

    /// Sends a request, and gives its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        let request =
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params });
        self.send_body(&request.to_string());
        self.last_id
    }

    /// Takes the first message that `is_wanted`, and waits for it if need be.
    #[track_caller]
    pub fn take(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.received.iter().position(&is_wanted) {
                return self.received.remove(index).unwrap();
            }
            match self.output.recv_timeout(PATIENCE) {
                Ok(message) => self.received.push_back(message.unwrap()),
                Err(error) => panic!("{error}, after {:#?}", self.received),
            }
        }
    }

    #[track_caller]
    pub fn response(&mut self, id: i64) -> Value {
        self.take(|message| message["id"] == id && message.get("method").is_none())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    #[track_caller]
    pub fn error_of(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_some(), "{method}: {response}");
        response["error"].take()
    }

    pub fn open(&mut self, name: &str, text: &str) -> Document {
        self.open_at(&self.uri(name), text)
    }

    pub fn open_at(&mut self, uri: &str, text: &str) -> Document {
        let item = json!({ "uri": uri, "languageId": "tl", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        let encoding = self.capabilities["positionEncoding"].as_str().unwrap().to_owned();
        Document { uri: uri.into(), version: 1, text: text.into(), encoding }
    }

    pub fn close(&mut self, document: &Document) {
        self.notify("textDocument/didClose", document.alone());
    }

    /// Sends changes as they are, without applying them to the document's text.
    pub fn change(&mut self, document: &mut Document, changes: Value) {
        document.version += 1;
        let identifier = json!({ "uri": document.uri, "version": document.version });
        let params = json!({ "textDocument": identifier, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    /// Applies a list of the protocol's text edits, and tells the server.
    pub fn edit(&mut self, document: &mut Document, edits: &Value) {
        let changes = document.apply(edits);
        self.change(document, changes);
    }

    #[track_caller]
    pub fn replace(&mut self, document: &mut Document, old: &str, new: &str) {
        self.edit(document, &json!([{ "range": document.range_of(old), "newText": new }]));
    }

    /// The next list for the document's present version.
    #[track_caller]
    pub fn diagnostics(&mut self, document: &Document) -> Vec<Value> {
        let mut message = self.take(|message| {
            let params = &message["params"];
            params["uri"] == document.uri && params["version"] == document.version
        });
        assert_eq!(message["method"], "textDocument/publishDiagnostics");
        serde_json::from_value(message["params"]["diagnostics"].take()).unwrap()
    }

    #[track_caller]
    pub fn codes(&mut self, document: &Document) -> Vec<String> {
        self.diagnostics(document).iter().map(|it| it["code"].as_str().unwrap().into()).collect()
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Waits for the server to end by itself, and gives its status.
    #[track_caller]
    pub fn status(&mut self) -> Option<i32> {
        loop {
            match self.output.recv_timeout(PATIENCE) {
                Ok(message) => self.received.push_back(message.unwrap()),
                Err(RecvTimeoutError::Disconnected) => return self.server.wait().unwrap().code(),
                Err(RecvTimeoutError::Timeout) => panic!("the server is still running"),
            }
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

/// The next message. Anything but protocol on the server's output is an error, in every test.
fn read(output: &mut impl BufRead) -> Option<Result<Value, String>> {
    let mut header = String::new();
    output.read_line(&mut header).ok().filter(|&length| length > 0)?;
    output.read_line(&mut header).ok()?;
    let length = header.strip_prefix("Content-Length: ").and_then(|it| it.strip_suffix("\r\n\r\n"));
    let Some(length) = length.and_then(|length| length.parse().ok()) else {
        return Some(Err(format!("not a header: {header:?}")));
    };
    Some(serde_json::from_reader(output.take(length)).map_err(|error| error.to_string()))
}
