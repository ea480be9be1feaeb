//! Reads commands and their arguments into an [`Outline`].

mod recovery;

use crate::lexer::{self, Token};
use crate::{Argument, ArgumentKind, Command, Outline, Span, SyntaxError, blocks, encoding};

pub(crate) fn read(text: &[u8]) -> Outline {
    if let Some(error) = encoding::refusal(text) {
        return Outline { errors: vec![error], ..Outline::default() };
    }
    // Guesses are made only in a file that CMake would refuse, so they never change a valid one.
    let mut outline = Reader::new(text, false).file();
    if outline.has_fatal_error() {
        if let Some(error) = encoding::fault(text) {
            return Outline { errors: vec![error], ..Outline::default() };
        }
        outline = Reader::new(text, true).file();
    }
    blocks::pair(text, &mut outline);
    outline.errors.sort_by_key(|error| error.span.start);
    outline
}

struct Reader<'a> {
    text: &'a [u8],
    has_nul: bool,
    outline: Outline,
    /// Without it, reading stops at the first fatal error.
    recovering: bool,
    failed: bool,
    /// Set by an error until the next command opens, so that one fault is reported once.
    quiet: bool,
    /// How many more bytes may be read in vain, which keeps recovery linear.
    patience: usize,
}

/// What may follow the previous token with no space between.
#[derive(Clone, Copy, PartialEq)]
enum Separation {
    Present,
    Advised,
    Required,
}

/// Where an argument list stopped, and whether that was at its closing parenthesis.
struct Stop {
    end: usize,
    closed: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &'a [u8], recovering: bool) -> Self {
        let outline = Outline {
            commands: Vec::with_capacity(text.len() / 96),
            arguments: Vec::with_capacity(text.len() / 32),
            errors: Vec::new(),
        };
        let patience = text.len().saturating_mul(32);
        let has_nul = memchr::memchr(0, text).is_some();
        Reader { text, has_nul, outline, recovering, failed: false, quiet: false, patience }
    }

    fn file(mut self) -> Outline {
        let text = self.text;
        let mut at = lexer::text_start(text);
        let mut line_is_free = true;
        while at < text.len() && (self.recovering || !self.failed) {
            let (token, mut end) = lexer::token(self.horizon(at), at);
            match token {
                Token::Space | Token::Comment => {}
                Token::Newline => line_is_free = true,
                Token::BracketComment => {
                    self.refuse_nul(Span::new(at, end));
                    line_is_free = false;
                }
                Token::Unquoted if lexer::is_identifier(&text[at..end]) => {
                    end = self.command(Span::new(at, end), line_is_free);
                    line_is_free = false;
                }
                _ => end = self.stray(token, at, end),
            }
            at = end;
        }
        self.outline
    }

    fn command(&mut self, name: Span, line_is_free: bool) -> usize {
        let open = lexer::skip(self.text, name.end as usize, lexer::is_space);
        let first = self.outline.arguments.len() as u32;
        let (end, intact) = if self.text.get(open) == Some(&b'(') {
            self.quiet = false;
            if !line_is_free {
                self.fail(name, |name| format!("`{name}` must start on a line of its own"));
                self.quiet = false;
            }
            let end = if self.recovering {
                self.recovered_arguments(name, open + 1)
            } else {
                let stop = self.arguments(self.text, open + 1, false);
                self.require_closed(name, &stop)
            };
            (end, !self.quiet)
        } else if line_is_free {
            self.fail(name, |name| format!("`{name}` needs `(` after it, on the same line"));
            (name.end as usize, false)
        } else {
            return self.stray(Token::Unquoted, name.start as usize, name.end as usize);
        };
        self.outline.commands.push(Command {
            name,
            span: Span::new(name.start as usize, end),
            arguments: first..self.outline.arguments.len() as u32,
            intact,
            partner: None,
            unclosed: false,
        });
        end
    }

    fn require_closed(&mut self, name: Span, stop: &Stop) -> usize {
        if !stop.closed {
            self.fail(name, |name| format!("`{name}(` is never closed; add the missing `)`"));
        }
        stop.end
    }

    /// With `guess`, the list is known to be broken and ends before what looks like a command.
    fn arguments(&mut self, text: &[u8], mut at: usize, guess: bool) -> Stop {
        let mut depth = 0usize;
        let mut last = at;
        let mut separation = Separation::Present;
        while at < text.len() {
            let (mut token, mut end) = lexer::token(text, at);
            if guess {
                if token == Token::Newline && recovery::starts_command(text, end) {
                    break;
                }
                (token, end) = recovery::shorten(text, token, at, end);
            }
            let span = Span::new(at, end);
            at = end;
            if matches!(token, Token::Quoted | Token::Bracket | Token::BracketComment) {
                self.refuse_nul(span);
            }
            let before = std::mem::replace(&mut separation, Separation::Advised);
            let (kind, content) = match token {
                Token::Space | Token::Newline | Token::Comment => {
                    separation = Separation::Present;
                    continue;
                }
                Token::BracketComment => {
                    separation = Separation::Required;
                    continue;
                }
                Token::UnclosedComment | Token::Invalid => {
                    self.malformed(token, span);
                    last = end;
                    continue;
                }
                Token::Close if depth == 0 => return Stop { end, closed: true },
                Token::Close => {
                    depth -= 1;
                    (ArgumentKind::Unquoted, span)
                }
                Token::Open => {
                    depth += 1;
                    separation = Separation::Present;
                    (ArgumentKind::Unquoted, span)
                }
                Token::Unquoted => (ArgumentKind::Unquoted, span),
                Token::Quoted => {
                    (ArgumentKind::Quoted, Span { start: span.start + 1, end: span.end - 1 })
                }
                Token::UnclosedQuote => {
                    self.malformed(token, span);
                    (ArgumentKind::Quoted, Span { start: span.start + 1, ..span })
                }
                Token::Bracket | Token::UnclosedBracket => {
                    if token == Token::UnclosedBracket {
                        self.malformed(token, span);
                    }
                    separation = Separation::Required;
                    (ArgumentKind::Bracket, bracket_content(text, span, token == Token::Bracket))
                }
            };
            if before != Separation::Present && !matches!(token, Token::Open | Token::Close) {
                self.unseparated(span, before == Separation::Required || token == Token::Bracket);
            }
            self.outline.arguments.push(Argument { kind, span, content });
            last = end;
        }
        Stop { end: last, closed: false }
    }

    /// Only a line comment may hold one.
    fn refuse_nul(&mut self, span: Span) {
        if self.has_nul
            && let Some(offset) = memchr::memchr(0, &self.text[span.range()])
        {
            let at = span.start as usize + offset;
            self.malformed(Token::Invalid, Span::new(at, at + 1));
        }
    }

    #[cold]
    fn unseparated(&mut self, span: Span, fatal: bool) {
        let message = "this argument touches what comes before it; put a space between them";
        if fatal {
            self.fail(span, |_| message.to_owned());
        } else if !self.quiet {
            self.outline.errors.push(SyntaxError { span, message: message.to_owned(), fatal });
        }
    }

    #[cold]
    fn malformed(&mut self, token: Token, span: Span) {
        let (text, start) = (self.text, span.start as usize);
        let opener = |at| Span::new(start, at + lexer::bracket_opener(text, at).unwrap_or(0));
        let unclosed = |opener: &str| {
            let closer = opener.trim_start_matches('#').replace('[', "]");
            format!("`{opener}` is never closed; add the missing `{closer}`")
        };
        match token {
            Token::UnclosedQuote => self.fail(Span::new(start, start + 1), unclosed),
            Token::UnclosedBracket => self.fail(opener(start), unclosed),
            Token::UnclosedComment => self.fail(opener(start + 1), unclosed),
            _ if matches!(text[start..], [0, ..] | [b'\\', 0, ..]) => {
                self.fail(span, |_| "a NUL byte cannot stand here; remove it".to_owned());
            }
            _ => self
                .fail(span, |_| "`\\` continues a line only inside quotes; remove it".to_owned()),
        }
    }

    /// Reports text outside any command, and gives the place to read on from.
    #[cold]
    fn stray(&mut self, token: Token, at: usize, end: usize) -> usize {
        self.patience = self.patience.saturating_sub(end - at);
        let line = &self.text[at..lexer::line_end(self.text, at)];
        let span = Span::new(at, end.min(at + line.trim_ascii_end().len().max(1)));
        match token {
            Token::UnclosedComment => {
                self.malformed(token, span);
                return recovery::next_command(self.text, at);
            }
            Token::Invalid => self.malformed(token, span),
            Token::Close => self.fail(span, |_| "this `)` closes nothing; remove it".to_owned()),
            _ => self.fail(span, |found| {
                format!("`{found}` is outside any command; move it into one, or put `#` before it")
            }),
        }
        if token == Token::Close { end } else { at + line.len() }
    }

    #[cold]
    fn fail(&mut self, span: Span, message: impl FnOnce(&str) -> String) {
        self.failed = true;
        if !std::mem::replace(&mut self.quiet, true) {
            let text = &self.text[span.range()];
            let message = message(&String::from_utf8_lossy(&text[..text.len().min(80)]));
            self.outline.errors.push(SyntaxError { span, message, fatal: true });
        }
    }
}

fn bracket_content(text: &[u8], span: Span, closed: bool) -> Span {
    let opener = lexer::bracket_opener(text, span.start as usize).unwrap_or(0);
    let start = span.start as usize + opener;
    let end = span.end as usize - if closed { opener } else { 0 };
    match text[start..end] {
        [b'\n', ..] => Span::new(start + 1, end),
        [b'\r', b'\n', ..] => Span::new(start + 2, end),
        _ => Span::new(start, end),
    }
}
