use super::{MAX_NESTING, read_literals};

fn reread(text: &str) -> String {
    let data = read_literals(text).unwrap_or_else(|error| panic!("{text}: {}", error.message));
    data.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_kind_of_datum_is_read() {
    let table = [
        ("(a . (b . (c))) [x . y] #(1 ())", "(a b c) (x . y) #(1 ())"),
        ("'a `(,b ,@c)", "(quote a) (quasiquote ((unquote b) (unquote-splicing c)))"),
        ("#| a #| b |# |# (#;#;x y z . #;u v #;w) ; end", "(z . v)"),
        ("#true #F + - ... ->x +a 1+ -1.5", "#t #f + - ... ->x +a 1+ -1.5"),
        (r"#\x41 #\x #\( #\space #\λ #\NUL", r"#\A #\x #\( #\space #\λ #\null"),
        ("\"a\\x42;\\n\\ \r\n  c\" |a b\\||", r#""aB\nc" |a b\||"#),
        ("#u8(1 #xff #;2 #|c|# 3)", "#u8(1 255 3)"),
        ("#!/bin/junco\n#!fold-case Straße |Q| #!no-fold-case R", "strasse Q R"),
        ("a\u{a0}b", "a b"),
        ("1.5|a| 1.5|53| 1.5|5x| 1.5|| (1.5|24) 2.5|53", "1.5 a 1.5 |53| 1.5 5x 1.5 || (1.5) 2.5"),
        ("#!r6rs #vu8(1) #\\vtab 1.5|53 H\\x65;l\\x6c;o", "#u8(1) #\\xb 1.5 Hello"),
        ("#'a #`(#,b #,@c)", "(syntax a) (quasisyntax ((unsyntax b) (unsyntax-splicing c)))"),
        ("(a .; comment\n b;\n)", "(a . b)"),
        ("#0=(a #1=#(#0# #1#) . #0#)", "#0=(a #1=#(#0# #1#) . #0#)"),
        ("(#0=(#1=#0#) #1#) #0='#0#", "(#0=(#0#) #0#) #0=(quote #0#)"),
    ];
    for (text, expected) in table {
        assert_eq!(reread(text), expected);
    }
}

#[test]
fn errors_say_what_and_where() {
    let table = [
        ("(a (b)", 0, "never closed", true),
        ("x \"abc\\", 2, "string is never closed", true),
        ("#| #| |#", 0, "comment is never closed", true),
        ("'", 0, "expected a datum", true),
        ("a)", 1, "closes nothing", false),
        ("(a]", 2, "expected `)`", false),
        ("(. a)", 1, "dot", false),
        ("(a . b c)", 7, "only one", false),
        ("(a .)", 4, "after the dot", false),
        ("(f “x”)", 3, "curly quote", false),
        ("#u8(256)", 4, "byte", false),
        (r"#\bad", 0, "no character", false),
        (r#""\xD800;""#, 1, "character's code", false),
        ("(f #:key 1)", 3, "keyword of Guile", false),
        ("(#!optional x)", 1, "MIT Scheme", false),
        ("#1#", 0, "label", false),
        ("#0=#1=#0#", 0, "itself", false),
    ];
    for (text, start, fragment, incomplete) in table {
        let error = read_literals(text).unwrap_err();
        assert!(error.message.contains(fragment), "{text}: {}", error.message);
        assert_eq!((error.span.start, error.incomplete), (start, incomplete), "{text}");
    }
}

#[test]
fn nesting_is_limited_but_needs_no_recursion() {
    let nest = |depth| "(".repeat(depth) + &")".repeat(depth);
    assert_eq!(reread(&nest(MAX_NESTING)), nest(MAX_NESTING));
    assert!(read_literals(&nest(MAX_NESTING + 1)).unwrap_err().message.contains("too deeply"));
}
