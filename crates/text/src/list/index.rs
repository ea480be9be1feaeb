//! Positions in a list. Each error is a sentence on what is wrong.

use std::ops::Range;

use bstr::ByteSlice;

use crate::number;
use crate::regex::Regex;

/// An index as it is written.
pub fn parse_index(text: &[u8]) -> Result<i64, String> {
    number::parse(text).ok_or_else(|| format!("the index `{}` is not an integer", text.as_bstr()))
}

/// The element that `index` names among `length`. Negative ones count from the end.
pub fn position(length: usize, index: i64) -> Result<usize, String> {
    insertion_point(length, index)
        .ok()
        .filter(|&at| at < length)
        .ok_or_else(|| outside(length, index))
}

/// Like [`position`], but the place after the last element counts too.
pub fn insertion_point(length: usize, index: i64) -> Result<usize, String> {
    let at = if index < 0 { index + length as i64 } else { index };
    usize::try_from(at).ok().filter(|&at| at <= length).ok_or_else(|| outside(length, index))
}

fn outside(length: usize, index: i64) -> String {
    match length {
        0 => format!("the index `{index}` names nothing, since the list is empty"),
        _ => format!("the index `{index}` lies outside the list; give -{length} to {}", length - 1),
    }
}

/// The elements that `SUBLIST` takes. An empty list gives none, whatever is asked.
pub fn sublist(length: usize, begin: i64, count: i64) -> Result<Range<usize>, String> {
    match usize::try_from(begin) {
        _ if length == 0 => Ok(0..0),
        Ok(start) if start < length => crate::string::substring(length, begin, count),
        _ => Err(format!("the start `{begin}` lies outside the list; give 0 to {}", length - 1)),
    }
}

pub fn remove_at<T>(list: &mut Vec<T>, indexes: &[i64]) -> Result<(), String> {
    let mut kept = vec![true; list.len()];
    for &index in indexes {
        kept[position(list.len(), index)?] = false;
    }
    let mut kept = kept.into_iter();
    list.retain(|_| kept.next() == Some(true));
    Ok(())
}

/// Which elements `TRANSFORM` changes.
pub enum Selector {
    All,
    At(Vec<i64>),
    For { start: i64, stop: i64, step: i64 },
    Regex(std::sync::Arc<Regex>),
}

impl Selector {
    /// An index that `AT` names twice is there twice.
    pub fn positions<T: AsRef<[u8]>>(&self, list: &[T]) -> Result<Vec<usize>, String> {
        let length = list.len();
        match *self {
            Selector::All => Ok((0..length).collect()),
            Selector::At(ref indexes) => indexes.iter().map(|&it| position(length, it)).collect(),
            Selector::For { step, .. } if step <= 0 => {
                Err(format!("the step `{step}` is not positive"))
            }
            Selector::For { start, stop, step } => {
                let (first, last) = (position(length, start)?, position(length, stop)?);
                if first > last {
                    return Err(format!("the start `{start}` comes after the stop `{stop}`"));
                }
                Ok((first..=last).step_by(step as usize).collect())
            }
            Selector::Regex(ref regex) => {
                Ok((0..length).filter(|&at| regex.is_match(list[at].as_ref())).collect())
            }
        }
    }
}
