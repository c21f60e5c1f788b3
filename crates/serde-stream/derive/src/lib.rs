//! The macro `DeserializeTagged`. Use it through the feature `derive` of `jsonrill-serde-stream`.

mod tagging;
mod twin;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{DataEnum, DeriveInput, Ident, Index, Member, parse_quote};
use tagging::{Form, Tagging};

/// Implements `Deserialize` for an enum with `#[serde(tag = "…")]`, with or without `content`, so
/// that it streams. Write it in place of `Deserialize`, and change nothing else.
///
/// ```
/// use jsonrill_serde_stream::{DeserializeTagged, from_str};
///
/// #[derive(Debug, DeserializeTagged, PartialEq)]
/// #[serde(tag = "type", rename_all = "snake_case")]
/// enum Block {
///     Text { text: String },
///     Image { width: u32 },
///     #[serde(other)]
///     Unknown,
/// }
///
/// let blocks: Vec<Block> = from_str(r#"[{"type": "image", "width": 3}, {"type": "ping"}]"#)?;
/// assert_eq!(blocks, [Block::Image { width: 3 }, Block::Unknown]);
///
/// let error = from_str::<Vec<Block>>(r#"[{"width": "wide", "type": "image"}]"#).unwrap_err();
/// assert_eq!(error.path(), "/0/width");
/// # Ok::<(), jsonrill_serde_stream::Error>(())
/// ```
///
/// serde's own derive copies the whole object into a tree before it looks at the variant. This one keeps
/// only the members that come before the tag, and hands the others straight to the variant. It works
/// under other self-describing formats too.
///
/// Under jsonrill, those earlier members are kept as text, which `max_item_len` and `max_token_len`
/// bound. So wherever the tag stands, an error has its member's path, and `RawValue`, `u128` and
/// `Streamed` work. That text is passed once more for each enum around it whose tag comes after it.
///
/// The trees of `jsonrill-dom` give the tag first too, and `partial_as` shows the enum once its tag is whole.
///
/// Under another format they are kept as a tree, as by serde's derive, and an error in one names it.
///
/// # Where it differs from serde's derive
///
/// A member that is not kept as a tree is read as that of a plain struct is. In JSON that shows in a few
/// places:
///
/// - A map in a member may have numbers or booleans as keys, and a member that is ignored may hold a
///   number such as `1e999`.
/// - A `()`, a unit struct or the content of a unit variant must be `null`, not `{}` or `[]`. A tag
///   must be the variant's name, also inside a member, and not its index.
/// - An `f32` is rounded once, and under jsonrill one that is too large is an error.
/// - A `deserialize_with` that catches errors sees the format itself, which may not be able to go on
///   afterwards. jsonrill's can.
///
/// Of several faults in one object, another may be reported first.
///
/// **A format that goes by the type asked for can differ more**, and by where the tag stands. After the
/// tag, serde_yaml reads `12` as a `String`, and wants an enum written as `!Name 1`, not `{Name: 1}`. So
/// try your files before you change the derive of a type that is stored in such a format. A binary
/// format still says that it is not human-readable.
///
/// # What still buffers
///
/// These are kept as a tree, so an error in them has no path of its own, and `RawValue` and `u128` do
/// not work there:
///
/// - a `flatten` field;
/// - an internally tagged enum that is written as an array;
/// - in a variant that holds just another tagged enum, the members before the inner tag.
///
/// # What it refuses
///
/// An `untagged` variant, `remote`, `from` and `try_from` are compile errors. The code that it writes
/// names `jsonrill_serde_stream`, so that dependency cannot be renamed.
///
/// Without `content`, a variant such as `Not(Box<Self>)` is always an error when it is read, since its
/// object would need the tag twice. If it holds its own enum through a path, an alias, a newtype, another
/// tagged enum or `deserialize_with`, the macro cannot see that, and the compiler reports "overflow
/// evaluating the requirement". Give that variant a named field.
///
/// ```compile_fail
/// #[derive(jsonrill_serde_stream::DeserializeTagged)]
/// #[serde(tag = "type")]
/// enum Block {
///     Ping,
///     #[serde(untagged)]
///     Other(String),
/// }
/// ```
#[proc_macro_derive(DeserializeTagged, attributes(serde))]
pub fn derive_deserialize_tagged(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    syn::parse(input).and_then(expand).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// The module that the written code stands on.
fn runtime() -> TokenStream {
    quote!(::jsonrill_serde_stream::__private)
}

fn expand(mut input: DeriveInput) -> syn::Result<TokenStream> {
    // In the twin, `Self` would be the twin.
    serde_derive_internals::replace_receiver(&mut input);
    let tagging = Tagging::of(&input)?;
    let twin = twin::of(&input, &tagging)?;
    let (name, twin_name, runtime) = (&input.ident, &twin.ident, runtime());
    let Tagging { tag, expected, variants, .. } = &tagging;
    // The start is pull's `TAG_FIRST_REQUEST`.
    let request = format!("$jsonrill::TagFirst::{tag}");
    let read = match tagging.form {
        Form::Internal => quote!(internally_tagged),
        Form::Adjacent => quote!(adjacently_tagged),
    };
    let arms = arms(variants, twin_name, name);

    let (parameters, arguments, bounds) = input.generics.split_for_impl();
    // serde works out what the parameters need, so this only asks that the twin can be read.
    let mut reading = input.generics.clone();
    reading.params.insert(0, parse_quote!('__de));
    let can_read = parse_quote!(#twin_name #arguments: #runtime::serde::Deserialize<'__de>);
    reading.make_where_clause().predicates.push(can_read);
    let (reading_parameters, _, reading_bounds) = reading.split_for_impl();

    // The written code names the variants and their types again, where the user's own `allow` does not reach.
    let has_deprecated = input.to_token_stream().to_string().contains("deprecated");
    let allow_deprecated = has_deprecated.then(|| quote!(#[allow(deprecated)]));

    Ok(quote! {
        #allow_deprecated
        const _: () = {
            #twin

            #[automatically_derived]
            impl #parameters #runtime::Twin for #twin_name #arguments #bounds {
                const TAG: &'static str = #tag;
                const REQUEST: &'static str = #request;
                const EXPECTED: &'static str = #expected;
            }

            #[automatically_derived]
            impl #reading_parameters #runtime::serde::Deserialize<'__de> for #name #arguments
            #reading_bounds
            {
                #[inline]
                fn deserialize<__D>(__value: __D) -> ::core::result::Result<Self, __D::Error>
                where
                    __D: #runtime::serde::Deserializer<'__de>,
                {
                    #runtime::#read::<#twin_name #arguments, __D>(__value)
                        .map(|__twin| match __twin { #(#arms,)* })
                }
            }
        };
    })
}

/// For each variant, the arm of a `match` that moves its fields from the twin into the enum.
fn arms(data: &DataEnum, twin: &Ident, name: &Ident) -> Vec<TokenStream> {
    let arm = |variant: &syn::Variant| {
        let members = variant.fields.iter().enumerate().map(|(index, field)| {
            let member =
                field.ident.clone().map_or(Member::Unnamed(Index::from(index)), Member::Named);
            let value = format_ident!("__field{index}", span = Span::mixed_site());
            quote!(#member: #value)
        });
        let (variant, members) = (&variant.ident, quote!(#(#members),*));
        quote!(#twin::#variant { #members } => #name::#variant { #members })
    };
    data.variants.iter().map(arm).collect()
}
