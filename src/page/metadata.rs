//! The descriptive tags that travel with a page.

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::error::{Error, Result};

/// A descriptive TIFF tag. The discriminants are the tag numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Tag {
    /// The name of the document.
    DocumentName = 269,
    /// What the page shows. Fax servers put the sender's identity here.
    ImageDescription = 270,
    /// The maker of the scanner or fax machine.
    Make = 271,
    /// Its model.
    Model = 272,
    /// The name of the page.
    PageName = 285,
    /// The program that made the page.
    Software = 305,
    /// When the page was made, as `YYYY:MM:DD HH:MM:SS`.
    DateTime = 306,
    /// Who made the page.
    Artist = 315,
    /// The computer that made the page.
    HostComputer = 316,
    /// A number: the rows that an earlier receiver found damaged.
    BadFaxLines = 326,
    /// A number: 0 if there were none, 1 if they were regenerated, 2 if they are still in the data.
    CleanFaxData = 327,
    /// A number: the longest stretch of them.
    ConsecutiveBadFaxLines = 328,
    /// The copyright notice.
    Copyright = 33432,
    /// A number: the parameters of the call, as HylaFAX packs them.
    FaxRecvParams = 34908,
    /// The subaddress that the sender gave.
    FaxSubAddress = 34909,
    /// A number: the seconds that the page took to arrive.
    FaxRecvTime = 34910,
    /// The T.30 DCS frame of the call.
    FaxDcs = 34911,
}

impl Tag {
    #[cfg(feature = "tiff")]
    pub(crate) const ALL: [Self; 17] = [
        Self::DocumentName,
        Self::ImageDescription,
        Self::Make,
        Self::Model,
        Self::PageName,
        Self::Software,
        Self::DateTime,
        Self::Artist,
        Self::HostComputer,
        Self::BadFaxLines,
        Self::CleanFaxData,
        Self::ConsecutiveBadFaxLines,
        Self::Copyright,
        Self::FaxRecvParams,
        Self::FaxSubAddress,
        Self::FaxRecvTime,
        Self::FaxDcs,
    ];

    /// Whether the tag holds a number, and not text.
    pub fn holds_number(self) -> bool {
        use Tag::*;
        matches!(
            self,
            BadFaxLines | CleanFaxData | ConsecutiveBadFaxLines | FaxRecvParams | FaxRecvTime
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    /// Bytes, not a string: files use any character set, and a copy must not change them.
    Text(Vec<u8>),
    Number(u32),
}

impl Value {
    pub(crate) fn of_text(text: &str) -> Self {
        Self::Text(text.bytes().filter(|&byte| byte != 0).collect())
    }

    fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(bytes) => String::from_utf8_lossy(bytes),
            Self::Number(number) => number.to_string().into(),
        }
    }
}

/// The descriptive tags of a page. They are kept from TIFF to TIFF.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Metadata(pub(crate) BTreeMap<Tag, Value>);

impl Metadata {
    /// The value of a tag. A number is given in decimal.
    pub fn get(&self, tag: Tag) -> Option<Cow<'_, str>> {
        self.0.get(&tag).map(Value::text)
    }

    /// The value of a tag that holds a number.
    pub fn number(&self, tag: Tag) -> Option<u32> {
        match self.0.get(&tag)? {
            Value::Number(number) => Some(*number),
            Value::Text(_) => None,
        }
    }

    /// Every tag that is present, in the order of the tag numbers.
    pub fn iter(&self) -> impl Iterator<Item = (Tag, Cow<'_, str>)> {
        self.0.iter().map(|(tag, value)| (*tag, value.text()))
    }

    /// Sets a tag that holds text. NUL characters are dropped, as one would end the text in TIFF.
    ///
    /// # Errors
    /// If the tag holds a number.
    pub fn set_text(&mut self, tag: Tag, text: &str) -> Result<()> {
        if tag.holds_number() {
            return Err(Error::invalid_argument(format!("{tag:?} holds a number, not text")));
        }
        self.0.insert(tag, Value::of_text(text));
        Ok(())
    }

    /// Sets a tag that holds a number.
    ///
    /// # Errors
    /// If the tag holds text, or is `CleanFaxData` and the number is over 2.
    pub fn set_number(&mut self, tag: Tag, number: u32) -> Result<()> {
        if !tag.holds_number() || tag == Tag::CleanFaxData && number > 2 {
            return Err(Error::invalid_argument(format!(
                "{tag:?} cannot hold the number {number}"
            )));
        }
        self.0.insert(tag, Value::Number(number));
        Ok(())
    }

    /// Removes a tag.
    pub fn remove(&mut self, tag: Tag) {
        self.0.remove(&tag);
    }
}
