//! Writes the lines of an answer as serde_json would, but faster: keys are not searched for escapes, and
//! texts are searched eight bytes at once. It knows only the forms that answers have.

use serde::ser::{Error as _, Impossible, SerializeMap, SerializeSeq, SerializeStruct, SerializeTuple};
use serde::{Serialize, Serializer};
use serde_json::{Error, Result};

use super::stream::Sink;

/// What was written last is still in the sink's buffer.
#[inline]
pub fn write(sink: &mut Sink, value: &impl Serialize) -> Result<()> {
    value.serialize(Json(sink))
}

struct Json<'s>(&'s mut Sink);

/// A list or an object. Each member is followed by a comma, and the last comma gives way to the bracket.
struct Members<'s>(&'s mut Sink);

#[inline(always)]
fn needs_escapes(text: &[u8]) -> bool {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let has_below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7) != 0;
    let has = |word: u64, byte: u8| has_below(word ^ (ONES * u64::from(byte)), 1);
    let (words, rest) = text.as_chunks();
    words
        .iter()
        .map(|word| u64::from_ne_bytes(*word))
        .any(|word| has_below(word, b' ') | has(word, b'"') | has(word, b'\\'))
        || rest.iter().fold(false, |found, byte| found | matches!(byte, ..b' ' | b'"' | b'\\'))
}

impl Json<'_> {
    #[inline(always)]
    fn raw(self, text: &str) -> Result<()> {
        self.0.buffer().extend_from_slice(text.as_bytes());
        Ok(())
    }

    #[inline(never)]
    fn by_serde_json(self, value: impl Serialize) -> Result<()> {
        serde_json::to_writer(self.0.buffer(), &value)
    }
}

fn unknown_form<T>() -> Result<T> {
    Err(Error::custom("an answer holds an enum with a tag, or a tuple with a name"))
}

macro_rules! integers {
    ($($method:ident $type:ty),*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.raw(itoa::Buffer::new().format(value))
        }
    )*};
}

macro_rules! left_to_serde_json {
    ($($method:ident $type:ty),*) => {$(
        fn $method(self, value: $type) -> Result<()> {
            self.by_serde_json(value)
        }
    )*};
}

impl<'s> Serializer for Json<'s> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Members<'s>;
    type SerializeTuple = Members<'s>;
    type SerializeMap = Members<'s>;
    type SerializeStruct = Members<'s>;
    type SerializeTupleStruct = Impossible<(), Error>;
    type SerializeTupleVariant = Impossible<(), Error>;
    type SerializeStructVariant = Impossible<(), Error>;

    integers!(serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128);
    integers!(serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128);
    left_to_serde_json!(serialize_f32 f32, serialize_f64 f64, serialize_char char, serialize_bytes &[u8]);

    #[inline(always)]
    fn serialize_bool(self, value: bool) -> Result<()> {
        if value { self.raw("true") } else { self.raw("false") }
    }

    #[inline(always)]
    fn serialize_str(self, text: &str) -> Result<()> {
        if needs_escapes(text.as_bytes()) {
            return self.by_serde_json(text);
        }
        let buffer = self.0.buffer();
        buffer.push(b'"');
        buffer.extend_from_slice(text.as_bytes());
        buffer.push(b'"');
        Ok(())
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.raw("null")
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<()> {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &str) -> Result<()> {
        self.serialize_none()
    }

    #[inline]
    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<()> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Result<()> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<Members<'s>> {
        self.0.buffer().push(b'[');
        Ok(Members(self.0))
    }

    fn serialize_tuple(self, _: usize) -> Result<Members<'s>> {
        self.serialize_seq(None)
    }

    #[inline]
    fn serialize_map(self, _: Option<usize>) -> Result<Members<'s>> {
        self.0.buffer().push(b'{');
        Ok(Members(self.0))
    }

    #[inline]
    fn serialize_struct(self, _: &str, _: usize) -> Result<Members<'s>> {
        self.serialize_map(None)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(self, _: &str, _: u32, _: &str, _: &T) -> Result<()> {
        unknown_form()
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Impossible<(), Error>> {
        unknown_form()
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, _: &str, _: usize) -> Result<Impossible<(), Error>> {
        unknown_form()
    }

    fn serialize_struct_variant(self, _: &str, _: u32, _: &str, _: usize) -> Result<Impossible<(), Error>> {
        unknown_form()
    }
}

impl Members<'_> {
    #[inline(always)]
    fn put<T: Serialize + ?Sized>(&mut self, value: &T, mark: u8) -> Result<()> {
        value.serialize(Json(self.0))?;
        self.0.buffer().push(mark);
        Ok(())
    }

    #[inline(always)]
    fn close(self, bracket: u8) -> Result<()> {
        match self.0.buffer().last_mut() {
            Some(comma @ b',') => *comma = bracket,
            _ => self.0.buffer().push(bracket),
        }
        Ok(())
    }
}

impl SerializeSeq for Members<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.0.send_if_full().map_err(Error::io)?;
        self.put(value, b',')
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.close(b']')
    }
}

impl SerializeTuple for Members<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.put(value, b',')
    }

    fn end(self) -> Result<()> {
        self.close(b']')
    }
}

/// Its keys must be texts.
impl SerializeMap for Members<'_> {
    type Ok = ();
    type Error = Error;

    #[inline(always)]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.put(key, b':')
    }

    #[inline(always)]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.put(value, b',')
    }

    #[inline(always)]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(&mut self, key: &K, value: &V) -> Result<()> {
        self.put(key, b':')?;
        self.put(value, b',')
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.close(b'}')
    }
}

impl SerializeStruct for Members<'_> {
    type Ok = ();
    type Error = Error;

    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Result<()> {
        let buffer = self.0.buffer();
        buffer.push(b'"');
        buffer.extend_from_slice(key.as_bytes());
        buffer.extend_from_slice(b"\":");
        self.put(value, b',')
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.close(b'}')
    }
}
