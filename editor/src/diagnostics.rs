//! The problems of an analysis, as the editor shows them in one file.

use crate::analysis::{Analysis, DocumentRange, Problem};
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Range};

pub fn of(analysis: &Analysis) -> Vec<Diagnostic> {
    analysis.problems.iter().filter_map(|problem| diagnostic(problem, analysis)).collect()
}

fn diagnostic(
    Problem { place, is_error, message, related }: &Problem,
    analysis: &Analysis,
) -> Option<Diagnostic> {
    let related_at = |place: &DocumentRange, message: &String| DiagnosticRelatedInformation {
        location: place.location(),
        message: message.clone(),
    };
    let mut related: Vec<_> = related.iter().map(|(place, text)| related_at(place, text)).collect();
    let (range, message) = match place {
        Some(place) if analysis.is_in_subject(place) => (place.location().range, message.clone()),
        // An error in a library keeps this file from being checked, so it must be seen here too.
        Some(place) if *is_error => {
            related.insert(0, related_at(place, message));
            let (file, line) =
                (place.document.path.file_name()?.display(), place.location().range.start.line + 1);
            (first_import(analysis), format!("in {file}:{line}: {message}"))
        }
        Some(_) => return None,
        None => (Range::default(), message.clone()),
    };
    Some(Diagnostic {
        range,
        severity: Some(if *is_error {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        source: Some("junco".to_owned()),
        message,
        related_information: Some(related).filter(|related| !related.is_empty()),
        ..Diagnostic::default()
    })
}

/// The keyword of the first form that may bring in another file.
fn first_import(analysis: &Analysis) -> Range {
    let (document, outline) = (&analysis.subject, analysis.subject.outline());
    let form = (0..outline.nodes.len())
        .find(|&id| matches!(outline.head(id, &document.text), "import" | "include" | "load"));
    form.map(|id| document.range(&outline.nodes[outline.nodes[id].children[0]].range))
        .unwrap_or_default()
}
