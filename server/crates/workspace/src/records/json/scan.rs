//! Finds the wanted fields of a JSON object, and builds nothing.
//!
//! Only the object's own marks, plain strings and plain numbers are read here, since that is where
//! a batch spends its time. Everything else is `serde_json`'s to judge.

use std::{
    borrow::Cow,
    collections::{BTreeMap, HashMap},
    ops::Range,
};

use serde::de::IgnoredAny;

use crate::records::near_miss;

/// The wanted fields by name. `outer.inner` is a field of that name, or `inner` within `outer`.
#[derive(Default)]
pub struct Fields {
    roles: BTreeMap<String, Role>,
    count: usize,
}

#[derive(Clone, Copy, Default)]
struct Role {
    field: Option<usize>,
    holds_fields: bool,
    /// An index into [`Memory::misspellings`].
    misspelling: Option<usize>,
}

/// The keys of the last record, each as written with what came between it and the value before.
/// The next record most likely has the same.
#[derive(Default)]
struct Order(Vec<(Box<[u8]>, Role)>);

/// What one thread has learnt from the records so far.
#[derive(Default)]
pub struct Memory {
    order: Order,
    roles: HashMap<String, Role>,
    /// Each key that is almost a wanted name, with that name.
    misspellings: Vec<(String, String)>,
    /// Those that the last record has.
    misspelt: Vec<usize>,
    /// Whether the last record has an array where an object would hold wanted fields.
    pub has_array_on_path: bool,
    bytes: usize,
}

/// Records whose keys are data would fill the memory with them.
const MOST_REMEMBERED_BYTES: usize = 1 << 20;

impl Memory {
    /// The last record's key that misspells the field `name`, or one around it; and that name.
    pub fn near_miss(&self, name: &str) -> Option<(&str, &str)> {
        let mut pairs = self.misspelt.iter().map(|&index| &self.misspellings[index]);
        let (key, meant) = pairs.find(|(_, meant)| {
            name.strip_prefix(meant).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        })?;
        Some((key, meant))
    }

    fn role(&mut self, name: &str, fields: &Fields) -> Role {
        if let Some(&role) = self.roles.get(name) {
            return role;
        }
        let role = fields.roles.get(name).copied().unwrap_or_else(|| {
            let wanted = || fields.roles.keys().map(String::as_str);
            let meant = near_miss::intended(name, wanted()).and_then(|index| wanted().nth(index));
            let misspelling = meant.map(|meant| {
                self.misspellings.push((name.to_owned(), meant.to_owned()));
                self.misspellings.len() - 1
            });
            Role { misspelling, ..Role::default() }
        });
        self.roles.insert(name.to_owned(), role);
        self.bytes += name.len() + size_of::<(String, Role)>();
        role
    }
}

impl Fields {
    /// The field's number.
    pub fn want(&mut self, name: &str) -> usize {
        for (dot, _) in name.match_indices('.') {
            self.roles.entry(name[..dot].to_owned()).or_default().holds_fields = true;
        }
        *self.roles.entry(name.to_owned()).or_default().field.get_or_insert_with(|| {
            self.count += 1;
            self.count - 1
        })
    }

    /// Gives `found` the bytes of each wanted field's value.
    pub fn find(
        &self,
        text: &str,
        memory: &mut Memory,
        found: &mut Vec<Option<Range<usize>>>,
    ) -> Result<(), String> {
        found.resize(self.count, None);
        if memory.bytes > MOST_REMEMBERED_BYTES {
            *memory = Memory::default();
        }
        memory.misspelt.clear();
        memory.has_array_on_path = false;
        let mut order = std::mem::take(&mut memory.order);
        let mut scanner = Scanner { fields: self, memory, text, position: 0, found };
        let scanned = scanner.object(None, &mut order);
        scanner.memory.order = order;
        scanner.skip_space();
        if scanned.is_some() && scanner.position == text.len() {
            return Ok(());
        }
        Err(match serde_json::from_str::<IgnoredAny>(text) {
            Ok(_) => "the record is not a JSON object".to_owned(),
            Err(error) => format!("the record is not JSON: {error}").replace("line 1 ", ""),
        })
    }
}

struct Scanner<'record> {
    fields: &'record Fields,
    memory: &'record mut Memory,
    text: &'record str,
    position: usize,
    found: &'record mut [Option<Range<usize>>],
}

impl<'record> Scanner<'record> {
    /// `outer` names the field that holds the object. It nests no deeper than a wanted name does.
    fn object(&mut self, outer: Option<&str>, order: &mut Order) -> Option<()> {
        for index in 0.. {
            let known = order
                .0
                .get(index)
                .filter(|(lead, role)| !role.holds_fields && self.rest().starts_with(lead));
            let (role, name) = match known {
                Some((lead, role)) => {
                    self.position += lead.len();
                    (*role, None)
                }
                None if index > 0 && self.eat(b'}') => break,
                None => {
                    let start = self.position;
                    self.expect(if index == 0 { b'{' } else { b',' })?;
                    if index == 0 && self.eat(b'}') {
                        break;
                    }
                    let name = self.key(outer)?;
                    let role = self.memory.role(&name, self.fields);
                    if outer.is_none() {
                        let known = (self.text.as_bytes()[start..self.position].into(), role);
                        order.0.splice(index..order.0.len().min(index + 1), [known]);
                    }
                    (role, Some(name))
                }
            };
            self.skip_space();
            let start = self.position;
            self.memory.has_array_on_path |= role.holds_fields && self.rest().starts_with(b"[");
            match name.filter(|_| role.holds_fields && self.rest().starts_with(b"{")) {
                Some(name) => self.object(Some(&name), &mut Order::default())?,
                None => self.value()?,
            }
            match role.field {
                Some(field) => self.found[field] = Some(start..self.position),
                None => self.memory.misspelt.extend(role.misspelling),
            }
        }
        Some(())
    }

    /// The field's whole name. It reads the colon too.
    fn key(&mut self, outer: Option<&str>) -> Option<Cow<'record, str>> {
        self.skip_space();
        let start = self.position;
        self.value()?;
        let key = super::typed::text_of(&self.text[start..self.position])?;
        self.expect(b':')?;
        Some(outer.map_or(key.clone(), |outer| format!("{outer}.{key}").into()))
    }

    #[inline]
    fn value(&mut self) -> Option<()> {
        self.position += plain_length(self.rest()).or_else(|| self.judged_length())?;
        Some(())
    }

    #[inline(never)]
    fn judged_length(&self) -> Option<usize> {
        let deserializer = serde_json::Deserializer::from_str(&self.text[self.position..]);
        let mut values = deserializer.into_iter::<IgnoredAny>();
        values.next()?.ok().map(|_| values.byte_offset())
    }

    fn rest(&self) -> &'record [u8] {
        &self.text.as_bytes()[self.position..]
    }

    fn skip_space(&mut self) {
        self.position +=
            self.rest().iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count();
    }

    fn eat(&mut self, mark: u8) -> bool {
        self.skip_space();
        let is_next = self.rest().first() == Some(&mark);
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, mark: u8) -> Option<()> {
        self.eat(mark).then_some(())
    }
}

/// The length of the value at the start, if it is a string without escapes or a number without
/// sign or exponent.
#[inline]
fn plain_length(text: &[u8]) -> Option<usize> {
    let digits =
        |from: usize| from + text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = match text.first()? {
        b'"' => {
            let end =
                1 + text[1..].iter().position(|&byte| matches!(byte, b'"' | b'\\' | ..b' '))?;
            return (text[end] == b'"').then_some(end + 1);
        }
        b'0' => 1,
        b'1'..=b'9' => digits(1),
        _ => return None,
    };
    if let [b'.', b'0'..=b'9', ..] = text[end..] {
        end = digits(end + 1);
    }
    (!matches!(text.get(end), Some(b'e' | b'E'))).then_some(end)
}
