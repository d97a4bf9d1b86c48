use super::{E, Term};
use crate::lexer::{Token, Vocabulary};
use crate::parser::{Parsed, Parser};
use junco_syntax::source::SourceFile;

const VOCABULARY: Vocabulary =
    Vocabulary { keywords: &[], symbols: &["\\", ".", "-", "(", ")"], synonyms: &[("λ", "\\")] };

/// Parses a file from the byte `start`.
pub fn parse(file: &SourceFile, start: usize) -> Parsed<Term> {
    let p = &mut Parser::new(file, start, &VOCABULARY)?;
    let term = application(p)?;
    p.finish("an argument")?;
    Ok(term)
}

fn application(p: &mut Parser<'_>) -> Parsed<Term> {
    let start = p.here();
    let mut function = atom(p)?;
    while matches!(p.peek(), Token::Name(_) | Token::Integer(_) | Token::Fixed("(" | "\\")) {
        let argument = atom(p)?;
        function = p.node(start, E::App(function, argument));
    }
    if p.at("-") {
        return Err(p.expected("an argument").help("put a negative argument in parentheses"));
    }
    Ok(function)
}

fn atom(p: &mut Parser<'_>) -> Parsed<Term> {
    let start = p.here();
    let kind = if p.eat("(") {
        let group = p.nested(application)?;
        p.close(")", start)?;
        return Ok(group);
    } else if p.eat("\\") {
        let parameter = p.name("the name of a parameter")?;
        p.expect(".")?;
        E::Lambda(parameter, p.nested(application)?)
    } else if let Some(c) = p.eat_integer() {
        E::Const(c)
    } else {
        E::Var(p.name("an expression")?)
    };
    Ok(p.node(start, kind))
}
