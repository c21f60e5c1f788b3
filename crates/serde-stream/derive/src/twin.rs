//! Makes the twin: a private copy of the enum, for which serde's own derive writes the code.

use proc_macro2::Span;
use quote::{ToTokens, format_ident};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Data, DataEnum, DeriveInput, GenericArgument, Ident, Meta, PathArguments, Token,
    Type, parse_quote, parse_str,
};

use crate::runtime;
use crate::tagging::{Form, Tagging};

pub(crate) fn of(input: &DeriveInput, tagging: &Tagging<'_>) -> syn::Result<DeriveInput> {
    let runtime = runtime();
    let variants = tagging.variants.variants.clone();
    let mut data =
        DataEnum { enum_token: Default::default(), brace_token: Default::default(), variants };
    for (index, variant) in data.variants.iter_mut().enumerate() {
        variant.attrs.retain(is_for_serde);
        variant.discriminant = None;
        disown(&mut variant.ident);
        let takes_the_rest =
            tagging.form == Form::Internal && tagging.plain_newtypes.contains(&index);
        for field in &mut variant.fields {
            field.attrs.retain(is_for_serde);
            field.ident.iter_mut().for_each(disown);
            if takes_the_rest && wraps(&field.ty, &input.ident) {
                let refuse = format!("{runtime}::refuse_own_enum");
                field.attrs.push(parse_quote!(#[serde(deserialize_with = #refuse)]));
            }
        }
    }
    let (settings, serde) = (kept_settings(input, tagging.form)?, format!("{runtime}::serde"));
    // Without the last two, formats and errors would have the twin's own name.
    let Tagging { name, expected, .. } = tagging;
    let attrs = vec![
        parse_quote!(#[derive(#runtime::serde::Deserialize)]),
        parse_quote!(#[serde(#(#settings,)* crate = #serde, rename = #name, expecting = #expected)]),
    ];
    Ok(DeriveInput {
        attrs,
        // Or a public enum's `Deserialize` would have a private type in its bounds.
        vis: parse_str(&input.vis.to_token_stream().to_string())?,
        // serde's own code has names such as `__A` and `__Field`.
        ident: format_ident!("__Tagged{}", input.ident.unraw(), span = Span::call_site()),
        generics: input.generics.clone(),
        data: Data::Enum(data),
    })
}

/// Makes a name the macro's own, so that lints pass it over. An `allow` would clash with a user's `forbid`.
fn disown(name: &mut Ident) {
    name.set_span(Span::call_site());
}

fn is_for_serde(attribute: &Attribute) -> bool {
    attribute.path().is_ident("serde")
}

/// What the enum's own `#[serde(…)]` says, and the twin's says too.
fn kept_settings(input: &DeriveInput, form: Form) -> syn::Result<Vec<Meta>> {
    let is_replaced = |name: &Ident| {
        ["crate", "rename", "expecting"].iter().any(|it| name == it)
            || name == "tag" && form == Form::Internal
    };
    let mut kept = Vec::new();
    for attribute in input.attrs.iter().filter(|it| is_for_serde(it)) {
        let settings =
            attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)?;
        kept.extend(
            settings.into_iter().filter(|it| !it.path().get_ident().is_some_and(is_replaced)),
        );
    }
    Ok(kept)
}

/// Whether the type is the enum of this name, perhaps in a `Box`, an `Rc`, an `Arc` or an `Option`.
fn wraps(ty: &Type, name: &Ident) -> bool {
    let Type::Path(ty) = serde_derive_internals::ungroup(ty) else { return false };
    let Some(last) = ty.path.segments.last() else { return false };
    let is_wrapper = ["Box", "Rc", "Arc", "Option"].iter().any(|it| last.ident == it);
    match &last.arguments {
        PathArguments::AngleBracketed(inner) if is_wrapper => {
            inner.args.iter().any(|it| matches!(it, GenericArgument::Type(ty) if wraps(ty, name)))
        }
        // With a path, as in `crate::v1::Block`, it may well be another enum.
        _ => last.ident == *name && ty.path.segments.len() == 1,
    }
}
