//! Reads literals of a known type: what `write` writes, `read` reads.

use std::io::BufRead;

use rust_decimal::Decimal;
use tl_program::{Tuple, Type, Value};

use crate::{
    Budget, Word,
    budget::Meter,
    fault::{Fault, Result},
    object::{Class, Object},
};

/// The value of a text that is one literal of the type `ty`; or what is wrong with it.
pub fn parse_literal(text: &str, ty: &Type) -> std::result::Result<Value, String> {
    let mut meter = Meter::new(Budget::UNLIMITED);
    let mut reader = Reader { input: &mut text.as_bytes(), meter: &mut meter };
    let mut parse = || {
        let object = reader.value(ty)?;
        match reader.peek_past_space()? {
            None => object.to_value(ty, reader.meter),
            Some(_) => Err(reader.unexpected("nothing more")),
        }
    };
    parse().map_err(|fault| fault.into_parts().1)
}

/// The next literal of the input. Literals stand apart by spaces, line ends, commas or semicolons.
pub fn read(input: &mut dyn BufRead, ty: &Type, meter: &mut Meter) -> Result<Object> {
    let mut reader = Reader { input, meter };
    while reader.eat(b',')? || reader.eat(b';')? {}
    reader.value(ty)
}

/// No number, name or date is longer.
const LONGEST_WORD: usize = 100;

struct Reader<'run, 'flag> {
    input: &'run mut dyn BufRead,
    meter: &'run mut Meter<'flag>,
}

impl Reader<'_, '_> {
    fn value(&mut self, ty: &Type) -> Result<Object> {
        match (ty.required(), self.peek_past_space()?) {
            (Type::Tuple(types), Some(b'(')) => self.tuple(ty, types),
            (set @ (Type::Text | Type::Set(_)), Some(b'{')) => self.set(set),
            (Type::Text, Some(b'"')) => self.quoted(),
            (Type::Text, Some(b'#')) => self.hashed(),
            (Type::Char, Some(first @ (b'"' | b'#'))) => {
                let text = if first == b'#' { self.hashed()? } else { self.quoted()? };
                // A char without a literal of its own is written `" "[1]`.
                if self.peek()? == Some(b'[') {
                    b"[1]".iter().try_for_each(|&byte| self.expect(byte))?;
                }
                match text.card() {
                    1 => text.part(1),
                    count => Err(Fault::bad_input(format!("expected one char, but found {count}"))),
                }
            }
            _ => self.scalar(ty),
        }
    }

    fn scalar(&mut self, ty: &Type) -> Result<Object> {
        let mut word = self.word()?;
        if Type::named(&word).is_some_and(|ty| ty.is_calendar()) && self.eat(b'(')? {
            self.expect(b'"')?;
            word = self.word()?;
            b"\")".iter().try_for_each(|&byte| self.expect(byte))?;
        }
        let object = match (ty.required(), word.as_str()) {
            (_, "") => return Err(self.unexpected(&example(ty))),
            (_, "null") if matches!(ty, Type::Optional(_) | Type::Null) => Some(Object::Null),
            (Type::Bool, word) => word.parse().ok().map(|flag: bool| Object::Word(flag.into())),
            (Type::Int, word) => word.parse().ok().map(Object::Word),
            (Type::Decimal, word) => Decimal::from_str_exact(word)
                .ok()
                .map(|number| Object::Decimal(crate::numbers::without_negative_zero(number))),
            (ty, word) if ty.is_calendar() => {
                ty.parse(word).and_then(|value| value.ordinal()).map(Object::Word)
            }
            _ => None,
        };
        object.ok_or_else(|| {
            Fault::bad_input(format!("expected {}, but found `{word}`", example(ty)))
        })
    }

    fn tuple(&mut self, ty: &Type, types: &Tuple<Type>) -> Result<Object> {
        let mut parts = Vec::new();
        for (index, part) in types.iter().enumerate() {
            self.expect(if index == 0 { b'(' } else { b',' })?;
            if let Some(name) = types.name(index).filter(|_| types.is_record()) {
                self.field_name(name)?;
            }
            parts.push(self.value(part)?);
        }
        self.eat(b',')?;
        self.expect(b')')?;
        Object::gather(parts, ty, self.meter)
    }

    /// A record's fields have their names, and stand in the order of its type.
    fn field_name(&mut self, name: &str) -> Result<()> {
        self.peek_past_space()?;
        for byte in tl_syntax::quote_name(name).bytes() {
            if self.peek()? != Some(byte) {
                return Err(self.unexpected(&format!("the field `{name}`")));
            }
            self.advance()?;
        }
        self.expect(b':')
    }

    fn set(&mut self, ty: &Type) -> Result<Object> {
        let mut set = Object::Empty;
        self.expect(b'{')?;
        while !self.eat(b'}')? {
            if set.card() > 0 && !self.eat(b',')? {
                return Err(self.unexpected("`,` or `}`"));
            }
            let element = self.value(ty.element().unwrap_or(&Type::Unknown))?;
            set.insert(set.card() as Word + 1, element, Class::of_parts(ty), self.meter)?;
        }
        Ok(set)
    }

    /// `#ABC`, or `#` and one mark.
    fn hashed(&mut self) -> Result<Object> {
        let mut text = Object::Empty;
        self.expect(b'#')?;
        while let Some(next) = self.peek()? {
            let is_mark = next.is_ascii_punctuation() && next != b'_';
            if next.is_ascii_whitespace() || is_mark && text.card() > 0 {
                break;
            }
            let c = self.character()?;
            self.push(&mut text, c)?;
            if is_mark {
                break;
            }
        }
        if text.card() == 0 { Err(self.unexpected("a char after `#`")) } else { Ok(text) }
    }

    fn quoted(&mut self) -> Result<Object> {
        let mut text = Object::Empty;
        self.expect(b'"')?;
        loop {
            if matches!(self.peek()?, None | Some(b'\n')) {
                return Err(self.unexpected("the `\"` that ends the text"));
            }
            let c = match self.character()? {
                '"' => return Ok(text),
                '\\' => self.escaped()?,
                c => c,
            };
            self.push(&mut text, c)?;
        }
    }

    fn escaped(&mut self) -> Result<char> {
        let malformed = || Fault::bad_input("a text has a malformed escape");
        Ok(match self.character()? {
            c @ ('"' | '\\' | '/') => c,
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'b' => '\u{8}',
            'f' => '\u{c}',
            'u' => {
                let mut units = vec![self.code_unit()?.ok_or_else(malformed)?];
                if (0xD800..0xDC00).contains(&units[0]) {
                    b"\\u".iter().try_for_each(|&byte| self.expect(byte))?;
                    units.extend(self.code_unit()?);
                }
                char::decode_utf16(units).next().and_then(|c| c.ok()).ok_or_else(malformed)?
            }
            _ => return Err(malformed()),
        })
    }

    fn code_unit(&mut self) -> Result<Option<u16>> {
        let digits: String = (0..4).map(|_| self.character()).collect::<Result<_>>()?;
        Ok(u16::from_str_radix(&digits, 16).ok())
    }

    fn push(&mut self, text: &mut Object, c: char) -> Result<()> {
        let c = Object::Word(u32::from(c).into());
        text.insert(text.card() as Word + 1, c, Class::Word, self.meter)
    }

    fn word(&mut self) -> Result<String> {
        let is_part = |byte: u8| !byte.is_ascii_whitespace() && !b",;(){}\"".contains(&byte);
        let mut word = String::new();
        while word.len() < LONGEST_WORD && self.peek()?.is_some_and(is_part) {
            word.push(self.character()?);
        }
        Ok(word)
    }

    fn character(&mut self) -> Result<char> {
        let mut bytes = [0; 4];
        for length in 1..=bytes.len() {
            let Some(byte) = self.peek()? else { break };
            self.advance()?;
            bytes[length - 1] = byte;
            if let Some(c) = str::from_utf8(&bytes[..length]).ok().and_then(|s| s.chars().next()) {
                return Ok(c);
            }
        }
        Err(Fault::bad_input("the input is not UTF-8, or ends in the middle of a literal"))
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.eat(byte)? { Ok(()) } else { Err(self.unexpected(&format!("`{}`", byte as char))) }
    }

    fn eat(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek_past_space()? == Some(byte);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    fn peek_past_space(&mut self) -> Result<Option<u8>> {
        const INVISIBLE: [&str; 2] = ["\u{feff}", "\u{a0}"];
        loop {
            let buffered = self.buffered()?;
            let invisible = INVISIBLE.iter().find(|mark| buffered.starts_with(mark.as_bytes()));
            let length = match (invisible, buffered.first().copied()) {
                (Some(mark), _) => mark.len(),
                (None, Some(byte)) if byte.is_ascii_whitespace() => 1,
                (None, next) => return Ok(next),
            };
            (0..length).try_for_each(|_| self.advance())?;
        }
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.buffered()?.first().copied())
    }

    fn buffered(&mut self) -> Result<&[u8]> {
        let buffered = self.input.fill_buf();
        buffered.map_err(|error| Fault::bad_input(format!("the input cannot be read: {error}")))
    }

    fn advance(&mut self) -> Result<()> {
        self.input.consume(1);
        self.meter.spend(1)
    }

    fn unexpected(&mut self, wanted: &str) -> Fault {
        let found = match self.peek() {
            Ok(None) => "the end of the input".to_owned(),
            Ok(Some(b'\n' | b'\r')) => "the end of the line".to_owned(),
            Ok(Some(_)) => match self.character() {
                Ok(c) => format!("`{c}`"),
                Err(fault) => return fault,
            },
            Err(fault) => return fault,
        };
        Fault::bad_input(format!("expected {wanted}, but found {found}"))
    }
}

fn example(ty: &Type) -> String {
    match ty.required() {
        Type::Bool => "`true` or `false`".into(),
        Type::Int => "an int such as `12`".into(),
        Type::Decimal => "a decimal such as `4.90`".into(),
        Type::Char => "a char such as `#A`".into(),
        ty if let Some(example) = ty.example() => format!("a {ty} such as `{example}`"),
        Type::Text => "a text in quotes".into(),
        _ => format!("a literal of type `{ty}`"),
    }
}
