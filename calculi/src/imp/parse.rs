use super::{E, Expression, S, Statement};
use crate::terms::lexer::Vocabulary;
use crate::terms::parser::{Parsed, Parser};
use junco_syntax::source::SourceFile;

const VOCABULARY: Vocabulary = Vocabulary {
    keywords: &["skip", "if", "while"],
    symbols: &[":=", "=", ";", "+", "-", "*", "(", ")", "{", "}"],
    synonyms: &[],
};

/// Parses a file from the byte `start`.
pub fn parse(file: &SourceFile, start: usize) -> Parsed<Statement> {
    let p = &mut Parser::new(file, start, &VOCABULARY)?;
    let program = if p.at_end() { S::Skip.into() } else { p.sequence(statement, S::Seq)? };
    p.finish("`;`")?;
    Ok(program)
}

fn statement(p: &mut Parser<'_>) -> Parsed<Statement> {
    p.nested(|p| {
        let start = p.here();
        let kind = if let Some(closing) = p.eat_one_of(&[("(", ")"), ("{", "}")]) {
            let group = p.sequence(statement, S::Seq)?;
            p.close(closing, start)?;
            return Ok(group);
        } else if p.eat("skip") {
            S::Skip
        } else if p.eat("if") {
            S::If(sum(p)?, statement(p)?, statement(p)?)
        } else if p.eat("while") {
            S::While(sum(p)?, statement(p)?)
        } else {
            let name = p.name("a statement")?;
            p.expect(":=")?;
            S::Assign(name, sum(p)?)
        };
        Ok(p.node(start, kind))
    })
}

fn sum(p: &mut Parser<'_>) -> Parsed<Expression> {
    let product = |p: &mut Parser<'_>| p.chain(&[("*", ())], atom, |(), e1, e2| E::Mult(e1, e2));
    let sum = p.chain(&[("+", ())], product, |(), e1, e2| E::Add(e1, e2))?;
    if p.at("-") {
        return Err(p.expected("`+` or `*`").help("imp has no subtraction: write `x + -1`"));
    }
    Ok(sum)
}

fn atom(p: &mut Parser<'_>) -> Parsed<Expression> {
    let start = p.here();
    if p.eat("(") {
        let group = p.nested(sum)?;
        p.close(")", start)?;
        return Ok(group);
    }
    let kind = match p.eat_integer() {
        Some(c) => E::Const(c),
        None => E::Var(p.name("an expression")?),
    };
    Ok(p.node(start, kind))
}
