//! The entities that a DOCTYPE declares, and their expansion within limits.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::starts_name;
use crate::files::mappings::curies::built_in_namespace;
use crate::files::text::head;

const MAX_NESTING: usize = 32;
/// All expansions together may be [`FREE_BYTES`] plus this many times as long as the file.
const MAX_GROWTH: usize = 10;
const FREE_BYTES: usize = 16 << 20;

/// What follows an `&`.
pub(super) enum Reference<'a> {
    /// A numeric reference, or one of the five entities that every parser knows.
    Character,
    Entity(&'a str),
    Stray,
}

impl<'a> Reference<'a> {
    pub fn at_start_of(text: &'a str) -> Self {
        let in_name = |&b: &u8| starts_name(b) || b.is_ascii_digit() || b"#-.".contains(&b);
        let name = &text[1..1 + text.bytes().skip(1).take_while(in_name).count()];
        match name.as_bytes() {
            _ if !text[1 + name.len()..].starts_with(';') => Self::Stray,
            b"amp" | b"lt" | b"gt" | b"quot" | b"apos" | [b'#', b'x' | b'0'..=b'9', ..] => {
                Self::Character
            }
            [first, ..] if starts_name(*first) => Self::Entity(name),
            _ => Self::Stray,
        }
    }
}

pub(super) struct Entities<'a> {
    /// An external entity has no value.
    declared: FxHashMap<&'a str, Option<&'a str>>,
    expanded: FxHashMap<&'a str, Rc<str>>,
    /// The bytes that expansions may still produce.
    budget: usize,
    /// What was assumed or ignored.
    pub notes: Vec<String>,
}

impl<'a> Entities<'a> {
    pub fn new(file_size: usize) -> Self {
        Self {
            declared: FxHashMap::default(),
            expanded: FxHashMap::default(),
            budget: FREE_BYTES.saturating_add(file_size.saturating_mul(MAX_GROWTH)),
            notes: Vec::new(),
        }
    }

    /// Takes the declarations from the DOCTYPE at the start of `text`, and returns its length.
    pub fn read_doctype(&mut self, text: &'a str) -> Option<usize> {
        let mut rest = &text[unquoted(text, b"[>")?..];
        let mut has_defaults = false;
        while !rest.starts_with('>') {
            rest = &rest[rest.find(['<', ']'])?..];
            rest = if rest.starts_with(']') {
                &rest[rest.find('>')?..]
            } else if let Some(comment) = rest.strip_prefix("<!--") {
                &comment[comment.find("-->")?..]
            } else {
                let (declaration, after) = rest.split_at(unquoted(rest, b">")? + 1);
                has_defaults |=
                    declaration.starts_with("<!ATTLIST") && declaration.contains(['"', '\'']);
                self.declare(declaration);
                after.trim_start_matches('>')
            };
        }
        if has_defaults {
            self.notes
                .push("the default attribute values in the DOCTYPE are not applied".into());
        }
        Some(text.len() - rest.len() + 1)
    }

    fn declare(&mut self, declaration: &'a str) -> Option<()> {
        let rest = declaration.strip_prefix("<!ENTITY")?.trim_start();
        let (name, rest) = rest.split_at(rest.find([' ', '\t', '\n', '"', '\''])?);
        let rest = rest.trim_start();
        let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''));
        self.declared
            .entry(name)
            .or_insert(quote.and_then(|quote| rest.split(quote).nth(1)));
        Some(())
    }

    /// The entity's text, in which only character references are left.
    pub fn expand(&mut self, name: &'a str) -> Result<Rc<str>, String> {
        self.expand_at(name, 0)
    }

    fn expand_at(&mut self, name: &'a str, depth: usize) -> Result<Rc<str>, String> {
        let value = match self.expanded.get(name) {
            Some(known) => known.clone(),
            None => {
                let value: Rc<str> = self.first_expansion(name, depth)?.into();
                self.expanded.insert(name, value.clone());
                value
            }
        };
        self.budget = self.budget.checked_sub(value.len()).ok_or_else(|| {
            format!("entities expand to more than {} MiB plus {MAX_GROWTH} times the file's size, which is elog's limit", FREE_BYTES >> 20)
        })?;
        Ok(value)
    }

    fn first_expansion(&mut self, name: &'a str, depth: usize) -> Result<String, String> {
        let shown = head(name, 80);
        if depth > MAX_NESTING {
            return Err(format!(
                "the entity `&{shown};` refers to itself, or entities are nested more than {MAX_NESTING} deep, which is elog's limit"
            ));
        }
        let mut rest = match (self.declared.get(name), built_in_namespace(name)) {
            (Some(Some(value)), _) => *value,
            (Some(None), _) => {
                return Err(format!(
                    "`&{shown};` is an external entity, which elog never opens; put its text into the file"
                ));
            }
            (None, Some(namespace)) => {
                self.notes.push(format!(
                    "the entity `&{name};` is not declared; read as {namespace}"
                ));
                namespace
            }
            (None, None) => {
                return Err(format!(
                    "the entity `&{shown};` is not declared; declare it in the DOCTYPE, write the character itself, or write `&amp;` for a plain `&`"
                ));
            }
        };
        let mut value = String::new();
        while let Some(at) = rest.find('&') {
            value.push_str(&rest[..at]);
            let reference = Reference::at_start_of(&rest[at..]);
            rest = &rest[at + 1..];
            match reference {
                Reference::Character => value.push('&'),
                Reference::Stray => value.push_str("&amp;"),
                Reference::Entity(inner) => {
                    value.push_str(&self.expand_at(inner, depth + 1)?);
                    rest = &rest[inner.len() + 1..];
                }
            }
        }
        Ok(value + rest)
    }
}

/// The offset of the first of `wanted` outside quotes.
fn unquoted(text: &str, wanted: &[u8]) -> Option<usize> {
    let mut quote = None;
    text.bytes().position(|byte| {
        match quote {
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && wanted.contains(&byte)
    })
}
