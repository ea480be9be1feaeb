//! JSON as `string(JSON)` reads and writes it: leniently, in bytes, and with sorted members.

mod read;
mod write;

use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub enum Json {
    Null,
    Boolean(bool),
    /// Never equal to a real number, even of the same value.
    Integer(i128),
    Real(f64),
    String(Vec<u8>),
    Array(Vec<Json>),
    Object(BTreeMap<Vec<u8>, Json>),
}

impl Json {
    pub fn type_name(&self) -> &'static str {
        match self {
            Json::Null => "NULL",
            Json::Boolean(_) => "BOOLEAN",
            Json::Integer(_) | Json::Real(_) => "NUMBER",
            Json::String(_) => "STRING",
            Json::Array(_) => "ARRAY",
            Json::Object(_) => "OBJECT",
        }
    }

    /// Whether all of this is also in `whole`. Each element of an array claims the first free
    /// element that holds it, as in CMake, even where another choice would let all match.
    /// Every comparison takes one of `steps`, and the answer is false once they run out.
    pub fn is_part_of(&self, whole: &Json, steps: &mut u64) -> bool {
        *steps = steps.saturating_sub(1);
        match (self, whole) {
            _ if *steps == 0 => false,
            (Json::Object(members), Json::Object(all)) => members
                .iter()
                .all(|(name, part)| all.get(name).is_some_and(|it| part.is_part_of(it, steps))),
            (Json::Array(elements), Json::Array(all)) => {
                let mut free: std::collections::VecDeque<&Json> = all.iter().collect();
                elements.iter().all(|part| {
                    let claimed = free.iter().position(|it| part.is_part_of(it, steps));
                    claimed.and_then(|at| free.remove(at)).is_some()
                })
            }
            _ => self == whole,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn again(text: &str) -> String {
        let json = Json::parse(text.as_bytes()).unwrap();
        String::from_utf8(json.to_text(usize::MAX).unwrap()).unwrap()
    }

    #[test]
    fn reads_leniently_and_writes_in_order() {
        assert_eq!(
            again("/* c */ {\"b\": [1, 01, 1e3, 0.1,], \"a\": [{\"é\": null}], } rest"),
            "{\n  \"a\" : \n  [\n    {\n      \"\\u00e9\" : null\n    }\n  ],\n  \
             \"b\" : [ 1, 1, 1000.0, 0.10000000000000001 ]\n}"
        );
        assert_eq!(
            again(r#"["\ud83d\ude00", 1e-7]"#),
            r#"[ "\ud83d\ude00", 9.9999999999999995e-08 ]"#
        );
    }

    #[test]
    fn deep_nesting_is_an_error() {
        assert!(Json::parse("[".repeat(200_000).as_bytes()).is_err());
    }
}
