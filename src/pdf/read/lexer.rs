//! The tokens of a content stream, as far as finding images needs them.

use hayro_syntax::object::{Dict, FromBytes};

use super::filters::Chain;
use super::{broken, find};
use crate::error::Result;

/// Brackets are passed over, so the items of an array or dictionary come as operands.
#[derive(Clone, Copy)]
pub(super) enum Token<'a> {
    Number(f64),
    /// Without its slash, and still escaped.
    Name(&'a [u8]),
    /// A string that is not empty.
    Text,
    Operator(&'a [u8]),
}

pub(super) struct Lexer<'a> {
    rest: &'a [u8],
}

impl<'a> Lexer<'a> {
    pub(super) fn new(content: &'a [u8]) -> Self {
        Self { rest: content }
    }

    pub(super) fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    /// After `BI`: the image's dictionary, in the syntax of any other, and its data.
    pub(super) fn inline_image(&mut self) -> Result<(Vec<u8>, &'a [u8])> {
        let unfinished = || broken("an inline image has no end");
        let start = self.rest;
        self.find(|token| matches!(token, Token::Operator(b"ID"))).ok_or_else(unfinished)?;
        let dict = [b"<<", &start[..start.len() - self.rest.len() - 2], b">>"].concat();
        let data = self.rest.get(1..).unwrap_or_default();

        // No length is given, and the data may hold `EI`. The true one has text after it.
        let is_ascii85 =
            Dict::from_bytes(&dict).is_some_and(|d| Chain::of(&d).starts_with_ascii85());
        let earliest = if is_ascii85 { find(data, b"~>").ok_or_else(unfinished)? } else { 0 };
        let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let ends_at = |&place: &usize| {
            data[place..].strip_prefix(b"EI").is_some_and(|after| {
                after.first().is_none_or(u8::is_ascii_whitespace)
                    && after.iter().take(12).all(is_text)
            })
        };
        let end = (earliest..data.len()).find(ends_at).ok_or_else(unfinished)?;
        self.rest = &data[end + 2..];
        Ok((dict, &data[..end]))
    }

    /// Takes the bytes before the first for which `ends` is true.
    fn take_until(&mut self, mut ends: impl FnMut(u8) -> bool) -> &'a [u8] {
        let length = self.rest.iter().position(|&byte| ends(byte)).unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    /// After `(`: the bytes up to the bracket that matches it.
    fn literal_string(&mut self) -> &'a [u8] {
        let (mut depth, mut is_escaped) = (1usize, false);
        self.take_until(|byte| {
            match byte {
                _ if is_escaped => is_escaped = false,
                b'\\' => is_escaped = true,
                b'(' => depth += 1,
                b')' => depth -= 1,
                _ => {}
            }
            depth == 0
        })
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            match self.take_until(ends_word) {
                [] => {}
                b"true" | b"false" | b"null" => continue,
                word @ [b'0'..=b'9' | b'+' | b'-' | b'.', ..] => {
                    let number = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
                    return Some(Token::Number(number.unwrap_or(0.0)));
                }
                word => return Some(Token::Operator(word)),
            }
            let string = match self.rest.split_off_first()? {
                b'/' => return Some(Token::Name(self.take_until(ends_word))),
                b'(' => self.literal_string(),
                b'<' if self.rest.first() == Some(&b'<') => {
                    self.rest = &self.rest[1..];
                    continue;
                }
                b'<' => self.take_until(|byte| byte == b'>'),
                b'%' => {
                    self.take_until(|byte| matches!(byte, b'\n' | b'\r'));
                    continue;
                }
                _ => continue,
            };
            if !string.is_empty() {
                return Some(Token::Text);
            }
        }
    }
}

fn ends_word(byte: u8) -> bool {
    byte <= b' ' || b"()<>[]{}/%".contains(&byte)
}
