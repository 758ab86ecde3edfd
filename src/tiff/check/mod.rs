//! The rules of RFC 3949's Profiles F and S, and what gateways need beyond them.

mod layout;

use std::fmt::Display;
use std::io::{Read, Seek};

use super::chain::Chain;
use super::finding::{Finding, Gateway, Profile};
use crate::codec::{Coding, Format};
use crate::coded::{CodedPage, Condition};
use crate::error::{ErrorKind, Result};
use crate::ifd::tags::*;
use crate::ifd::{Directory, Variant};
use crate::page::NoteKind;

/// Checks a page, given with the outcome of verifying its data.
pub(super) fn check_page<R: Read + Seek>(
    directory: &mut Directory<'_, R>,
    chain: &Chain,
    index: usize,
    page: Result<CodedPage>,
    profile: Profile,
) -> Result<Vec<Finding>> {
    let declared = directory.format()?;
    let mut check =
        Check { directory, minimal: profile == Profile::FaxMinimal, findings: Vec::new() };
    match (page, declared) {
        (Err(error), _) if error.kind() == ErrorKind::Io => return Err(error),
        (Err(error), Some(_)) => {
            check.breach("coded data", error, "a page that decodes", Gateway::Refuses)
        }
        (Ok(page), Some(declared)) => check.data(&page, declared, profile),
        (_, None) => {}
    }
    if index + 1 == chain.pages.len() {
        check.whole_file(chain, profile);
    }
    check.coding(profile)?;
    if profile == Profile::Archive {
        check.known_resolution()?;
        // No gateway will see a page that is to be filed.
        check.findings.iter_mut().for_each(|finding| finding.gateway = Gateway::Sends);
    } else {
        check.page_tags(chain.pages[index].position, chain.pages.len())?;
        check.size()?;
    }
    if check.minimal {
        check.file_layout(chain, index)?;
    }
    Ok(check.findings)
}

struct Check<'a, 'b, R> {
    directory: &'a mut Directory<'b, R>,
    minimal: bool,
    findings: Vec<Finding>,
}

impl<R: Read + Seek> Check<'_, '_, R> {
    /// Records something that the profile forbids.
    fn breach(
        &mut self,
        subject: &'static str,
        found: impl Display,
        needed: impl Display,
        gateway: Gateway,
    ) {
        self.findings.push(Finding::new(subject, found, needed, gateway));
    }

    /// Records something that the profile allows, but gateways do not.
    fn warn(&mut self, finding: Finding) {
        self.findings.push(Finding { breaks_profile: false, ..finding });
    }

    /// Requires a tag, or else its `default`, to have one of the `allowed` values.
    fn require(
        &mut self,
        (tag, name): (u16, &'static str),
        default: Option<u64>,
        allowed: &[u64],
        gateway: Gateway,
    ) -> Result<()> {
        let value = self.directory.integer(tag)?;
        if !value.or(default).is_some_and(|value| allowed.contains(&value)) {
            self.breach(name, or_none(value), alternatives(allowed), gateway);
        }
        Ok(())
    }

    /// The values that Profile S allows, or those that Profile F does.
    fn either<'v>(&self, minimal: &'v [u64], full: &'v [u64]) -> &'v [u64] {
        if self.minimal { minimal } else { full }
    }

    fn whole_file(&mut self, chain: &Chain, profile: Profile) {
        if let Some(fault) = &chain.fault {
            self.breach("next directory", fault, "a whole file", Gateway::Sends);
        }
        if chain.joined_files > 1 {
            let found = format!("{} TIFFs end to end", chain.joined_files);
            self.breach("file format", found, "one", Gateway::Mangles);
        }
        if let Some(note) = chain.notes.iter().find(|note| note.kind() == NoteKind::Damage) {
            self.breach("end of the file", note, "one TIFF", Gateway::Mangles);
        }
        if chain.other_images > 0 && profile != Profile::Archive {
            self.breach("thumbnails and masks", chain.other_images, "none", Gateway::Mangles);
        }
    }

    fn data(&mut self, page: &CodedPage, declared: Format, profile: Profile) {
        let found = page.format;
        let framing = |format: Format| (format.coding, format.bit_order, format.eol);
        if page.condition == Condition::Damaged {
            let rows = format!("{} damaged rows", page.info.damage.row_count());
            self.breach("coded data", rows, "none", Gateway::Mangles);
        } else if framing(found) != framing(declared) {
            let in_words = |format: Format| {
                let eols = if format.eol { "with" } else { "without" };
                format!("{} {eols} EOLs, {}", format.coding, format.bit_order)
            };
            let needed = format!("{}, as the tags say", in_words(declared));
            self.breach("coded data", in_words(found), needed, Gateway::Mangles);
        } else if page.condition != Condition::Plain {
            let found = "uncompressed mode, stray codes or other rare coding";
            self.breach("coded data", found, "plain coding", Gateway::Sends);
        }
        if let Some(note) = page.info.notes.iter().find(|note| note.kind() == NoteKind::Damage) {
            self.breach("ImageLength", note, "all rows", Gateway::Mangles);
        }
        if profile != Profile::Archive && page.condition != Condition::Damaged {
            self.framing(page, declared);
        }
    }

    fn framing(&mut self, page: &CodedPage, declared: Format) {
        let found = page.format;
        if found.eol && declared.eol && found.alignment != declared.alignment {
            let needed = "the fill that T4Options announces";
            self.breach("fill", "EOLs that end inside a byte", needed, Gateway::Sends);
        }
        if found.coding == Coding::Mmr && !found.end_mark {
            self.breach("end of the data", "no EOFB", "EOFB", Gateway::Sends);
        }
        if page.has_rtc_with_fill() {
            let needed = "no RTC where EOLs are byte-aligned";
            self.breach("end of the data", "RTC", needed, Gateway::Sends);
        }
        if let Some((k, max_k)) = page.excessive_k() {
            self.breach("K", k, format!("at most {max_k} at this resolution"), Gateway::Sends);
        }
    }

    fn coding(&mut self, profile: Profile) -> Result<()> {
        use compression::{RLE, RLE_WORD_ALIGNED, T4, T6};
        let allowed: &[u64] = match profile {
            Profile::Archive => &[RLE, T4, T6, RLE_WORD_ALIGNED],
            Profile::Fax => &[T4, T6],
            Profile::FaxMinimal => &[T4],
        };
        self.require((COMPRESSION, "Compression"), None, allowed, Gateway::Sends)?;
        self.require((SAMPLES_PER_PIXEL, "SamplesPerPixel"), Some(1), &[1], Gateway::Refuses)?;
        self.require((BITS_PER_SAMPLE, "BitsPerSample"), Some(1), &[1], Gateway::Refuses)?;
        let polarities = self.either(&[0], &[0, 1]);
        self.require((PHOTOMETRIC, "PhotometricInterpretation"), None, polarities, Gateway::Sends)
    }

    /// `index` counts the pages as they are stored, which is how a gateway sends them.
    fn page_tags(&mut self, index: usize, pages: usize) -> Result<()> {
        use options::{FILL, TWO_DIMENSIONAL};
        match self.directory.compression()? {
            compression::T4 => {
                let allowed =
                    self.either(&[0, FILL], &[0, TWO_DIMENSIONAL, FILL, TWO_DIMENSIONAL | FILL]);
                self.require((T4_OPTIONS, "T4Options"), None, allowed, Gateway::Sends)?;
            }
            compression::T6 => {
                self.require((T6_OPTIONS, "T6Options"), None, &[0], Gateway::Sends)?
            }
            _ => {}
        }
        self.require(
            (FILL_ORDER, "FillOrder"),
            Some(1),
            self.either(&[2], &[1, 2]),
            Gateway::Sends,
        )?;
        self.require((NEW_SUBFILE_TYPE, "NewSubfileType"), None, &[subfile::PAGE], Gateway::Sends)?;

        let number = self.directory.integers(PAGE_NUMBER, 2)?;
        if number != [index as u64, pages as u64] && number != [index as u64, 0] {
            let found = or_none(
                number.first().zip(number.get(1)).map(|(page, total)| format!("{page}/{total}")),
            );
            self.breach("PageNumber", found, format!("{index}/{pages}"), Gateway::Sends);
        }
        if self.directory.header.variant == Variant::Big {
            self.breach("file format", "BigTIFF", "classic TIFF", Gateway::Sends);
        }
        if self.directory.has(TILE_WIDTH) {
            self.breach("layout", "tiles", "strips", Gateway::Mangles);
        }
        if !self.directory.has(BITS_PER_SAMPLE) {
            self.warn(Finding::new("BitsPerSample", "none", 1, Gateway::Refuses));
        }
        if let Some(orientation @ 2..=8) = self.directory.integer(ORIENTATION)? {
            self.warn(Finding::new("Orientation", orientation, 1, Gateway::Mangles));
        }
        Ok(())
    }
}

fn or_none(value: Option<impl Display>) -> String {
    value.map_or("none".into(), |value| value.to_string())
}

/// Gives, for example, `1, 2 or 3`.
fn alternatives(values: &[impl Display]) -> String {
    let mut words: Vec<String> = values.iter().map(ToString::to_string).collect();
    match words.pop() {
        Some(last) if !words.is_empty() => format!("{} or {last}", words.join(", ")),
        last => last.unwrap_or_default(),
    }
}
