//! From the arguments as written to the values that a command gets.

use bstr::ByteSlice;
use model::{Assumed, Binding, Code, Name, Place, Problem, Seen, Site, Value, ValueBuilder};
use smallvec::SmallVec;
use syntax::ArgumentKind;

use super::parameters::MacroCall;
use super::{Interpreter, Outcome};
use crate::lower::{Domain, Piece, Shape, Template, is_name_byte};

impl Interpreter<'_> {
    /// Runs `body` on the expanded arguments.
    #[inline]
    pub(super) fn with_arguments<T>(
        &mut self,
        templates: &[Template],
        body: impl FnOnce(&mut Self, &[Value]) -> Outcome<T>,
    ) -> Outcome<T> {
        let mut arguments = self.spare_arguments.pop().unwrap_or_default();
        let expanded = templates
            .iter()
            .try_for_each(|template| self.expand(template, |value| arguments.push(value)));
        let outcome = expanded.and_then(|()| body(self, &arguments));
        arguments.clear();
        self.spare_arguments.push(arguments);
        outcome
    }

    /// Gives `take` each argument that `template` stands for.
    #[inline]
    pub(super) fn expand(&mut self, template: &Template, mut take: impl FnMut(Value)) -> Outcome {
        if let Shape::Word(word) = &template.shape
            && !template.fragile
        {
            self.current.doubt |= word.assumed();
            take(word.clone());
            return Ok(());
        }
        let value = self.evaluate(template)?;
        self.check_size(value.len())?;
        self.spend((value.memory() / 1024) as u64)?;
        let doubt = value.doubt();
        self.current.doubt |= doubt;
        if self.frame.watched {
            self.recorder
                .observations()
                .add(template.place, Seen::Expanded(self.directory, value.clone()));
        }
        if template.kind != ArgumentKind::Unquoted {
            take(value);
            return Ok(());
        }
        if doubt.is_some() {
            self.current.shape |= vanishing_doubt(&value);
        }
        if memchr::memchr(b';', &value).is_some() {
            let mut count = 0;
            for element in value.elements() {
                take(element);
                count += 1;
            }
            self.spend(count / 3)?;
        } else if !value.is_empty() {
            take(if doubt.is_some() { value.slice(0..value.len()) } else { value });
        }
        Ok(())
    }

    /// The argument as one value, before it is split as a list.
    #[inline]
    pub(super) fn evaluate(&mut self, template: &Template) -> Outcome<Value> {
        match self.frame.macro_call.take() {
            None => self.evaluate_shape(template, None).map(Option::unwrap_or_default),
            Some(call) => {
                let outcome = self.evaluate_in_macro(template, &call);
                self.frame.macro_call = Some(call);
                outcome
            }
        }
    }

    /// A macro's parameters are replaced in the text, which is then read. Where that cannot differ
    /// from looking them up, the text is left alone.
    fn evaluate_in_macro(&mut self, template: &Template, call: &MacroCall) -> Outcome<Value> {
        if !template.fragile
            && let Some(value) = self.evaluate_shape(template, Some(call))?
        {
            return Ok(value);
        }
        let source = call.substitute(&template.source, self.options.limits.value_size);
        self.check_size(source.len())?;
        let substituted = Template::parse(template.kind, source, template.place);
        self.evaluate_shape(&substituted, None).map(Option::unwrap_or_default)
    }

    /// `None` where a parameter of `call` must be replaced in the text.
    #[inline]
    fn evaluate_shape(
        &mut self,
        template: &Template,
        call: Option<&MacroCall>,
    ) -> Outcome<Option<Value>> {
        Ok(match &template.shape {
            Shape::Word(word) => Some(word.clone()),
            Shape::Variable(name) => match call.and_then(|call| call.parameter(*name)) {
                Some(value) => {
                    is_inert(&value).then(|| self.saw_parameter(*name, value, template.place))
                }
                None => Some(self.reference(Domain::Normal, *name, template.place)),
            },
            Shape::Pieces(pieces) => return self.evaluate_pieces(pieces, template.place, call),
            Shape::Invalid(cause) => {
                return Err(Problem::error(Code::Syntax, cause)
                    .at(template.place)
                    .assuming(template.source.assumed())
                    .into());
            }
        })
    }

    fn evaluate_pieces(
        &mut self,
        pieces: &[Piece],
        place: Place,
        call: Option<&MacroCall>,
    ) -> Outcome<Option<Value>> {
        let mut result = ValueBuilder::new();
        // The names being put together: where each starts, and what it rests on.
        let mut names = SmallVec::<[u8; 128]>::new();
        let mut open = SmallVec::<[(Domain, usize, Assumed); 4]>::new();
        for piece in pieces {
            let looked_up;
            let part = match piece {
                Piece::Text(text) => text,
                Piece::Open(domain) => {
                    if open.len() >= self.options.limits.depth as usize {
                        return Err(self.hit_limit(
                            format!("references nest more than {} deep", open.len()),
                            "depth",
                        ));
                    }
                    open.push((*domain, names.len(), Assumed::NONE));
                    continue;
                }
                Piece::Reference(domain, name) => {
                    let parameter = call
                        .filter(|_| *domain == Domain::Normal)
                        .and_then(|call| call.parameter(*name));
                    looked_up = match parameter {
                        Some(value) if !is_inert(&value) => return Ok(None),
                        Some(value)
                            if !open.is_empty()
                                && !value.iter().all(|&byte| is_name_byte(byte)) =>
                        {
                            return Ok(None);
                        }
                        Some(value) => self.saw_parameter(*name, value, place),
                        None => self.reference(*domain, *name, place),
                    };
                    &looked_up
                }
                Piece::Close => {
                    let Some((domain, start, assumed)) = open.pop() else { continue };
                    let name = Name::new(&names[start..]);
                    names.truncate(start);
                    if call.is_some_and(|call| call.parameter(name).is_some()) {
                        return Ok(None);
                    }
                    looked_up = self.reference(domain, name, place).assuming(assumed);
                    if open.is_empty()
                        && result.bytes().is_empty()
                        && std::ptr::eq(piece, &pieces[pieces.len() - 1])
                        && matches!(pieces[0], Piece::Open(_))
                        && looked_up.len() > 64
                    {
                        // A long list that is only looked up need not be copied.
                        return Ok(Some(looked_up.with_shape(result.finish().doubt())));
                    }
                    &looked_up
                }
            };
            if part.len() > 1024 {
                self.check_size(part.len() + result.bytes().len().max(names.len()))?;
            }
            match open.last_mut() {
                Some((.., assumed)) => {
                    names.extend_from_slice(part);
                    *assumed |= part.doubt();
                }
                None => result.push(part),
            }
        }
        Ok(Some(result.finish()))
    }

    #[inline]
    fn reference(&mut self, domain: Domain, name: Name, place: Place) -> Value {
        let binding = match domain {
            Domain::Normal => self.binding(name),
            Domain::Cache => {
                let entry = self.cache_entry(name);
                let set_at = entry.map_or(Site::NONE, |entry| entry.set_at);
                Binding {
                    value: entry.map(|entry| entry.value.clone()),
                    set_at,
                    absence: Assumed::NONE,
                }
            }
            Domain::Environment => return self.environment(name.bytes()).unwrap_or_default(),
        };
        self.saw_read(name, &binding, place);
        match binding.value {
            Some(value) => value,
            None => {
                self.current.read_unset = true;
                Value::EMPTY.assuming(binding.absence)
            }
        }
    }

    #[inline]
    pub(super) fn saw_read(&mut self, name: Name, binding: &Binding, place: Place) {
        if self.frame.watched {
            self.recorder.observations().add(place, Seen::Read(name, binding.clone()));
        }
    }

    #[inline]
    fn saw_parameter(&mut self, name: Name, value: Value, place: Place) -> Value {
        if self.frame.watched {
            let set_at = self.frame.stack.innermost();
            self.saw_read(
                name,
                &Binding { value: Some(value.clone()), set_at, absence: Assumed::NONE },
                place,
            );
        }
        value
    }
}

/// Whether the text means itself when it is read again as part of an argument.
#[inline]
fn is_inert(text: &[u8]) -> bool {
    let is_plain = |at: usize| text[at] == b'$' && text.get(at + 1) == Some(&b'<');
    text.find_byteset(b"$\\").is_none() || memchr::memchr2_iter(b'$', b'\\', text).all(is_plain)
}

/// The assumptions under which splitting `list` would give more elements than it does.
fn vanishing_doubt(list: &Value) -> Assumed {
    let is_edge = |at: Option<&u8>| at.is_none_or(|&byte| byte == b';');
    let stands_alone = |at: usize| is_edge(list.get(at)) && is_edge(list[..at].last());
    let empty =
        list.spans().filter(|span| span.start == span.end && stands_alone(span.start as usize));
    list.shape() | empty.map(|span| span.assumed).collect()
}
