//! Changes seeds as typing and damage would: by bytes, by words and by whole commands.

use std::ops::Range;

use fastrand::Rng;

use crate::seeds::Seeds;
use crate::targets::Target;

const LONGEST: usize = 16 << 10;
const PUNCTUATION: &[u8] = b"()[]{}<>\"'\\#$@;:,=^*+?|.-/ \t\r\n\0\xff";
const AWKWARD: &[&str] = &[
    "\"\"",
    "-1",
    "0",
    "2147483648",
    "-9223372036854775808",
    "18446744073709551615",
    "${",
    "$<",
    "$ENV{",
    "[[",
    "]]",
    "#[=[",
    "\\;",
    "..",
    "/",
    "é",
    "😀",
    "\u{feff}",
    "${ARGN}",
    "x-NOTFOUND",
];

pub struct Mutator<'a> {
    seeds: &'a Seeds,
    starts: Vec<&'a [u8]>,
    /// Most changes to code keep it well-formed, since a syntax error lets little of it run.
    gentle: bool,
    random: Rng,
}

impl<'a> Mutator<'a> {
    pub fn new(seeds: &'a Seeds, target: Target, seed: u64) -> Mutator<'a> {
        let gentle = target == Target::Evaluator;
        Mutator { seeds, starts: seeds.of(target), gentle, random: Rng::with_seed(seed) }
    }

    pub fn next(&mut self) -> Vec<u8> {
        let mut input = self.start().to_vec();
        for _ in 0..self.random.usize(1..=8) {
            let (range, text) = self.change(&input);
            input.splice(range, text);
            input.truncate(LONGEST);
        }
        input
    }

    fn start(&mut self) -> &'a [u8] {
        self.random.choice(&self.starts).copied().unwrap_or_default()
    }

    fn pick<T: AsRef<[u8]>>(&mut self, choices: &[T]) -> Vec<u8> {
        self.random.choice(choices).map_or(Vec::new(), |it| it.as_ref().to_vec())
    }

    /// A stretch of `text` between two of the `separators`.
    fn stretch(&mut self, text: &[u8], separators: &[u8]) -> Range<usize> {
        let at = self.random.usize(..=text.len());
        let inside = |byte: &&u8| !separators.contains(byte);
        at - text[..at].iter().rev().take_while(inside).count()
            ..at + text[at..].iter().take_while(inside).count()
    }

    /// A range of `input`, and what to put in its place.
    fn change(&mut self, input: &[u8]) -> (Range<usize>, Vec<u8>) {
        const WORDS: &[u8] = b" \n()";
        const NAMES: &[u8] = b" \n()<>:,;\"${}";
        let (word, name) = (self.stretch(input, WORDS), self.stretch(input, NAMES));
        let line = self.stretch(input, b"\n");
        let at = self.random.usize(..=input.len());
        let bytes = at..input.len().min(at + self.random.usize(..4));
        let kinds = if self.gentle && self.random.u8(..8) > 0 { 8 } else { 13 };
        match self.random.u8(..kinds) {
            0 => (word, self.pick(&self.seeds.arguments)),
            1 => (word.start..word.start, [self.pick(&self.seeds.arguments), b" ".into()].concat()),
            2 => (word, Vec::new()),
            3 => (word, self.pick(&AWKWARD[..6])),
            4 => (name, input[self.stretch(input, NAMES)].to_vec()),
            5 => {
                let other = self.start();
                (name, other[self.stretch(other, NAMES)].to_vec())
            }
            6 => (line.start..line.start, self.pick(&self.seeds.commands)),
            7 => (line, input[self.stretch(input, b"\n")].to_vec()),
            8 => (bytes, self.pick(AWKWARD)),
            9 => (bytes, self.random.choice(PUNCTUATION).into_iter().copied().collect()),
            10 => (at..at, input[bytes].repeat(self.random.usize(..300))),
            11 => (name, self.start().to_vec()),
            _ => (at..input.len(), Vec::new()),
        }
    }
}
