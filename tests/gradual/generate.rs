//! Well-typed programs, written so that their annotations can be left out one definition at a time.
//!
//! In a definition's text, `«…»` encloses what only a typed definition has, `‹…›` an annotation
//! that may be left out even there, and `⟦a¦b⟧` an expression `a` that a faulty untyped definition
//! may replace with `b`, which has another type.

use crate::random::Random;
use std::fmt;

#[derive(Clone, PartialEq)]
pub enum Type {
    Integer,
    Float,
    String,
    Boolean,
    Point,
    /// `(U Integer String)`
    Either,
    Maybe(Box<Type>),
    List(Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Vector(Box<Type>),
    Box(Box<Type>),
    Arrow(Box<Type>, Box<Type>),
    Natural,
    S32Vector,
    /// A record with a type parameter, and a mutable field of that type.
    Cell(Box<Type>),
    Tuple(Box<Type>, Box<Type>),
    Parameter(Box<Type>),
    /// A test for a string.
    Predicate,
    /// An arrow that may also be given a `Natural`.
    Optional(Box<Type>, Box<Type>),
    /// A record type in R6RS's form, and its child. Its other child has a protocol.
    Shape,
    Circle,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Integer => write!(f, "Integer"),
            Type::Float => write!(f, "Float"),
            Type::String => write!(f, "String"),
            Type::Boolean => write!(f, "Boolean"),
            Type::Point => write!(f, "point"),
            Type::Shape => write!(f, "shape"),
            Type::Circle => write!(f, "circle"),
            Type::Either => write!(f, "(U Integer String)"),
            Type::Maybe(inner) => write!(f, "(Option {inner})"),
            Type::List(element) => write!(f, "(Listof {element})"),
            Type::Pair(car, cdr) => write!(f, "(Pairof {car} {cdr})"),
            Type::Vector(element) => write!(f, "(Vectorof {element})"),
            Type::Box(content) => write!(f, "(Boxof {content})"),
            Type::Arrow(param, result) => write!(f, "(-> {param} {result})"),
            Type::Natural => write!(f, "Natural"),
            Type::S32Vector => write!(f, "S32Vector"),
            Type::Cell(content) => write!(f, "(cell {content})"),
            Type::Tuple(first, second) => write!(f, "(Vector {first} {second})"),
            Type::Parameter(value) => write!(f, "(Parameterof {value})"),
            Type::Predicate => write!(f, "(-> Any Boolean : String)"),
            Type::Optional(param, result) => write!(f, "(->* ({param}) (Natural) {result})"),
        }
    }
}

const HELPERS: &[&str] = &[
    "(define-record-type point (make-point x tag) point?
       («[»x« : Float]» point-x set-point-x!) («[»tag« : (U Integer String)]» point-tag))",
    "(define-record-type (cell a) (make-cell v spare) cell?
       («[»v« : a]» cell-v set-cell-v!) («[»spare« : (Option String)]» cell-spare))",
    "(define-record-type shape (fields (mutable «[»size« : Float]»)))",
    "(define-record-type circle (parent shape) (fields «[»name« : String]»))",
    "«(: make-square (-> Float Integer square))»
     (define-record-type square (parent shape) (fields «[»sides« : Integer]»)
       (protocol (lambda (new) (lambda (size sides) ((new ⟦size¦'none⟧) ⟦sides¦size⟧)))))",
    "«(: text? (-> Any Boolean : String))» (define (text? x) (string? x))",
    "«(: first-or (All (a) (-> (Listof a) a a)))»
     (define (first-or items default) (if (null? items) ⟦default¦'none⟧ (car items)))",
    "«(: twice (All (a) (-> (-> a a) a a)))» (define (twice f x) (f (f ⟦x¦(list x)⟧)))",
    "«(: compose (All (a b c) (-> (-> b c) (-> a b) (-> a c))))»
     (define (compose f g) (lambda (x) (f ⟦(g x)¦x⟧)))",
];
const WRONG_VALUES: &[&str] = &[
    "7",
    "2.5",
    "\"wrong\"",
    "#f",
    "'(wrong)",
    "(cons 1 2)",
    "(vector 'wrong)",
    "(box 'wrong)",
    "(lambda (x) 'wrong)",
    "(lambda () 1)",
    "-7",
    "(make-cell 'wrong #f)",
    "(make-shape 1.0)",
    "(vector 'wrong 'wrong)",
    "(make-parameter 'wrong)",
    "(u32vector 7)",
    "(lambda (x) #t)",
    "(lambda (x) #f)",
];
const PROCEDURES: usize = 5;
pub const TRIALS: usize = 4;

struct Generator<'a> {
    random: &'a mut Random,
    variables: Vec<(String, Type)>,
    names: usize,
}

/// The last definitions are `trial-0` and so on, which take no arguments and give printable values.
pub fn definitions(random: &mut Random) -> Vec<String> {
    let mut generator = Generator { random, variables: Vec::new(), names: 0 };
    let mut definitions: Vec<String> = HELPERS.iter().map(|&helper| helper.to_owned()).collect();
    definitions.extend((0..PROCEDURES).map(|_| generator.procedure()));
    definitions.extend((0..TRIALS).map(|index| generator.trial(index)));
    definitions
}

impl Generator<'_> {
    fn fresh(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    /// Procedures are never stored where they can be replaced, so every program ends.
    fn ty(&mut self, depth: usize, has_arrows: bool) -> Type {
        let choice =
            self.random.index(if depth == 0 { 10 } else { 18 + 5 * usize::from(has_arrows) });
        let mut part = |has_arrows| Box::new(self.ty(depth - 1, has_arrows));
        match choice {
            0 => Type::Integer,
            1 => Type::Float,
            2 => Type::String,
            3 => Type::Boolean,
            4 => Type::Point,
            5 => Type::Either,
            6 => Type::Natural,
            7 => Type::S32Vector,
            8 => Type::Shape,
            9 => Type::Circle,
            10 => Type::Maybe(Box::new(Type::List(part(has_arrows)))),
            11 | 12 => Type::List(part(has_arrows)),
            13 => Type::Pair(part(has_arrows), part(has_arrows)),
            14 => Type::Vector(part(false)),
            15 => Type::Box(part(false)),
            16 => Type::Cell(part(false)),
            17 => Type::Tuple(part(false), part(false)),
            18 => Type::Parameter(part(false)),
            19 => Type::Predicate,
            20 => Type::Optional(part(true), part(true)),
            _ => Type::Arrow(part(true), part(true)),
        }
    }

    fn procedure(&mut self) -> String {
        let (name, param, result) = (self.fresh(), self.ty(2, true), self.ty(2, true));
        let (x, body) = self.binding(&param, &result, 4);
        let text = match self.random.index(2) {
            0 => format!("«(: {name} (-> {param} {result}))» (define ({name} {x}) {body})"),
            _ => format!("(define ({name} «‹[›»{x}«‹ : {param}]›»)« : {result}» {body})"),
        };
        self.variables.push((name, Type::Arrow(param.into(), result.into())));
        text
    }

    fn trial(&mut self, index: usize) -> String {
        let (procedure, ty) = self.variables[PROCEDURES - 1 - index].clone();
        let Type::Arrow(param, result) = ty else { unreachable!("these are procedures") };
        let (argument, printable) = (self.expression(&param, 3), self.ty(1, false));
        let (x, body) = self.binding(&result, &printable, 3);
        format!(
            "(define (trial-{index})« : {printable}»
               (let (({x}« : {result}» ({procedure} {argument}))) {body}))"
        )
    }

    /// A new variable, and an expression in its scope. Typed code first has `witness` look at it.
    fn binding(&mut self, bound: &Type, ty: &Type, depth: usize) -> (String, String) {
        let name = self.fresh();
        self.variables.push((name.clone(), bound.clone()));
        let body = self.expression(ty, depth);
        self.variables.pop();
        let body = format!("(begin «(witness '{bound} {name})» {body})");
        (name, body)
    }

    fn expression(&mut self, ty: &Type, depth: usize) -> String {
        let text = match self.random.index(if depth == 0 { 2 } else { 9 }) {
            0 => self.use_of_variable(ty, depth).unwrap_or_else(|| self.construction(ty, depth)),
            1 | 2 => self.construction(ty, depth),
            3..=5 => self.use_of_variable(ty, depth).unwrap_or_else(|| self.control(ty, depth - 1)),
            _ => self.control(ty, depth - 1),
        };
        // A bare constant of the wrong type would be rejected before the program ran.
        format!("⟦{text}¦(begin #f {})⟧", self.random.pick(WRONG_VALUES).unwrap())
    }

    /// Takes a recent variable apart, or writes to it.
    fn use_of_variable(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let back = self.random.index(4).min(self.random.index(9));
        let (x, own) = self.variables.iter().rev().nth(back)?.clone();
        if own == *ty && (depth == 0 || self.random.index(2) == 0) {
            return Some(x);
        }
        let depth = depth.checked_sub(1)?;
        let then = |this: &mut Self, part: &Type, value: String| {
            let (y, body) = this.binding(part, ty, depth);
            format!("(let (({y}« : {part}» {value})) {body})")
        };
        let other = |this: &mut Self, ty: &Type| this.expression(ty, depth.min(1));
        Some(match (&own, self.random.index(3)) {
            (Type::Either, choice) => {
                let (text, test) =
                    (then(self, &Type::String, x.clone()), ["string?", "text?"][choice % 2]);
                format!("(if ({test} {x}) {text} {})", then(self, &Type::Integer, x.clone()))
            }
            (Type::Maybe(inner), _) => {
                format!("(if {x} {} {})", then(self, inner, x.clone()), other(self, ty))
            }
            (Type::List(element), 0) => {
                let default = other(self, element);
                then(self, element, format!("(first-or {x} {default})"))
            }
            (Type::List(element), 1) => {
                let (y, body) = self.binding(element, ty, depth);
                let each = format!("(lambda («[»{y}« : {element}]»)« : {ty}» {body})");
                format!("(first-or (map {each} {x}) {})", other(self, ty))
            }
            (Type::List(element), _) => {
                let (head, tail) = (format!("(car {x})"), format!("(cdr {x})"));
                let part =
                    if self.random.index(2) == 0 { (&**element, head) } else { (&own, tail) };
                let spoil = format!("⟦#f¦(set-car! {x} 'wrong)⟧ ⟦#f¦(set-cdr! {x} 'wrong)⟧");
                format!(
                    "(if (pair? {x}) (begin {spoil} {}) {})",
                    then(self, part.0, part.1),
                    other(self, ty)
                )
            }
            (Type::Pair(car, _), 0) => then(self, car, format!("(car {x})")),
            (Type::Pair(_, cdr), _) => then(self, cdr, format!("(cdr {x})")),
            (Type::Vector(element), 0) => {
                format!("(begin (vector-set! {x} 0 {}) {})", other(self, element), other(self, ty))
            }
            (Type::Vector(element), _) => then(self, element, format!("(vector-ref {x} 0)")),
            (Type::Box(content), 0) => {
                format!("(begin (set-box! {x} {}) {})", other(self, content), other(self, ty))
            }
            (Type::Box(content), _) => then(self, content, format!("(unbox {x})")),
            (Type::Point, 0) => {
                format!(
                    "(begin (set-point-x! {x} {}) {})",
                    other(self, &Type::Float),
                    other(self, ty)
                )
            }
            (Type::Point, 1) => then(self, &Type::Float, format!("(point-x {x})")),
            (Type::Point, _) => then(self, &Type::Either, format!("(point-tag {x})")),
            (Type::Shape, 0) => {
                let circle = then(self, &Type::Circle, x.clone());
                format!("(if (circle? {x}) {circle} {})", other(self, ty))
            }
            (Type::Shape, 1) => {
                let (size, sides) = (self.fresh(), self.fresh());
                let square = then(self, &Type::Integer, sides.clone());
                let any = then(self, &Type::Float, size.clone());
                format!("(match {x} (($ square _ {sides}) {square}) (($ shape {size}) {any}))")
            }
            (Type::Circle, 0) => then(self, &Type::String, format!("(circle-name {x})")),
            (Type::Circle, 1) => then(self, &Type::Shape, x.clone()),
            (Type::Shape | Type::Circle, _) => {
                let (new, read) = (other(self, &Type::Float), format!("(shape-size {x})"));
                format!("(begin (shape-size-set! {x} {new}) {})", then(self, &Type::Float, read))
            }
            (Type::Natural, _) => {
                let smaller = then(self, &own, format!("(- {x} 1)"));
                format!("(if (zero? {x}) {} {smaller})", other(self, ty))
            }
            (Type::S32Vector, _) => then(self, &Type::Integer, format!("(s32vector-ref {x} 0)")),
            (Type::Cell(content), 0) => {
                format!("(begin (set-cell-v! {x} {}) {})", other(self, content), other(self, ty))
            }
            (Type::Cell(content), 1) => then(self, content, format!("(cell-v {x})")),
            (Type::Cell(_), _) => {
                let spare = then(self, &Type::String, format!("(cell-spare {x})"));
                format!("(if (cell-spare {x}) {spare} {})", other(self, ty))
            }
            (Type::Tuple(_, second), 0) => {
                format!("(begin (vector-set! {x} 1 {}) {})", other(self, second), other(self, ty))
            }
            (Type::Tuple(first, _), 1) => then(self, first, format!("(vector-ref {x} 0)")),
            (Type::Tuple(_, second), _) => then(self, second, format!("(vector-ref {x} 1)")),
            (Type::Parameter(value), choice) => {
                let (new, read) = (other(self, value), then(self, value, format!("({x})")));
                match choice {
                    0 => format!("(parameterize (({x} {new})) {read})"),
                    1 => format!("(begin ({x} {new}) {read})"),
                    _ => read,
                }
            }
            (Type::Predicate, choice) => {
                let (y, either) = (self.fresh(), other(self, &Type::Either));
                let body = if choice == 0 {
                    let texts = Type::List(Type::String.into());
                    then(self, &texts, format!("(filter {x} (list {y}))"))
                } else {
                    let text = then(self, &Type::String, y.clone());
                    format!("(if ({x} {y}) {text} {})", then(self, &Type::Integer, y.clone()))
                };
                // A test of unknown type narrows nothing, so this annotation cannot be left out.
                format!("(let (({y}« : {}» {either}) ({x}« : {own}» {x})) {body})", Type::Either)
            }
            (Type::Optional(param, result), choice) => {
                let more = if choice == 0 { String::new() } else { other(self, &Type::Natural) };
                let argument = other(self, param);
                then(self, result, format!("({x} {argument} {more})"))
            }
            (Type::Arrow(param, result), choice) => {
                let argument = other(self, param);
                let call = match choice {
                    0 => format!("(apply {x} (list {argument}))"),
                    _ => format!("({x} {argument})"),
                };
                if **result == *ty { call } else { then(self, result, call) }
            }
            _ => return None,
        })
    }

    fn control(&mut self, ty: &Type, depth: usize) -> String {
        let other = self.ty(2, true);
        match self.random.index(8) {
            0 => {
                let [test, yes, no] = [&Type::Boolean, ty, ty].map(|ty| self.expression(ty, depth));
                format!("(if {test} {yes} {no})")
            }
            1 => {
                let ((x, step), start) = (self.binding(ty, ty, depth), self.expression(ty, depth));
                format!("(do ((i 0 (+ i 1)) ({x}« : {ty}» {start} {step})) ((= i 2) {x}))")
            }
            2 => {
                let arrow = Type::Arrow(ty.clone().into(), ty.clone().into());
                let [f, x] = [&arrow, ty].map(|ty| self.expression(ty, depth));
                format!("(twice {f} «(ann »{x}« {ty})»)")
            }
            3 => {
                let [test, early, late] =
                    [&Type::Boolean, ty, ty].map(|ty| self.expression(ty, depth));
                format!("«(ann »(call/cc (lambda (k) (when {test} (k {early})) {late}))« {ty})»")
            }
            4 => {
                let (value, (x, body)) =
                    (self.expression(&other, depth), self.binding(&other, ty, depth));
                format!(
                    "(let-values (((«[»{x}« : {other}]» n) (values «(ann »{value}« {other})» 1))) {body})"
                )
            }
            _ => {
                let (value, (x, body)) =
                    (self.expression(&other, depth), self.binding(&other, ty, depth));
                format!("(let (({x}« : {other}» {value})) {body})")
            }
        }
    }

    fn construction(&mut self, ty: &Type, depth: usize) -> String {
        let choice = if depth == 0 { 0 } else { self.random.index(4) };
        let (small, depth) = (self.random.index(5), depth.saturating_sub(1));
        let mut of = |ty: &Type| self.expression(ty, depth);
        let text = match (ty, choice) {
            (Type::Integer, 0) => ["0", "1", "-3", "12", "4611686018427387904"][small].to_owned(),
            (Type::Integer, 1) => format!("(+ {} {})", of(ty), of(ty)),
            (Type::Integer, 2) => format!("(quotient {} {})", of(ty), of(ty)),
            (Type::Integer, _) => format!("(string-length {})", of(&Type::String)),
            (Type::Float, 0) => ["0.0", "1.5", "-2.25", "1e300", "1e-300"][small].to_owned(),
            (Type::Float, 1) => format!("(* {} {})", of(&Type::Integer), of(ty)),
            (Type::Float, _) => format!("(- {} {})", of(ty), of(ty)),
            (Type::String, 0 | 1) => format!("\"s{small}\""),
            (Type::String, _) => format!("(number->string {})", of(&Type::Float)),
            (Type::Boolean, 0) => format!("(even? {small})"),
            (Type::Boolean, 1) => format!("(string? {})", of(&Type::Either)),
            (Type::Boolean, _) => format!("(< {} {})", of(&Type::Integer), of(&Type::Float)),
            (Type::Point, _) => format!("(make-point {} {})", of(&Type::Float), of(&Type::Either)),
            (Type::Shape, _) if small == 0 => format!("(make-shape {})", of(&Type::Float)),
            (Type::Shape, _) if small < 3 => {
                format!("(make-square {} {})", of(&Type::Float), of(&Type::Integer))
            }
            (Type::Shape | Type::Circle, _) => {
                format!("(make-circle {} {})", of(&Type::Float), of(&Type::String))
            }
            (Type::Either, _) => of(if small < 2 { &Type::Integer } else { &Type::String }),
            (Type::Maybe(_), _) if small == 0 => "#f".to_owned(),
            (Type::Maybe(inner), _) => of(inner),
            (Type::List(_), 0) if small == 0 => "'()".to_owned(),
            (Type::List(element), 0 | 1) => format!("(list {})", of(element)),
            (Type::List(element), 2) => format!("(cons {} {})", of(element), of(ty)),
            (Type::List(_), _) => format!("(reverse {})", of(ty)),
            (Type::Pair(car, cdr), _) => format!("(cons {} {})", of(car), of(cdr)),
            (Type::Vector(element), _) => format!("(make-vector 1 {})", of(element)),
            (Type::Box(content), _) => format!("(box {})", of(content)),
            (Type::Natural, 0) => ["0", "1", "3", "12", "4611686018427387904"][small].to_owned(),
            (Type::Natural, 1) => format!("(+ {} {})", of(ty), of(ty)),
            (Type::Natural, 2) => format!("(abs {})", of(&Type::Integer)),
            (Type::Natural, _) => format!("(string-length {})", of(&Type::String)),
            (Type::S32Vector, _) => format!("(s32vector -{small})"),
            (Type::Cell(content), _) => {
                format!("(make-cell {} {})", of(content), ["#f", "\"spare\""][small % 2])
            }
            (Type::Tuple(first, second), _) => format!("(vector {} {})", of(first), of(second)),
            (Type::Parameter(value), _) => format!("(make-parameter {})", of(value)),
            (Type::Predicate, _) => ["string?", "(lambda (x) (string? x))"][small % 2].to_owned(),
            (Type::Optional(param, result), _) => {
                let (x, short) = self.binding(param, result, depth);
                let (n, long) = self.binding(&Type::Natural, result, depth);
                format!("(case-lambda (({x}) {short}) ((ignored {n}) {long}))")
            }
            (Type::Arrow(param, result), 1) => {
                let first = Type::Arrow(param.clone(), Type::Integer.into());
                let second = Type::Arrow(Type::Integer.into(), result.clone());
                format!("(compose {} {})", of(&second), of(&first))
            }
            (Type::Arrow(param, result), _) => {
                let (x, body) = self.binding(param, result, depth);
                format!("(lambda ({x}) {body})")
            }
        };
        format!("«(ann »{text}« {ty})»")
    }
}

/// How one definition is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Untyped,
    /// Untyped, with about one expression in this many replaced by a value of another type.
    Faulty(usize),
    /// Typed, without the annotations that can be left out.
    Partial,
    Typed,
}

pub fn render(definition: &str, style: Style, random: &mut Random) -> String {
    let mut text = String::new();
    // For each bracket that is open, whether its present part is shown.
    let mut shown = Vec::new();
    for c in definition.chars() {
        match c {
            '«' => shown.push(matches!(style, Style::Partial | Style::Typed)),
            '‹' => shown.push(style == Style::Typed),
            '⟦' => shown.push(!matches!(style, Style::Faulty(odds) if random.index(odds) == 0)),
            '¦' => shown.last_mut().into_iter().for_each(|last| *last = !*last),
            '»' | '›' | '⟧' => _ = shown.pop(),
            _ if shown.iter().all(|&part| part) => text.push(c),
            _ => {}
        }
    }
    text
}
