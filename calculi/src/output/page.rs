//! The frame and the style sheet of every HTML page that junco writes: one file that needs no network.
//!
//! A page is [`begin`], then a JSON value written by [`data`], then [`end`]. Its script finds that
//! value as the text of `#data`, and builds the page inside `<main>`.

use std::io::{self, Write};

pub const STYLE: &str = include_str!("page.css");

pub fn begin(title: &str, out: &mut dyn Write) -> io::Result<()> {
    let title = title.replace('&', "&amp;").replace('<', "&lt;");
    write!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <header><h1>{title}</h1></header>\n<main><noscript>This page needs JavaScript.</noscript></main>\n\
         <script type=\"application/json\" id=\"data\">\n"
    )
}

/// Writes JSON text, or a piece of it, so that nothing in a string can end the element.
pub fn data(json: impl ToString, out: &mut dyn Write) -> io::Result<()> {
    let json = json.to_string().replace("</", "<\\/").replace("<!", "\\u003c!");
    out.write_all(json.as_bytes())
}

pub fn end(script: &str, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "\n</script>\n<script type=\"module\">\n{script}</script>\n</body>\n</html>\n")
}
