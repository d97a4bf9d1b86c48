//! The reply to each kind of request.

mod completion;
mod hints;
mod hover;
mod references;
mod scope;
mod symbols;

use crate::analysis::Analysis;
use crate::paths::path_of;
use crate::workspace::Workspace;
use lsp_server::ErrorCode;
use lsp_types::{DocumentSymbolParams, InlayHintParams, ReferenceParams, RenameParams};
use lsp_types::{TextDocumentIdentifier, TextDocumentPositionParams};
use serde_json::{Value, from_value, json};
use std::sync::Arc;

pub type Refusal = (ErrorCode, String);

pub fn capabilities() -> Value {
    const INCREMENTAL: u8 = 2;
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": {"prepareProvider": true},
        "completionProvider": {},
        "documentSymbolProvider": true,
        "inlayHintProvider": true,
    })
}

/// What the editor can show.
#[derive(Clone, Copy, Default)]
pub struct Client {
    nests_symbols: bool,
    shows_markdown: bool,
}

impl Client {
    /// From the `capabilities` that it starts with. One that names no formats gets Markdown.
    pub fn new(capabilities: &Value) -> Client {
        let document = &capabilities["textDocument"];
        let formats = document["hover"]["contentFormat"].as_array();
        Client {
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            shows_markdown: formats.is_none_or(|formats| formats.iter().any(|it| it == "markdown")),
        }
    }
}

pub fn answer(
    workspace: &Arc<Workspace>,
    method: &str,
    parameters: Value,
    client: Client,
) -> Result<Value, Refusal> {
    let malformed = |error: serde_json::Error| (ErrorCode::InvalidParams, error.to_string());
    let document = |TextDocumentIdentifier { uri }| {
        let unknown = || (ErrorCode::RequestFailed, format!("cannot read {}", uri.as_str()));
        workspace.document(&path_of(&uri)).ok_or_else(unknown)
    };
    let locate = |at: TextDocumentPositionParams| -> Result<(Arc<Analysis>, usize), Refusal> {
        let document = document(at.text_document)?;
        Ok((workspace.indexed(&document), document.offset(at.position)))
    };
    let at_position = |parameters, reply: fn(&Analysis, usize) -> Value| {
        locate(from_value(parameters).map_err(malformed)?)
            .map(|(analysis, offset)| reply(&analysis, offset))
    };
    match method.strip_prefix("textDocument/").unwrap_or_default() {
        "hover" => {
            let (analysis, offset) = locate(from_value(parameters).map_err(malformed)?)?;
            Ok(json!(hover::hover(&analysis, offset, client.shows_markdown)))
        }
        "completion" => at_position(parameters, |analysis, offset| {
            json!(completion::complete(analysis, offset))
        }),
        "definition" => at_position(parameters, |analysis, offset| {
            json!(references::definitions(analysis, offset))
        }),
        "documentHighlight" => at_position(parameters, |analysis, offset| {
            json!(references::highlights(analysis, offset))
        }),
        "prepareRename" => {
            let (analysis, offset) = locate(from_value(parameters).map_err(malformed)?)?;
            Ok(json!(references::renamable(&analysis, offset)?.place.location().range))
        }
        "references" => {
            let ReferenceParams { text_document_position, context, .. } =
                from_value(parameters).map_err(malformed)?;
            let (analysis, offset) = locate(text_document_position)?;
            Ok(json!(references::references(
                workspace,
                &analysis,
                offset,
                context.include_declaration
            )))
        }
        "rename" => {
            let RenameParams { text_document_position, new_name, .. } =
                from_value(parameters).map_err(malformed)?;
            let (analysis, offset) = locate(text_document_position)?;
            references::rename(workspace, &analysis, offset, &new_name)
        }
        "documentSymbol" => {
            let DocumentSymbolParams { text_document, .. } =
                from_value(parameters).map_err(malformed)?;
            Ok(symbols::symbols(&*document(text_document)?, client.nests_symbols))
        }
        "inlayHint" => {
            let InlayHintParams { text_document, range, .. } =
                from_value(parameters).map_err(malformed)?;
            let document = document(text_document)?;
            Ok(json!(hints::hints(&workspace.indexed(&document), document.offsets(range))))
        }
        _ => Err((ErrorCode::MethodNotFound, format!("junco does not answer {method}"))),
    }
}
