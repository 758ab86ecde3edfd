//! The value of `--pages`.

use std::str::FromStr;

/// Ranges of page numbers, from 1. A range may run backwards, or be open to the last page.
#[derive(Clone, Debug)]
pub struct PageList(Vec<(usize, Option<usize>)>);

impl FromStr for PageList {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| match text.trim().parse() {
            Ok(0) => Err("pages count from 1".to_owned()),
            Ok(number) => Ok(number),
            Err(_) => Err("expected page numbers and ranges, as in 8,2-3 or 5-".to_owned()),
        };
        let range = |text: &str| match text.split_once('-') {
            None => number(text).map(|page| (page, Some(page))),
            Some((first, last)) if last.trim().is_empty() => Ok((number(first)?, None)),
            Some((first, last)) => Ok((number(first)?, Some(number(last)?))),
        };
        text.split(',').map(range).collect::<Result<_, _>>().map(Self)
    }
}

impl PageList {
    /// The indices, from 0, in a document of `count` pages; or why they are not there.
    pub fn indices(&self, count: usize) -> Result<Vec<usize>, String> {
        let mut indices = Vec::new();
        for &(first, last) in &self.0 {
            let last = last.unwrap_or(count);
            match first.max(last) {
                highest if highest > count => {
                    return Err(format!("there is no page {highest}; the last is page {count}"));
                }
                _ if first <= last => indices.extend(first - 1..last),
                _ => indices.extend((last - 1..first).rev()),
            }
        }
        Ok(indices)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_give_pages_in_their_order() {
        let indices = |text: &str| text.parse::<PageList>().unwrap().indices(8);
        assert_eq!(indices("8, 2-3"), Ok(vec![7, 1, 2]));
        assert_eq!(indices("7-,3-1"), Ok(vec![6, 7, 2, 1, 0]));
        assert_eq!(indices("9-"), Err("there is no page 9; the last is page 8".into()));
        assert!(indices("1-999999999").is_err());
        for wrong in ["", "0", "1,,2", "-3", "one"] {
            assert!(wrong.parse::<PageList>().is_err(), "{wrong}");
        }
    }
}
