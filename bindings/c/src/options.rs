//! Settings by key, so that new ones need no new layout.

use std::ffi::{c_char, c_int};

use telefax::document::{FileFormat, Kind, ReadOptions, WriteOptions};
use telefax::raw::Hints;
use telefax::{
    Alignment, BitOrder, Coding, DecodeOptions, EncodeOptions, Format, Limits, OnDamage,
};

use crate::codes::{BIT_ORDERS, CODINGS, CONTAINERS, RESPONSES, item_of};
use crate::error::{Error, Out, Status, given, guard};
use crate::pointers::text;

// The header's TELEFAX_OPT_ constants.
const CODING: c_int = 1;
const BIT_ORDER: c_int = 2;
const ALIGNMENT: c_int = 3;
const EOL: c_int = 4;
const K: c_int = 5;
const END_MARK: c_int = 20;
const MIN_ROW_BITS: c_int = 21;
const SMALLEST: c_int = 22;
const ROWS_PER_STRIP: c_int = 23;
const BIG_TIFF: c_int = 30;
const PAGE_COUNT: c_int = 31;
const CONTAINER: c_int = 40;
const WIDTH: c_int = 41;
const HEIGHT: c_int = 42;
const ON_DAMAGE: c_int = 43;
const MAX_WIDTH: c_int = 44;
const MAX_PIXELS: c_int = 45;
const MAX_PAGES: c_int = 46;

#[derive(Clone, Default)]
pub struct Options {
    coding: Option<Coding>,
    bit_order: Option<BitOrder>,
    alignment: Option<Alignment>,
    eol: Option<bool>,
    k: Option<u32>,
    end_mark: Option<bool>,
    min_row_bits: u16,
    smallest: bool,
    rows_per_strip: Option<u32>,
    is_big_tiff: bool,
    pub page_count: Option<usize>,
    /// The defaults of the format that `to` names.
    pub to: Option<WriteOptions>,
    container: Option<Kind>,
    pub width: Option<u32>,
    pub height: Option<u32>,
    on_damage: Option<OnDamage>,
    limits: Limits,
    /// The options that were set by name, with their values.
    read_names: Vec<[String; 2]>,
    write_names: Vec<[String; 2]>,
}

impl Options {
    pub fn or_default(options: Option<&Self>) -> Self {
        options.cloned().unwrap_or_default()
    }

    fn set(&mut self, key: c_int, value: u64) -> Result<(), String> {
        let out_of_range = || format!("{value} is out of range for option {key}");
        let flag = || (value <= 1).then_some(value == 1).ok_or_else(out_of_range);
        let count =
            || u32::try_from(value).ok().filter(|&count| count > 0).ok_or_else(out_of_range);
        match key {
            CODING => self.coding = Some(item_of(CODINGS, value, "coding")?),
            BIT_ORDER => self.bit_order = Some(item_of(BIT_ORDERS, value, "bit order")?),
            ALIGNMENT => {
                self.alignment = Some(match value {
                    1 => Alignment::None,
                    8 => Alignment::Byte,
                    16 => Alignment::Word,
                    _ => return Err(format!("the alignment is 1, 8 or 16 bits, not {value}")),
                });
            }
            EOL => self.eol = Some(flag()?),
            K => self.k = Some(count()?),
            END_MARK => self.end_mark = Some(flag()?),
            MIN_ROW_BITS => self.min_row_bits = value.try_into().map_err(|_| out_of_range())?,
            SMALLEST => self.smallest = flag()?,
            ROWS_PER_STRIP => self.rows_per_strip = Some(count()?),
            BIG_TIFF => self.is_big_tiff = flag()?,
            PAGE_COUNT => self.page_count = Some(count()? as usize),
            CONTAINER => self.container = Some(item_of(CONTAINERS, value, "container")?),
            WIDTH => self.width = Some(count()?),
            HEIGHT => self.height = Some(count()?),
            ON_DAMAGE => self.on_damage = Some(item_of(RESPONSES, value, "response to damage")?),
            MAX_WIDTH => {
                self.limits = self.limits.with_max_width(value.try_into().unwrap_or(u32::MAX))
            }
            MAX_PIXELS => self.limits = self.limits.with_max_pixels(value),
            MAX_PAGES => {
                self.limits = self.limits.with_max_pages(value.try_into().unwrap_or(usize::MAX))
            }
            _ => return Err(format!("{key} is no option that this version knows")),
        }
        Ok(())
    }

    /// A name that both reading and writing know, such as `coding`, is writing's. For reading it
    /// has `input-` before it, as in `telefax convert`.
    fn set_named(&mut self, name: &str, value: &str) -> telefax::Result<()> {
        let name = &*name.replace('_', "-");
        let for_reading = name.strip_prefix("input-");
        let is_reading = ["on-damage", "password", "width", "height"].contains(&name)
            || name.starts_with("max-");
        if name == "to" {
            self.to = Some(value.parse()?);
        } else if for_reading.is_none() && !is_reading {
            WriteOptions::new(FileFormat::Tiff).set(name, value)?;
            self.write_names.push([name.into(), value.into()]);
        } else {
            let name = for_reading.unwrap_or(name);
            ReadOptions::new().set(name, value)?;
            self.read_names.push([name.into(), value.into()]);
        }
        Ok(())
    }

    pub fn reading(&self) -> telefax::Result<ReadOptions> {
        let decoding = DecodeOptions::new().with_limits(self.limits);
        let options = ReadOptions::new().with_decoding(decoding).with_hints(self.hints());
        let options = with(options, self.on_damage, ReadOptions::with_on_damage);
        let mut options = with(options, self.container, ReadOptions::with_kind);
        self.read_names.iter().try_for_each(|[name, value]| options.set(name, value))?;
        Ok(options)
    }

    /// What a writer's container needs to know.
    pub fn container(&self, format: FileFormat) -> telefax::Result<WriteOptions> {
        let mut options = WriteOptions::new(format);
        options.set("bigtiff", &self.is_big_tiff.to_string())?;
        let is_of_file = |name: &str| ["bigtiff", "profile", "force"].contains(&name);
        let mut names = self.write_names.iter().filter(|[name, _]| is_of_file(name));
        names.try_for_each(|[name, value]| options.set(name, value))?;
        Ok(options)
    }

    /// The options for a page that goes through `document`, which has no word for some keys.
    pub fn writing(&self, defaults: WriteOptions) -> Result<WriteOptions, Box<Error>> {
        if self.eol.is_some() || self.end_mark.is_some() || self.alignment == Some(Alignment::Word)
        {
            let keys = "TELEFAX_OPT_EOL, TELEFAX_OPT_END_MARK and an alignment of 16";
            return Err(
                format!("{keys} are only for a page that is added with no named option").into()
            );
        }
        let options = with(defaults, self.coding, WriteOptions::with_coding);
        let mut options = with(options, self.bit_order, WriteOptions::with_bit_order);
        let numbers = [
            ("k", self.k),
            ("rows-per-strip", self.rows_per_strip),
            ("min-row-bits", Some(self.min_row_bits.into()).filter(|&bits| bits > 0)),
            ("smallest", Some(self.smallest.into())),
            ("byte-align", Some((self.alignment == Some(Alignment::Byte)).into())),
        ];
        for (name, number) in numbers {
            number.map_or(Ok(()), |number| options.set(name, &number.to_string()))?;
        }
        self.write_names.iter().try_for_each(|[name, value]| options.set(name, value))?;
        Ok(options)
    }

    /// Whether the keys alone say how to code a page.
    pub fn has_only_keys(&self) -> bool {
        self.write_names.is_empty()
    }

    /// The first named option that describes a stream, which a live decoder takes only by key.
    pub fn named_stream_option(&self) -> Option<&str> {
        let mut names =
            self.read_names.iter().chain(&self.write_names).map(|[name, _]| name.as_str());
        names.find(|name| {
            ["coding", "width", "height", "bit-order", "byte-align", "k"].contains(name)
        })
    }

    fn hints(&self) -> Hints {
        let hints = with(Hints::new(), self.coding, Hints::with_coding);
        let hints = with(hints, self.bit_order, Hints::with_bit_order);
        let hints = with(hints, self.alignment, Hints::with_alignment);
        let hints = with(hints, self.eol, Hints::with_eol);
        let hints = with(hints, self.k, Hints::with_k);
        let hints = with(hints, self.width, Hints::with_width);
        with(hints, self.height, Hints::with_height)
    }

    pub fn raw_encoding(&self) -> EncodeOptions {
        self.encoding(Format::new)
    }

    pub fn tiff_encoding(&self) -> EncodeOptions {
        with(self.encoding(Format::tiff), self.rows_per_strip, EncodeOptions::with_rows_per_strip)
    }

    fn encoding(&self, usual: fn(Coding) -> Format) -> EncodeOptions {
        EncodeOptions::new(self.format(usual)).with_smallest(self.smallest)
    }

    pub fn format(&self, usual: fn(Coding) -> Format) -> Format {
        let format = usual(self.coding.unwrap_or(Coding::Mmr)).with_min_row_bits(self.min_row_bits);
        let format = with(format, self.bit_order, Format::with_bit_order);
        let format = with(format, self.alignment, Format::with_alignment);
        let format = with(format, self.eol, Format::with_eol);
        let format = with(format, self.k, Format::with_k);
        with(format, self.end_mark, Format::with_end_mark)
    }
}

/// A builder with `value` set, if there is one.
fn with<B, V>(builder: B, value: Option<V>, set: fn(B, V) -> B) -> B {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}

#[unsafe(no_mangle)]
extern "C" fn telefax_options_new() -> Box<Options> {
    Box::default()
}

#[unsafe(no_mangle)]
extern "C" fn telefax_options_set(
    options: Option<&mut Options>,
    key: c_int,
    value: u64,
    error: Out<Error>,
) -> Status {
    guard(error, || Ok(given(options, "options")?.set(key, value)?))
}

/// # Safety
/// `name` and `value` are null or strings with a closing NUL.
#[unsafe(no_mangle)]
unsafe extern "C" fn telefax_options_set_named(
    options: Option<&mut Options>,
    name: *const c_char,
    value: *const c_char,
    error: Out<Error>,
) -> Status {
    guard(error, || {
        // SAFETY: the caller promises the strings, and only copies are kept.
        let (name, value) = unsafe { (text(name, "name")?, text(value, "value")?) };
        Ok(given(options, "options")?.set_named(name, value)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn telefax_options_free(_: Option<Box<Options>>) {}
