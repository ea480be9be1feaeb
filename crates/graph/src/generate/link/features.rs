//! The features of `$<LINK_LIBRARY>` and `$<LINK_GROUP>`, which put flags around link items.

use bstr::ByteSlice;
use model::{Code, Map, Name, Stack, TargetKind, Value, name};

use super::order::LinkItem;
use super::spelling::Library;
use crate::generate::subject::{Subject, own_item};
use crate::{Item, Link, Linked};

const PLACEHOLDERS: [&str; 3] = ["<LIBRARY>", "<LIB_ITEM>", "<LINK_ITEM>"];

fn default_feature() -> Name {
    name!("DEFAULT")
}

fn feature_of(link: &Link) -> Name {
    link.feature.unwrap_or_else(default_feature)
}

/// `pattern` with its `PATH{...}` and `NAME{...}` parts decided.
fn choose_form(pattern: &[u8], is_path: bool) -> Vec<u8> {
    let mut text = pattern.to_vec();
    for (opening, kept) in [("PATH{", is_path), ("NAME{", !is_path)] {
        if let Some((before, rest)) = text.split_once_str(opening)
            && let Some((inner, after)) = rest.split_once_str("}")
        {
            text = [before, if kept { inner } else { b"" }, after].concat();
        }
    }
    text
}

fn parse_attribute(attribute: &[u8]) -> Option<(&[u8], Vec<Name>)> {
    let (key, list) = attribute.split_once_str("=")?;
    let mut values = list.split_str(",");
    let is_sound = match key {
        b"LIBRARY_TYPE" => {
            values.all(|it| matches!(it, b"STATIC" | b"SHARED" | b"MODULE" | b"EXECUTABLE"))
        }
        b"DEDUPLICATION" => matches!(list, b"YES" | b"NO" | b"DEFAULT"),
        _ => key == b"OVERRIDE",
    };
    is_sound.then(|| (key, list.split_str(",").map(Name::new).collect()))
}

impl Subject<'_, '_> {
    /// Gives each item its one feature, and reports those for which the links disagree.
    pub(super) fn settle_features(self, items: &mut [LinkItem]) {
        let overrides = self.overrides();
        for item in items.iter_mut().filter(|item| !item.is_group_boundary()) {
            let name = item.link.target().map_or_else(|| item.link.value.name(), |id| id.name);
            let specific = self.property_item(named!("LINK_LIBRARY_OVERRIDE_{}", name));
            let specific = specific.map(|it| self.evaluate(&it, None)).filter(|it| !it.is_empty());
            let forced = specific.map(|it| it.name()).or_else(|| overrides.get(&name).copied());
            let feature = forced.unwrap_or_else(|| self.agreed_feature(item, name));
            item.link.feature =
                Some(feature).filter(|&it| it != default_feature() && self.suits(it, &item.link));
            if let Some(other) = item.groups.iter().find(|&&group| group != item.groups[0]) {
                let (target, first) = (self.id.name, item.groups[0]);
                let message = format!(
                    "`{target}` links `{name}` in groups with the features `{first}` and `{other}`"
                );
                let fault = self.fault_from(&item.item(), Code::NotLinkable, message);
                self.graph.report(fault.help("give both groups the same feature"));
            }
        }
    }

    fn overrides(self) -> Map<Name, Name> {
        let entries = self.target.properties.entries(name!("LINK_LIBRARY_OVERRIDE"));
        let mut overrides = Map::default();
        for row in self.elements_of(entries, None) {
            let mut names = row.value.split_str(",").map(Name::new);
            let feature = names.next().unwrap_or_default();
            overrides.extend(names.map(|name| (name, feature)));
        }
        overrides
    }

    fn agreed_feature(self, item: &LinkItem, name: Name) -> Name {
        let effective = |link| {
            Some(feature_of(link))
                .filter(|&it| self.suits(it, link))
                .unwrap_or_else(default_feature)
        };
        let replaces =
            |a: Name, b: Name| self.attribute(a, "OVERRIDE").is_some_and(|it| it.contains(&b));
        let is_file = item.link.target().is_none_or(|id| self.graph.subject(id).is_binary());
        let mut chosen = effective(&item.link);
        for rival in item.rivals.iter().filter(|_| is_file) {
            let other = effective(rival);
            match (replaces(chosen, other), replaces(other, chosen)) {
                _ if other == chosen => {}
                (true, false) => {}
                (false, true) => chosen = other,
                _ => {
                    let target = self.id.name;
                    let message = format!(
                        "`{target}` links `{name}` both with the feature `{chosen}` and with `{other}`"
                    );
                    let fault = self.fault_from(&item.item(), Code::NotLinkable, message);
                    let fault =
                        fault.related("linked again here", rival.origin, rival.value.written());
                    let fault = fault.help("choose one with the `LINK_LIBRARY_OVERRIDE` property");
                    self.graph.report(fault.assuming(rival.assumed));
                    break;
                }
            }
        }
        chosen
    }

    fn attribute(self, feature: Name, key: &str) -> Option<Vec<Name>> {
        let specific =
            |it| self.variable(named!("CMAKE_{}_LINK_LIBRARY_{}_ATTRIBUTES", it, feature));
        let general = || self.variable(named!("CMAKE_LINK_LIBRARY_{}_ATTRIBUTES", feature));
        let mut found = None;
        for attribute in self.by_linker_language(specific).or_else(general)?.elements() {
            match parse_attribute(&attribute) {
                Some((name, values)) if name == key.as_bytes() => found = Some(values),
                Some(_) => {}
                None => {
                    let message = format!(
                        "the link feature `{feature}` has the malformed attribute `{attribute}`"
                    );
                    let help = "use `LIBRARY_TYPE=<kinds>`, `OVERRIDE=<features>` or `DEDUPLICATION=YES|NO|DEFAULT`";
                    let item =
                        own_item(attribute.clone(), Stack::EMPTY.push(attribute.written().site));
                    self.graph.report(self.fault_in(&item, Code::BadArguments, message).help(help));
                }
            }
        }
        found
    }

    /// A feature is ignored for the kinds of target that it does not list.
    fn suits(self, feature: Name, link: &Link) -> bool {
        let kind = match link.target().map(|id| self.graph.target(id).kind) {
            _ if feature == default_feature() => return true,
            Some(TargetKind::StaticLibrary) => name!("STATIC"),
            Some(TargetKind::SharedLibrary) => name!("SHARED"),
            Some(TargetKind::ModuleLibrary) => name!("MODULE"),
            Some(TargetKind::Executable) => name!("EXECUTABLE"),
            Some(TargetKind::UnknownLibrary) | None => return true,
            Some(_) => return false,
        };
        self.attribute(feature, "LIBRARY_TYPE").is_none_or(|kinds| kinds.contains(&kind))
    }

    /// The arguments for one item, with those of its feature.
    pub(super) fn decorated(self, linked: &LinkItem) -> Vec<Item> {
        let item = linked.item();
        let flags = |text: &[u8]| -> Vec<Item> {
            let words: Vec<Item> = item.respelled(text).words(self.shell()).collect();
            words.into_iter().flat_map(|word| self.unwrap_linker(word)).collect()
        };
        if let Linked::GroupStart(feature) | Linked::GroupEnd(feature) = linked.link.item {
            let side = usize::from(matches!(linked.link.item, Linked::GroupEnd(_)));
            let parts = self.definition(&item, "GROUP", feature, |parts| parts.len() == 2);
            return parts.map(|parts| flags(&parts[side])).unwrap_or_default();
        }
        let Some(library) = self.library(linked) else { return Vec::new() };
        let plain = self.spell(&item, &library);
        let is_well_formed = |parts: &[Value]| {
            let holds_item = |is_path| {
                let pattern = choose_form(&parts[parts.len() / 2], is_path);
                PLACEHOLDERS.iter().any(|it| pattern.contains_str(it))
            };
            matches!(parts.len(), 1 | 3) && holds_item(true) && holds_item(false)
        };
        let feature = linked.link.feature.filter(|_| !matches!(library, Library::Flags(_)));
        let Some(parts) =
            feature.and_then(|it| self.definition(&item, "LIBRARY", it, is_well_formed))
        else {
            return plain;
        };
        let quoted = |text: &[u8]| self.shell().quote(text).into_owned();
        let (bare, as_given) = match &library {
            Library::File(file) | Library::Flags(file) => (quoted(file), quoted(file)),
            Library::Named(name) | Library::Framework(name) => (quoted(name), quoted(&item.value)),
        };
        let link_item = plain.iter().map(|it| quoted(&it.value)).collect::<Vec<_>>().join(&b' ');
        let mut texts: Vec<Vec<u8>> = parts.iter().map(|part| part.to_vec()).collect();
        let pattern = &mut texts[parts.len() / 2];
        *pattern = choose_form(pattern, matches!(library, Library::File(_)));
        for (placeholder, text) in PLACEHOLDERS.into_iter().zip([bare, as_given, link_item]) {
            *pattern = pattern.replace(placeholder, text);
        }
        let Library::File(file) = &library else {
            return texts.iter().flat_map(|it| flags(it)).collect();
        };
        // A file that stands alone keeps its absolute path, but one inside a flag is as the build has it.
        let local = |word: Item| {
            if word.value.is(file) {
                word
            } else {
                word.respelled(word.value.bytes().replace(file, self.as_the_build_sees(file)))
            }
        };
        texts.iter().flat_map(|text| flags(text)).map(local).collect()
    }

    /// The parts of the variable that defines `feature`. `kind` is `LIBRARY` or `GROUP`.
    fn definition(
        self,
        item: &Item,
        kind: &str,
        feature: Name,
        is_well_formed: impl Fn(&[Value]) -> bool,
    ) -> Option<Vec<Value>> {
        let language = self.graph.linker_language(self.id)?;
        let support = |variable: Name| self.variable(named!("{}_SUPPORTED", variable));
        let specific = named!("CMAKE_{}_LINK_{}_USING_{}", language, kind, feature);
        let variable = if support(specific).is_some() {
            specific
        } else {
            named!("CMAKE_LINK_{}_USING_{}", kind, feature)
        };
        let parts =
            self.variable(variable).map(|it| it.elements_keeping_empty().collect::<Vec<_>>());
        let (flaw, help) = match parts {
            _ if !support(variable).is_some_and(Value::is_on) => (
                format!("the `{}` linker does not support", language.0),
                format!("define it in `{variable}`, and set `{variable}_SUPPORTED`"),
            ),
            Some(parts) if is_well_formed(&parts) => return Some(parts),
            Some(_) => ("is malformed".to_owned(), format!("mend `{variable}`")),
            None => ("is not defined".to_owned(), format!("set `{variable}`")),
        };
        if self.is_binary() && self.graph.settings().cmake_root.is_some() {
            let message =
                format!("`{}` links with the feature `{feature}`, which {flaw}", self.id.name);

            self.graph.report(
                self.fault_from(item, Code::NotLinkable, message)
                    .help(help)
                    .assuming(self.compiler_doubt(language)),
            );
        }
        None
    }
}
