//! Reads an enum's attributes with serde's own parser, and refuses what cannot stream.

use quote::{ToTokens, format_ident};
use serde_derive_internals::ast::{self, Container};
use serde_derive_internals::attr::TagType;
use serde_derive_internals::{Ctxt, Derive};
use syn::ext::IdentExt;
use syn::{Data, DataEnum, DeriveInput};

/// What the macro needs to know of an enum.
pub(crate) struct Tagging<'a> {
    pub(crate) form: Form,
    pub(crate) tag: String,
    /// The name that a format is told.
    pub(crate) name: String,
    /// What an error says was expected.
    pub(crate) expected: String,
    pub(crate) variants: &'a DataEnum,
    /// The indexes of the variants whose only field is read by its own type's `Deserialize`.
    pub(crate) plain_newtypes: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// `{"type": "image", "width": 3}`
    Internal,
    /// `{"type": "image", "content": {"width": 3}}`
    Adjacent,
}

impl<'a> Tagging<'a> {
    pub(crate) fn of(input: &'a DeriveInput) -> syn::Result<Self> {
        let errors = Ctxt::new();
        let container =
            Container::from_ast(&errors, input, Derive::Deserialize, &format_ident!("__private"));
        errors.check()?;
        let (Some(Container { attrs, data: ast::Data::Enum(parsed), .. }), Data::Enum(variants)) =
            (container, &input.data)
        else {
            return Err(refusal(&input.ident, "is for enums, and a struct streams as it is"));
        };
        let (form, tag) = match attrs.tag() {
            TagType::Internal { tag } => (Form::Internal, tag.clone()),
            TagType::Adjacent { tag, .. } => (Form::Adjacent, tag.clone()),
            TagType::External => {
                return Err(refusal(
                    &input.ident,
                    "needs `#[serde(tag = \"…\")]`, and an enum without that streams as it is",
                ));
            }
            TagType::None => return Err(refusal(&input.ident, NEEDS_WHOLE_VALUE)),
        };
        if let Some(variant) = parsed.iter().find(|it| it.attrs.untagged()) {
            return Err(refusal(&variant.ident, NEEDS_WHOLE_VALUE));
        }
        if attrs.remote().is_some() {
            return Err(refusal(&input.ident, "implements `Deserialize`, which `remote` does not"));
        }
        if attrs.type_from().or(attrs.type_try_from()).is_some() {
            return Err(refusal(&input.ident, "has no tag to read under `from` or `try_from`"));
        }
        let expected = attrs.expecting().map(String::from);
        Ok(Self {
            form,
            tag,
            name: attrs.name().deserialize_name().value.clone(),
            expected: expected
                .unwrap_or_else(|| format!("a variant of enum {}", input.ident.unraw())),
            variants,
            plain_newtypes: (0..parsed.len())
                .filter(|&index| is_plain_newtype(&parsed[index]))
                .collect(),
        })
    }
}

const NEEDS_WHOLE_VALUE: &str =
    "cannot stream what is `untagged`, which is tried on the whole value";

fn refusal(place: impl ToTokens, reason: &str) -> syn::Error {
    syn::Error::new_spanned(
        place,
        format!("`DeserializeTagged` {reason}; derive `Deserialize` instead"),
    )
}

fn is_plain_newtype(variant: &ast::Variant<'_>) -> bool {
    let is_plain = |field: &ast::Field<'_>| {
        !field.attrs.skip_deserializing() && field.attrs.deserialize_with().is_none()
    };
    matches!(variant.style, ast::Style::Newtype)
        && variant.attrs.deserialize_with().is_none()
        && variant.fields.iter().all(is_plain)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal_of(source: &str) -> String {
        let input = syn::parse_str(source).unwrap();
        Tagging::of(&input).err().unwrap_or_else(|| panic!("{source} was accepted")).to_string()
    }

    #[test]
    fn what_cannot_be_served_is_refused_with_its_reason() {
        for (source, reason) in [
            ("struct S { a: u8 }", "is for enums"),
            ("enum E { A }", "needs `#[serde(tag"),
            ("#[serde(untagged)] enum E { A }", "`untagged`"),
            ("#[serde(tag = \"t\")] enum E { A, #[serde(untagged)] B(u8) }", "`untagged`"),
            ("#[serde(tag = \"t\", remote = \"F\")] enum E { A }", "`remote`"),
            ("#[serde(tag = \"t\", from = \"F\")] enum E { A }", "`from`"),
            ("#[serde(tag = \"t\", try_from = \"F\")] enum E { A }", "`try_from`"),
            // These two are serde's own.
            ("#[serde(tag = \"t\")] enum E { A(u8, u8) }", "tuple variants"),
            ("#[serde(tag = \"t\")] enum E { A { t: u8 } }", "conflicts with internal tag"),
        ] {
            let refusal = refusal_of(source);
            assert!(refusal.contains(reason), "{source}: {refusal}");
        }
    }
}
