use super::{E, T, Term, Type};
use crate::terms::lexer::{Token, Vocabulary};
use crate::terms::parser::{Parsed, Parser};
use junco_syntax::Name;
use junco_syntax::source::SourceFile;

const VOCABULARY: Vocabulary = Vocabulary {
    keywords: &[],
    symbols: &["\\", ".", "-", "(", ")", ":", "->", "="],
    synonyms: &[("λ", "\\"), ("→", "->")],
};

/// Parses a file from the byte `start`.
pub fn parse(file: &SourceFile, start: usize) -> Parsed<Term> {
    let p = &mut Parser::new(file, start, &VOCABULARY)?;
    let term = application(p)?;
    p.finish("an argument")?;
    Ok(term)
}

/// An entry at the REPL: a term, perhaps after `let x =` or `x =`.
pub(super) fn parse_entry(file: &SourceFile) -> Parsed<(Option<Name>, Term)> {
    let p = &mut Parser::new(file, 0, &VOCABULARY)?;
    let defines = p.is_ahead(1, "=") || p.is_ahead(2, "=") && p.eat_word("let");
    let name = defines.then(|| p.name("a name")).transpose()?;
    if defines {
        p.expect("=")?;
    }
    let term = application(p)?;
    p.finish("an argument")?;
    Ok((name, term))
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
        let declared = p.eat(":").then(|| annotation(p)).transpose()?;
        p.expect(".")?;
        E::Lambda(parameter, declared, p.nested(application)?)
    } else if let Some(c) = p.eat_integer() {
        E::Const(c)
    } else {
        E::Var(p.name("an expression")?)
    };
    Ok(p.node(start, kind))
}

fn annotation(p: &mut Parser<'_>) -> Parsed<Type> {
    p.nested(|p| {
        let start = p.here();
        let first = if p.eat("(") {
            let group = annotation(p)?;
            p.close(")", start)?;
            group
        } else if p.eat_word("int") {
            T::Int.into()
        } else {
            return Err(p.expected("a type: `int` or `T -> T`"));
        };
        Ok(if p.eat("->") { T::Arrow(first, annotation(p)?).into() } else { first })
    })
}
