//! How light a colour is, which is all that polarity depends on.

use std::rc::Rc;

use hayro_syntax::object::{Name, Object};
use hayro_syntax::page::Resources;

use super::budget::Budget;
use crate::error::Result;

/// From 0 for black to 1 for white.
pub(super) type Tone = f64;

pub(super) const BLACK: Tone = 0.0;
pub(super) const WHITE: Tone = 1.0;

pub(super) fn is_white(tone: Tone) -> bool {
    tone > 0.99
}

/// A colour space. Calibrated ones count as the device space with as many components.
#[derive(Clone)]
pub(super) enum Space {
    Grey,
    Rgb,
    Cmyk,
    /// Separation and DeviceN: the more ink, the darker.
    Inks,
    Palette(Rc<[Tone]>),
    /// Patterns, Lab, and what cannot be understood.
    Other,
}

impl Space {
    pub(super) fn read(
        object: Object<'_>,
        resources: &Resources<'_>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut items = Self::definition(object, resources, budget)?.into_iter();
        let family = items.next().and_then(Object::into_name);
        if !matches!(family.as_deref(), Some(b"Indexed" | b"I")) {
            return Ok(Self::direct(family, items.next()));
        }
        let (Some(base), Some(table)) = (items.next(), items.nth(1)) else {
            return Ok(Self::Other);
        };
        let mut base = Self::definition(base, resources, budget)?.into_iter();
        let base = Self::direct(base.next().and_then(Object::into_name), base.next());
        let table = match table {
            Object::Stream(stream) => budget.unpack(&stream)?,
            Object::String(string) => string.to_vec(),
            _ => Vec::new(),
        };
        budget.spend(table.len())?;
        let components = match base {
            Self::Rgb => 3,
            Self::Cmyk => 4,
            _ => 1,
        };
        let tones = table.chunks_exact(components).take(256).map(|colour| {
            base.tone(&colour.iter().map(|&byte| f64::from(byte) / 255.0).collect::<Vec<_>>())
        });
        Ok(tones.collect::<Option<_>>().map_or(Self::Other, Self::Palette))
    }

    /// A space's family and parameters, through its name in the resources if it has one.
    fn definition<'a>(
        object: Object<'a>,
        resources: &Resources<'a>,
        budget: &mut Budget,
    ) -> Result<Vec<Object<'a>>> {
        let named =
            if let Object::Name(name) = &object { resources.get_color_space(name) } else { None };
        Ok(match named.unwrap_or(object) {
            Object::Array(array) => {
                budget.spend(array.data().len() + 256)?;
                array.iter().take(4).collect()
            }
            name => vec![name],
        })
    }

    fn direct(family: Option<Name<'_>>, parameter: Option<Object<'_>>) -> Self {
        match family.as_deref() {
            Some(b"DeviceGray" | b"G" | b"CalGray") => Self::Grey,
            Some(b"DeviceRGB" | b"RGB" | b"CalRGB") => Self::Rgb,
            Some(b"DeviceCMYK" | b"CMYK") => Self::Cmyk,
            Some(b"Separation" | b"DeviceN") => Self::Inks,
            Some(b"ICCBased") => {
                match parameter.and_then(|profile| profile.into_stream()?.dict().get::<u8>("N")) {
                    Some(1) => Self::Grey,
                    Some(3) => Self::Rgb,
                    Some(4) => Self::Cmyk,
                    _ => Self::Other,
                }
            }
            _ => Self::Other,
        }
    }

    /// The tone that painting starts with in this space.
    pub(super) fn first_tone(&self) -> Option<Tone> {
        match self {
            Self::Palette(_) | Self::Other => self.tone(&[0.0]),
            _ => Some(BLACK),
        }
    }

    pub(super) fn tone(&self, colour: &[f64]) -> Option<Tone> {
        let luma = |red: f64, green: f64, blue: f64| 0.3 * red + 0.59 * green + 0.11 * blue;
        let tone = match (self, colour) {
            (Self::Grey, &[grey]) => grey,
            (Self::Rgb, &[red, green, blue]) => luma(red, green, blue),
            (Self::Cmyk, &[cyan, magenta, yellow, black]) => {
                WHITE - luma(cyan, magenta, yellow) - black
            }
            (Self::Inks, inks) => WHITE - inks.iter().sum::<f64>(),
            (Self::Palette(tones), &[index]) => *tones.get(index as usize).or(tones.last())?,
            _ => return None,
        };
        Some(tone.clamp(BLACK, WHITE))
    }
}
