use super::{E, Expression, P, Program, Type};
use crate::terms::lexer::Vocabulary;
use crate::terms::parser::{Parsed, Parser};
use junco_syntax::source::SourceFile;

const VOCABULARY: Vocabulary = Vocabulary {
    keywords: &["Number", "Boolean", "true", "false", "nand", "if", "then", "else"],
    symbols: &["Δ", "-", "+", "<=", "=", ":=", ";", "(", ")"],
    synonyms: &[("∆", "Δ"), ("△", "Δ"), ("⊙", "+"), ("≤", "<=")],
};

/// Parses a file from the byte `start`.
pub fn parse(file: &SourceFile, start: usize) -> Parsed<Program> {
    let p = &mut Parser::new(file, start, &VOCABULARY)?;
    let program = p.sequence(command, P::Seq)?;
    p.finish("`;`")?;
    Ok(program)
}

fn command(p: &mut Parser<'_>) -> Parsed<Program> {
    let start = p.here();
    let kind = match p.eat_one_of(&[("Number", Type::Number), ("Boolean", Type::Boolean)]) {
        Some(declared) => P::Declare(declared, p.name("the name of a variable")?),
        None => {
            let name = p.name("a declaration or an assignment")?;
            let target = p.node(start, E::Var(name));
            p.expect("=")?;
            P::Assign(target, expression(p)?)
        }
    };
    Ok(p.node(start, kind))
}

fn expression(p: &mut Parser<'_>) -> Parsed<Expression> {
    p.chain(&[("nand", ())], comparison, |(), e1, e2| E::Nand(e1, e2))
}

fn comparison(p: &mut Parser<'_>) -> Parsed<Expression> {
    p.chain(&[("<=", ())], sum, |(), e1, e2| E::Leq(e1, e2))
}

fn sum(p: &mut Parser<'_>) -> Parsed<Expression> {
    let sum = p.chain(&[("+", ())], operand, |(), e1, e2| E::Add(e1, e2))?;
    if p.at("-") {
        return Err(p.expected("an operator").help("cmd has no subtraction: write `x + - y`"));
    }
    Ok(sum)
}

fn operand(p: &mut Parser<'_>) -> Parsed<Expression> {
    p.nested(|p| {
        let start = p.here();
        let kind = if let Some(n) = p.eat_integer() {
            E::Num(n)
        } else if let Some(b) = p.eat_boolean() {
            E::Bool(b)
        } else if p.eat("Δ") || p.eat("-") {
            E::Negate(operand(p)?)
        } else if p.eat("(") {
            let group = expression(p)?;
            p.close(")", start)?;
            return Ok(group);
        } else if p.eat("if") {
            let test = expression(p)?;
            p.expect("then")?;
            let then = expression(p)?;
            p.expect("else")?;
            E::If(test, then, expression(p)?)
        } else {
            E::Var(p.name("an expression")?)
        };
        Ok(p.node(start, kind))
    })
}
