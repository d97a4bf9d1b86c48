//! Reads `grammar.txt`, which describes its own format.

/// What an expression yields, as one letter.
pub type Sort = char;

pub struct Production {
    pub uses_call_cc: bool,
    pub uses_eval: bool,
    pub sort: Sort,
    pub weight: u64,
    pub pieces: Vec<Piece>,
}

pub enum Piece {
    Text(&'static str),
    Name(&'static str),
    Target(Sort),
    Hole { sort: Sort, repeats: bool, binds: Vec<Binder> },
}

pub struct Binder {
    pub name: &'static str,
    pub sort: Sort,
    pub is_assignable: bool,
}

impl Production {
    pub fn is_leaf(&self) -> bool {
        matches!(self.pieces[..], [Piece::Text(_)])
    }
}

pub fn productions() -> Vec<Production> {
    let lines = include_str!("grammar.txt").lines();
    lines.filter(|line| !line.is_empty() && !line.starts_with(';')).map(production).collect()
}

fn production(line: &'static str) -> Production {
    let (weight, mut template) = line[2..].split_once(' ').expect("a weight and a template");
    let mut pieces = Vec::new();
    while !template.is_empty() {
        let (piece, rest) = if let Some(rest) = template.strip_prefix('{') {
            let (inside, rest) = rest.split_once('}').expect("a closing brace");
            (hole(inside), rest)
        } else if let Some(rest) = template.strip_prefix('$') {
            let (name, rest) = rest.split_at(rest.find([' ', ')']).unwrap_or(rest.len()));
            (Piece::Name(name), rest)
        } else {
            let (text, rest) =
                template.split_at(template.find(['{', '$']).unwrap_or(template.len()));
            (Piece::Text(text), rest)
        };
        pieces.push(piece);
        template = rest;
    }
    Production {
        uses_call_cc: line.contains("call/cc"),
        uses_eval: line.contains("(eval "),
        sort: sort(line),
        weight: weight.parse().expect("a weight"),
        pieces,
    }
}

fn sort(text: &str) -> Sort {
    text.chars().next().expect("a sort")
}

fn hole(text: &'static str) -> Piece {
    if let Some(target) = text.strip_prefix('=') {
        return Piece::Target(sort(target));
    }
    let binder = |word: &'static str| {
        let (name, letter) = word.split_once([':', '=']).expect("a name and a sort");
        Binder { name, sort: sort(letter), is_assignable: word.contains('=') }
    };
    Piece::Hole {
        sort: sort(text),
        repeats: text.contains('*'),
        binds: text.split(' ').skip(1).map(binder).collect(),
    }
}
