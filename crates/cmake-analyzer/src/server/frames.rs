//! The framing of messages: a `Content-Length` header, an empty line and a body.

use std::io::{self, BufRead, Read, Write};

use bstr::ByteSlice;

const LENGTH_HEADER: &[u8] = b"content-length:";
const LONGEST_HEADER: u64 = 1 << 16;
/// A greater length is a mistake, and waiting for that much would swallow every later message.
const LONGEST_BODY: u64 = 1 << 30;

#[derive(Debug, PartialEq, Eq)]
pub enum Frame {
    Body(Vec<u8>),
    WithoutLength,
}

/// `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Frame> {
    let mut length = None;
    let mut has_headers = false;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        if line.trim_ascii().is_empty() {
            if has_headers {
                break;
            }
            continue;
        }
        has_headers = true;
        // The body of a broken frame is still in the input, just before the next header.
        line.make_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once_str(LENGTH_HEADER) {
            length = value.trim_ascii().to_str().ok().and_then(|it| it.parse::<u64>().ok());
        }
    }
    let Some(length) = length.filter(|&length| length <= LONGEST_BODY) else {
        return Some(Frame::WithoutLength);
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    (body.len() as u64 == length).then_some(Frame::Body(body))
}

pub fn write(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    let header = format!("Content-Length: {}\r\n\r\n", body.len());
    output.write_all(&[header.as_bytes(), body].concat())?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_goes_on_after_a_broken_frame() {
        let mut input: &[u8] = b"Content-Length: x\r\n\r\n{}content-length: 1\r\nA: b\r\n\r\n1\
            \r\nContent-Length: 9\r\n\r\ncut";
        assert_eq!(read(&mut input), Some(Frame::WithoutLength));
        assert_eq!(read(&mut input), Some(Frame::Body(b"1".into())));
        assert_eq!(read(&mut input), None);
    }
}
