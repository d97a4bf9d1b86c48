use super::{E, Operator, T, Term, Type};
use crate::terms::lexer::Vocabulary;
use crate::terms::parser::{Binding, Parsed, Parser};
use junco_syntax::Name;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::{SourceFile, Span};

const VOCABULARY: Vocabulary = Vocabulary {
    keywords: &["while", "do", "if", "then", "else", "fun", "true", "false", "skip"],
    symbols: &[":=", "=", ":", ";", ".", "+", "-", "*", ">=", "->", "(", ")", "[", "]", "{", "}"],
    synonyms: &[("≥", ">="), ("→", "->"), ("×", "*")],
};

/// Parses a file from the byte `start`.
pub fn parse(file: &SourceFile, start: usize) -> Parsed<Term> {
    parse_after(file, start, std::iter::empty())
}

/// Parses statements that follow the declarations of `known`.
pub(super) fn parse_after<'a>(
    file: &SourceFile,
    start: usize,
    known: impl Iterator<Item = &'a Name>,
) -> Parsed<Term> {
    let p = &mut Parser::new(file, start, &VOCABULARY)?;
    known.for_each(|name| p.scope.push(name, Binding::Variable));
    let program = list(p)?;
    p.finish("a statement")?;
    Ok(program)
}

fn list(p: &mut Parser<'_>) -> Parsed<Term> {
    let ends = |p: &Parser<'_>| p.at_end() || p.at("}");
    let mut statements = Vec::new();
    while !ends(p) {
        let s = p.nested(statement)?;
        if let E::Declare(name, _) = &*s {
            p.scope.push(name, Binding::Variable);
        }
        if !p.eat(";") && !ends(p) && !p.just_took("}") {
            return Err(p.expected("`;`"));
        }
        statements.push(s);
    }
    Ok(statements.into_iter().rfold(E::Empty.into(), |rest, s| {
        if let E::Declare(..) = *s {
            p.scope.pop();
        }
        p.node(s.span(), E::Cons(s, rest))
    }))
}

fn block(p: &mut Parser<'_>) -> Parsed<Term> {
    let start = p.here();
    p.expect("{")?;
    let statements = list(p)?;
    p.close("}", start)?;
    Ok(statements)
}

fn statement(p: &mut Parser<'_>) -> Parsed<Term> {
    let start = p.here();
    let kind = if p.at("{") {
        E::Block(block(p)?)
    } else if p.eat("while") {
        let test = expression(p)?;
        p.expect("do")?;
        E::While(test, block(p)?)
    } else if p.eat("if") {
        let test = condition(p)?;
        if p.at("{") {
            let then = block(p)?;
            p.expect("else")?;
            E::IfBlock(test, then, block(p)?)
        } else {
            branches(p, test)?
        }
    } else {
        let target = expression(p)?;
        if !p.eat(":=") {
            return Ok(target);
        }
        assignment(p, target)?
    };
    Ok(p.node(start, kind))
}

fn assignment(p: &mut Parser<'_>, target: Term) -> Parsed<E> {
    let refuse = |message: String| Err(Diagnostic::error(target.span(), message));
    match &*target {
        E::Var(name) => match p.scope.get(name) {
            None => Ok(E::Declare(name.clone(), expression(p)?)),
            Some(Binding::Parameter) => {
                refuse(format!("the parameter `{name}` cannot be assigned"))
            }
            Some(_) => Ok(E::Assign(target.clone(), expression(p)?)),
        },
        E::Field(object, label) => Ok(E::SetField(object.clone(), label.clone(), expression(p)?)),
        _ => refuse("only a variable or a field can be assigned".to_owned()),
    }
}

/// What follows `if`, up to and including `then`.
fn condition(p: &mut Parser<'_>) -> Parsed<Term> {
    let test = expression(p)?;
    p.expect("then")?;
    Ok(test)
}

fn branches(p: &mut Parser<'_>, test: Term) -> Parsed<E> {
    let then = expression(p)?;
    p.expect("else")?;
    Ok(E::If(test, then, expression(p)?))
}

fn expression(p: &mut Parser<'_>) -> Parsed<Term> {
    use Operator::{Add, AtLeast, Multiply, Subtract};
    let product = |p: &mut Parser<'_>| p.chain(&[("*", Multiply)], postfix, E::Binary);
    let sum = |p: &mut Parser<'_>| p.chain(&[("+", Add), ("-", Subtract)], product, E::Binary);
    p.nested(|p| p.chain(&[(">=", AtLeast)], sum, E::Binary))
}

fn postfix(p: &mut Parser<'_>) -> Parsed<Term> {
    let start = p.here();
    let mut term = atom(p)?;
    loop {
        let opening = p.here();
        let kind = if p.eat("(") {
            E::Call(term, parenthesised(p, opening)?)
        } else if p.eat(".") {
            E::Field(term, p.name("the name of a field")?)
        } else {
            return Ok(term);
        };
        term = p.node(start, kind);
    }
}

fn parenthesised(p: &mut Parser<'_>, opening: Span) -> Parsed<Term> {
    let inner = expression(p)?;
    p.close(")", opening)?;
    Ok(inner)
}

fn atom(p: &mut Parser<'_>) -> Parsed<Term> {
    let start = p.here();
    let kind = if let Some(n) = p.eat_integer() {
        E::Num(n)
    } else if let Some(b) = p.eat_boolean() {
        E::Bool(b)
    } else if p.eat("(") {
        E::Paren(parenthesised(p, start)?)
    } else if p.eat("[") {
        E::Object(p.fields(start, ["=", ";", "]"], expression)?)
    } else if p.eat("if") {
        let test = condition(p)?;
        branches(p, test)?
    } else if p.eat("fun") {
        let parameter = p.name("the name of a parameter")?;
        p.expect(":")?;
        let (declared, body) = (annotation(p)?, p.under(&parameter, block)?);
        E::Fun(parameter, declared, body)
    } else if p.at("skip") {
        let error = Diagnostic::error(start, "`skip` arises only as a program runs");
        return Err(error.help("an empty block, `{ }`, does nothing"));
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
        } else if p.eat("[") {
            T::Object(p.fields(start, [":", ";", "]"], annotation)?.into_iter().collect()).into()
        } else {
            let mut named =
                [("Top", T::Top), ("number", T::Number), ("boolean", T::Boolean)].into_iter();
            let expected = "a type: `Top`, `number`, `boolean`, `[…]` or `T -> T`";
            named.find(|(word, _)| p.eat_word(word)).ok_or_else(|| p.expected(expected))?.1.into()
        };
        Ok(if p.eat("->") { T::Arrow(first, annotation(p)?).into() } else { first })
    })
}
