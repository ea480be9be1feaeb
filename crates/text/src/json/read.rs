//! Reads JSON. Like CMake's reader it takes comments, trailing commas and text after the value.

use std::collections::BTreeMap;

use bstr::{ByteSlice, ByteVec};

use super::Json;
use crate::string::from_hex;

const DEEPEST: usize = 1000;

type Read<T> = Result<T, &'static str>;

impl Json {
    /// The value that `text` starts with, or a sentence on what is wrong with it.
    pub fn parse(text: &[u8]) -> Result<Json, String> {
        let mut reader = Reader { rest: text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text) };
        reader.value(0).map_err(|fault| {
            let line = text[..text.len() - reader.rest.len()].split(|&it| it == b'\n').count();
            format!("the text is not JSON: {fault} on its line {line}")
        })
    }
}

struct Reader<'a> {
    rest: &'a [u8],
}

impl Reader<'_> {
    fn skip_blanks(&mut self) {
        loop {
            self.rest = self.rest.trim_ascii_start();
            let (comment, closer): (_, &[u8]) = match self.rest {
                [b'/', b'/', comment @ ..] => (comment, b"\n"),
                [b'/', b'*', comment @ ..] => (comment, b"*/"),
                _ => return,
            };
            self.rest = comment.split_once_str(closer).map_or(b"", |(_, rest)| rest);
        }
    }

    fn eat(&mut self, word: &str) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(word.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    fn value(&mut self, depth: usize) -> Read<Json> {
        self.skip_blanks();
        match self.rest.first() {
            _ if depth > DEEPEST => Err("values nest too deeply"),
            Some(b'"') => self.string().map(Json::String),
            Some(b'-' | b'+' | b'0'..=b'9') => self.number(),
            _ if self.eat("[") => {
                let mut elements = Vec::new();
                while self.has_item("]", elements.is_empty())? {
                    elements.push(self.value(depth + 1)?);
                }
                Ok(Json::Array(elements))
            }
            _ if self.eat("{") => {
                let mut members = BTreeMap::new();
                while self.has_item("}", members.is_empty())? {
                    let name = self.string()?;
                    if !self.eat(":") {
                        return Err("a `:` is missing");
                    }
                    members.insert(name, self.value(depth + 1)?);
                }
                Ok(Json::Object(members))
            }
            _ if self.eat("null") => Ok(Json::Null),
            _ if self.eat("true") => Ok(Json::Boolean(true)),
            _ if self.eat("false") => Ok(Json::Boolean(false)),
            _ => Err("a value is missing"),
        }
    }

    fn has_item(&mut self, closer: &str, is_first: bool) -> Read<bool> {
        let separated = is_first || self.eat(",");
        match self.eat(closer) {
            false if !separated => Err("a `,` or a closing bracket is missing"),
            closed => Ok(!closed),
        }
    }

    fn number(&mut self) -> Read<Json> {
        let length = self.rest.iter().take_while(|it| b"+-.eE0123456789".contains(it)).count();
        let text = self.rest.split_off(..length).unwrap_or_default().to_str_lossy();
        let fits = |number: &i128| (i64::MIN.into()..=u64::MAX.into()).contains(number);
        match text.parse().ok().filter(fits) {
            Some(integer) if !text.starts_with('+') => Ok(Json::Integer(integer)),
            _ if text == "-" => Ok(Json::Integer(0)),
            _ => text.parse().map(Json::Real).map_err(|_| "a number is malformed"),
        }
    }

    fn string(&mut self) -> Read<Vec<u8>> {
        const UNCLOSED: &str = "a string is never closed";
        if !self.eat("\"") {
            return Err("a quoted name is missing");
        }
        let mut text = Vec::new();
        loop {
            let length = memchr::memchr2(b'"', b'\\', self.rest).ok_or(UNCLOSED)?;
            text.extend_from_slice(self.rest.split_off(..length).unwrap_or_default());
            if self.rest.split_off_first() == Some(&b'"') {
                return Ok(text);
            }
            match *self.rest.split_off_first().ok_or(UNCLOSED)? {
                byte @ (b'"' | b'\\' | b'/') => text.push(byte),
                b'b' => text.push(8),
                b'f' => text.push(12),
                b'n' => text.push(b'\n'),
                b'r' => text.push(b'\r'),
                b't' => text.push(b'\t'),
                b'u' => text.push_char(self.character().ok_or("a `\\u` escape is malformed")?),
                _ => return Err("a string holds an unknown escape"),
            }
        }
    }

    fn character(&mut self) -> Option<char> {
        let mut units = vec![self.unit()?];
        if (0xd800..0xdc00).contains(&units[0]) {
            self.rest = self.rest.strip_prefix(b"\\u")?;
            units.push(self.unit()?);
        }
        Some(char::decode_utf16(units).next()?.unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    fn unit(&mut self) -> Option<u16> {
        Some(u16::from_be_bytes(from_hex(self.rest.split_off(..4)?)?.try_into().ok()?))
    }
}
