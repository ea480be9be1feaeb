//! The one parser of keyword arguments.

use model::Value;

/// The keywords of one signature, by how many values follow each.
pub struct Keywords {
    pub flags: &'static [&'static str],
    pub single: &'static [&'static str],
    pub multi: &'static [&'static str],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arity {
    Flag,
    Single,
    Multi,
}

/// A keyword with the values that followed it.
pub(crate) struct Section<'a, K = &'static str> {
    pub keyword: K,
    pub arity: Arity,
    /// The keyword as an argument, to point at.
    pub word: &'a Value,
    pub values: &'a [Value],
}

pub(crate) struct Parsed<'a, K = &'static str> {
    /// In the order of the call. A keyword that is given twice has two.
    pub sections: Vec<Section<'a, K>>,
    /// The arguments that belong to no keyword.
    pub unparsed: Vec<&'a Value>,
}

impl Keywords {
    pub const NONE: Keywords = Keywords { flags: &[], single: &[], multi: &[] };

    pub fn all(&self) -> impl Iterator<Item = &'static str> {
        [self.flags, self.single, self.multi].into_iter().flatten().copied()
    }

    pub(crate) fn classify(&self, word: &[u8]) -> Option<(&'static str, Arity)> {
        let among = |words: &'static [&'static str], arity| {
            words.iter().find(|known| known.as_bytes() == word).map(|known| (*known, arity))
        };
        among(self.flags, Arity::Flag)
            .or_else(|| among(self.single, Arity::Single))
            .or_else(|| among(self.multi, Arity::Multi))
    }

    pub(crate) fn parse<'a>(&self, arguments: &'a [Value]) -> Parsed<'a> {
        Parsed::by(arguments, |word| self.classify(word))
    }
}

impl<'a, K> Parsed<'a, K> {
    /// Any keyword ends the values of the one before it, even where that then has none.
    pub(crate) fn by(
        arguments: &'a [Value],
        classify: impl Fn(&Value) -> Option<(K, Arity)>,
    ) -> Self {
        let mut parsed = Parsed { sections: Vec::new(), unparsed: Vec::new() };
        let (mut first_value, mut room) = (0, 0);
        for (index, word) in arguments.iter().enumerate() {
            if let Some((keyword, arity)) = classify(word) {
                parsed.sections.push(Section { keyword, arity, word, values: &[] });
                first_value = index + 1;
                room = match arity {
                    Arity::Flag => 0,
                    Arity::Single => 1,
                    Arity::Multi => usize::MAX,
                };
            } else if let Some(section) = parsed.sections.last_mut().filter(|_| room > 0) {
                section.values = &arguments[first_value..=index];
                room -= 1;
            } else {
                parsed.unparsed.push(word);
            }
        }
        parsed
    }

    /// The keywords that take values and got none.
    pub(crate) fn missing_values(&self) -> impl Iterator<Item = &Section<'a, K>> {
        self.sections
            .iter()
            .filter(|section| section.arity != Arity::Flag && section.values.is_empty())
    }
}

impl<'a> Parsed<'a> {
    pub(crate) fn has(&self, keyword: &str) -> bool {
        self.sections.iter().any(|section| section.keyword == keyword)
    }

    /// The last value given for `keyword`.
    pub(crate) fn single(&self, keyword: &str) -> Option<&'a Value> {
        self.multi(keyword).next_back()
    }

    /// The values of every use of `keyword`.
    pub(crate) fn multi(&self, keyword: &str) -> impl DoubleEndedIterator<Item = &'a Value> {
        let sections = self.sections.iter().filter(move |section| section.keyword == keyword);
        sections.flat_map(|section| section.values)
    }
}
