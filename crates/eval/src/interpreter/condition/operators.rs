//! The unary and binary tests of a condition.

use std::cmp::Ordering;

use db::FileKind;
use model::{Assumed, Binding, Name, Policy, Value, name};
use text::regex::{Captures, Regex};

use super::{Operand, Verdict};
use crate::commands::project::testing;
use crate::interpreter::{CATEGORIES, Interpreter, Outcome};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unary {
    Exists,
    Readable,
    Executable,
    Directory,
    Symlink,
    Absolute,
    Command,
    Policy,
    Diagnostic,
    Target,
    Test,
    Defined,
}

impl Unary {
    #[inline]
    pub(super) fn named(word: &[u8]) -> Option<Unary> {
        Some(match word {
            b"EXISTS" => Unary::Exists,
            b"IS_READABLE" | b"IS_WRITABLE" => Unary::Readable,
            b"IS_EXECUTABLE" => Unary::Executable,
            b"IS_DIRECTORY" => Unary::Directory,
            b"IS_SYMLINK" => Unary::Symlink,
            b"IS_ABSOLUTE" => Unary::Absolute,
            b"COMMAND" => Unary::Command,
            b"POLICY" => Unary::Policy,
            b"DIAGNOSTIC" => Unary::Diagnostic,
            b"TARGET" => Unary::Target,
            b"TEST" => Unary::Test,
            b"DEFINED" => Unary::Defined,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scale {
    Number,
    Text,
    Version,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binary {
    Matches,
    /// Holds for less, equal and greater, as far as each is set.
    Compare(Scale, [bool; 3]),
    NewerThan,
    InList,
    PathEqual,
}

impl Binary {
    #[inline]
    pub(super) fn named(word: &[u8]) -> Option<Binary> {
        let (scale, relation) = match word {
            b"MATCHES" => return Some(Binary::Matches),
            b"IS_NEWER_THAN" => return Some(Binary::NewerThan),
            b"IN_LIST" => return Some(Binary::InList),
            b"PATH_EQUAL" => return Some(Binary::PathEqual),
            [b'S', b'T', b'R', relation @ ..] => (Scale::Text, relation),
            _ => word
                .strip_prefix(b"VERSION_")
                .map_or((Scale::Number, word), |rest| (Scale::Version, rest)),
        };
        let holds_for = match relation {
            b"LESS" => [true, false, false],
            b"LESS_EQUAL" => [true, true, false],
            b"EQUAL" => [false, true, false],
            b"GREATER_EQUAL" => [false, true, true],
            b"GREATER" => [false, false, true],
            _ => return None,
        };
        Some(Binary::Compare(scale, holds_for))
    }
}

/// The number that `text` starts with and what follows it, as C's `strtod` reads them.
pub(super) fn leading_float(text: &[u8]) -> Option<(f64, &[u8])> {
    let text = text.trim_ascii_start();
    let signed = usize::from(matches!(text.first(), Some(b'+' | b'-')));
    if !matches!(text.get(signed), Some(b'0'..=b'9' | b'.' | b'i' | b'I' | b'n' | b'N')) {
        return None;
    }
    if let [b'0', b'x' | b'X', digits @ ..] = &text[signed..] {
        let values = digits.iter().map_while(|&digit| char::from(digit).to_digit(16));
        let (number, length) =
            values.fold((0.0, 0), |(sum, length), it| (sum * 16.0 + f64::from(it), length + 1));
        if length > 0 {
            return Some((if text[0] == b'-' { -number } else { number }, &digits[length..]));
        }
    }
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b"+-.eEinftyaINFTYA".contains(byte);
    let longest = text.iter().take(400).take_while(|byte| is_numeric(byte)).count();
    (1..=longest).rev().find_map(|length| {
        Some((std::str::from_utf8(&text[..length]).ok()?.parse().ok()?, &text[length..]))
    })
}

fn has_certain_text(value: &Value) -> bool {
    let assumed: u32 = value
        .spans()
        .filter(|span| span.assumed.is_some())
        .map(|span| span.end - span.start + 1)
        .sum();
    (assumed as usize) < value.len()
}

impl Interpreter<'_> {
    pub(super) fn named_by(&mut self, operand: &Operand) -> Binding {
        // A long text is a value that was not quoted, and keeping it as a name would waste memory.
        let name = if operand.value.len() > 256 {
            Name::existing(&operand.value)
        } else {
            Some(operand.value.name())
        };
        let Some(name) = name else { return Binding::default() };
        let binding = self.binding(name);
        self.saw_read(name, &binding, operand.place);
        binding
    }

    fn text_of(&mut self, operand: &Operand) -> Value {
        match operand.verdict {
            Some((holds, assumed)) => {
                Value::new(if holds { "1" } else { "0" }, operand.place, assumed)
            }
            None => operand.value.clone(),
        }
    }

    /// The variable that the operand names, or else its own text.
    fn value_of(&mut self, operand: &Operand) -> Value {
        if !operand.bare {
            return self.text_of(operand);
        }
        match self.named_by(operand) {
            Binding { value: Some(value), .. } => value.assuming(operand.value.doubt()),
            Binding { absence, .. } => operand.value.clone().assuming(absence),
        }
    }

    pub(super) fn test_unary(&mut self, test: Unary, operand: &Operand) -> Verdict {
        let subject = self.text_of(operand);
        let all_arguments = std::mem::replace(&mut self.current.doubt, subject.doubt());
        let holds = match test {
            Unary::Exists
            | Unary::Readable
            | Unary::Executable
            | Unary::Directory
            | Unary::Symlink => {
                // CMake looks for a relative path from where it was started, which is not known.
                let path = text::path::absolute(self.store.project.build_dir(), &subject);
                let found = if subject.is_empty() { None } else { self.metadata(&path) };
                found.is_some_and(|found| match test {
                    Unary::Symlink => found.symlink,
                    Unary::Directory => found.kind == FileKind::Directory,
                    Unary::Executable => found.executable,
                    _ => {
                        found.kind != FileKind::Dangling
                            && (found.kind == FileKind::Directory || !subject.ends_with(b"/"))
                    }
                })
            }
            Unary::Absolute => text::path::is_absolute(&subject),
            Unary::Command => self.has_command(&subject),
            Unary::Policy => Policy::parse(&subject).is_some_and(|policy| self.has_policy(policy)),
            Unary::Diagnostic => CATEGORIES.iter().any(|(name, ..)| subject.is(name)),
            Unary::Target => {
                let meaning = self.resolve_target(subject.name());
                let assumed = meaning.map_or_else(|| self.likely_target(&subject), |it| it.assumed);
                self.add_doubt(assumed);
                meaning.is_some()
            }
            Unary::Test => testing::exists(self, self.directory, subject.name()),
            Unary::Defined => self.is_defined(&subject, operand),
        };
        (holds, std::mem::replace(&mut self.current.doubt, all_arguments))
    }

    fn is_defined(&mut self, subject: &Value, operand: &Operand) -> bool {
        let within = |prefix: &[u8]| subject.strip_prefix(prefix)?.strip_suffix(b"}");
        if let Some(name) = within(b"ENV{") {
            return self.environment(name).is_some();
        }
        if let Some(name) = within(b"CACHE{") {
            return self.cache_entry(Name::new(name)).is_some();
        }
        let binding = self.named_by(operand);
        // A check sets its variable whatever the answer, so only a branch puts that in doubt.
        let is_certain = |value: &Value| {
            has_certain_text(value)
                || value
                    .assumed()
                    .iter()
                    .all(|it| it.origin.frames().any(|site| site == binding.set_at))
        };
        if !binding
            .value
            .as_ref()
            .is_some_and(|value| value.assumed().is_none() || is_certain(value))
        {
            self.add_doubt(binding.doubt());
        }
        binding.value.is_some()
    }

    pub(super) fn test_binary(
        &mut self,
        test: Binary,
        left: &Operand,
        right: &Operand,
    ) -> Outcome<Verdict> {
        if test == Binary::NewerThan {
            let (left, right) = (self.text_of(left), self.text_of(right));
            let times = self.modified(&left).zip(self.modified(&right));
            return Ok((
                times.is_none_or(|(left, right)| left >= right),
                left.doubt() | right.doubt(),
            ));
        }
        let subject = self.value_of(left);
        Ok(match test {
            Binary::Matches => {
                let pattern = self.text_of(right);
                self.forget_searches();
                let regex = Regex::cached(&pattern).map_err(|cause| {
                    self.bad_at(
                        &pattern,
                        format_args!("cannot use the pattern `{pattern}`: {cause}"),
                    )
                })?;
                self.check_size(subject.len())?;
                let (found, assumed) =
                    (regex.captures(&subject), subject.doubt() | pattern.doubt());
                self.pay_for_searches()?;
                self.set_matches(found.as_ref().map(|captures| (&subject, captures)));
                (found.is_some(), assumed)
            }
            Binary::InList => {
                let name = self.text_of(right);
                let list = self.binding(name.name());
                self.saw_read(name.name(), &list, right.place);
                let elements = list.value.clone().unwrap_or_default();
                self.check_size(elements.len())?;
                let is_match = |element: &text::list::Element| match element.escaped {
                    true => elements.element(element.clone()).is(&subject),
                    false => elements[element.range.clone()] == *subject,
                };
                match text::list::elements(&elements).find(is_match) {
                    Some(found) => (true, subject.doubt() | elements.slice(found.range).assumed()),
                    None => (
                        false,
                        subject.doubt()
                            | list.absence
                            | if elements.is_empty() { elements.doubt() } else { elements.shape() },
                    ),
                }
            }
            Binary::PathEqual if !self.is_new(139) => {
                return Err(self
                    .complaint("knows `PATH_EQUAL` only where policy CMP0139 is NEW")
                    .help("require CMake 3.24")
                    .into());
            }
            Binary::Compare(scale, holds_for) => {
                let other = self.value_of(right);
                let order = match scale {
                    Scale::Text => Some(subject.bytes().cmp(other.bytes())),
                    Scale::Version => Some(text::version::compare(&subject, &other)),
                    Scale::Number => leading_float(&subject)
                        .zip(leading_float(&other))
                        .and_then(|(a, b)| a.0.partial_cmp(&b.0)),
                };
                let holds =
                    order.is_some_and(|order: Ordering| holds_for[(order as i8 + 1) as usize]);
                let doubt = subject.doubt() | other.doubt();
                // Text that is certainly there is certainly not empty.
                let settles = |empty: &Value, full: &Value| {
                    empty.is_empty() && empty.doubt().is_none() && has_certain_text(full)
                };
                let is_settled = doubt.is_some()
                    && scale == Scale::Text
                    && (settles(&subject, &other) || settles(&other, &subject));
                (holds, if is_settled { Assumed::NONE } else { doubt })
            }
            Binary::PathEqual | Binary::NewerThan => {
                let other = self.value_of(right);
                (text::pure_path::equal(&subject, &other), subject.doubt() | other.doubt())
            }
        })
    }

    /// Sets `CMAKE_MATCH_<n>` and `CMAKE_MATCH_COUNT` for a match, or clears them for none.
    pub(crate) fn set_matches(&mut self, found: Option<(&Value, &Captures)>) {
        static GROUPS: std::sync::LazyLock<[(Name, Value); 10]> = std::sync::LazyLock::new(|| {
            std::array::from_fn(|group| {
                (Name::new(format!("CMAKE_MATCH_{group}")), Value::plain(group.to_string()))
            })
        });
        let count = name!("CMAKE_MATCH_COUNT");
        // Groups of an earlier match are emptied, but stay defined.
        if let Some(earlier) = self.peek(count) {
            let last = earlier.first().map_or(0, |digit| usize::from(digit.wrapping_sub(b'0')));
            for (name, _) in GROUPS.iter().take(last + 1) {
                if self.look_up(*name, |value, _, _| value.is_some_and(|value| !value.is_empty())) {
                    self.bind_unseen(*name, Some(Value::EMPTY));
                }
            }
            self.bind_unseen(count, Some(GROUPS[0].1.clone()));
        }
        let Some((subject, captures)) = found else { return };
        let mut highest = Value::EMPTY;
        for (group, (name, number)) in GROUPS.iter().enumerate() {
            if let Some(range) = captures.get(group).filter(|range| !range.is_empty()) {
                let value = Some(subject.slice(range).assuming(self.control()));
                self.scopes.set(
                    *name,
                    Binding { value, set_at: self.current.site, absence: Assumed::NONE },
                    self.recorder.now(),
                );
                highest = number.clone();
            }
        }
        self.bind_unseen(count, Some(highest));
    }

    /// Whether the user's CMake has this policy.
    pub(crate) fn has_policy(&mut self, policy: Policy) -> bool {
        match policy.introduced() {
            Some(version) => version <= self.cmake_version(),
            None => {
                self.cmake_version().is_beyond_tables()
                    && self.is_documented("policy", policy.to_string().as_bytes())
            }
        }
    }
}
