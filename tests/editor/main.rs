//! Speaks the Language Server Protocol to `junco lsp`.

#[path = "../support/binary.rs"]
mod binary;
mod client;

use client::{Editor, places};
use serde_json::{Value, json};

const SHAPES: &str = "(define-library (geo shapes)
  (export area twice (rename area size))
  (import (scheme base) (junco types))
  (include \"area.scm\")
  (begin
    (define-syntax twice
      (syntax-rules () ((_ side) (* 2 (area side)))))))
";
const AREA: &str = ";; The area of a square.
(: area (-> Integer Integer))
(define (area side) (* side side))
";
const MAIN: &str = "(import (scheme base) (prefix (geo shapes) geo:))
(list \"🍰\" (geo:area 2) (geo:twice 3) (geo:size 4))
(let ((area 1)) area)
";
const OTHER: &str = "(import (scheme base) (only (geo shapes) area))\n(area 5)\n";
const PROJECT: &[(&str, &str)] =
    &[("geo/shapes.sld", SHAPES), ("geo/area.scm", AREA), ("main.scm", MAIN), ("other.scm", OTHER)];

fn hover(editor: &mut Editor, file: &str, piece: &str) -> String {
    editor.ask_at("hover", file, piece, json!({}))["contents"]["value"]
        .as_str()
        .unwrap_or_default()
        .to_owned()
}

fn field<'a>(items: &'a Value, name: &str) -> Vec<&'a str> {
    items.as_array().unwrap().iter().map(|item| item[name].as_str().unwrap()).collect()
}

/// The text of a file after a rename. The edits of one file come in order, and each is within a line.
fn renamed(editor: &Editor, file: &str, edit: &Value) -> String {
    let mut lines: Vec<Vec<u16>> =
        editor.text(file).split('\n').map(|line| line.encode_utf16().collect()).collect();
    for change in edit["changes"][editor.uri(file)].as_array().unwrap().iter().rev() {
        let at = |end: &str, part: &str| change["range"][end][part].as_u64().unwrap() as usize;
        let new = change["newText"].as_str().unwrap().encode_utf16();
        lines[at("start", "line")].splice(at("start", "character")..at("end", "character"), new);
    }
    Vec::from_iter(lines.iter().map(|line| String::from_utf16(line).unwrap())).join("\n")
}

#[test]
fn problems_follow_edits_and_count_utf16() {
    let text = "(define label \"🍰\") (define price : Integer \"three\")\r\n(display prize)\r\n";
    let mut editor = Editor::start("edits", &[("a.scm", text), ("a.ml", "1 +\n true")]);
    editor.open("a.scm");
    let found = editor.problems("a.scm", 1);
    assert_eq!(
        found,
        ["0:44 type mismatch: expected Integer, found String", "1:9 undefined variable: prize"]
    );
    editor.edit("a.scm", 2, "\"three\")\r\n(display prize", "3)\r\n(display price");
    assert_eq!(editor.problems("a.scm", 2), [""; 0]);
    editor.open("a.ml");
    assert_eq!(editor.problems("a.ml", 1), ["1:1 expected int, but this has the type bool"]);
    editor.leave();
}

#[test]
fn an_unsaved_library_is_what_its_importers_see() {
    let mut editor = Editor::start("unsaved", PROJECT);
    for file in ["other.scm", "geo/area.scm"] {
        editor.open(file);
        assert_eq!(editor.problems(file, 1), [""; 0]);
    }
    editor.edit("geo/area.scm", 2, "(* side side)", "'big");
    assert_eq!(editor.problems("geo/area.scm", 2).len(), 1);
    let found =
        std::iter::repeat_with(|| editor.problems("other.scm", 1)).find(|found| !found.is_empty());
    assert!(found.unwrap()[0].starts_with("0:1 in area.scm:3: type mismatch"));
}

#[test]
fn a_name_leads_to_its_definition_and_its_uses_in_every_file() {
    let mut editor = Editor::start("navigation", PROJECT);
    editor.open("main.scm");
    let mut definition = |file, piece| places(&editor.ask_at("definition", file, piece, json!({})));
    assert_eq!(definition("main.scm", "geo:‸area 2"), ["area.scm:2:9"]);
    assert_eq!(definition("main.scm", "geo:twice‸"), ["shapes.sld:5:19"]);
    assert_eq!(definition("main.scm", ") ‸area)"), ["main.scm:2:7"]);
    assert_eq!(definition("geo/shapes.sld", "(‸area side"), ["area.scm:2:9"]);
    assert_eq!(definition("geo/shapes.sld", "(area ‸side"), ["shapes.sld:6:27"]);
    assert_eq!(definition("main.scm", "‸list"), [""; 0]);

    let context = json!({"context": {"includeDeclaration": false}});
    let uses = places(&editor.ask_at("references", "geo/area.scm", "(‸area side", context));
    let expected = "area.scm:1:3 shapes.sld:1:10 shapes.sld:1:29 shapes.sld:1:34 shapes.sld:6:39 \
                    main.scm:1:12 main.scm:1:39 other.scm:0:41 other.scm:1:1";
    assert_eq!(uses.join(" "), expected);
}

#[test]
fn renaming_keeps_prefixes_and_aliases_and_refuses_to_capture() {
    let mut editor = Editor::start(
        "rename",
        &[
            PROJECT,
            &[("c.scm", "(lambda (x) (lambda (y) (+ x y))) (define z 1) (if) (when (if) z)")],
        ]
        .concat(),
    );
    let edit = editor.ask_at("rename", "other.scm", "(‸area 5", json!({"newName": "extent"}));
    assert_eq!(renamed(&editor, "other.scm", &edit), OTHER.replace("area", "extent"));
    assert_eq!(renamed(&editor, "main.scm", &edit), MAIN.replace("geo:area", "geo:extent"));
    assert_eq!(renamed(&editor, "geo/shapes.sld", &edit), SHAPES.replace("area ", "extent "));
    assert_eq!(
        renamed(&editor, "geo/area.scm", &edit),
        AREA.replace("(area", "(extent").replace(": area", ": extent")
    );

    for (piece, name) in
        [("‸x)", "y"), ("‸y)", "x"), ("‸x)", "+"), ("‸x)", "a b"), ("‸+", "plus"), ("‸z 1", "w")]
    {
        let refusal = editor.ask_at("rename", "c.scm", piece, json!({"newName": name}));
        assert!(refusal["message"].is_string(), "{piece} to {name}: {refusal}");
    }
}

#[test]
fn procedural_macros_are_seen_through_and_the_names_that_they_make_are_kept() {
    let text = "(define (helper x) x)
(define-syntax unused (lambda (s) (syntax-case s () ((_ a) #'(helper a)))))
(define-syntax other (lambda (s) (syntax-case s () ((_ helper) #'helper))))
(define-record-type point (fields x))
(point? (make-point 1))
";
    let mut editor = Editor::start("procedural", &[("a.scm", text)]);
    let mut references = |piece| {
        let context = json!({"context": {"includeDeclaration": false}});
        places(&editor.ask_at("references", "a.scm", piece, context))
    };
    assert_eq!(references("‸helper x"), ["a.scm:1:62"]);
    assert_eq!(references("‸point?"), ["a.scm:4:1"]);
    for piece in ["‸point (", "‸make-point"] {
        let refusal = editor.ask_at("rename", "a.scm", piece, json!({"newName": "place"}));
        assert!(refusal["message"].as_str().unwrap().starts_with("a macro makes"));
    }
}

#[test]
fn hover_and_hints_give_types() {
    let text = "(typed (define (f [x : (U String Integer)] [n : Integer])
  (let ((half (/ n 2.0))) (if (string? x) (string-length x) 0))))
(define (plain y) (char-upcase y))
";
    let mut editor = Editor::start("types", &[PROJECT, &[("a.scm", text)]].concat());
    let shown =
        "```scheme\ngeo:area : (-> Integer Integer)\n(area side)\n```\n\nThe area of a square.";
    assert_eq!(hover(&mut editor, "main.scm", "‸geo:area"), shown);
    assert!(hover(&mut editor, "a.scm", "length ‸x").contains("x : String\n"));
    assert!(hover(&mut editor, "a.scm", "‸half").contains("half : Float\n"));
    assert!(hover(&mut editor, "a.scm", "‸char-upcase").contains("char-upcase : (-> Char Char)"));
    let builtin = hover(&mut editor, "a.scm", "‸string-length");
    assert!(builtin.contains("(-> String ") && !builtin.ends_with("```"), "{builtin}");

    let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}});
    let hints = editor.ask(
        "textDocument/inlayHint",
        json!({"textDocument": {"uri": editor.uri("a.scm")}, "range": range}),
    );
    assert_eq!(field(&hints, "label"), [": Fixnum", ": Float"]);
    assert_eq!(hints[0]["position"], editor.position("a.scm", "Integer])‸\n"));
}

#[test]
fn unbalanced_text_still_has_types_completions_and_symbols() {
    let text = "(define (double [n : Integer]) : Integer (* 2 n))
(define (draft strange)
  (let ((strong 1)) (if (str
(define-record-type point (make-point x) point? (x point-x))
(define (last stray) (double \"two\"))
";
    let mut editor = Editor::start("unbalanced", &[("a.scm", text)]);
    editor.open("a.scm");
    let found = editor.problems("a.scm", 1);
    assert!(
        found.len() == 2
            && found[0].starts_with("4:29 type mismatch")
            && found[1].starts_with("2:"),
        "{found:?}"
    );
    assert!(hover(&mut editor, "a.scm", "‸double \"").contains("(-> Integer Integer)"));

    let items = editor.ask_at("completion", "a.scm", "(if (str‸", json!({}));
    let names = field(&items, "label");
    assert_eq!(names[..2], ["strong", "strange"]);
    assert!(
        names.contains(&"string-append") && !names.contains(&"stray") && !names.contains(&"car")
    );
    assert_eq!(editor.ask_at("completion", "a.scm", "\"tw‸o", json!({})), json!([]));

    let symbols = editor
        .ask("textDocument/documentSymbol", json!({"textDocument": {"uri": editor.uri("a.scm")}}));
    assert_eq!(field(&symbols, "name"), ["double", "draft", "point", "last"]);
    assert_eq!(field(&symbols[2]["children"], "name"), ["make-point", "point?", "point-x"]);
}

#[test]
fn a_runaway_macro_holds_nothing_up() {
    let text = "(define-syntax spin (syntax-rules () ((_ x) (spin (x)))))\n(spin 1)\n";
    let mut editor =
        Editor::start("runaway", &[("a.scm", text), ("b.scm", "(define (f x) x) (f 1)")]);
    editor.open("a.scm");
    assert_eq!(places(&editor.ask_at("definition", "b.scm", "‸f 1", json!({}))), ["b.scm:0:9"]);
    editor.edit("a.scm", 2, "(spin 1)", "1");
    assert_eq!(editor.problems("a.scm", 2), [""; 0]);
    editor.leave();
}

#[test]
fn what_is_malformed_or_unknown_does_not_end_the_session() {
    let mut editor = Editor::start("malformed", &[("a.scm", "1")]);
    editor.send("{not json");
    editor.tell("textDocument/didChange", json!({"textDocument": 3}));
    assert_eq!(editor.ask("workspace/unheardOf", json!({}))["code"], -32601);
    assert_eq!(editor.ask("textDocument/hover", json!({}))["code"], -32602);
    let far = json!({"textDocument": {"uri": editor.uri("a.scm")}, "position": {"line": 99, "character": 99}});
    assert_eq!(editor.ask("textDocument/hover", far), Value::Null);
    editor.leave();
}
