use super::{Binder, E, Operator, Options, Program, Side, T, Term, Type};
use crate::terms::lexer::{Token, Vocabulary};
use crate::terms::parser::{Binding, Parsed, Parser};
use junco_syntax::Name;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::{SourceFile, Span};

const VOCABULARY: Vocabulary = Vocabulary {
    keywords: &[
        "and", "await", "case", "do", "else", "end", "false", "fix", "fn", "if", "in", "inl",
        "inr", "let", "loc", "of", "or", "protect", "ref", "return", "skip", "then", "true",
        "while",
    ],
    symbols: &[
        "||", "(+)", ";", ":=", ">=", "+", "-", "*", "!", "#", "=>", "->", "=", ":", ".", ",", "|",
        "(", ")", "{", "}",
    ],
    synonyms: &[
        ("∥", "||"),
        ("‖", "||"),
        ("⊕", "(+)"),
        ("≥", ">="),
        ("×", "*"),
        ("⇒", "=>"),
        ("→", "->"),
    ],
};

/// What an argument may start with, besides a name or digits. `do` would end the test of a `while`.
const STARTS_ARGUMENT: &[&str] = &[
    "(", "{", "!", "#", "ref", "fix", "true", "false", "skip", "fn", "let", "if", "case", "inl",
    "inr", "while", "await",
];

/// Parses a file from the byte `start`.
pub fn parse(file: &SourceFile, start: usize, options: Options) -> Parsed<Program> {
    let p = &mut Parser::new(file, start, &VOCABULARY)?;
    let mut locations = Vec::new();
    while p.eat("loc") {
        locations.push(location(p, locations.len())?);
    }
    let body = expression(p)?;
    p.finish("an operator")?;
    Ok(Program { options, locations, body })
}

/// An entry at the REPL, which may stop after its locations, or after `let x = e`.
pub(super) struct Entry {
    pub locations: Vec<(Term, Term)>,
    pub defines: Option<(Name, Type)>,
    pub body: Option<Term>,
}

/// `known` has the names of earlier entries, and `stored` is the size of the store.
pub(super) fn parse_entry(
    file: &SourceFile,
    known: impl Iterator<Item = (Name, Binding)>,
    stored: usize,
) -> Parsed<Entry> {
    let p = &mut Parser::new(file, 0, &VOCABULARY)?;
    known.for_each(|(name, binding)| p.scope.push(&name, binding));
    let mut entry = Entry { locations: Vec::new(), defines: None, body: None };
    while p.eat("loc") {
        entry.locations.push(location(p, stored + entry.locations.len())?);
    }
    let start = p.here();
    if p.eat("let") {
        let (declaration, value) = definition(p)?;
        if p.at_end() || p.is_ahead(0, ";") && p.eat(";") && p.at_end() {
            (entry.defines, entry.body) = (Some(declaration), Some(value));
        } else {
            let whole = E::Let(value, binder(p, declaration, "in", expression)?);
            entry.body = Some(p.node(start, whole));
        }
    } else if !p.at_end() {
        entry.body = Some(expression(p)?);
    }
    p.finish("an operator")?;
    Ok(entry)
}

/// The rest of `loc l = v;`
fn location(p: &mut Parser<'_>, position: usize) -> Parsed<(Term, Term)> {
    let (place, name) = (p.here(), p.name("the name of a location")?);
    if let Some(Binding::Location(_)) = p.scope.get(&name) {
        return Err(Diagnostic::error(place, format!("the location `{name}` is declared twice")));
    }
    p.expect("=")?;
    let value = stored_value(p)?;
    if !value.is_value() {
        let error = Diagnostic::error(value.span(), "a location must start with a value");
        return Err(error.help("start it with a constant, and assign it in the program"));
    }
    if !p.at_end() {
        p.expect(";")?;
    }
    p.scope.push(&name, Binding::Location(position));
    Ok((Term::new(E::Loc(position, Some(name)), place), value))
}

/// Here the body of a `fn` stops at the `;` that ends the declaration.
fn stored_value(p: &mut Parser<'_>) -> Parsed<Term> {
    let start = p.here();
    if !p.eat("fn") {
        return assignment(p);
    }
    let declaration = declaration(p)?;
    let function = E::Fn(binder(p, declaration, "=>", |p| p.nested(stored_value))?);
    Ok(p.node(start, function))
}

fn expression(p: &mut Parser<'_>) -> Parsed<Term> {
    let sequence = |p: &mut Parser<'_>| p.sequence(assignment, E::Seq);
    let choice = |p: &mut Parser<'_>| p.chain(&[("(+)", ())], sequence, |(), a, b| E::Choice(a, b));
    p.chain(&[("||", ())], choice, |(), a, b| E::Par(a, b))
}

/// An expression and the keyword that ends it.
fn until(p: &mut Parser<'_>, keyword: &str) -> Parsed<Term> {
    let term = expression(p)?;
    p.expect(keyword)?;
    Ok(term)
}

fn assignment(p: &mut Parser<'_>) -> Parsed<Term> {
    let start = p.here();
    let target = operators(p, 0)?;
    if !p.eat(":=") {
        return Ok(target);
    }
    let value = p.nested(assignment)?;
    Ok(p.node(start, E::Assign(target, value)))
}

/// The operators of one level, with operands of the levels that bind tighter.
fn operators(p: &mut Parser<'_>, level: usize) -> Parsed<Term> {
    const LEVELS: [&[(&str, Operator)]; 5] = [
        &[("or", Operator::Or)],
        &[("and", Operator::And)],
        &[(">=", Operator::AtLeast)],
        &[("+", Operator::Add), ("-", Operator::Subtract)],
        &[("*", Operator::Multiply)],
    ];
    match LEVELS.get(level) {
        Some(table) => p.chain(table, |p| operators(p, level + 1), E::Op),
        None => application(p),
    }
}

fn application(p: &mut Parser<'_>) -> Parsed<Term> {
    let start = p.here();
    let mut function = operand(p)?;
    while matches!(p.peek(), Token::Name(_) | Token::Integer(_)) || p.at_any(STARTS_ARGUMENT) {
        let argument = operand(p)?;
        function = p.node(start, E::App(function, argument));
    }
    Ok(function)
}

fn operand(p: &mut Parser<'_>) -> Parsed<Term> {
    p.nested(|p| {
        let start = p.here();
        let kind = if let Some(n) = p.eat_integer() {
            E::Int(n)
        } else if let Some(name) = p.eat_name() {
            match p.scope.get(&name) {
                Some(&Binding::Location(position)) => E::Loc(position, Some(name)),
                _ => E::Var(name),
            }
        } else if p.eat("(") {
            let first = expression(p)?;
            if !p.eat(",") {
                p.close(")", start)?;
                return Ok(first);
            }
            let second = expression(p)?;
            p.close(")", start)?;
            E::Pair(first, second)
        } else {
            keyword_form(p, start)?
        };
        Ok(p.node(start, kind))
    })
}

fn keyword_form(p: &mut Parser<'_>, start: Span) -> Parsed<E> {
    Ok(if let Some(b) = p.eat_boolean() {
        E::Bool(b)
    } else if p.eat("skip") {
        E::Skip
    } else if p.eat("{") {
        E::Record(p.fields(start, ["=", ",", "}"], expression)?)
    } else if p.eat("!") {
        E::Deref(operand(p)?)
    } else if p.eat("ref") {
        E::Ref(operand(p)?)
    } else if p.eat("#") {
        projection(p)?
    } else if p.eat("fix") {
        p.expect(".")?;
        E::Fix(operand(p)?)
    } else if p.eat("fn") {
        let declaration = declaration(p)?;
        E::Fn(binder(p, declaration, "=>", expression)?)
    } else if p.eat("let") {
        let (declaration, value) = definition(p)?;
        E::Let(value, binder(p, declaration, "in", expression)?)
    } else if p.eat("if") {
        E::If(until(p, "then")?, until(p, "else")?, assignment(p)?)
    } else if p.eat("while") {
        E::While(until(p, "do")?, assignment(p)?)
    } else if p.eat("do") {
        E::Do(until(p, "return")?, assignment(p)?)
    } else if p.eat("await") {
        E::Await(until(p, "protect")?, until(p, "end")?)
    } else if let Some(side) = p.eat_one_of(&[("inl", Side::Left), ("inr", Side::Right)]) {
        E::Inject(side, until(p, ":")?, annotation(p)?)
    } else if p.eat("case") {
        let (subject, left) = (until(p, "of")?, arm(p, "inl")?);
        p.expect("|")?;
        E::Case(subject, left, arm(p, "inr")?)
    } else if p.at("loc") {
        return Err(p.expected("an expression").note("`loc` lines come before everything else"));
    } else {
        return Err(p.expected("an expression"));
    })
}

/// What follows `#`.
fn projection(p: &mut Parser<'_>) -> Parsed<E> {
    let side = match p.peek() {
        Token::Integer(n) if *n == 1.into() => Side::Left,
        Token::Integer(n) if *n == 2.into() => Side::Right,
        _ => return Ok(E::Field(p.name("`1`, `2` or the name of a field")?, operand(p)?)),
    };
    p.eat_integer();
    Ok(E::Project(side, operand(p)?))
}

/// What follows `let`: `x : T = e`, or `x = e`.
fn definition(p: &mut Parser<'_>) -> Parsed<((Name, Type), Term)> {
    let declaration = if p.is_ahead(1, "=") {
        (p.name("the name of a variable")?, T::Unknown.into())
    } else {
        declaration(p)?
    };
    p.expect("=")?;
    Ok((declaration, expression(p)?))
}

/// `x : T`
fn declaration(p: &mut Parser<'_>) -> Parsed<(Name, Type)> {
    let name = p.name("the name of a variable")?;
    p.expect(":").map_err(|error| error.help(format!("give its type, as in `{name} : int`")))?;
    Ok((name, annotation(p)?))
}

/// The keyword that opens the scope of a variable, and that scope.
fn binder(
    p: &mut Parser<'_>,
    (name, declared): (Name, Type),
    keyword: &str,
    body: fn(&mut Parser<'_>) -> Parsed<Term>,
) -> Parsed<Binder> {
    p.expect(keyword)?;
    let body = p.under(&name, body)?;
    Ok(Binder { name, declared, body })
}

/// `inl (x : T) => e`
fn arm(p: &mut Parser<'_>, constructor: &str) -> Parsed<Binder> {
    p.expect(constructor)?;
    p.expect("(")?;
    let declaration = declaration(p)?;
    p.expect(")")?;
    binder(p, declaration, "=>", expression)
}

fn annotation(p: &mut Parser<'_>) -> Parsed<Type> {
    let start = p.here();
    let product =
        |p: &mut Parser<'_>| p.chain(&[("*", ())], simple_type, |(), a, b| T::Product(a, b));
    let from = p.chain(&[("+", ())], product, |(), a, b| T::Sum(a, b))?;
    if !p.eat("->") {
        return Ok(from);
    }
    let to = p.nested(annotation)?;
    Ok(p.node(start, T::Arrow(from, to)))
}

fn simple_type(p: &mut Parser<'_>) -> Parsed<Type> {
    p.nested(|p| {
        let start = p.here();
        let kind = if p.eat("(") {
            let group = annotation(p)?;
            p.close(")", start)?;
            return Ok(group);
        } else if p.eat("ref") {
            T::Ref(simple_type(p)?)
        } else if p.eat("{") {
            T::Record(p.fields(start, [":", ",", "}"], annotation)?.into_iter().collect())
        } else {
            let named = [("int", T::Int), ("bool", T::Bool), ("unit", T::Unit), ("proc", T::Proc)];
            let found = named.into_iter().find(|(word, _)| p.eat_word(word));
            found.ok_or_else(|| p.expected("a type, such as `int`, `bool`, `unit` or `proc`"))?.1
        };
        Ok(p.node(start, kind))
    })
}
